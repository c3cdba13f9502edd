//! Which notes of a MIDI file sound, and for how long.

use crate::midi::{gate, song};
use crate::shell::*;

const MODES: [&str; 3] = ["poly", "mono", "legato"];
const ON: [u8; 3] = [0x90, 69, 127];
const OFF: [u8; 3] = [0x80, 69, 0];

/// A track of messages, each after so many ticks. 96 ticks are half a second.
fn track(messages: &[(u8, [u8; 3])]) -> Vec<u8> {
    messages.iter().flat_map(|&(ticks, [status, a, b])| [ticks, status, a, b]).collect()
}

/// How many notes sound in each half second, until the render ends.
#[track_caller]
fn sounding(messages: &[(u8, [u8; 3])], flags: &str) -> Vec<f32> {
    let samples = gate(&song(&[&track(messages)]), &format!("--release 0 {flags}"));
    assert_eq!(samples.len() % 24_000, 0);
    samples.chunks(24_000).map(|half| (half[12_000] * 1e4).round() / 1e4).collect()
}

fn play(file: &[u8], flags: &str) -> Vec<f32> {
    Shell::new().write("song.mid", file).render(&format!("--midi song.mid {flags}")).left
}

#[test]
fn a_repeated_note_outlasts_the_note_off_of_the_one_before() {
    for mode in MODES {
        for overlap in [0, 10] {
            let notes =
                [(0, ON), (96 - overlap, ON), (overlap, OFF), (96, [0xb0, 91, 0]), (96, OFF)];
            let samples = play(&song(&[&track(&notes)]), &format!("--mode {mode}"));
            assert_eq!(samples.len(), 72_000 + 2400);
            assert_near(db(level(&samples[28_800..72_000], 440.0)), -12.0, 0.001);
        }
    }
}

#[test]
fn a_note_off_ends_the_oldest_note_of_its_key_and_channel() {
    let soft = [0x90, 69, 40];
    let alone = sounding(&[(0, soft), (96, OFF)], "--velocity 100")[0];
    assert!(0.0 < alone && alone < 0.5);
    for mode in MODES {
        let notes = [(0, ON), (96, soft), (48, [0x81, 69, 0]), (48, OFF), (96, OFF)];
        let heard = sounding(&notes, &format!("--velocity 100 --mode {mode}"));
        assert_eq!([heard[0], heard[2]], [1.0, alone], "{mode}");
    }
}

#[test]
fn notes_without_a_note_off_end_at_their_keys_last() {
    for mode in MODES {
        let (flags, two) =
            (format!("--mode {mode} --restrike overlap"), if mode == "poly" { 2.0 } else { 1.0 });
        for gap in [0, 10] {
            let notes = [(0, ON), (gap, ON), (96 - gap, OFF)];
            assert_eq!(sounding(&notes, &flags), [two]);
            assert_eq!(sounding(&notes, &format!("{flags} --seconds 1")), [two, 0.0]);
        }
        let notes = [(0, ON), (0, ON), (0, ON), (96, OFF), (96, OFF)];
        assert_eq!(sounding(&notes, &format!("{flags} --seconds 1.5"))[1..], [two, 0.0]);
    }
}

#[test]
fn a_repeat_at_the_last_note_off_plays_on_and_a_note_of_no_length_ends() {
    for mode in MODES {
        let flags = format!("--mode {mode} --seconds 1");
        assert_eq!(sounding(&[(0, ON), (96, ON), (0, OFF)], &flags), [1.0, 1.0]);
        assert_eq!(sounding(&[(0, ON), (96, ON), (0, OFF), (0, OFF)], &flags), [1.0, 0.0]);
        assert_eq!(sounding(&[(0, ON), (0, OFF), (96, ON), (96, OFF)], &flags), [0.0, 1.0]);
    }
}

#[test]
fn a_repeat_in_an_earlier_track_is_not_ended_by_a_later_tracks_note_off() {
    let file = song(&[&track(&[(96, ON), (96, OFF)]), &track(&[(0, ON), (96, OFF)])]);
    assert_near(gate(&file, "--release 0")[36_000].into(), 1.0, 1e-6);
}

#[test]
fn all_sound_off_and_all_notes_off_end_the_song_and_leave_no_note_open() {
    for controller in [120, 123] {
        let (stop, late) = ([0xb0, controller, 0], (96, [0xb0, 91, 0]));
        assert_eq!(sounding(&[(0, ON), (96, stop), late, late], ""), [1.0]);
        let again = [(0, ON), (96, stop), (0, ON), (96, OFF), (96, ON), (96, OFF)];
        assert_eq!(sounding(&again, ""), [1.0, 1.0, 0.0, 1.0]);
        let member = [(0, [0x91, 69, 127]), (96, stop)];
        assert_eq!(sounding(&member, ""), [1.0, 1.0]);
        assert_eq!(sounding(&member, "--mpe on"), [1.0]);
    }
    let pedalled =
        |stop| [(0, [0xb0, 64, 127]), (0, ON), (96, [0xb0, stop, 0]), (96, [0xb0, 64, 0])];
    assert_eq!(sounding(&pedalled(120), ""), [1.0]);
    assert_eq!(sounding(&pedalled(123), ""), [1.0, 1.0]);
}

