//! Where things are, and running other programs there.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

pub struct Workspace {
    /// Cargo's target directory, wherever the user has put it.
    pub target: PathBuf,
}

impl Workspace {
    /// Makes the workspace's root the current directory.
    pub fn enter() -> Result<Self> {
        let xtask = std::env::var_os("CARGO_MANIFEST_DIR").context("run this as `cargo xtask`")?;
        std::env::set_current_dir(Path::new(&xtask).join(".."))?;
        let metadata = cargo_metadata::MetadataCommand::new().no_deps().exec()?;
        Ok(Self { target: metadata.target_directory.into() })
    }

    pub fn bundled(&self) -> PathBuf {
        self.target.join("bundled")
    }
}

pub fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
}

pub fn run(command: &mut Command) -> Result<()> {
    let program = command.get_program().to_string_lossy().into_owned();
    let status = command.status().with_context(|| format!("could not start {program}"))?;
    ensure!(status.success(), "{program} failed ({status})");
    Ok(())
}

/// The command under a virtual X server with a window manager, so that it can open windows.
pub fn on_a_display(command: &Command) -> Command {
    let mut wrapped = Command::new("xvfb-run");
    wrapped.args(["--auto-servernum", "--server-args=-screen 0 2600x1500x24 -noreset", "sh", "-c"]);
    // A window that is mapped while the window manager starts may never appear, so this waits
    // until the manager runs its start-up command.
    let script: &str = r#"ready=$(mktemp -u) && mkfifo "$ready" || exit
        openbox --startup "sh -c 'echo >$ready'" >/dev/null 2>&1 &
        timeout 60 cat "$ready" >/dev/null && rm "$ready" && exec "$@""#;
    wrapped.args([script, "sh"]).arg(command.get_program()).args(command.get_args());
    wrapped.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    wrapped
}
