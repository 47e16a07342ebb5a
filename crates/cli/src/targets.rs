//! Where the results of `clean` go.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use files::save::{check_writable, followed, is_stream};

use crate::input::{is_regular, is_standard};

#[derive(clap::Args)]
pub struct Targets {
    /// The file to write, or a folder that exists. Without it, one file goes to standard output
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// Replace each file by its result
    #[arg(long, conflicts_with = "output")]
    in_place: bool,
    /// Write a line of JSON for each input to this file, with the list of changes
    #[arg(long)]
    pub report: Option<PathBuf>,
    /// Draw before and after into this SVG file, or into a folder that exists
    #[arg(long)]
    plot: Option<PathBuf>,
}

impl Targets {
    /// There is none for standard output.
    pub fn result_of(&self, file: &Path) -> Option<PathBuf> {
        match &self.output {
            Some(folder) if folder.is_dir() => Some(folder.join(file.file_name().unwrap_or_default())),
            None if self.in_place => Some(file.to_owned()),
            other => other.clone().filter(|output| !is_standard(output)),
        }
    }

    pub fn plot_of(&self, file: &Path) -> Option<PathBuf> {
        let plot = self.plot.as_ref()?;
        let mut name = file.file_name().unwrap_or_default().to_owned();
        name.push(".svg");
        Some(if plot.is_dir() { plot.join(name) } else { plot.clone() })
    }

    /// This comes before any work, so that no result replaces an input or another result.
    pub fn check(&self, files: &[PathBuf]) -> Result<()> {
        let has_folder = self.output.as_ref().is_some_and(|output| output.is_dir());
        ensure!(
            has_folder || self.in_place || files.len() == 1,
            "several files need -o with a folder that exists, or --in-place"
        );
        ensure!(
            files.len() == 1 || self.plot.as_ref().is_none_or(|plot| plot.is_dir()),
            "several files need --plot with a folder that exists"
        );
        let has_stream = files
            .iter()
            .any(|file| is_standard(file) || (file.exists() && !file.is_dir() && !is_regular(file)));
        ensure!(!(has_stream && self.in_place), "a pipe cannot be replaced; leave out --in-place");
        ensure!(
            !(has_folder && files.iter().any(|file| is_standard(file))),
            "standard input has no name; give -o a file"
        );
        // A pattern such as maps/*.ctf may match only one file, and the output is then still meant as a folder.
        if let Some(output) =
            self.output.as_ref().filter(|output| !is_standard(output) && output.symlink_metadata().is_err())
        {
            let ends_like_a_folder = output.to_string_lossy().ends_with(std::path::is_separator);
            let lacks_an_ending = output.extension().is_none() && files[0].extension().is_some();
            ensure!(
                !(ends_like_a_folder || lacks_an_ending),
                "there is no folder {}; make it first, or give the file's name with its ending",
                output.display()
            );
        }

        let inputs: HashSet<_> = files.iter().filter_map(|file| identity(file)).collect();
        let results =
            files.iter().filter_map(|file| self.result_of(file)).map(|target| (target, Kind::Result));
        let plots = files.iter().filter_map(|file| self.plot_of(file)).map(|target| (target, Kind::Plot));
        let report = self.report.clone().map(|target| (target, Kind::Report));
        let mut taken = HashSet::new();
        for (target, kind) in results.chain(plots).chain(report).filter(|(target, _)| !is_standard(target)) {
            let name = target.display();
            let is_result = kind == Kind::Result;
            // A result that cannot be written fails alone. The others are found out before any input is replaced.
            if !is_result {
                check_writable(&target).with_context(|| format!("{name} cannot be written"))?;
            }
            if target.exists() && !target.is_file() {
                continue;
            }
            let advice = if is_result { "give --in-place to replace it" } else { "choose another name" };
            let may_replace =
                (self.in_place && is_result) || identity(&target).is_none_or(|own| !inputs.contains(&own));
            ensure!(may_replace, "{name} is an input; {advice}");
            ensure!(
                is_stream(&target) || kind.may_replace(&target),
                "{name} exists, and is not what this flag writes; choose another name, or delete it first"
            );
            ensure!(taken.insert(resolved(&target)), "two results would go to {name}");
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Result,
    Report,
    Plot,
}

impl Kind {
    /// If the name after `--report` or `--plot` is forgotten, the first log takes its place. So each replaces only a
    /// file that is empty or starts as it would itself.
    fn may_replace(self, target: &Path) -> bool {
        const LONGEST_START: u64 = 256;
        let is_own: fn(&str) -> bool = match self {
            Self::Result => return true,
            Self::Report => |start| start.starts_with(r#"{"changes":"#) || start.starts_with(r#"{"error":"#),
            Self::Plot => crate::plot::starts_a_plot,
        };
        let mut start = Vec::new();
        let read = File::open(target).and_then(|file| file.take(LONGEST_START).read_to_end(&mut start));
        !target.exists() || read.is_ok() && (start.is_empty() || is_own(&String::from_utf8_lossy(&start)))
    }
}

/// One name for all the spellings of a path, even if the file does not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let path = followed(path);
    let folder = path.parent().and_then(|folder| Path::new(".").join(folder).canonicalize().ok());
    folder.zip(path.file_name()).map_or(path.clone(), |(folder, name)| folder.join(name))
}

/// The device and the inode of a regular file, which its hard links share.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().filter(|own| own.is_file()).map(|own| (own.dev(), own.ino()))
}

/// Other systems do not tell of hard links, so the path must serve.
#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    is_regular(path).then(|| resolved(path))
}
