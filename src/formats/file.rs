//! Reading a file without being swamped by it, and replacing one without ever losing it.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

/// The most that any file given to Sinewright may hold.
pub const MAX_BYTES: u64 = 32 << 20;

/// Reads a file and parses it. Errors start with the file's name, or its path if it is not there.
pub fn parse<T>(path: &Path, parser: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    // A file that is known to be too large is not read. A pipe's length shows only as it is read.
    let length: u64 = fs::metadata(path).map_or(0, |metadata: fs::Metadata| metadata.len());
    parse_start(path, if length > MAX_BYTES { 1 } else { MAX_BYTES + 1 }, |bytes: &[u8]| {
        ensure!(
            length.max(bytes.len() as u64) <= MAX_BYTES,
            "it is larger than the limit of {} MiB",
            MAX_BYTES >> 20
        );
        parser(bytes)
    })
}

/// The same for a file of any length, of which only this many bytes are read.
pub fn parse_start<T>(
    path: &Path,
    most: u64,
    parser: impl FnOnce(&[u8]) -> Result<T>,
) -> Result<T> {
    read(path, most).and_then(|bytes| parser(&bytes)).with_context(|| {
        format!(
            "cannot use {}",
            if path.exists() { name(path) } else { path.display().to_string() }
        )
    })
}

fn read(path: &Path, most: u64) -> Result<Vec<u8>> {
    let metadata: fs::Metadata = fs::metadata(path)?;
    ensure!(!metadata.is_dir(), "it is a folder");
    // A pipe or a device does not know its length beforehand.
    let mut bytes: Vec<u8> = Vec::with_capacity(metadata.len().min(most) as usize);
    File::open(path)?.take(most).read_to_end(&mut bytes)?;
    ensure!(!bytes.is_empty(), "it is empty");
    Ok(bytes)
}

/// Whether a file's name ends in one of these, in any case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    extensions.iter().any(|known: &&str| extension.eq_ignore_ascii_case(known))
}

/// Writes a file beside `path`, and moves it there only once it is whole and on the disk.
pub fn replace<T>(path: &Path, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    check_writable(path)?;
    write_beside(&real(path), write).with_context(|| format!("cannot write {}", path.display()))
}

/// Finds the usual reasons why [`replace`] would fail, without writing anything.
pub fn check_writable(path: &Path) -> Result<()> {
    let cause = match fs::metadata(path) {
        Ok(existing) if existing.is_dir() => "it is a folder".into(),
        Ok(existing) if existing.permissions().readonly() => "it is read-only".into(),
        Ok(_) if is_held_open(path) => "another program has it open".into(),
        Err(_) if !folder(path).is_dir() => {
            format!("there is no folder {}", folder(path).display())
        }
        _ => return Ok(()),
    };
    bail!("cannot write {}: {cause}", path.display())
}

/// Windows lets no file be replaced while a player or an editor holds it.
#[cfg(windows)]
fn is_held_open(path: &Path) -> bool {
    use std::os::windows::fs::OpenOptionsExt;
    const DELETE: u32 = 0x1_0000;
    const ERROR_SHARING_VIOLATION: i32 = 32;
    let alone = File::options().access_mode(DELETE).open(path);
    alone.is_err_and(|error| error.raw_os_error() == Some(ERROR_SHARING_VIOLATION))
}

#[cfg(not(windows))]
fn is_held_open(_: &Path) -> bool {
    false
}

/// One spelling for each file, which need not exist yet. A link stands for the file linked to.
pub fn real(path: &Path) -> PathBuf {
    let in_folder = |_| {
        fs::canonicalize(folder(path))
            .map(|folder| folder.join(path.file_name().unwrap_or_default()))
    };
    fs::canonicalize(path).or_else(in_folder).unwrap_or_else(|_| path.into())
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn write_beside<T>(path: &Path, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    let existing = fs::metadata(path).ok();
    // A pipe or a device is written to and not replaced.
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return write(&mut File::options().write(true).open(path)?);
    }
    let mut draft = tempfile::Builder::new()
        .prefix(".sinewright-")
        .make_in(folder(path), |path| File::create_new(path))?;
    let written = write(draft.as_file_mut())?;
    if let Some(existing) = existing {
        // Some file systems have no permissions to keep.
        let _ = draft.as_file().set_permissions(existing.permissions());
    }
    draft.as_file().sync_all().or_else(unless_unsupported)?;
    draft.persist(path).map_err(|failure| failure.error)?;
    Ok(written)
}

/// Some network and FUSE file systems cannot be asked to sync. Any other failure may have lost data.
fn unless_unsupported(error: io::Error) -> io::Result<()> {
    /// The system's ways to say so that have no kind of their own.
    const CODES: &[i32] = if cfg!(windows) {
        &[1, 50] // ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED
    } else if cfg!(target_os = "macos") {
        &[25, 45] // ENOTTY, ENOTSUP
    } else {
        &[]
    };
    let unsupported = matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
        || error.raw_os_error().is_some_and(|code: i32| CODES.contains(&code));
    if unsupported { Ok(()) } else { Err(error) }
}

/// The last part of a path, to show to the user.
pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}
