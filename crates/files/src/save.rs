//! Writes a result to disk so that nothing can be lost. The command and the Python package share it.

use std::fs::{File, OpenOptions};
use std::io::{Error, ErrorKind, Result, Write};
use std::path::{Path, PathBuf};

/// Writes to whatever is at the path, as a shell would. A regular file appears whole or not at all.
///
/// # Errors
/// If the system refuses. The old file is then intact, or else the error says where the whole result is.
pub fn write_whole(path: &Path, content: &[u8]) -> Result<()> {
    if is_stream(path) {
        return OpenOptions::new().append(true).open(path)?.write_all(content);
    }
    replace(&followed(path), content, &|| Ok(()))
}

/// Writes the `result` of cleaning the file `source`, which held `read`. If `target` is that same file, it is replaced
/// only if nothing that a logger has written, or is about to write, would be lost.
///
/// # Errors
/// As [`write_whole`], or if the file has changed or is being written to.
pub fn write_result(source: &Path, read: &[u8], target: &Path, result: &[u8]) -> Result<()> {
    let path = target.canonicalize().ok().filter(|path| source.canonicalize().is_ok_and(|own| own == *path));
    let Some(path) = path.filter(|_| !is_stream(target)) else { return write_whole(target, result) };
    let refusal = |cause: &str| {
        Error::other(format!("{cause}, so it was left as it is; stop the logger, or write to another file"))
    };
    if has_another_writer(&path) {
        return Err(refusal("another program has it open for writing"));
    }
    // The length is asked for last, since that is quick and so leaves a logger the least time to slip in.
    replace(&path, result, &|| {
        let is_same = std::fs::read(&path)? == read && path.metadata()?.len() == read.len() as u64;
        if is_same { Ok(()) } else { Err(refusal("it has changed since it was read")) }
    })
}

/// Finds out what [`write_whole`] would be refused, and changes nothing.
///
/// # Errors
/// If the system refuses.
pub fn check_writable(path: &Path) -> Result<()> {
    if path.is_dir() {
        return Err(ErrorKind::IsADirectory.into());
    }
    if is_stream(path) {
        return Ok(());
    }
    let path = followed(path);
    opened_if_there(&path)?;
    tempfile::tempfile_in(folder_of(&path)).map(drop)
}

/// Names such as /dev/stdout stand for a file that is open already, which must not be replaced.
pub fn is_stream(path: &Path) -> bool {
    ["/dev/fd", "/dev/stdout", "/dev/stderr", "/proc"].iter().any(|start| path.starts_with(start))
        || path.metadata().is_ok_and(|old| !old.is_file())
}

/// Where a chain of symbolic links ends, even if nothing is there yet.
pub fn followed(path: &Path) -> PathBuf {
    /// Linux gives up after as many.
    const MOST_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last().unwrap_or_default()
}

/// This fails on a file that is read-only, which a rename would replace all the same.
fn opened_if_there(path: &Path) -> Result<Option<File>> {
    match OpenOptions::new().write(true).open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        opened => opened.map(Some),
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A logger that keeps its file open would go on writing to the old one, which has no name any more. Only Linux tells
/// of open files without help: it lists each as a link, whose permissions are the mode that it was opened in.
fn has_another_writer(path: &Path) -> bool {
    let entries =
        |folder: PathBuf| folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    entries("/proc".into()).flat_map(|process| entries(process.join("fd"))).any(|link| {
        link.read_link().is_ok_and(|file| file == path)
            && link.symlink_metadata().is_ok_and(|mode| !mode.permissions().readonly())
    })
}

/// `last_check` comes once the draft is ready, and may still call it all off.
fn replace(path: &Path, content: &[u8], last_check: &dyn Fn() -> Result<()>) -> Result<()> {
    let old = opened_if_there(path)?;
    // It is made like any file, since a temporary one would be readable by its owner alone.
    let mut draft = tempfile::Builder::new().make_in(folder_of(path), |path| File::create_new(path))?;
    let mut may_rename = true;
    if let Some(old) = &old {
        may_rename = takes_the_place_of(draft.as_file(), old)?;
        draft.as_file().set_permissions(old.metadata()?.permissions())?;
    }
    draft.write_all(content)?;
    draft.as_file().sync_all()?;
    last_check()?;
    let Some(mut old) = old.filter(|_| !may_rename) else {
        draft.persist(path)?;
        return Ok(());
    };
    // The file itself is overwritten. The draft outlives any failure of that, so the result is never lost.
    let (_, spare) = draft.keep()?;
    let overwritten =
        old.write_all(content).and_then(|()| old.set_len(content.len() as u64)).and_then(|()| old.sync_all());
    overwritten.map_err(|error| {
        Error::new(error.kind(), format!("{error}; the whole result is in {}", spare.display()))
    })?;
    std::fs::remove_file(spare)
}

/// Gives the draft the old file's owner and extended attributes. Says whether a rename would then lose nothing,
/// neither those nor a hard link.
#[cfg(unix)]
fn takes_the_place_of(draft: &File, old: &File) -> Result<bool> {
    use std::os::unix::fs::{MetadataExt, fchown};
    use xattr::FileExt;
    let facts = old.metadata()?;
    let copy = |name: std::ffi::OsString| {
        old.get_xattr(&name).is_ok_and(|value| draft.set_xattr(&name, &value.unwrap_or_default()).is_ok())
    };
    // A file system without extended attributes cannot list them.
    Ok(facts.nlink() == 1
        && fchown(draft, Some(facts.uid()), Some(facts.gid())).is_ok()
        && old.list_xattr().into_iter().flatten().all(copy))
}

/// Other systems do not tell of owners and links, so the file itself is always overwritten.
#[cfg(not(unix))]
fn takes_the_place_of(_: &File, _: &File) -> Result<bool> {
    Ok(false)
}
