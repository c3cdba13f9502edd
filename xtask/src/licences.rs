//! The licences of everything that is compiled into a build.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use cargo_metadata::MetadataCommand;

use crate::workspace::cargo;

/// A list of the crates, then each distinct licence text with the crates that ship it.
pub fn gather(features: &[String], triple: Option<&str>) -> Result<String> {
    let tree =
        ["tree", "--package", "sinewright", "--edges", "normal,no-proc-macro", "--prefix", "none"];
    let target = triple.map(|triple| format!("--target={triple}"));
    let tree = cargo().args(tree).args(features).args(target).output()?;
    ensure!(tree.status.success(), "cargo tree failed: {}", String::from_utf8_lossy(&tree.stderr));
    let tree = String::from_utf8(tree.stdout)?;
    let used: BTreeSet<Vec<&str>> =
        tree.lines().map(|line| line.split(' ').take(2).collect()).collect();

    let mut notices = String::from(
        "Sinewright is built with these crates. Their licence texts follow. Where a crate\nships none, the standard text of the licence named for it applies. Each crate is\nused unchanged, and its source code is at the address beside its name.\n\n",
    );
    let mut texts: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for package in MetadataCommand::new().other_options(features).exec()?.packages {
        let version = format!("v{}", package.version);
        if package.source.is_none() || !used.contains(&vec![package.name.as_str(), &version]) {
            continue;
        }
        let label = format!("{} {}", package.name, package.version);
        let licence = package.license.with_context(|| format!("{label} names no licence"))?;
        writeln!(notices, "{label}: {licence} {}", package.repository.unwrap_or_default())?;
        let folder = package.manifest_path.parent().context("a manifest has no folder")?;
        for text in licence_texts(folder.as_ref())? {
            texts.entry(text).or_default().push(label.clone());
        }
    }
    for (text, labels) in texts {
        write!(notices, "\n{:=<80}\n{}\n\n{text}\n", "", labels.join("\n"))?;
    }
    Ok(notices)
}

fn licence_texts(folder: &Path) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let named = ["licen", "copying", "copyright", "notice", "unlicense"]
            .iter()
            .any(|start| name.starts_with(start));
        if path.is_dir() && (named || name == "fonts") {
            texts.extend(licence_texts(&path)?);
        } else if path.is_file() && (named || folder.ends_with("fonts") && name.ends_with(".txt")) {
            texts.push(String::from_utf8_lossy(&fs::read(path)?).trim().replace('\r', ""));
        }
    }
    Ok(texts)
}
