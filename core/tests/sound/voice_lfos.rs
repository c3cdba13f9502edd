//! LFO 2 and LFO 3, heard as the level of a wave so slow that it is a constant.

use crate::rig::*;
use VoiceLfoShape::*;

pub const SHAPES: [VoiceLfoShape; 8] =
    [Sine, Triangle, SawUp, SawDown, Square, Steps, Drift, Drawn];

fn probe(edit: impl FnOnce(&mut VoiceLfo)) -> Rig {
    Rig::bare(|s| {
        (s.waveform, s.frequency, s.osc1_level, s.release, s.lfo3.rate) =
            (Waveform::Square, 0.01, 0.5, 0.0, 2.0);
        s.free_routes[5] = FreeRoute::new(RouteSource::Lfo3, Parameter::Osc1Level, 0.5);
        edit(&mut s.lfo3);
    })
}

fn levels(played: &[f32]) -> Vec<f32> {
    played.iter().map(|sample| 2.0 * sample - 1.0).collect()
}

/// The largest miss, leaving out the 10 ms after each half of a cycle at 2 Hz, where edges are.
fn miss(played: &[f32], expected: impl Fn(f64) -> f64) -> f64 {
    let played = levels(played);
    error(
        &played,
        |n| if n % 12_000 <= 480 { played[n].into() } else { expected(n as f64 / 24_000.0) },
    )
}

fn song_at(rig: &mut Rig, beats: f64) -> &mut Rig {
    rig.engine.follow(&Transport {
        playing: true,
        beats: Some(beats),
        tempo: Some(120.0),
        ..Transport::default()
    });
    rig
}

#[test]
fn each_shape_is_what_it_is_called() {
    type Formula = fn(f64) -> f64;
    let cases: [(VoiceLfoShape, Formula); 5] = [
        (Sine, sine),
        (Triangle, |x| sine(x).asin() / std::f64::consts::FRAC_PI_2),
        (SawUp, |x| 2.0 * x.fract() - 1.0),
        (SawDown, |x| 1.0 - 2.0 * x.fract()),
        (Square, |x| if x.fract() < 0.5 { 1.0 } else { -1.0 }),
    ];
    for (shape, formula) in cases {
        assert!(
            miss(&probe(|lfo| lfo.shape = shape).wait(777).on(69).play(50_000), formula) < 1e-5,
            "{shape:?}"
        );
    }
    assert!(miss(&probe(|lfo| lfo.phase = 0.3).on(69).play(30_000), |x| sine(x + 0.3)) < 1e-5);
    assert!(
        miss(&probe(|lfo| lfo.fade = 0.75).on(69).play(50_000), |x| sine(x) * (x / 1.5).min(1.0))
            < 1e-5
    );
}

#[test]
fn a_drawn_shape_goes_through_its_points_by_their_bends_and_round_the_end() {
    let points = [(0.75, 0.0, 0.0), (0.25, 1.0, 0.5), (0.5, -1.0, 0.0)]
        .map(|(x, y, bend)| LfoPoint::new(x, y, bend));
    let mut rig = probe(|lfo| lfo.shape = Drawn);
    rig.engine.set_lfo_curves(&[LfoCurve::default(), LfoCurve::new(&points).unwrap()]);
    let drawn = |x: f64| match x.fract() {
        x @ ..0.25 => 0.5 + 2.0 * x,
        x @ ..0.5 => 1.0 - 2.0 * (4.0 * x - 1.0) / (4.0 * x - 1.0 + (2.0 - 4.0 * x) / 4.0),
        x @ ..0.75 => 4.0 * x - 3.0,
        x => 2.0 * x - 1.5,
    };
    assert!(miss(&rig.on(69).play(50_000), drawn) < 1e-5);
    assert!(LfoCurve::new(&[]).is_none() && LfoCurve::new(&[points[0]; 33]).is_none());
}

#[test]
fn steps_holds_a_new_level_for_each_cycle_and_drift_passes_through_the_same() {
    let play = |shape, key| {
        levels(&probe(|lfo| (lfo.shape, lfo.rate) = (shape, 20.0)).on(key).play(2400 * 100))
    };
    let (steps, drift) = (play(Steps, 69), play(Drift, 69));
    for (step, drifting) in steps.chunks(2400).zip(drift.chunks(2400)) {
        assert!(step[500..].iter().all(|level| (level - drifting[0]).abs() < 1e-5));
    }
    assert!(drift.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 3.01 / 2400.0));
    assert!(mean(&steps).abs() < 0.15 && (rms(&steps) - 3f64.sqrt().recip()).abs() < 0.08);
    assert!(difference(&steps, &play(Steps, 70)) > 1.0);
}

#[test]
fn each_note_has_its_own_unless_it_is_free_and_once_holds_its_end() {
    for (mode, second_start) in [(LfoMode::Note, 0.0), (LfoMode::Free, 0.25)] {
        let mut rig = probe(|lfo| lfo.mode = mode);
        let both = rig.on(69).wait(6000).on(70).play(20_000);
        let expected = |n: usize| {
            1.0 + (sine(n as f64 / 24_000.0 + 0.25) + sine(n as f64 / 24_000.0 + second_start))
                / 2.0
        };
        assert!(error(&both, expected) < 1e-5, "{mode:?}");
    }
    let once = probe(|lfo| (lfo.mode, lfo.shape) = (LfoMode::Once, SawDown)).on(69).play(60_000);
    assert!(miss(&once, |x| 1.0 - 2.0 * x.min(1.0)) < 1e-5);
}

#[test]
fn free_follows_the_songs_position_and_sync_its_tempo() {
    let free =
        song_at(&mut probe(|lfo| lfo.mode = LfoMode::Free), 0.3).wait(1200).on(69).play(9000);
    assert!(miss(&free, |x| sine(x + 0.35)) < 1e-5);
    for (mode, start) in [(LfoMode::Free, 0.35 / 0.5), (LfoMode::Note, 0.0)] {
        let mut rig =
            probe(|lfo| (lfo.mode, lfo.sync, lfo.rate) = (mode, Some(Period::Beats(0.5)), 77.0));
        assert!(
            miss(&song_at(&mut rig, 0.3).wait(1200).on(69).play(9000), |x| sine(2.0 * x + start))
                < 1e-5,
            "{mode:?}"
        );
    }
}

#[test]
fn mono_restarts_it_and_legato_does_not() {
    for (mode, start) in [(Mode::Mono, 0.0), (Mode::Legato, 0.25)] {
        let played = probe(|_| {}).set(|s| s.mode = mode).on(69).wait(6000).on(70).play(9000);
        assert!(miss(&played, |x| sine(x + start)) < 1e-5, "{mode:?}");
    }
}

#[test]
fn they_sound_alike_in_any_blocks_and_on_any_processor() {
    for (index, shape) in SHAPES.into_iter().enumerate() {
        assert_portable(&format!("an LFO of {shape:?}"), |rig| {
            rig.set(|s| {
                (s.lfo2.shape, s.lfo2.rate, s.lfo2.fade, s.filter) =
                    (shape, 40.0, 0.02, FilterType::Low12);
                s.lfo2.mode = [LfoMode::Note, LfoMode::Free, LfoMode::Once][index % 3];
                s.free_routes[0] = FreeRoute::new(RouteSource::Lfo2, Parameter::Cutoff, 0.3);
                s.free_routes[1] = FreeRoute::new(RouteSource::Lfo2, Parameter::Pan, 0.8);
            });
            rig.on(72).wait(1000).set(|s| s.lfo2.rate = 70.0).wait(333).on(79).wait(2000);
        });
    }
}
