//! Lists the inputs, and reads each once and within a limit, whether it is a file, a pipe or standard input.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::output::say;

/// Puts in place of each folder its files that have one of these endings, in the order of their names. Windows' shells
/// expand no patterns, so this is the way there to name many files.
pub fn listed(inputs: &[PathBuf], endings: &[&str]) -> Result<Vec<PathBuf>> {
    let has_ending = |file: &PathBuf| {
        file.extension().is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
    };
    let is_hidden =
        |file: &PathBuf| file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let mut files = Vec::new();
    for input in inputs {
        if is_standard(input) || !input.is_dir() {
            files.push(input.clone());
            continue;
        }
        let folder = input.display();
        let entries: std::io::Result<Vec<PathBuf>> =
            input.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let entries = entries.with_context(|| format!("{folder} cannot be listed"))?;
        let (mut taken, others): (Vec<_>, Vec<_>) = entries
            .into_iter()
            .filter(|entry| !is_hidden(entry))
            .partition(|entry| entry.is_file() && has_ending(entry));
        let wanted = format!("ends in .{}", endings.join(", ."));
        ensure!(!taken.is_empty(), "the folder {folder} has no file that {wanted}");
        if let Some(first) = others.iter().min() {
            let (count, first) = (others.len(), first.display());
            say(&format!(
                "{folder}: left out {count} of its entries, such as {first}, and took each file that {wanted}"
            ));
        }
        taken.sort();
        files.extend(taken);
    }
    Ok(files)
}

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether it can be read a second time.
pub fn is_regular(path: &Path) -> bool {
    !is_standard(path) && path.is_file()
}

/// A file that is too large is refused before any of it is read, and a pipe as soon as it has given too much.
pub fn read(path: &Path, most_bytes: usize) -> Result<Vec<u8>> {
    let most = most_bytes as u64;
    let mut bytes = Vec::new();
    let source: Box<dyn Read> = if is_standard(path) {
        Box::new(std::io::stdin().lock())
    } else {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        ensure!(size <= most, "it has {} MB, but may have {} at most", size >> 20, most >> 20);
        bytes.reserve_exact(size as usize);
        Box::new(file)
    };
    // The last byte is read apart, since it would make a full buffer double its size.
    let mut source = source.take(most);
    source.read_to_end(&mut bytes)?;
    let has_more = bytes.len() == most_bytes && source.into_inner().read(&mut [0])? > 0;
    ensure!(!has_more, "it has over {0} MB, but may have {0} at most", most >> 20);
    Ok(bytes)
}
