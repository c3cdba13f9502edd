//! A song sounds the same each time that it is played, and the same as its bounce.

use crate::rig::*;

fn take(rig: &mut Rig, beats: f64) -> Vec<f32> {
    let start = rig.left.len();
    let rolling =
        Transport { playing: true, tempo: Some(120.0), beats: Some(beats), ..Transport::default() };
    rig.engine.follow(&rolling);
    for key in [48, 72, 72, 55, 84] {
        rig.wait(700).on(key).wait(2400).off(key);
    }
    rig.wait(4800).engine.follow(&Transport::default());
    rig.left[start..].to_vec()
}

#[test]
fn the_second_take_is_the_first() {
    let sounds: [Edit; 7] = [
        |s| s.glide = 0.2,
        |s| (s.mode, s.glide) = (Mode::Mono, 0.2),
        |s| (s.vibrato, s.lfo_rate) = (1.0, 3.3),
        |s| (s.tremolo, s.lfo_shape, s.lfo_rate) = (1.0, LfoShape::Random, 31.0),
        |s| s.waveform = Waveform::PinkNoise,
        |s| (s.waveform, s.unison) = (Waveform::Saw, 5),
        |s| s.routes[0] = Route::new(RouteSource::Random, RouteTarget::Pitch, 0.1),
    ];
    for (index, edit) in sounds.into_iter().enumerate() {
        for beats in [0.0, 7.25] {
            let bounce = take(&mut Rig::new(edit), beats);
            let mut rig = Rig::new(edit);
            rig.on(30).wait(1234).off(30).wait(4800);
            for _ in 0..2 {
                let change = difference(&take(rig.wait(777), beats), &bounce);
                assert!(
                    peak(&bounce) > 0.1 && change < 1e-5,
                    "sound {index} from {beats}: {change}"
                );
            }
        }
    }
}

#[test]
fn a_loop_under_a_held_note_does_not_click() {
    let sounds: [Edit; 2] = [
        |s| s.tremolo = 1.0,
        |s| s.routes[0] = Route::new(RouteSource::Lfo, RouteTarget::Pan, 0.5),
    ];
    for edit in sounds {
        let mut rig = Rig::new(edit);
        rig.on(57).wait(1000);
        for beats in [0.1, 0.3, 0.0, 7.7] {
            rig.engine.follow(&Transport {
                playing: true,
                beats: Some(beats),
                ..Transport::default()
            });
            rig.wait(9600);
        }
        assert_figure("click at a loop", click(&rig.left[500..], 1.0), -50.0);
    }
}
