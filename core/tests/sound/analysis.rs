//! From a recorded note to a `Recording`: its root, its onset, its errors and its stored bytes.

use std::sync::Arc;

use sinewright_core::dsp::{Recording, RecordingError, RootOrigin};

use crate::resynth::{SOURCE_RATE, freeze, harmonics, playing, record, samples};
use crate::rig::*;

#[test]
fn the_root_is_found_with_its_cents() {
    type Sound = fn(f64) -> f64;
    let notes: [(&str, f64, Sound); 6] = [
        ("a sharp note", 57.3, |t| harmonics(8, t * (0.3f64 / 12.0).exp2(), f64::recip)),
        ("no fundamental", 57.0, |t| harmonics(8, t, |k| f64::from(k > 2.0))),
        ("a faint fundamental", 45.0, |t| {
            harmonics(8, t / 2.0, |k| if k % 2.0 == 0.0 { 1.0 } else { 0.15 })
        }),
        ("wide vibrato", 57.0, |t| harmonics(8, t + 1.5e-3 * sine(6.0 * t), f64::recip)),
        ("a stiff string", 21.0, |t| {
            (2..40)
                .map(f64::from)
                .map(|k| sine(27.5 * k * (1.0 + 2e-4 * k * k).sqrt() * t) / k.sqrt())
                .sum()
        }),
        ("a bar", 81.0, |t| {
            [1.0, 2.76, 5.4, 8.93].map(|ratio| sine(880.0 * ratio * t) / ratio).iter().sum()
        }),
    ];
    for (name, root, sound) in notes {
        let found = record(0.5, sound).root();
        assert!((found - root).abs() < 0.1, "{name}: {found}");
    }
}

#[test]
fn a_hint_settles_only_a_doubt() {
    let root = |sound: &[f32], hint| {
        let (recording, origin) =
            Recording::analyse_with(sound, SOURCE_RATE, hint, &mut |_| true).unwrap();
        (recording.root().round(), origin)
    };
    let (clear, mut random) =
        (samples(0.3, |t| harmonics(5, t, f64::recip)), fastrand::Rng::with_seed(3));
    let gong =
        samples(0.3, |t| [220.0, 347.0, 509.0, 787.0, 1171.0].map(|hz| sine(hz * t)).iter().sum());
    let noise = samples(0.3, |_| random.f64() - 0.5);
    assert_eq!([root(&clear, Some(45)), root(&clear, Some(80))], [(57.0, RootOrigin::Sound); 2]);
    assert_eq!(
        [root(&gong, None), root(&gong, Some(65))],
        [(57.0, RootOrigin::Guess), (65.0, RootOrigin::Hint)]
    );
    assert_eq!(
        [root(&noise, None), root(&noise, Some(40))],
        [(60.0, RootOrigin::NoPitch), (40.0, RootOrigin::NoPitch)]
    );
}

#[test]
fn only_a_long_silence_before_the_onset_is_cut() {
    for (silence, hiss, onset) in [(0.008, 0.0, 0.008), (0.3, 0.0, 0.002), (0.3, 0.06, 0.002)] {
        let mut random = fastrand::Rng::with_seed(4);
        let late = record(silence + 0.2, |t| {
            sine(1000.0 * (t - silence).max(0.0)) + hiss * (random.f64() - 0.5)
        });
        let played = playing(&late.with_root(60.0), |_| {}).on(60).play(2400);
        assert_near(played.iter().position(|x| x.abs() > 0.5).unwrap() as f64 / RATE, onset, 0.001);
    }
    assert_near(record(0.5, |t| t * t * sine(220.0 * t)).seconds(), 0.5, 0.03);
}

