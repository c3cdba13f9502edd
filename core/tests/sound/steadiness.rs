//! The cheaper ways in which steady voices are played, which must never be heard.

use crate::bound::chord;
use crate::rig::*;

#[test]
fn short_blocks_sound_like_long_ones_whenever_a_change_comes() {
    let changes: [fn(&mut Rig) -> &mut Rig; 9] = [
        |rig| rig.off(50),
        |rig| rig.bend(0, 9000),
        |rig| rig.set(|s| s.waveform = Waveform::WhiteNoise),
        |rig| rig.set(|s| (s.waveform, s.unison) = (Waveform::Square, 5)),
        |rig| rig.set(|s| (s.frequency, s.tremolo) = (300.0, 0.5)),
        |rig| rig.express(51, Expression::Pan, 0.7),
        |rig| rig.set(|s| s.glide = 0.1).on(70),
        |rig| rig.set(|s| s.release = 0.09).send(Event::NoteOff(Notes::default())),
        |rig| rig.on(40),
    ];
    let starts: [Edit; 3] = [
        |s| (s.waveform, s.unison, s.sustain, s.env_harmonics) = (Waveform::Saw, 2, 0.3, 0.5),
        |s| {
            (s.waveform, s.vibrato, s.lfo_morph, s.lfo_shape) =
                (Waveform::Square, 0.5, 0.5, LfoShape::Saw)
        },
        |s| s.sustain = 0.5,
    ];
    let play = |start: Edit, seed: Option<u64>| {
        let mut rig = chord(start, 48..68);
        let mut random = seed.map(fastrand::Rng::with_seed);
        for change in changes {
            let end = rig.left.len() + 5001;
            while rig.left.len() < end {
                let block = random.as_mut().map_or(256, |random| {
                    [32, 32, 32, 1, 77, 127, 300][random.usize(..3 + 2 * seed.unwrap() as usize)]
                });
                rig.play(block.min(end - rig.left.len()));
            }
            change(&mut rig);
        }
        rig.play(1000);
        [rig.left, rig.right].concat()
    };
    for (start, seed) in
        sparse(6, starts.into_iter().flat_map(|start| [0, 2].map(|seed| (start, seed))))
    {
        let long = play(start, None);
        assert_figure(
            "short blocks",
            db(difference(&play(start, Some(seed)), &long) / peak(&long)),
            -120.0,
        );
    }
}

#[test]
fn a_voice_that_stands_still_sounds_as_it_does_in_full() {
    let mut random = fastrand::Rng::with_seed(3);
    for round in 0..120 {
        let (key, harmonics) = (random.u8(..128), (11.0 * random.f64()).exp2());
        let (ratio, offset, fm) =
            (8.0 * random.f64(), 600.0 * random.f64() - 300.0, 16.0 * random.f64().powi(2));
        // The faintest vibrato takes every voice the long way.
        let [short, long] = [0.0, 1e-11].map(|vibrato| {
            let mut rig = Rig::new(|s| {
                (s.waveform, s.harmonics, s.sustain, s.decay) =
                    (Waveform::ALL[round % 4], harmonics, 0.7, 0.003);
                if round % 8 == 0 {
                    (s.sine2_ratio, s.sine2_offset, s.fm) = (ratio, offset, fm);
                }
                (s.vibrato, s.restrike) = (vibrato, Restrike::Overlap);
            });
            rig.on(key).wait(700).off(key).on(key).play(1500)
        });
        assert!(difference(&short, &long) < 1e-6, "round {round}: {}", difference(&short, &long));
    }
}
