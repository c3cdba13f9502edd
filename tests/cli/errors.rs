//! Whatever goes wrong, there is one message, and no file is lost or left half made.

use crate::shell::*;

#[test]
fn a_bad_flag_is_named() {
    let cases = [
        ("--frequency 30k", "0.01 Hz to 20 kHz"),
        ("--level loud", "not a value of Level"),
        ("--waveform organ", "Sine, Triangle, Saw"),
        ("--frequncy 1", "--frequency"),
        ("--note H2", "a key is"),
        ("--note 128", "a key is"),
        ("--sweep 20", "two frequencies"),
        ("--sweep 0:20k", "outside the range"),
        ("--sweep 20:200 --frequency 5", "cannot be used with"),
        ("--seconds -1", "above zero"),
        ("--seconds 1e-9 --attack 0 --release 0", "shorter than one sample"),
        ("--rate 100", "8k to 384k"),
        ("--channels 3", "1, 2"),
        ("--bits 8", "16, 24, 32"),
        ("--midi gone.mid", "cannot use gone.mid"),
        ("--midi .", "it is a folder"),
        ("--seconds 11185", "too long for a WAV file, which ends at 4 GiB: 11184 s"),
    ];
    for (flags, cause) in cases {
        Shell::new().refuses(flags, cause);
    }
}

#[test]
fn a_place_that_cannot_be_written_is_named() {
    let shell = Shell::new();
    shell.fails(shell.command("render nowhere/out.wav"), "there is no folder nowhere");
    shell.fails(shell.command("render ."), "it is a folder");
}

#[test]
#[cfg(not(feature = "standalone"))]
fn play_says_how_to_get_it() {
    let shell = Shell::new();
    shell.fails(shell.command("play --backend jack"), "--features standalone");
}

#[test]
fn paths_may_be_absolute_and_in_any_script() {
    let shell = Shell::new();
    shell.write("Мои звуки/音階.scl", "\n1\n2/1");
    // On Windows these have a drive letter and backslashes.
    let [scale, out, preset] =
        ["音階.scl", "τόνος.wav", "小.toml"].map(|name| shell.path("Мои звуки").join(name));
    let mut command = shell.command("render --note 61 --seconds 0.1");
    command.arg(&out).arg("--scale").arg(scale).arg("--save-preset").arg(&preset);
    assert!(command.output().unwrap().status.success() && out.is_file());
    assert!(std::fs::read_to_string(preset).unwrap().contains("name = \"音階.scl\""));
}

#[test]
#[cfg(windows)]
fn a_file_that_another_program_holds_is_left_whole() {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_SHARE_READ: u32 = 1;
    let shell = Shell::new();
    shell.write("out.wav", EARLIER_RENDER);
    let held =
        std::fs::File::options().read(true).share_mode(FILE_SHARE_READ).open(shell.path("out.wav"));
    shell.fails(shell.command("render out.wav"), "another program has it open");
    drop(held);
    assert_eq!(shell.render("--seconds 1").left.len(), 48_000);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::{Command, Stdio};

    use super::*;

    #[test]
    fn running_out_of_room_leaves_the_old_file_whole() {
        let shell = Shell::new();
        shell.write("out.wav", EARLIER_RENDER);
        let mut limited = Command::new("sh");
        limited
            .args([
                "-c",
                "ulimit -f 100; exec \"$0\" render out.wav",
                env!("CARGO_BIN_EXE_sinewright"),
            ])
            .current_dir(shell.path(""));
        shell.fails(limited, "cannot write out.wav: File too large");
    }

    #[test]
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    fn a_file_system_that_cannot_sync_is_written_to_and_a_failing_disk_is_not() {
        let shell = Shell::new();
        // The command, with an `fsync` that fails with this code.
        let failing = |code: &str| {
            let source =
                format!("#include <errno.h>\nint fsync(int f) {{ errno = {code}; return -1; }}");
            shell.write("fsync.c", source);
            let mut compiler = Command::new("cc");
            compiler.args(["-shared", "-fPIC", "-o", "fsync.so", "fsync.c"]);
            assert!(compiler.current_dir(shell.path("")).status().unwrap().success());
            let mut command = shell.command("render out.wav --level -3 --save-preset a.toml");
            command.env("LD_PRELOAD", shell.path("fsync.so"));
            command
        };
        for code in ["EINVAL", "ENOTSUP", "ENOSYS"] {
            shell.write("a.toml", "format = 1");
            assert!(failing(code).output().unwrap().status.success(), "{code}");
            assert_near(db(peak(&shell.render("--preset a.toml").left)), -3.0, 0.001);
        }
        shell.write("out.wav", EARLIER_RENDER);
        shell.fails(failing("EIO"), "cannot write out.wav: Input/output error");
    }

    #[test]
    fn an_interrupted_render_leaves_nothing() {
        let shell = Shell::new();
        let slow =
            "render out.wav --seconds 3000 --waveform saw --algorithm goertzel --frequency 20";
        let child = shell.command(slow).stderr(Stdio::piped()).spawn().unwrap();
        let started = (0..3000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            !shell.files().is_empty()
        });
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(started && String::from_utf8_lossy(&output.stderr).contains("interrupted"));
        assert_eq!((output.status.code(), shell.files().len()), (Some(1), 0));
    }

    #[test]
    fn replacing_a_file_keeps_its_links_and_permissions() {
        let shell = Shell::new();
        shell.write("real.wav", EARLIER_RENDER);
        std::fs::set_permissions(shell.path("real.wav"), PermissionsExt::from_mode(0o640)).unwrap();
        symlink("real.wav", shell.path("out.wav")).unwrap();
        shell.render("");
        let real = std::fs::metadata(shell.path("real.wav")).unwrap();
        assert!(
            shell.path("out.wav").is_symlink()
                && real.len() > 700_000
                && real.permissions().mode() & 0o777 == 0o640
        );
    }
}
