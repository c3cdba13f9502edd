//! Sinewright's build tasks: `cargo xtask help`.

mod archive;
mod bundle;
mod cross;
mod install;
mod instruments;
mod licences;
mod mac;
mod package;
mod presets;
mod python;
mod target;
mod workspace;

use anyhow::{Result, bail};

use workspace::Workspace;

const USAGE: &str = "\
cargo xtask bundle [CARGO OPTIONS]   build the release plugins into target/bundled
cargo xtask bundle-universal         the same for both Mac processors
cargo xtask install                  bundle, and copy the plugins and the VST3 presets to the user's folders
cargo xtask uninstall                remove them from there
cargo xtask package [--native | --windows | --universal] [--features standalone]
                                     archive plugins, presets, command and manual in target/dist:
                                     for this system and, from Linux, for Windows too
cargo xtask cross [check] [plain] [windows] [arm]
                                     from Debian, type-check for macOS and Windows, and test under
                                     Wine and qemu: the parts that are named, or else all
cargo xtask host-test [PYTEST OPTIONS]
                                     bundle, then test the bundles in real hosts (Linux)
cargo xtask compare                  measure beside its peers, into docs/performance.md (Linux)
cargo xtask instruments              measure Resynth's instruments again, into instruments/ (Debian)
cargo xtask ruff                     lint the Python";

fn main() -> Result<()> {
    let mut args = std::env::args().skip(1);
    let (task, args) = (args.next(), args.collect::<Vec<String>>());
    let workspace = Workspace::enter()?;
    match task.as_deref() {
        Some("bundle") => bundle::bundle(&workspace, &args),
        Some("bundle-universal") => bundle::universal(&workspace, &args),
        Some("install") => install::install(&workspace, &args),
        Some("uninstall") => install::uninstall(),
        Some("package") => package::package(&workspace, &args),
        Some("host-test") => python::host_test(&workspace, &args),
        Some("cross") => cross::cross(&workspace, &args),
        Some("compare") => python::compare(&workspace),
        Some("instruments") => instruments::measure(&workspace),
        Some("ruff") => python::ruff(&workspace),
        None | Some("help" | "--help" | "-h") => {
            println!("{USAGE}");
            Ok(())
        }
        Some(unknown) => bail!("there is no task \"{unknown}\". The tasks are:\n\n{USAGE}"),
    }
}