#[test]
fn a_channels_set_up_does_not_end_the_notes_that_start_with_it() {
    let late = (96, [0xb0, 91, 0]);
    let zone = [(0, [0xb0, 101, 0]), (0, [0xb0, 100, 6]), (0, [0xb0, 6, 2])];
    let modes = [120, 123, 124, 125, 126, 127].map(|number| [(0, [0xb0, number, 0]); 3]);
    for set_up in modes.iter().chain([&zone]) {
        let first = [&[(0, ON)], &set_up[..], &[(96, OFF)]].concat();
        assert_eq!(sounding(&first, ""), [1.0], "{set_up:?}");
        let repeat = [&[(0, ON), (96, ON)], &set_up[..], &[(96, OFF), late]].concat();
        assert_eq!(sounding(&repeat, ""), [1.0, 1.0], "{set_up:?}");
        let no_note_off = [&[(96, ON)], &set_up[..], &[late, late]].concat();
        assert_eq!(sounding(&no_note_off, ""), [0.0], "{set_up:?}");
    }
}

#[test]
fn the_manager_of_a_files_own_mpe_zone_ends_the_song() {
    let zone = [(0, [0xbf, 101, 0]), (0, [0xbf, 100, 6]), (0, [0xbf, 6, 2])];
    for (status, halves) in [(0x9d, 1), (0x9c, 2)] {
        let notes = [&zone[..], &[(0, [status, 69, 127]), (96, [0xbf, 123, 0])]].concat();
        assert_eq!(sounding(&notes, "").len(), halves);
    }
}

#[test]
fn the_song_lasts_while_sostenuto_holds_a_note() {
    let (down, up) = ([0xb0, 66, 127], [0xb0, 66, 0]);
    let halves = |messages: &[(u8, [u8; 3])]| sounding(messages, "").len();
    assert_eq!(halves(&[(0, ON), (48, down), (48, OFF), (96, down), (96, up)]), 3);
    assert_eq!(halves(&[(0, down), (0, ON), (48, down), (48, OFF), (96, up)]), 1);
    assert_eq!(halves(&[(0, ON), (48, [0xb1, 66, 127]), (48, OFF), (96, [0xb1, 66, 0])]), 1);
    let handed_on =
        [(0, ON), (0, down), (96, OFF), (48, [0xb0, 64, 127]), (48, up), (96, [0xb0, 64, 0])];
    assert_eq!(halves(&handed_on), 3);

    let never_lifted = gate(&song(&[&track(&[(0, ON), (0, down), (96, OFF)])]), "");
    assert!(never_lifted.len() == 48_000 + 2400 && never_lifted[50_399] < 1e-6);
}

#[test]
fn a_pedal_lengthens_the_song_only_by_the_notes_of_its_channel_or_zone() {
    for pedal in [64, 66] {
        let (down, up) = ([0xb1, pedal, 127], [0xb1, pedal, 0]);
        let notes = [(0, [0x92, 69, 127]), (0, down), (96, [0xb2, 123, 0]), (96, up)];
        assert_eq!(sounding(&notes, ""), [1.0]);
        assert_eq!(sounding(&notes, "--mpe on"), [1.0, 1.0]);
    }
}

#[test]
fn a_note_that_a_new_zone_ends_takes_no_later_note_off() {
    let zone = [(96, [0xbf, 101, 0]), (0, [0xbf, 100, 6]), (0, [0xbf, 6, 15])];
    let notes = [&[(0, ON)], &zone[..], &[(0, ON), (96, OFF), (96, ON), (96, OFF)]].concat();
    assert_eq!(sounding(&notes, ""), [1.0, 1.0, 0.0, 1.0]);
}

#[test]
fn running_status_goes_on_across_meta_and_sysex_events() {
    let file = song(&[&[
        0, 0x90, 69, 127, 0, 0xff, 6, 1, b'A', 96, 69, 0, 0, 0xf0, 2, 0x7e, 0xf7, 0, 81, 127, 0x81,
        0x40, 81, 0,
    ]]);
    let samples = play(&file, "");
    assert_near(cents(&samples[2000..22_000], 440.0), 0.0, 0.005);
    assert_near(cents(&samples[28_800..72_000], 880.0), 0.0, 0.005);
    assert_eq!(samples.len(), 72_000 + 2400);
}

#[test]
fn a_track_needs_no_end_of_track_but_must_end_between_events() {
    let events = [0, 0x90, 69, 127, 0x82, 0x20, 0x80, 69, 0, 0, 0xff, 1, 2, b'h', b'i'];
    let file = |len: usize| [&song(&[&[]])[..21], &[len as u8], &events[..len]].concat();
    for len in [9, 15] {
        let samples = play(&file(len), "--release 0");
        assert_eq!(samples.len(), 72_000);
        assert_near(db(level(&samples[2000..], 440.0)), -12.0, 0.001);
    }
    for len in (5..9).chain(10..15) {
        Shell::new().write("a.mid", file(len)).refuses("--midi a.mid", "track 1 is damaged or cut");
    }
    let no_status = song(&[&[0, 69, 127]]);
    Shell::new().write("a.mid", no_status).refuses("--midi a.mid", "track 1 is damaged");
}
