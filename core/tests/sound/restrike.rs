//! A key that is struck while it still sounds.

use crate::rig::*;

const SOUNDS: [(&str, Edit); 7] = [
    ("sine", |_| {}),
    ("saw", |s| s.waveform = Waveform::Saw),
    ("square by Goertzel", |s| (s.waveform, s.algorithm) = (Waveform::Square, Algorithm::Goertzel)),
    ("unison", |s| (s.waveform, s.unison) = (Waveform::Saw, 5)),
    ("Sine 2", |s| (s.sine2_ratio, s.sine2_mix, s.fm) = (1.37, 0.6, 1.0)),
    ("stretch", |s| (s.waveform, s.stretch, s.harmonics) = (Waveform::Saw, 0.02, 16.0)),
    ("filter", |s| (s.waveform, s.filter, s.resonance) = (Waveform::Saw, FilterType::Low24, 0.7)),
];

fn strike(rig: &mut Rig, velocity: f64) -> &mut Rig {
    rig.send(Event::NoteOn(Note::key(69), velocity))
}

#[test]
fn a_joined_note_carries_on_as_if_the_key_had_been_held() {
    for (name, edit) in SOUNDS {
        // The gaps step through one cycle of the note.
        for gap in sparse(3, (0..109).step_by(12)) {
            let rig = || {
                let mut rig = Rig::new(edit);
                rig.set(|s| s.release = 2.0).on(69).wait(4800);
                rig
            };
            let held = rig().wait(1000 + gap).wait(480).play(4800);
            let repeated = rig().off(69).wait(1000 + gap).on(69).wait(480).play(4800);
            let change = db(difference(&repeated, &held) / peak(&held));
            assert!(change < -60.0, "{name} after {gap}: {change} dB");
        }
    }
}

#[test]
fn under_overlap_the_two_notes_add_and_can_cancel() {
    // At 480 Hz, 4,850 samples are 48 cycles and a half.
    let mut rig = Rig::new(|s| (s.restrike, s.frequency) = (Restrike::Overlap, 480.0));
    rig.engine.follow(&Transport { playing: true, ..Transport::default() });
    assert!(peak(&rig.on(69).wait(4850).on(69).settled()) < 1e-4);
}

#[test]
fn a_soft_strike_under_the_pedal_takes_nothing_from_the_ringing_note() {
    for (name, edit) in SOUNDS {
        let rig = || {
            let mut rig = Rig::new(edit);
            rig.set(|s| (s.sustain, s.decay) = (0.0, 6.0)).cc(0, 64, 127);
            strike(&mut rig, 1.0).wait(4800).off(69).wait(9650);
            rig
        };
        let (ringing, struck) = (rig().play(24_000), strike(&mut rig(), 0.2).play(24_000));
        for (ringing, struck) in ringing.chunks(480).zip(struck.chunks(480)) {
            let change = db(rms(struck) / rms(ringing));
            assert!((-0.1..1.0).contains(&change), "{name}: {change} dB");
        }
    }
}

#[test]
fn a_roll_under_the_pedal_neither_piles_up_nor_clicks() {
    let mut rig = Rig::new(|s| (s.sustain, s.decay, s.attack) = (0.0, 1.0, 0.0));
    let mut random = fastrand::Rng::with_seed(23);
    rig.cc(0, 64, 127);
    for _ in 0..200 {
        strike(&mut rig, 0.2 + 0.8 * random.f64()).wait(random.usize(100..2000)).off(69);
    }
    assert!(peak(&rig.left) < 1.001, "{}", peak(&rig.left));
    assert_figure("click of a joined note", click(&rig.left[200..], 1.0), -50.0);
    assert_eq!(peak(&rig.cc(0, 64, 0).settled()), 0.0);
    assert_eq!(rig.ended().len(), 200);
}

#[test]
fn the_same_key_on_another_channel_is_another_note() {
    let mut rig = Rig::new(|s| s.frequency = 480.0);
    assert_near(level(&rig.on(69).wait(4800).on_channel(1, 69).settled(), 480.0), 2.0, 1e-5);
}

#[test]
fn a_joined_note_lasts_until_both_of_its_strikes_are_let_go() {
    let note = |id| Note { id: Some(id), ..Note::key(69) };
    for [first, last] in [[1, 2], [2, 1]] {
        let mut rig = Rig::new(|_| {});
        rig.send(Event::NoteOn(note(1), 1.0)).wait(1000).send(Event::NoteOn(note(2), 1.0));
        rig.wait(1000).send(Event::NoteOff(note(first).into()));
        assert_near(level(&rig.settled(), 440.0), 1.0, 1e-6);
        assert_eq!(peak(&rig.send(Event::NoteOff(note(last).into())).settled()), 0.0);
        assert_eq!(rig.ended().len(), 2);
    }
}
