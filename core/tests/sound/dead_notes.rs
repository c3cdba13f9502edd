//! Notes that have died away while a key or the pedal still holds them.

use crate::rig::*;

fn plucked() -> Rig {
    Rig::new(|s| (s.sustain, s.decay) = (0.0, 0.1))
}

#[test]
fn a_note_that_has_died_stays_dead_when_the_sound_changes() {
    let changes: [Edit; 3] =
        [|s| s.sustain = 1.0, |s| s.decay = 10.0, |s| *s = Settings::default()];
    for (change, is_pedalled) in changes.into_iter().flat_map(|it| [(it, false), (it, true)]) {
        let mut rig = plucked();
        rig.cc(0, 64, 127).on(60).on(64).wait(480);
        if is_pedalled {
            rig.off(60).off(64);
        }
        assert_eq!(peak(&rig.wait(9600).set(change).play(9600)), 0.0);
    }
}

#[test]
fn a_pedalled_note_that_is_dying_does_not_swell_under_a_new_sound() {
    let mut rig = plucked();
    let before = peak(&rig.cc(0, 64, 127).on(69).wait(480).off(69).wait(3000).play(240));
    assert!(peak(&rig.set(|s| s.sustain = 1.0).play(9600)) <= before);
}

#[test]
fn a_silent_note_is_stolen_before_one_that_can_be_heard() {
    let silence: [fn(&mut Rig); 2] = [
        |rig| _ = rig.express(64, Expression::Volume, 0.0),
        |rig| {
            _ = rig
                .send(Event::NoteOff(Note::key(64).into()))
                .send(Event::NoteOn(Note::key(65), 0.0))
        },
    ];
    for silence in silence {
        let mut rig = Rig::new(|s| s.voices = 3);
        silence(rig.on(60).wait(100).on(62).wait(100).on(64).wait(100));
        assert_eq!(rig.wait(4800).on(67).keys(), [60, 62, 67]);
    }
}