#[test]
fn what_cannot_be_analysed_is_named_and_analysis_can_be_cancelled() {
    let tone = samples(0.2, |t| sine(220.0 * t));
    let refusals = [
        (&[0.0; 4000][..], 48e3, RecordingError::Silent),
        (&[0.5; 4000], 48e3, RecordingError::Silent),
        (&[f32::NAN; 4000], 48e3, RecordingError::NotFinite),
        (&tone[..100], 48e3, RecordingError::TooShort),
        (&[], 48e3, RecordingError::TooShort),
        (&tone, f64::NAN, RecordingError::SampleRate),
    ];
    for (sound, rate, error) in refusals {
        assert_eq!(Recording::analyse(sound, rate), Err(error));
    }
    let mut shares = vec![];
    let outcome = Recording::analyse_with(&tone, SOURCE_RATE, None, &mut |share| {
        shares.push(share);
        share < 0.5
    });
    assert_eq!(outcome, Err(RecordingError::Cancelled));
    assert!(
        shares.is_sorted()
            && shares.len() > 10
            && shares.iter().filter(|share| **share >= 0.5).count() == 1
    );
}

#[test]
fn any_short_sound_at_any_rate_is_analysed_and_plays_near_its_peak() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..40 {
        let rate = [1e3, 8e3, 11_025.0, 44_100.0, 44_101.5, 96e3, 384e3][random.usize(..7)];
        let (kind, hz, size) = (
            random.u8(..4),
            f64::min(rate, 40e3) / 2.0 * random.f64().powi(3),
            10f64.powf(random.f64() * 30.0 - 5.0),
        );
        let sound = |n: usize| match kind {
            0 => random.f64() - 0.5,
            1 => f64::from(n % 97 == 3),
            2 => sine(hz * n as f64 / rate + 0.1).signum() + f64::from(n.is_multiple_of(2)) * 0.01,
            _ => sine(hz * (n * n) as f64 / rate / 1000.0 + n as f64 / 50.0),
        };
        let length = (rate * [0.006, 0.02, 0.1][usize::from(kind) % 3]) as usize;
        let sound: Vec<f32> = (0..length).map(sound).map(|x| (size * x) as f32).collect();
        let recording = Recording::analyse(&sound, rate).unwrap().with_root(60.0);
        let top = peak(&playing(&recording, |_| {}).on(60).play(6000));
        // What becomes noise keeps its power, and so can have higher peaks.
        assert!((0.1..3.0).contains(&top), "{kind} {rate} {hz} {top}");
        // Frozen, the sines drift out of their phases, so it is their power that must stay near the sound's.
        for start in [0.0, 0.1, 0.9] {
            let level = rms(&playing(&recording, freeze)
                .set(|s| s.resynth.start = start)
                .on(60)
                .play(3000));
            assert!(level < 2.0, "frozen at {start}: {kind} {rate} {hz} {level}");
        }
    }
}

#[test]
fn its_bytes_give_the_same_recording_and_damaged_ones_never_panic() {
    let recording = record(0.06, |t| harmonics(3, t, f64::recip));
    assert_eq!(Recording::from_bytes(recording.bytes(), recording.root()).as_ref(), Ok(&recording));
    assert_eq!(Recording::from_bytes(&[4, 0, 0], 60.0), Err(RecordingError::Newer));
    let (mut random, mut read) = (fastrand::Rng::with_seed(6), 0);
    let mut rig =
        playing(&recording, |s| (s.resynth.formants, s.stretch, s.damping) = (1.0, 0.3, 5.0));
    for _ in 0..2000 {
        let mut bytes = recording.bytes().to_vec();
        let at = random.usize(..bytes.len());
        match random.u8(..8) {
            0 => bytes.truncate(at),
            1 => bytes.insert(at, 0xff),
            _ => bytes[at] = random.u8(..),
        }
        if let Ok(damaged) = Recording::from_bytes(&bytes, random.f64() * 200.0 - 30.0) {
            rig.engine.reset();
            rig.engine.set_recordings(Arc::new([damaged]));
            assert!(peak(&rig.on(random.u8(..128)).play(600)) < 1e3);
            read += 1;
        }
    }
    assert!((100..1900).contains(&read), "{read}");
}
