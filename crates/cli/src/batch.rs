//! Works through files in parallel, and reports on each in order as soon as it can. One that fails does not stop the rest.

use std::collections::VecDeque;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Mutex, mpsc};

use anyhow::Result;
use serde_json::{Value, json};

use crate::output::{json_line, say};
use crate::progress::Progress;

/// Each thread may be this many files ahead of the one that is awaited. That bounds the results that wait in memory.
const LEAD_PER_JOB: usize = 4;

#[derive(clap::Args)]
pub struct Jobs {
    /// How many files to work on at a time. By default one for each core, as far as 1 GB of memory allows
    #[arg(short, long)]
    jobs: Option<NonZeroUsize>,
}

/// What one file has to say.
#[derive(Default)]
pub struct Report {
    pub output: Vec<u8>,
    /// Lines for standard error. The first follows the file's name.
    pub notes: Vec<String>,
    /// Its line in a report of JSON lines. A failure needs none, since it gets one with its notes.
    pub record: Option<Value>,
    pub has_failed: bool,
}

/// Each file's line of JSON goes to `records`. `work` may tell what share of its file is done.
pub fn run(
    files: &[PathBuf],
    Jobs { jobs }: &Jobs,
    records: &mut dyn Write,
    work: impl Fn(&Path, &dyn Fn(f64)) -> Result<Report> + Sync,
) -> Result<ExitCode> {
    let jobs = jobs.or(std::thread::available_parallelism().ok()).map_or(1, usize::from).min(files.len());
    let progress = Progress::new(files.len());
    let attempt = |file: &Path| {
        progress.follow(|reached| work(file, reached)).unwrap_or_else(|error| Report {
            notes: vec![format!("{error:#}")],
            has_failed: true,
            ..Report::default()
        })
    };
    let mut has_failed = false;
    let mut tell = |file: &Path, report: Report| -> Result<()> {
        has_failed |= report.has_failed;
        progress.suspend(|| print(file, report, records))
    };
    let outcome = if jobs == 1 {
        files.iter().try_for_each(|file| tell(file, attempt(file)))
    } else {
        in_parallel(files, jobs, &attempt, &mut tell)
    };
    outcome.map(|()| ExitCode::from(u8::from(has_failed)))
}

/// Each file goes into a queue with a channel of its own, and the channels are awaited in order.
fn in_parallel(
    files: &[PathBuf],
    jobs: usize,
    attempt: &(dyn Fn(&Path) -> Report + Sync),
    tell: &mut dyn FnMut(&Path, Report) -> Result<()>,
) -> Result<()> {
    let (queue, tasks) = mpsc::channel::<(&Path, mpsc::Sender<Report>)>();
    let tasks = Mutex::new(tasks);
    let next_task = || tasks.lock().ok()?.recv().ok();
    std::thread::scope(|scope| {
        for _ in 0..jobs {
            // Nobody listens for a report once printing has failed, and then the thread stops.
            scope.spawn(
                || while next_task().is_some_and(|(file, reply)| reply.send(attempt(file)).is_ok()) {},
            );
        }
        // The threads end when the queue is dropped, which must happen within the scope.
        let queue = queue;
        let mut waiting = files.iter();
        let mut awaited = VecDeque::new();
        loop {
            for file in waiting.by_ref().take(LEAD_PER_JOB * jobs - awaited.len()) {
                let (reply, report) = mpsc::channel();
                let _ = queue.send((file, reply));
                awaited.push_back((file, report));
            }
            let Some((file, report)) = awaited.pop_front() else { return Ok(()) };
            tell(file, report.recv()?)?;
        }
    })
}

fn print(
    file: &Path,
    Report { output, notes, record, has_failed }: Report,
    records: &mut dyn Write,
) -> Result<()> {
    // The record is kept even if the reader of the output has gone, as after `| head`.
    let printed = std::io::stdout().write_all(&output);
    let failure = || has_failed.then(|| json!({ "file": file.to_string_lossy(), "error": notes.join("\n") }));
    if let Some(record) = record.or_else(failure) {
        records.write_all(json_line(&record).as_bytes())?;
    }
    printed?;
    std::io::stdout().flush()?;
    for (at, note) in notes.iter().enumerate() {
        say(&if at == 0 { format!("{}: {note}", file.display()) } else { format!("  {note}") });
    }
    Ok(())
}
