//! Trying the other systems, as far as a Debian machine can.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::bundle;
use crate::target::{ARM, MAC, Needs, Target, WINDOWS, require};
use crate::workspace::{Workspace, cargo, on_a_display, run};

const PARTS: [&str; 4] = ["check", "plain", "windows", "arm"];

/// Building Windows' standard library takes it, even for a type check.
const DLLTOOL: Needs = &[("/usr/bin/x86_64-w64-mingw32-dlltool", "binutils-mingw-w64-x86-64")];

const DISPLAY: Needs = &[
    ("/usr/bin/xvfb-run", "xvfb"),
    ("/usr/bin/xauth", "xauth"),
    ("/usr/bin/openbox", "openbox"),
    ("/usr/lib/x86_64-linux-gnu/libGL.so.1", "libgl1"),
    ("/usr/lib/x86_64-linux-gnu/dri/swrast_dri.so", "libgl1-mesa-dri"),
    ("/usr/lib/x86_64-linux-gnu/libXcomposite.so.1", "libxcomposite1"),
];

/// Between them they use every kernel.
const PRESETS: [&str; 8] = [
    "init",
    "wide-saw",
    "acid-bass",
    "fm-piano",
    "church-bell",
    "nylon-guitar",
    "morphing-pad",
    "wind",
];

/// Under qemu, vector code is some hundred times as slow. The other tests are thinned out for it,
/// but these are long by their nature.
const TOO_LONG: [&str; 5] = ["endurance::", "ten_minutes", "the_budget", "random::", "rpn_6"];

/// In dB under the peak: how nearly another system's render must be this one's.
const AGREEMENT: f32 = -120.0;

pub fn cross(workspace: &Workspace, args: &[String]) -> Result<()> {
    let unknown = args.iter().find(|arg| !PARTS.contains(&arg.as_str()));
    ensure!(unknown.is_none(), "the parts are {}", PARTS.join(", "));
    let [check, plain, windows, arm] =
        PARTS.map(|part| args.is_empty() || args.iter().any(|arg| arg == part));
    let needs = [
        (check || plain, vec![MAC.compiler(), WINDOWS.compiler(), DLLTOOL]),
        (windows, vec![WINDOWS.compiler(), WINDOWS.tools, DISPLAY]),
        (arm, vec![ARM.compiler(), ARM.tools]),
    ];
    require(needs.into_iter().filter(|part| part.0).flat_map(|part| part.1))?;

    for target in [MAC, WINDOWS] {
        if check {
            let everything = ["--workspace", "--all-targets", "--features=standalone"];
            run(target.cargo(workspace, "check").args(everything))?;
        }
        // Tests and `play` turn on features of other crates, which a plain build must not need.
        if plain {
            run(&mut target.cargo(workspace, "check"))?;
        }
    }
    if windows {
        test_windows(workspace)?;
    }
    if arm {
        let skipped = TOO_LONG.into_iter().flat_map(|name| ["--skip", name]);
        let mut tests = ARM.cargo(workspace, "test");
        run(tests
            .args(["-p", "sinewright-core", "--test", "sound", "--"])
            .args(skipped)
            .env("SINEWRIGHT_SPARSE", "1"))?;
        run(&mut ARM.cargo(workspace, "build"))?;
        let program = Target::folder(workspace).join(ARM.triple).join("debug/sinewright");
        compare(workspace, ARM, &program)?;
    }
    Ok(())
}

fn test_windows(workspace: &Workspace) -> Result<()> {
    let built = bundle::windows(workspace, &[])?;
    for file in ["Sinewright.clap", "Sinewright.vst3/Contents/x86_64-win/Sinewright.vst3"] {
        needs_no_runtime(&built.bundles.join(file))?;
    }
    needs_no_runtime(&built.program)?;
    compare(workspace, WINDOWS, &built.program)?;

    // The test of MTS-ESP compiles a library, and there is no compiler under Wine.
    let suites =
        "-p sinewright -p sinewright-core --lib --test sound --test cli --test plugin".split(' ');
    let mut tests = WINDOWS.cargo(workspace, "test");
    run(&mut on_a_display(tests.args(suites).args(["--", "--skip", "mts::"])))?;
    for filter in [&["vst3::", "notes::"][..], &["win32::", "--ignored", "--test-threads=1"]] {
        let mut tests = WINDOWS.cargo(workspace, "test");
        tests.args(["--test", "plugin", "--"]).args(filter);
        run(&mut on_a_display(
            tests.env("SINEWRIGHT_CLAP", built.bundles.join("Sinewright.clap")),
        ))?;
    }
    Ok(())
}

/// Windows has none of MinGW's libraries, whose names all begin with "lib".
fn needs_no_runtime(file: &Path) -> Result<()> {
    let headers = Command::new("x86_64-w64-mingw32-objdump").arg("-p").arg(file).output()?;
    let headers = String::from_utf8_lossy(&headers.stdout);
    let imports: Vec<&str> =
        headers.lines().filter_map(|line| line.trim().strip_prefix("DLL Name: ")).collect();
    let standalone = !imports.is_empty() && !imports.iter().any(|name| name.starts_with("lib"));
    ensure!(standalone, "{} needs {imports:?}", file.display());
    Ok(())
}

/// Renders a chord there and here.
fn compare(workspace: &Workspace, target: Target, program: &Path) -> Result<()> {
    run(cargo().args(["build", "--bin", "sinewright"]))?;
    let mut worst = f32::NEG_INFINITY;
    for preset in PRESETS {
        let here = render(Command::new(workspace.target.join("debug/sinewright")), preset)?;
        let there = render(target.command(workspace, program), preset)?;
        let peak = here.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
        let error =
            here.iter().zip(&there).fold(0.0, |error: f32, (a, b)| error.max((a - b).abs()));
        let decibels = 20.0 * (error / peak).log10();
        let agrees = here.len() == there.len()
            && there.iter().all(|it| it.is_finite())
            && decibels < AGREEMENT;
        ensure!(agrees, "{preset} differs by {decibels:.1} dB on {}", target.triple);
        worst = worst.max(decibels);
    }
    println!("{} agrees with this system to {worst:.1} dB", target.triple);
    Ok(())
}

fn render(mut command: Command, preset: &str) -> Result<Vec<f32>> {
    let chord = "render - --seconds 1 --note 40 --note 64 --note 95 --mts-esp off --preset";
    let wav = command.args(chord.split(' ')).arg(preset).output()?.stdout;
    let data = wav
        .windows(4)
        .position(|tag| tag == b"data")
        .with_context(|| format!("{command:?} wrote no WAV"))?;
    Ok(wav[data + 8..].as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect())
}
