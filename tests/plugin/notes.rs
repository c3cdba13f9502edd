//! Notes, automation and expression, as a host sends them.

use crate::host::*;
use crate::measure::*;

const BARE: [(&str, &str); 3] = [("Level", "0"), ("Attack", "0"), ("Release", "0")];

fn tone(hz: f64, start: usize, n: usize) -> f64 {
    n.checked_sub(start).map_or(0.0, |n| sine(hz / 48_000.0 * n as f64))
}

#[test]
fn a_chord_starts_and_stops_on_its_samples_and_overwrites_dirty_buffers() {
    for algorithm in ["Auto", "Goertzel", "Wavetable", "Direct"] {
        let mut host = Host::new(&BARE);
        host.set(0, "Algorithm", algorithm)
            .on(300, 60)
            .on(333, 64)
            .send(511, Message::Midi([0x90, 67, 127]));
        host.off(3001, 60).off(3001, 64).send(3001, Message::Midi([0x90, 67, 0])).play(4000);
        let chord = |n: usize| {
            tone(key_hz(60), 300, n) + tone(key_hz(64), 333, n) + tone(key_hz(67), 511, n)
        };
        assert!(error(&host.left[..3001], chord) < 1e-6);
        assert_eq!((peak(&host.left[..300]), peak(&host.left[3001..])), (0.0, 0.0));
        assert_eq!(host.left, host.right);
    }
}

#[test]
fn a_typed_test_tone_is_exact_in_mono_and_after_each_change_of_sample_rate() {
    let mut host = Host::inactive(&BUILT);
    host.choose_mono();
    host.activate(48_000.0)
        .set(0, "Mode", "drone")
        .set(0, "Frequency", "1 kHz")
        .set(0, "Level", "-20 dB")
        .set(0, "Attack", "0")
        .play(1);
    for rate in [8000.0, 44_100.0, 384_000.0] {
        let samples = host.activate(rate).play(400_000);
        assert!(error(&samples, |n| 0.1 * sine(1000.0 / rate * n as f64)) < 2e-8, "{rate}");
    }
}

#[test]
fn automation_starts_on_its_sample_and_takes_20_ms_at_any_block_size() {
    for block in [1, 64, 1000, 8192] {
        let mut host = Host::new(&BARE);
        host.block = block;
        let samples =
            host.on(0, 69).set(1234, "Frequency", "880").set(1500, "Level", "-inf").play(3000);
        let progress = |start: f64, n: usize| ((n as f64 - start) / 960.0).clamp(0.0, 1.0);
        let cycles =
            |n: usize| (0..n).map(|m| 440.0 / 48_000.0 * progress(1234.0, m).exp2()).sum::<f64>();
        assert!(
            error(&samples, |n| sine(cycles(n)) * (1.0 - progress(1500.0, n))) < 1e-6,
            "{block}"
        );
    }
}

#[test]
fn a_note_and_a_parameter_change_on_one_sample_both_happen_in_either_order() {
    for note_first in [true, false] {
        let mut host = Host::new(&BARE);
        let (up, down) = (host.setting("Frequency", "1k"), host.setting("Width", "10"));
        for (at, mut pair) in [
            (100, [Message::On(note(0, 69, -1), 1.0), up]),
            (700, [Message::Off(note(0, 69, -1)), down]),
        ] {
            if !note_first {
                pair.reverse();
            }
            host.send(at, pair[0]).send(at, pair[1]);
        }
        assert!(
            error(&host.play(2000), |n| if n < 700 { tone(1000.0, 100, n) } else { 0.0 }) < 1e-6
        );
    }
}

#[test]
fn raw_midi_bends_pedals_and_returns_in_tune() {
    let mut host = Host::new(&[]);
    host.on(0, 69)
        .send(1, Message::Midi([0xb0, 64, 127]))
        .off(2, 69)
        .send(3, Message::Midi([0xe0, 127, 127]));
    assert_near(cents(&host.settled(), key_hz(71)), 0.0, 0.005);
    assert_near(cents(&host.send(0, Message::Midi([0xe0, 0, 64])).settled(), 440.0), 0.0, 0.005);
    assert_eq!(peak(&host.send(0, Message::Midi([0xb0, 64, 0])).settled()), 0.0);
}

