//! What a folder holds, as a file manager on this system would show it.

use std::fs::DirEntry;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::file;

#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub path: PathBuf,
    pub is_folder: bool,
}

/// Its folders, and then its files that have one of these extensions, each in natural order.
pub fn list(folder: &Path, extensions: &[&str]) -> Result<Vec<Item>> {
    ensure!(folder.is_dir(), "there is no file or folder {}", folder.display());
    let listed = folder.read_dir().with_context(|| format!("cannot open {}", folder.display()))?;
    let wanted =
        |Item { path, is_folder }: &Item| *is_folder || file::has_extension(path, extensions);
    let mut items: Vec<Item> = listed.flatten().filter_map(item).filter(wanted).collect();
    items.sort_by_cached_key(|item| (!item.is_folder, order(&file::name(&item.path))));
    Ok(items)
}

/// The drives on Windows, and elsewhere the root and what is mounted for the user.
pub fn roots() -> Vec<PathBuf> {
    let candidates: Vec<String> = if cfg!(windows) {
        ('A'..='Z').map(|letter| format!(r"{letter}:\")).collect()
    } else {
        ["/", "/Volumes", "/media", "/run/media"].map(String::from).into()
    };
    candidates.into_iter().map(PathBuf::from).filter(|root| root.is_dir()).collect()
}

/// A key by which "Table 2" comes before "table 10". No two names share one.
pub fn order(name: &str) -> (Vec<u8>, String) {
    let (lower, mut key) = (name.to_lowercase(), Vec::new());
    for run in lower.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        let padding = if run[0].is_ascii_digit() { 12usize.saturating_sub(run.len()) } else { 0 };
        key.extend(std::iter::repeat_n(&b'0', padding).chain(run));
    }
    (key, name.into())
}

/// Only a link is looked at a second time. One that leads nowhere is left out, as are the
/// junctions, such as "My Documents", that Windows keeps for old programs and lets nobody enter.
fn item(entry: DirEntry) -> Option<Item> {
    let (kind, path) = (entry.file_type().ok()?, entry.path());
    if file::name(&path).starts_with('.') || is_flagged_hidden(&entry) {
        return None;
    }
    let is_folder = kind.is_dir() || kind.is_symlink() && path.read_dir().is_ok();
    (is_folder || kind.is_file() || path.is_file()).then_some(Item { path, is_folder })
}

#[cfg(windows)]
fn is_flagged_hidden(entry: &DirEntry) -> bool {
    use std::os::windows::fs::MetadataExt;
    const FILE_ATTRIBUTE_HIDDEN: u32 = 0x2;
    entry.metadata().is_ok_and(|about| about.file_attributes() & FILE_ATTRIBUTE_HIDDEN != 0)
}

#[cfg(target_os = "macos")]
fn is_flagged_hidden(entry: &DirEntry) -> bool {
    use std::os::macos::fs::MetadataExt;
    const UF_HIDDEN: u32 = 0x8000;
    entry.metadata().is_ok_and(|about| about.st_flags() & UF_HIDDEN != 0)
}

#[cfg(not(any(windows, target_os = "macos")))]
fn is_flagged_hidden(_: &DirEntry) -> bool {
    false
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn it_lists_in_natural_order_what_can_be_seen_and_entered() {
        let home = tempfile::tempdir().unwrap();
        let at = |name: &str| home.path().join(name);
        fs::create_dir(at("zoo")).unwrap();
        for name in ["t10.wav", "T2.WAV", "t1.wt", "notes.txt", "._t1.wav"] {
            fs::write(at(name), "").unwrap();
        }
        #[cfg(unix)]
        std::os::unix::fs::symlink(at("gone"), at("broken.wav")).unwrap();
        #[cfg(windows)]
        {
            use std::os::windows::fs::OpenOptionsExt;
            let mut hidden = fs::File::options();
            hidden.write(true).create(true).attributes(0x2).open(at("hidden.wav")).unwrap();
            assert!(roots().contains(&r"C:\".into()));
        }
        let listed = list(home.path(), &["wav", "wt"]).unwrap();
        let names: Vec<_> = listed.iter().map(|item| file::name(&item.path)).collect();
        assert_eq!(names, ["zoo", "t1.wt", "T2.WAV", "t10.wav"]);
    }
}
