//! Keys that are struck again before they have come up.

use crate::rig::*;

const MODES: [Mode; 3] = [Mode::Poly, Mode::Mono, Mode::Legato];

fn rig(mode: Mode, running: bool) -> Rig {
    let mut rig = Rig::new(|s| s.mode = mode);
    rig.engine.follow(&Transport { playing: running, ..Transport::default() });
    rig
}

fn lift(rig: &mut Rig) -> &mut Rig {
    rig.send(Event::NoteOff(Note::key(69).into()))
}

/// How many notes' worth of 440 Hz is left, once only one can be.
#[track_caller]
fn assert_sounding(rig: &mut Rig, notes: f64) {
    assert_near(level(&rig.settled(), 440.0), notes, 1e-6);
}

#[test]
fn while_the_song_plays_each_note_off_ends_the_oldest() {
    for (mode, overlap) in MODES.into_iter().flat_map(|mode| [(mode, 0), (mode, 300)]) {
        let mut rig = rig(mode, true);
        rig.on(69).wait(1000);
        for _ in 0..3 {
            assert_sounding(lift(rig.on(69).wait(overlap)), 1.0);
        }
        assert_sounding(lift(&mut rig), 0.0);
        assert_eq!(rig.ended().len(), 4);
    }
}

#[test]
fn while_it_is_stopped_a_note_off_ends_all_but_a_note_of_that_instant() {
    for mode in MODES {
        let mut rig = rig(mode, false);
        assert_sounding(lift(rig.on(69).wait(100).on(69).wait(100)), 0.0);
        assert_sounding(lift(rig.on(69).wait(100).on(69).wait(100).on(69)), 1.0);
        assert_sounding(lift(&mut rig), 0.0);
    }
}

#[test]
fn a_note_of_no_length_ends() {
    for (mode, running) in MODES.into_iter().flat_map(|mode| [(mode, false), (mode, true)]) {
        assert_sounding(lift(rig(mode, running).on(69)), 0.0);
        assert_sounding(lift(rig(mode, false).on(69).on(69)), 0.0);
    }
}

#[test]
fn an_id_ends_its_own_note_though_an_older_one_is_open() {
    for mode in MODES {
        let (mut rig, note) = (rig(mode, true), |id| Note { id: Some(id), ..Note::key(69) });
        rig.set(|s| s.restrike = Restrike::Overlap)
            .send(Event::NoteOn(note(1), 0.25))
            .wait(100)
            .send(Event::NoteOn(note(2), 1.0))
            .wait(100);
        assert_sounding(
            rig.send(Event::NoteOff(note(2).into())).send(Event::NoteOff(note(7).into())),
            0.25,
        );
    }
}

#[test]
fn a_host_that_gives_each_key_one_id_loses_no_repeat() {
    for (mode, running) in MODES.into_iter().flat_map(|mode| [(mode, false), (mode, true)]) {
        let (mut rig, note) = (rig(mode, running), Note { id: Some(69), ..Note::key(69) });
        let (on, off) = (Event::NoteOn(note, 1.0), Event::NoteOff(note.into()));
        assert_sounding(rig.send(on).wait(100).send(on).send(off), 1.0);
        assert_sounding(rig.send(off), 0.0);
    }
}

#[test]
fn under_a_pedal_a_repeat_replaces_its_note_whichever_message_comes_first() {
    for (pedal, overlap) in [64, 66].into_iter().flat_map(|pedal| [(pedal, 0), (pedal, 300)]) {
        // After five and a half cycles, two voices would cancel.
        let mut rig = rig(Mode::Poly, true);
        assert_sounding(lift(rig.on(69).cc(0, pedal, 127).wait(600).on(69).wait(overlap)), 1.0);
        assert_sounding(lift(&mut rig), 1.0);
        assert_sounding(rig.cc(0, pedal, 0), 0.0);
    }
}

#[test]
fn with_no_voice_to_spare_a_repeat_takes_its_own_keys() {
    let mut rig = rig(Mode::Poly, true);
    assert_eq!(lift(rig.set(|s| s.voices = 2).on(57).on(69).wait(100).on(69)).keys(), [57, 69]);
}

#[test]
fn the_note_off_of_a_stolen_note_does_not_end_the_note_that_stole_it() {
    let mut rig = rig(Mode::Poly, true);
    assert_sounding(lift(rig.set(|s| s.voices = 1).on(69).wait(100).on(69).wait(2000)), 1.0);
}

#[test]
fn stopping_the_song_releases_surplus_notes_and_no_others() {
    for mode in MODES {
        let mut rig = rig(mode, true);
        assert_sounding(lift(rig.on(69).wait(100).on(69).wait(100)), 1.0);
        rig.on(72).wait(100).engine.follow(&Transport::default());
        assert_eq!(rig.keys(), [72]);
        assert!(rig.off(72).keys().is_empty());
    }
}

#[test]
fn nothing_sticks_after_more_note_ons_than_can_be_remembered() {
    let mut rig = rig(Mode::Poly, true);
    rig.on(60);
    (0..3000).for_each(|_| _ = rig.send(Event::NoteOn(Note::key(69), 1.0)));
    rig.wait(10).engine.follow(&Transport::default());
    assert!(lift(&mut rig).keys().is_empty());
}

#[test]
fn notes_that_start_together_do_not_glide_from_each_other() {
    for gap in [0, 400] {
        let mut rig = Rig::bare(|s| s.glide = 1.0);
        let played = rig.on(57).wait(gap).on(69).play(8000);
        assert_near(level(&played, 220.0) + level(&played, 440.0), 2.0, 1e-5);

        // The next chord's notes all set out from the last key of this one.
        rig.off(57).off(69).set(|s| s.glide = 5.0).wait(3000).on(81).wait(gap).on(81);
        let spectrum = Analyser::new(8192, RATE).spectrum(&rig.play(8192));
        assert!(spectrum.between(400.0, 500.0) > 0.1 && spectrum.between(700.0, 1000.0) < 1e-5);
    }
    for mode in [Mode::Mono, Mode::Legato] {
        let played = Rig::bare(|s| (s.mode, s.glide) = (mode, 1.0)).on(57).on(69).play(8000);
        assert_near(error(&played, |n| sine(440.0 * n as f64 / RATE)), 0.0, 1e-6);
    }
}
