//! Times under a lane of automation, and what Mono does to the envelope's other uses.

use crate::rig::*;

/// A constant, so that the output is the envelope. Env 2 is heard as one less its level.
fn envelope(is_second: bool, edit: impl FnOnce(&mut Settings)) -> Rig {
    let mut rig = Rig::new(|s| {
        (s.waveform, s.frequency, s.sine2_ratio) = (Waveform::Square, 0.01, 0.0);
        (s.attack, s.decay, s.sustain, s.release) = (0.05, 0.2, 0.25, 0.1);
        if is_second {
            (s.env2_attack, s.env2_decay, s.env2_sustain, s.env2_release) = (0.05, 0.2, 0.25, 0.1);
            (s.attack, s.sustain, s.release) = (0.0, 1.0, 20.0);
            s.routes[0] = Route::new(RouteSource::Env2, RouteTarget::Sine2Mix, 1.0);
        }
    });
    rig.set(edit);
    rig
}

#[test]
fn every_stage_takes_its_time_while_any_time_is_under_a_lane() {
    type Field = fn(&mut Settings) -> &mut f64;
    let fields: [Field; 7] = [
        |s| &mut s.attack,
        |s| &mut s.decay,
        |s| &mut s.release,
        |s| &mut s.env2_attack,
        |s| &mut s.env2_decay,
        |s| &mut s.env2_release,
        |s| &mut s.glide,
    ];
    for (index, field) in fields.into_iter().enumerate() {
        for (is_second, step) in [(false, 16), (false, 256), (true, 64)] {
            let [under_a_lane, still] = [0.002, 0.0].map(|depth| {
                let mut rig = envelope(is_second, |_| {});
                let time = *field(&mut rig.settings);
                for n in (0..30_720).step_by(step) {
                    match n {
                        0 => rig.on(69),
                        20_480 => rig.off(69),
                        _ => {
                            rig.set(|s| *field(s) = time * (1.0 + depth * (n as f64 / 300.0).sin()))
                        }
                    }
                    .wait(step);
                }
                assert_eq!(rig.engine.voices(), usize::from(is_second), "time {index}");
                rig.left
            });
            assert!(difference(&under_a_lane, &still) < 0.01, "time {index} in steps of {step}");
        }
    }
}

#[test]
fn a_glide_arrives_on_time_while_glide_is_under_a_lane() {
    let mut rig = Rig::new(|s| (s.mode, s.glide) = (Mode::Mono, 0.1));
    rig.on(57).wait(1000).on(69);
    (0..80).for_each(|step| _ = rig.set(|s| s.glide = 0.1 + 1e-4 * f64::from(step % 2)).wait(64));
    assert_near(cents(&rig.play(4096), 440.0), 0.0, 0.005);
}

#[test]
fn env_harmonics_does_not_jump_when_mono_retriggers_at_another_velocity() {
    for (first, second) in [(0.2, 1.0), (1.0, 0.2)] {
        let worst = [3000, 3050, 3100, 3150].map(|delay| {
            let mut rig = Rig::new(|s| {
                (s.mode, s.waveform, s.harmonics, s.env_harmonics) =
                    (Mode::Mono, Waveform::Saw, 4.0, 1.0);
                (s.attack, s.decay, s.sustain) = (0.02, 0.02, 0.7);
            });
            rig.send(Event::NoteOn(Note::key(57), first)).wait(delay);
            rig.send(Event::NoteOn(Note::key(57), second)).wait(3000);
            click(&rig.left[2000..], 2.0 / std::f64::consts::PI)
        });
        assert_figure(
            "click of Env Harmonics in Mono",
            worst.into_iter().fold(f64::MIN, f64::max),
            -50.0,
        );
    }
}
