//! An output never replaces a file of another kind, and is never named as one.

use crate::shell::*;
use crate::wavetables::{wav, wt};
use crate::{midi, scale_formats, vital};

/// A file of each kind that is neither a render nor a preset: its name, its bytes and its flag.
fn inputs() -> Vec<(&'static str, Vec<u8>, &'static str)> {
    let song = midi::song(&[&[0, 0x90, 60, 127, 48, 0x80, 60, 0]]);
    let size = (song.len() as u32).to_le_bytes();
    let wrapped = [&b"RIFF\0\0\0\0RMIDdata"[..], &size, &song].concat();
    let cycle: Vec<f64> = (0..256).map(|n| n as f64 / 256.0 - 0.5).collect();
    let tag_last = [&wav(&cycle, None)[..], b"srge\x08\0\0\0\x01\0\0\0\0\x01\0\0"].concat();
    let vital = vital::table(&[&[vital::line_source()]]).to_string();
    vec![
        ("song.mid", song, "--midi"),
        ("song.rmi", wrapped, "--midi"),
        ("fifths.scl", b"Fifths\n2\n3/2\n2/1\n".into(), "--scale"),
        ("a432.ascl", scale_formats::a432().into(), "--scale"),
        ("keys.tun", scale_formats::TUN.into(), "--scale"),
        ("keys.kbm", b"0\n0\n127\n60\n69\n432\n0\n".into(), "--keymap"),
        ("saw.wt", wt(256, 1, 4, &[9; 512]), "--table"),
        ("line.vitaltable", vital.into(), "--table"),
        ("serum.wav", wav(&cycle, Some(256)), "--table"),
        ("surge.wav", tag_last, "--table"),
    ]
}

#[test]
fn an_input_given_as_an_output_is_kept_and_its_flag_is_named_whatever_it_is_called() {
    for (usual, bytes, flag) in inputs() {
        for name in [usual, "plain", "misnamed.wav", "misnamed.toml"] {
            let shell = Shell::new();
            shell.write(name, &bytes);
            let hint = format!("{flag} {name}");
            shell.fails(shell.command(&format!("render {name}")), &hint);
            shell.fails(shell.command(&format!("render out.wav --save-preset {name}")), &hint);
        }
    }
}

#[test]
fn a_render_and_a_preset_never_replace_each_other() {
    let shell = Shell::new();
    shell.run("render take --seconds 0.1 --save-preset sound");
    shell.fails(shell.command("render sound"), "--preset sound");
    shell.fails(shell.command("render - --save-preset take"), "take is a WAV file");
}

#[test]
fn a_read_only_song_is_refused_for_its_kind() {
    let shell = Shell::new();
    shell.write("song.mid", midi::song(&[&[]]));
    let mut permissions = shell.path("song.mid").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(shell.path("song.mid"), permissions).unwrap();
    shell.fails(shell.command("render song.mid"), "--midi song.mid");
}

#[test]
fn a_file_of_no_known_kind_is_kept() {
    let shell = Shell::new();
    for (name, bytes) in [
        ("notes.txt", &b"buy strings"[..]),
        ("short.wav", b"RIFF"),
        ("film.wav", b"RIFF\0\0\0\0AVI LIST"),
        ("song.ardour", b"<?xml version=\"1.0\"?>"),
    ] {
        shell.write(name, bytes).fails(shell.command(&format!("render {name}")), "not a WAV file");
    }
    for text in ["[package]\nname = 'mine'", "format = 1\n[tool]", "format = 99"] {
        shell.write("other.toml", text).refuses("--save-preset other.toml", "not a preset");
    }
    let shell = Shell::new();
    std::fs::File::create(shell.path("large")).unwrap().set_len(33 << 20).unwrap();
    shell.fails(shell.command("render large"), "not a WAV file");
}

#[test]
fn a_new_file_is_never_named_as_another_kind() {
    let shell = Shell::new();
    for name in
        "a.flac a.FLAC a.aiff a.aif a.mp3 a.ogg a.opus a.m4a a.wav.caf a.raw .flac".split(' ')
    {
        shell.fails(shell.command(&format!("render {name}")), "render - | sox -t wav -");
    }
    for (line, hint) in [
        ("render my~song.mid", "--midi \"my song.mid\""),
        ("render a.scl", "--scale a.scl"),
        ("render a.wt", "--table a.wt"),
        ("render a.toml", "--save-preset"),
        ("render a.wav --save-preset b.wav", "ends in .toml"),
        ("render a.wav --save-preset b.flac", "ends in .toml"),
        ("render a.wav --save-preset b.vstpreset", "presets --vst3"),
    ] {
        shell.fails(shell.command(line), hint);
    }
    shell.write("empty.flac", "").fails(shell.command("render empty.flac"), "ends in .wav");
    shell.write("a.wav", "fLaC\0\0\0\x22").fails(shell.command("render a.wav"), "another format");
}

#[test]
fn harmless_names_empty_files_and_earlier_outputs_are_written() {
    let shell = Shell::new();
    shell.write("empty", "").write("empty.preset", "");
    shell.write("theirs.wav", wav(&[0.5; 301], None)).write("theirs.wav.preset", "format = 1");
    for name in ["plain", "LOUD.WAV", "a.wave", "tone-0.5", "a.flac.wav", "empty", "theirs.wav"] {
        for (seconds, frames) in [(0.1, 4800), (0.2, 9600)] {
            shell.run(&format!("render {name} --seconds {seconds} --save-preset {name}.preset"));
            assert_eq!(hound::WavReader::open(shell.path(name)).unwrap().duration(), frames);
        }
        shell.render(&format!("--seconds 0.1 --preset {name}.preset"));
    }
}

#[cfg(unix)]
mod unix {
    use std::io::Read;
    use std::os::unix::fs::symlink;
    use std::process::Stdio;

    use super::*;

    #[test]
    fn a_device_or_a_pipe_is_written_to_without_being_read() {
        let shell = Shell::new();
        assert!(shell.run("render /dev/null").0.contains("2.000 s"));
        let piped = shell.command("render /dev/stdout --seconds 0.1").output().unwrap();
        assert_eq!(hound::WavReader::new(&piped.stdout[..]).unwrap().duration(), 4800);
    }

    #[test]
    fn a_link_is_judged_by_the_file_that_it_leads_to() {
        let shell = Shell::new();
        shell.write("song.mid", midi::song(&[&[]])).write("empty.flac", "");
        for (link, file, hint) in [("a.wav", "song.mid", "--midi"), ("b.wav", "empty.flac", "sox")]
        {
            symlink(file, shell.path(link)).unwrap();
            shell.fails(shell.command(&format!("render {link}")), hint);
        }
    }

    #[test]
    fn a_file_that_appears_during_the_render_is_kept_from_the_preset() {
        let shell = Shell::new();
        let mut command = shell.command("render - --seconds 10 --save-preset late");
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // The render has begun, and cannot end until the pipe is emptied.
        child.stdout.as_mut().unwrap().read_exact(&mut [0; 4]).unwrap();
        shell.write("late", "buy strings");
        assert_eq!(child.wait_with_output().unwrap().status.code(), Some(1));
        assert_eq!(std::fs::read(shell.path("late")).unwrap(), b"buy strings");
    }

    #[test]
    fn exporting_keeps_what_it_cannot_read() {
        let shell = Shell::new();
        let link = shell.path("Test - 1 kHz Reference.vstpreset");
        symlink("on-an-unplugged-drive", &link).unwrap();
        let (_, told) = shell.run("presets --vst3 .");
        assert!(link.is_symlink() && told.contains("1 kHz Reference.vstpreset"), "{told}");
    }
}
