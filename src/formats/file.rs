//! Reading a file without being swamped by it, and replacing one without ever losing it.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};

/// The most that any file given to Sinewright may hold.
pub const MAX_BYTES: u64 = 32 << 20;

/// Reads a file and parses it. Errors start with the file's name, or its path if it is not there.
pub fn parse<T>(path: &Path, parser: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    read(path).and_then(|bytes| parser(&bytes)).with_context(|| {
        format!(
            "cannot use {}",
            if path.exists() { name(path) } else { path.display().to_string() }
        )
    })
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let (metadata, mut bytes) = (fs::metadata(path)?, Vec::new());
    ensure!(!metadata.is_dir(), "it is a folder");
    // A pipe or a device does not know its length beforehand.
    if metadata.len() <= MAX_BYTES {
        File::open(path)?.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    }
    let length = metadata.len().max(bytes.len() as u64);
    ensure!(length <= MAX_BYTES, "it is larger than the limit of {} MiB", MAX_BYTES >> 20);
    ensure!(length > 0, "it is empty");
    Ok(bytes)
}

/// Writes a file beside `path`, and moves it there only once it is whole and on the disk.
pub fn replace<T>(path: &Path, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    // Through a link, it is the file linked to that is meant.
    let real = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    write_beside(&real, write).with_context(|| format!("cannot write {}", path.display()))
}

fn write_beside<T>(path: &Path, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    let existing = fs::metadata(path).ok();
    if let Some(existing) = &existing {
        ensure!(!existing.is_dir(), "it is a folder");
        ensure!(!existing.permissions().readonly(), "it is read-only");
        // A pipe or a device is written to and not replaced.
        if !existing.is_file() {
            return write(&mut File::options().write(true).open(path)?);
        }
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    ensure!(folder.is_dir(), "there is no folder {}", folder.display());
    let mut draft = tempfile::Builder::new()
        .prefix(".sinewright-")
        .make_in(folder, |path| File::create_new(path))?;
    let written = write(draft.as_file_mut())?;
    if let Some(existing) = existing {
        // Some file systems have no permissions to keep.
        let _ = draft.as_file().set_permissions(existing.permissions());
    }
    draft.as_file().sync_all()?;
    draft.persist(path).map_err(|failure| failure.error)?;
    Ok(written)
}

/// The last part of a path, to show to the user.
pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}
