//! The archives that are handed to users.

use std::env::consts::{ARCH, OS};
use std::fs;

use anyhow::Result;

use crate::bundle::{self, BUNDLES, Built};
use crate::target::{self, WINDOWS};
use crate::workspace::Workspace;
use crate::{archive, licences, presets};

const CHOICES: [&str; 3] = ["--native", "--windows", "--universal"];

/// `args` are one of the choices, and Cargo's feature options.
pub fn package(workspace: &Workspace, args: &[String]) -> Result<()> {
    let (choices, features): (Vec<String>, Vec<String>) =
        args.iter().cloned().partition(|arg| CHOICES.contains(&arg.as_str()));
    let pack = |built: Built, os: &str, arch: &str| pack(workspace, &built, [os, arch], &features);
    let windows = || pack(bundle::windows(workspace, &features)?, "windows", "x86_64");
    match choices.last().map(String::as_str) {
        Some("--universal") => pack(bundle::both_macs(workspace, &features)?, OS, "universal"),
        Some("--windows") if OS != "windows" => windows(),
        None if OS == "linux" => {
            pack(bundle::native(workspace, &features)?, OS, ARCH)?;
            if let Err(lack) = target::require([WINDOWS.compiler(), WINDOWS.tools]) {
                eprintln!("No archive for Windows was made, since {lack}");
                return Ok(());
            }
            windows()
        }
        _ => pack(bundle::native(workspace, &features)?, OS, ARCH),
    }
}

fn pack(
    workspace: &Workspace,
    built: &Built,
    [os, arch]: [&str; 2],
    features: &[String],
) -> Result<()> {
    let name = format!("sinewright-{}-{os}-{arch}", env!("CARGO_PKG_VERSION"));
    let (folder, notices) = (workspace.target.join("dist"), built.bundles.join("licences.txt"));
    fs::create_dir_all(&folder)?;
    fs::write(&notices, licences::gather(features, built.target.map(|target| target.triple))?)?;

    let (program, extension) =
        if os == "windows" { ("sinewright.exe", "zip") } else { ("sinewright", "tar.gz") };
    let preset_folder = format!("VST3 Presets/{}", presets::FOLDER);
    let others = [
        ("INSTALL.txt", format!("xtask/install/{os}.txt").into()),
        (&preset_folder, presets::export(workspace, built)?),
        (program, built.program.clone()),
        ("THIRD-PARTY-LICENSES.txt", notices),
    ];
    let plugins = BUNDLES.map(|bundle| (bundle, built.bundles.join(bundle)));
    let manual =
        ["README.md", "LICENSE", "docs", "instruments/README.md"].map(|file| (file, file.into()));
    let entries = others.into_iter().chain(plugins).chain(manual);
    let path = folder.join(format!("{name}.{extension}"));
    archive::write(
        &path,
        entries.map(|(inside, source)| (format!("{name}/{inside}"), source)).collect(),
    )?;
    println!("Packaged {}", path.display());
    Ok(())
}