#[test]
fn each_note_is_reported_once_by_its_id_when_it_ends() {
    let mut host = Host::new(&[("Voices", "3")]);
    for (id, key) in [(10, 60), (11, 60), (12, 64), (13, 67)] {
        host.send(id as usize, Message::On(note(2, key, id), 1.0));
    }
    host.send(2000, Message::Choke(note(-1, -1, 12)))
        .send(4000, Message::Off(note(2, 60, -1)))
        .send(8000, Message::Off(note(-1, -1, -1)));
    host.play(12_000);
    let expected = [
        (13 + 480, note(2, 60, 10)),
        (2480, note(2, 64, 12)),
        (6400, note(2, 60, 11)),
        (10_400, note(2, 67, 13)),
    ];
    assert_eq!(host.ended.len(), expected.len());
    for (&(at, note), (silent, expected)) in host.ended.iter().zip(expected) {
        assert!(note == expected && (silent - 1..silent + 256).contains(&at), "{note:?} at {at}");
    }
}

#[test]
fn note_expressions_reach_their_note() {
    use NoteExpressionType::*;
    let mut host = Host::new(&BARE);
    host.set(0, "Waveform", "saw").send(0, Message::On(note(0, 57, 5), 1.0));
    for (kind, value) in
        [(Tuning, 12.0), (Volume, 0.5), (Pan, 0.0), (Pressure, 0.5), (Brightness, 0.0)]
    {
        host.send(0, Message::Express(note(-1, -1, 5), kind, value))
            .send(0, Message::Express(note(-1, -1, 6), kind, 1.0));
    }
    assert!(
        error(&host.play(2000), |n| 0.75 * std::f64::consts::FRAC_2_PI * tone(440.0, 0, n)) < 1e-6
    );
    assert_eq!(peak(&host.right), 0.0);
}

#[test]
fn modulating_one_voice_sounds_like_moving_the_parameter_by_as_much() {
    for (name, from, to) in [
        ("Frequency", "440", "1k"),
        ("Level", "-inf", "-6"),
        ("Harmonics", "64", "4"),
        ("Width", "50", "20"),
        ("Stretch", "0", "3"),
        ("Damping", "0", "50"),
        ("Sine 2 Ratio", "1", "2.5"),
        ("Sine 2 Offset", "0", "-40"),
        ("Sine 2 Mix", "10", "40"),
        ("FM", "0", "2"),
        ("Ring", "0", "60"),
        ("Cutoff", "2k", "500"),
        ("Resonance", "0", "50"),
        ("Osc 1 Level", "100", "30"),
        ("Osc 2 Level", "0", "60"),
        ("Noise Level", "0", "60"),
        ("Filter Drive", "0", "20"),
        ("Attack", "5ms", "50ms"),
        ("Phase", "0", "90"),
    ] {
        let sound = [("Waveform", "square"), ("Filter", "low 12"), ("Sine 2 Mix", "10")];
        let [mut modulated, mut moved] =
            [from, to].map(|text| Host::new(&[&sound[..], &[(name, text)]].concat()));
        let (Message::Set(id, from), Message::Set(_, to)) =
            (moved.setting(name, from), moved.setting(name, to))
        else {
            unreachable!()
        };
        modulated
            .send(0, Message::On(note(0, 57, 1), 1.0))
            .send(0, Message::Modulate(id, note(-1, -1, 1), to - from));
        modulated.send(0, Message::Modulate(id, note(-1, -1, 2), -0.3));
        assert!(difference(&modulated.play(1000), &moved.on(0, 57).play(1000)) < 1e-3, "{name}");
    }
}

#[test]
fn a_synced_drone_follows_the_song_and_is_sent_as_midi() {
    let mut host = Host::new(&BARE);
    host.set(0, "Mode", "drone").set(0, "Sync", "1 bar").set(0, "CC Out", "21");
    host.deck().song = Some(Song { playing: true, beats: 100.0, tempo: 133.37, metre: (7, 8) });
    for step in 1..100 {
        host.set(step * 777, "Width", if step % 2 == 0 { "10" } else { "20" });
    }
    let expected = |n: usize| sine((100.0 + n as f64 * 133.37 / 60.0 / 48_000.0) / 3.5);
    assert!(error(&host.play(80_000), expected) < 1e-6);
    assert!(host.midi.len() > 250);
    for &(at, [status, controller, value]) in &host.midi {
        assert_eq!((status, controller), (0xb0, 21));
        assert_near(value.into(), 63.5 * (1.0 + expected(at)), 0.501);
    }
}

#[test]
fn a_repeated_note_is_played_and_does_not_outlast_the_song() {
    let (mut host, song) =
        (Host::new(&BARE), Song { playing: true, beats: 0.0, tempo: 120.0, metre: (4, 4) });
    host.deck().song = Some(song);
    assert_near(level(&host.on(0, 69).on(50, 69).off(90, 69).settled(), 440.0), 1.0, 1e-6);
    host.deck().song = Some(Song { playing: false, ..song });
    assert_eq!(peak(&host.play(100)), 0.0);
}
