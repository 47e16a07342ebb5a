//! `clean`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, anyhow, ensure};
use relaxed_denoise::frames::{self, Copies, Frames, Layout};
use relaxed_denoise::internal::{BOUNDARY_ANGLES, Watch, clean_watched};
use relaxed_denoise::{Change, CleanOptions, Cleaned, Error, Model, Status, limits};
use serde_json::{Value, json};

use crate::batch::{self, Jobs, Report};
use crate::output::{write_result, write_whole};
use crate::reading::{ReadAhead, Reading};
use crate::targets::Targets;
use crate::{between, input, memory, named, plot};

/// The files of a folder that are cleaned.
const ENDINGS: &[&str] = &["csv", "tsv", "txt", "dat", "log", "json", "ctf", "ang"];
/// Cleaning takes about this many bytes of memory for each byte of a log of quaternions. A map takes less.
const MEMORY_PER_BYTE: usize = 30;
/// Reading a file takes about this share of the time, and so does writing it.
const FILE_SHARE: f64 = 0.1;

#[derive(clap::Args)]
pub struct Arguments {
    /// Tables, trajectories, .ctf or .ang maps, our JSON, a folder of them, or - for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    targets: Targets,
    /// Clean rows that do not look like one series
    #[arg(long)]
    force: bool,
    /// stiefel-spline, stiefel-tikhonov, stiefel-tv or stiefel-isotropic-tv
    #[arg(long, value_parser = named::<Model>)]
    model: Option<Model>,
    /// How much to smooth
    #[arg(long, value_parser = between(0.0, limits::MAGNITUDE))]
    lambda: Option<f64>,
    /// The rows to distrust, from 0, as in --outliers=4,17. Alone it trusts all
    #[arg(long, num_args = 0.., require_equals = true, value_delimiter = ',')]
    outliers: Option<Vec<u32>>,
    /// The rows after which the signal really jumps, likewise
    #[arg(long, num_args = 0.., require_equals = true, value_delimiter = ',')]
    steps: Option<Vec<u32>>,
    /// For a map: the degrees between grains
    #[arg(long, value_parser = between(BOUNDARY_ANGLES[0], BOUNDARY_ANGLES[1]))]
    boundary_angle: Option<f64>,
    /// The most rows or pixels in a hole that is filled
    #[arg(long)]
    largest_hole: Option<usize>,
    /// Leave the columns that hold the orientation a second time as they are
    #[arg(long)]
    keep_copies: bool,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten, next_help_heading = "How to read a table")]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    ensure!(arguments.model != Some(Model::BinaryTv), "--model is binary-tv, but must be a model of frames");
    arguments.reading.columns.check()?;
    let files = input::listed(&arguments.files, ENDINGS)?;
    arguments.targets.check(&files)?;
    let mut read_ahead = ReadAhead::new();
    let chosen = arguments.reading.chosen(&files, arguments.force, &mut read_ahead);
    let mut records = Vec::new();
    let status = batch::run(&files, &arguments.jobs, &mut records, |file, reached| {
        let bytes = match read_ahead.get(file) {
            Some(outcome) => outcome.as_ref().map_err(|error| anyhow!("{error:#}"))?.clone(),
            None => input::read(file, limits::FILE_BYTES)?,
        };
        let _memory = memory::reserve(MEMORY_PER_BYTE.saturating_mul(bytes.len()));
        let clean = |layout: Option<&Layout>| arguments.cleaned(&bytes, layout, reached);
        let Outcome { frames, cleaned, mut output } =
            match arguments.reading.under_layout(&bytes, arguments.force, chosen.as_ref(), &clean)? {
                Ok(outcome) => outcome,
                Err(notes) => return Ok(Report { notes, has_failed: true, ..Report::default() }),
            };
        if let Some(target) = arguments.targets.plot_of(file) {
            write_whole(&target, plot::draw(&frames, &cleaned, &output)?.as_bytes())?;
        }
        if let Some(target) = arguments.targets.result_of(file) {
            write_result(file, &bytes, &target, &std::mem::take(&mut output))?;
        }
        let caveat =
            if cleaned.answer.status == Status::Certified { "" } else { " It is not proven optimal." };
        let note = format!("{} {}{caveat}", frames.description, cleaned.summary);
        let record = arguments.targets.report.is_some().then(|| record(file, &frames, &cleaned));
        Ok(Report { output, notes: vec![note], record, has_failed: false })
    });
    if let Some(report) = &arguments.targets.report {
        write_whole(report, &records)?;
    }
    status
}

/// A file as it was read, what was done to it, and the cleaned file.
struct Outcome {
    frames: Frames,
    cleaned: Cleaned,
    output: Vec<u8>,
}

/// A file's line in the report. In a table, each change also gives its first and last line.
fn record(file: &Path, frames: &Frames, cleaned: &Cleaned) -> Value {
    let with_lines = |change: &Change| {
        let mut entry = json!(change);
        if !frames.lines.is_empty() {
            entry["lines"] = json!([change.first, change.last].map(|node| frames.lines[node as usize]));
        }
        entry
    };
    json!({
        "file": file.to_string_lossy(),
        "status": cleaned.answer.status,
        "model": cleaned.model,
        "lambda": cleaned.lambda,
        "summary": cleaned.summary,
        "changes": cleaned.changes.iter().map(with_lines).collect::<Vec<_>>(),
    })
}

impl Arguments {
    fn cleaned(
        &self,
        bytes: &[u8],
        layout: Option<&Layout>,
        reached: &dyn Fn(f64),
    ) -> Result<Outcome, Error> {
        let copies = if self.keep_copies { Copies::Keep } else { Copies::Rewrite };
        let mut done = None;
        let output = frames::update(bytes, layout, copies, |frames| {
            let listener = |share: f64| {
                reached(FILE_SHARE + (1.0 - 2.0 * FILE_SHARE) * share);
                Ok(())
            };
            let cleaned = clean_watched(&frames, &self.options(), Watch::new(&listener))?;
            let solution = cleaned.answer.solution.clone();
            done = Some((frames, cleaned));
            Ok(solution)
        })?;
        let (frames, cleaned) = done.expect("a file is written only after it is solved");
        Ok(Outcome { frames, cleaned, output })
    }

    fn options(&self) -> CleanOptions {
        let options =
            self.model.into_iter().fold(CleanOptions::default().force(self.force), CleanOptions::model);
        let options = self.lambda.into_iter().fold(options, CleanOptions::lambda);
        let options = self.outliers.iter().cloned().fold(options, CleanOptions::outliers);
        let options = self.steps.iter().cloned().fold(options, CleanOptions::steps);
        let options = self.boundary_angle.into_iter().fold(options, CleanOptions::boundary_angle);
        self.largest_hole.into_iter().fold(options, CleanOptions::largest_hole)
    }
}
