//! Resynth, on recordings whose every partial is known.

use std::sync::{Arc, LazyLock};

use sinewright_core::dsp::Recording;

use crate::rig::*;

pub const SOURCE_RATE: f64 = 44_100.0;

pub fn samples(seconds: f64, sound: impl FnMut(f64) -> f64) -> Vec<f32> {
    let times = (0..(seconds * SOURCE_RATE) as usize).map(|n| n as f64 / SOURCE_RATE);
    times.map(sound).map(|x| x as f32).collect()
}

pub fn record(seconds: f64, sound: impl FnMut(f64) -> f64) -> Recording {
    Recording::analyse(&samples(seconds, sound), SOURCE_RATE).unwrap()
}

/// Harmonics of 220 Hz with these amplitudes, in phases that keep the peak low.
pub fn harmonics(count: usize, time: f64, amplitude: impl Fn(f64) -> f64) -> f64 {
    (1..=count)
        .map(|k| k as f64)
        .map(|k| amplitude(k) * sine(220.0 * k * time + 0.618 * k * k))
        .sum()
}

static SINE: LazyLock<Recording> = LazyLock::new(|| record(1.0, |t| sine(220.0 * t)));
static SAW: LazyLock<Recording> = LazyLock::new(|| record(1.0, |t| harmonics(24, t, f64::recip)));

/// Its level tells the place: it rises in a straight line from 0.2 to 1 over one second.
static SWELL: LazyLock<Recording> =
    LazyLock::new(|| record(1.0, |t| (0.2 + 0.8 * t) * sine(880.0 * t)));

/// A sung note with vibrato and breath, for the tests of other files too.
pub static BREATHY: LazyLock<Recording> = LazyLock::new(|| {
    let mut random = fastrand::Rng::with_seed(1);
    record(0.5, |t| {
        (1.2 - t) * harmonics(12, t + 2e-4 * sine(6.0 * t), f64::recip)
            + 0.02 * (random.f64() - 0.5)
    })
});

/// A sine that swells from nothing and dies away, so that only a fault can click.
pub static SOFT: LazyLock<Recording> =
    LazyLock::new(|| record(1.0, |t| sine(t / 2.0).sqrt() * sine(220.0 * t)));

pub fn playing(recording: &Recording, edit: impl FnOnce(&mut Settings)) -> Rig {
    playing_at(RATE, recording, edit)
}

fn playing_at(rate: f64, recording: &Recording, edit: impl FnOnce(&mut Settings)) -> Rig {
    let mut rig = Rig::at(rate, |s| (s.attack, s.osc1_level) = (0.0, 0.0));
    rig.set(edit).engine.set_recordings(Arc::new([recording.clone()]));
    rig
}

pub fn freeze(s: &mut Settings) {
    (s.resynth.speed, s.resynth.start, s.resynth.noise) = (0.0, 0.5, 0.0);
}

/// The peak in the 10 ms around a time.
fn level_at(played: &[f32], seconds: f64) -> f64 {
    peak(&played[(seconds * RATE) as usize - 240..][..480])
}

/// The amplitude of each line of a frozen note.
fn lines<const N: usize>(rig: &mut Rig, key: u8, hz: [f64; N]) -> [f64; N] {
    let played = rig.on(key).settled();
    hz.map(|hz| level(&played, hz))
}

#[test]
fn on_its_root_a_note_plays_its_own_wave_from_the_first_sample() {
    let bell = |t: f64| {
        let modes =
            [(310.0, 1.0, 3.0), (853.0, 0.6, 6.0), (1672.0, 0.4, 12.0), (4410.0, 0.2, 40.0)];
        modes
            .iter()
            .map(|(hz, level, decay)| level * f64::exp(-decay * t) * sine(hz * t))
            .sum::<f64>()
    };
    let (recording, top) = (record(0.6, bell).with_root(60.0), peak(&samples(0.6, bell)));
    for rate in [22_050.0, 44_100.0, 48_000.0, 96_000.0, 192_000.0] {
        let played = playing_at(rate, &recording, |_| {}).on(60).play((0.5 * rate) as usize);
        assert_figure(
            &format!("error at {rate}"),
            db(error(&played, |n| bell(n as f64 / rate) / top)),
            -50.0,
        );
    }
}

#[test]
fn frozen_it_has_no_spurs_on_any_key() {
    let mut worst = f64::NEG_INFINITY;
    for (rate, step) in [(44_100.0, 5), (48_000.0, 7), (96_000.0, 13)] {
        let (mut rig, analyser) = (playing_at(rate, &SAW, freeze), Analyser::new(65_536, rate));
        for key in sparse(4, (12..=127).rev().step_by(step)) {
            rig.engine.reset();
            let spectrum = analyser.spectrum(&rig.on(key).play(65_536));
            let hz = (1..=24).map(|k| f64::from(k) * key_hz(key)).filter(|hz| *hz < rate / 2.0);
            worst = worst.max(spectrum.worst_spur_beside(hz));
        }
    }
    assert_figure("frozen spurs", worst, -100.0);
}

#[test]
fn keys_bends_tunings_and_transposes_set_its_pitch() {
    assert_near(SINE.root(), 57.0, 0.005);
    let sine = SINE.with_root(57.0);
    let pitch = |rig: &mut Rig, hz| assert_near(cents(&rig.settled(), hz), 0.0, 0.2);
    pitch(playing(&sine, freeze).on(90), key_hz(90));
    pitch(playing(&sine, freeze).on(60).wait(100).bend(0, 0), key_hz(58));
    pitch(
        playing(&sine, freeze).set(|s| (s.resynth.transpose, s.tune) = (-12.0, 100.0)).on(70),
        key_hz(59),
    );
    pitch(playing(&sine, freeze).set(|s| (s.mode, s.frequency) = (Mode::Drone, 1000.0)), 1000.0);
    pitch(
        playing(&sine, freeze).set(|s| s.mode = Mode::Legato).on(50).wait(100).on(62),
        key_hz(62),
    );
}

#[test]
fn vibrato_has_no_steps() {
    let mut rig = playing(&SINE, freeze);
    let played = rig.set(|s| (s.vibrato, s.lfo_rate) = (0.5, 6.0)).on(81).wait(2000).play(65_536);
    let spectrum = Analyser::new(65_536, RATE).spectrum(&played);
    // The sidebands of the vibrato itself have died away within 120 Hz.
    let stray = spectrum.between(20.0, 740.0).max(spectrum.between(1020.0, 24_000.0));
    assert_figure("stray energy under vibrato", db(stray), -75.0);
}

#[test]
fn speed_is_the_same_on_every_key_and_the_end_is_silent() {
    for (key, speed) in [(81, 1.0), (69, 1.0), (105, 1.0), (93, 0.25), (81, 4.0)] {
        let played = playing(&SWELL, |s| s.resynth.speed = speed)
            .on(key)
            .play((1.2 * RATE / speed) as usize);
        for place in [0.2, 0.5, 0.9] {
            assert_near(level_at(&played, place / speed), 0.2 + 0.8 * place, 0.02);
        }
        assert_eq!(level_at(&played, 1.1 / speed), 0.0);
    }
}

#[test]
fn start_is_added_to_the_place_at_all_times() {
    let mut rig = playing(&SWELL, |s| s.resynth.start = 0.3);
    assert_near(level_at(&rig.on(81).play(9600), 0.1), 0.2 + 0.8 * 0.4, 0.02);
    assert_near(
        level_at(&rig.set(|s| s.resynth.start = 0.0).play(9600), 0.1),
        0.2 + 0.8 * 0.3,
        0.02,
    );

    let mut rig = playing(&SWELL, freeze);
    rig.set(|s| {
        s.free_routes[0] = FreeRoute::new(RouteSource::Breath, Parameter::ResynthStart, -0.4)
    })
    .on(81);
    assert_near(level_at(&rig.wait(100).cc(0, 2, 127).play(4800), 0.06), 0.2 + 0.8 * 0.1, 0.02);
}

#[test]
fn a_loop_goes_back_and_forth_with_no_seam() {
    for (start, end) in [(0.4, 0.6), (0.6, 0.4)] {
        let mut rig = playing(&SWELL, |s| {
            (s.resynth.looping, s.resynth.loop_start, s.resynth.loop_end) = (true, start, end)
        });
        let played = rig.on(57).play(120_000);
        for (seconds, place) in
            [(0.2, 0.2), (0.6, 0.6), (0.7, 0.5), (0.8, 0.4), (0.95, 0.55), (2.25, 0.55)]
        {
            assert_near(level_at(&played, seconds), 0.2 + 0.8 * place, 0.03);
        }
        assert_figure("seam", click(&played[4800..], 1.0), -80.0);
        // It is at 0.5, and goes on from there to the end.
        assert_near(
            level_at(&rig.set(|s| s.resynth.looping = false).play(19_200), 0.3),
            0.2 + 0.8 * 0.8,
            0.03,
        );
    }
}

#[test]
fn time_passes_while_its_level_is_at_0() {
    let mut rig = playing(&SWELL, |s| s.resynth.level = 0.0);
    assert_eq!(peak(&rig.on(81).play(19_200)), 0.0);
    assert_near(
        level_at(&rig.set(|s| s.resynth.level = 0.5).play(9600), 0.1),
        0.5 * (0.2 + 0.8 * 0.5),
        0.01,
    );
}

#[test]
fn a_held_note_starts_on_recordings_when_they_come() {
    let mut rig = Rig::bare(|s| s.osc1_level = 0.0);
    rig.on(81).wait(60_000).engine.set_recordings(Arc::new([SWELL.clone()]));
    assert_near(level_at(&rig.play(9600), 0.1), 0.2 + 0.8 * 0.1, 0.02);
}

#[test]
fn no_pitch_is_too_far_for_it() {
    for amount in [-1.0, 1.0] {
        let mut rig = playing(&BREATHY, |s| (s.resynth.formants, s.frequency) = (1.0, 0.01));
        rig.set(|s| {
            s.free_routes.fill(FreeRoute::new(RouteSource::Velocity, Parameter::Pitch, amount))
        });
        rig.set(|s| s.routes.fill(Route::new(RouteSource::Velocity, RouteTarget::Pitch, amount)));
        assert!(peak(&rig.on(0).play(2000)) < 4.0);
    }
}

#[test]
fn a_frozen_glide_holds_the_pitch_of_its_place() {
    let glide =
        record(1.0, |t| harmonics(6, (t.exp2() - 1.0) / std::f64::consts::LN_2, f64::recip))
            .with_root(60.0);
    for place in [0.2, 0.8] {
        let played = playing(&glide, freeze).set(|s| s.resynth.start = place).on(72).settled();
        let spectrum = Analyser::new(16_384, RATE).spectrum(&played);
        let hz = 440.0 * f64::exp2(place);
        assert!(
            spectrum.between(0.99 * hz, 1.01 * hz) > 0.9 * spectrum.between(20.0, 1.5 * hz),
            "{place}"
        );
    }
}

#[test]
fn stretch_and_damping_act_as_they_do_on_osc_1() {
    let [plain] = lines(&mut playing(&SAW, freeze), 57, [880.0]);
    let stretched =
        lines(playing(&SAW, freeze).set(|s| s.stretch = 0.1), 57, [880.0, 220.0 * 4f64.powf(1.1)]);
    assert!(stretched[0] < 1e-4 && (stretched[1] / plain - 1.0).abs() < 0.01, "{stretched:?}");

    let played = playing(&SAW, freeze).set(|s| s.damping = 10.0).on(57).play(52_800);
    let lost = |hz| db(level(&played[..4800], hz) / level(&played[48_000..], hz));
    [(220.0, 0.0), (440.0, 10.0), (880.0, 30.0)]
        .into_iter()
        .for_each(|(hz, loss)| assert_near(lost(hz), loss, 0.1));
}

#[test]
fn partials_keeps_the_strongest() {
    let recording = record(0.4, |t| harmonics(4, t, |k| [0.1, 0.5, 0.2, 1.0][k as usize - 1]));
    let heard = |count| {
        lines(
            playing(&recording, freeze).set(|s| s.resynth.partials = count),
            57,
            [220.0, 440.0, 660.0, 880.0],
        )
    };
    let (all, some) = (heard(128.0), heard(2.5));
    for ((all, some), share) in all.into_iter().zip(some).zip([0.0, 1.0, 0.5, 1.0]) {
        assert_near(some / all, share, 1e-3);
    }
}

#[test]
fn formants_stay_put_or_shift_without_the_pitch() {
    let outline = |hz: f64| 0.03 + (-((hz - 1760.0) / 400.0).powi(2)).exp();
    let vowel = record(0.4, |t| harmonics(20, t, |k| outline(220.0 * k)));
    let strongest = |key, edit: Edit| {
        let hz: [f64; 20] = std::array::from_fn(|k| key_hz(key) * (k + 1) as f64);
        let mut rig = playing(&vowel, freeze);
        let levels = lines(rig.set(edit), key, hz);
        assert_near(
            db(rms(&rig.left[2500..]) / rms(&playing(&vowel, freeze).on(57).settled())),
            0.0,
            0.2,
        );
        hz[(0..20).max_by(|&a, &b| levels[a].total_cmp(&levels[b])).unwrap()].round()
    };
    assert_eq!(strongest(69, |_| {}), 3520.0);
    assert_eq!(strongest(69, |s| s.resynth.formants = 1.0), 1760.0);
    assert_eq!(strongest(45, |s| s.resynth.formants = 1.0), 1760.0);
    assert_eq!(strongest(69, |s| s.resynth.formants = 0.5), 2640.0);
    assert_eq!(strongest(57, |s| s.resynth.formant_shift = -12.0), 880.0);
}

#[test]
fn hiss_is_played_as_noise_of_the_same_density_at_any_rate() {
    let mut random = fastrand::Rng::with_seed(2);
    let sound = samples(0.7, |t| 0.9 * sine(220.0 * t) + 0.002 * (random.f64() - 0.5));
    let recording = Recording::analyse(&sound, SOURCE_RATE).unwrap();
    let treble = |samples: &[f32], rate| {
        Analyser::new(samples.len(), rate).spectrum(samples).between(3e3, 15e3)
    };
    let recorded = treble(&sound[4410..][..22_050], SOURCE_RATE) / peak(&sound);
    for (rate, noise) in [(44_100.0, 1.0), (48_000.0, 2.0), (96_000.0, 0.5), (192_000.0, 1.0)] {
        let mut rig = playing_at(rate, &recording, |s| s.resynth.noise = noise);
        let played = rig.on(57).wait(rate as usize / 10).play(rate as usize / 2);
        assert_near(db(treble(&played, rate) / recorded), db(noise), 1.5);
    }
    let played = playing(&recording, |s| s.resynth.noise = 0.0).on(57).wait(4800).play(24_000);
    assert!(treble(&played, RATE) < 0.05 * recorded);
}

#[test]
fn a_steady_noise_is_still_noise_when_it_is_frozen() {
    let mut random = fastrand::Rng::with_seed(7);
    let noise = record(1.0, |_| random.f64() - 0.5);
    let level =
        |share| rms(&playing(&noise, freeze).set(|s| s.resynth.noise = share).on(60).play(9600));
    assert!(level(0.0) < 0.2 * level(1.0) && level(1.0) > 0.3);
}

#[test]
fn a_key_plays_the_recording_whose_root_is_nearest() {
    let is_saw = |key: u8, transpose: f64| {
        let mut rig = playing(&SINE, freeze);
        rig.set(|s| s.resynth.transpose = transpose)
            .engine
            .set_recordings(Arc::new([SINE.with_root(57.0), SAW.with_root(72.0)]));
        let played = rig.on(key).play(4800);
        rms(&played) < 0.65
    };
    assert_eq!(
        [(20, 0.0), (64, 0.0), (65, 0.0), (100, 0.0), (60, 12.0)].map(|(key, by)| is_saw(key, by)),
        [false, false, true, true, true]
    );
}

#[test]
fn in_mono_each_key_starts_the_recording_again_but_in_legato_it_goes_on() {
    for (mode, place) in [(Mode::Mono, 0.1), (Mode::Legato, 0.6)] {
        let mut rig = playing(&SWELL, |s| s.mode = mode);
        assert_near(
            level_at(&rig.on(81).wait(24_000).on(83).play(9600), 0.1),
            0.2 + 0.8 * place,
            0.02,
        );
    }
}

#[test]
fn nothing_clicks() {
    type Change = fn(&mut Rig);
    let changes: [(&str, Change); 8] = [
        ("a new key in Mono", |rig| _ = rig.set(|s| s.mode = Mode::Mono).on(57).wait(4000).on(58)),
        ("other recordings", |rig| rig.engine.set_recordings(Arc::new([SINE.with_root(58.0)]))),
        ("no recordings", |rig| rig.engine.set_recordings(Arc::new([]))),
        ("a jump past the end", |rig| _ = rig.set(|s| s.resynth.start = 1.0)),
        ("a loop", |rig| {
            _ = rig.set(|s| {
                (s.resynth.looping, s.resynth.loop_start, s.resynth.loop_end) = (true, 0.0, 0.0)
            })
        }),
        ("a transpose", |rig| _ = rig.set(|s| s.resynth.transpose = -48.0)),
        ("formants", |rig| _ = rig.set(|s| s.resynth.formant_shift = 24.0)),
        ("a square LFO on Start", |rig| {
            rig.set(|s| (s.lfo2.shape, s.lfo2.rate) = (VoiceLfoShape::Square, 20.0));
            rig.set(|s| {
                s.free_routes[0] = FreeRoute::new(RouteSource::Lfo2, Parameter::ResynthStart, 0.6)
            });
        }),
    ];
    for (name, change) in changes {
        let mut rig = playing(&SOFT, |s| (s.attack, s.resynth.start) = (0.02, 0.4));
        change(rig.on(57).wait(4837));
        assert_figure(name, click(&rig.wait(9600).left[2400..], 1.0), -50.0);
    }
}

#[test]
fn it_sounds_the_same_in_any_blocks_and_on_any_processor() {
    assert_portable("Resynth", |rig| {
        rig.engine.set_recordings(Arc::new([BREATHY.clone(), SAW.with_root(70.0)]));
        rig.set(|s| (s.osc1_level, s.vibrato, s.stretch, s.damping) = (0.0, 0.3, 0.02, 3.0));
        rig.set(|s| (s.resynth.looping, s.resynth.speed, s.resynth.formants) = (true, 3.0, 0.7));
        rig.on(50)
            .wait(333)
            .on(71)
            .wait(3000)
            .bend(0, 12_000)
            .wait(2000)
            .set(|s| s.resynth.level = 0.0);
        rig.wait(1500)
            .set(|s| (s.resynth.level, s.resynth.start) = (1.0, 0.3))
            .wait(4000)
            .off(50)
            .wait(3000);
    });
}

#[test]
fn playing_and_changing_the_rate_never_allocate() {
    let (mut rig, kept): (Rig, Arc<[Recording]>) =
        (playing(&SAW, |_| {}), Arc::new([BREATHY.clone()]));
    rig.set(|s| (s.resynth.formants, s.stretch) = (1.0, 0.1)).engine.set_recordings(kept.clone());
    let counts = allocation_counter::measure(|| {
        for rate in [8e3, 384e3, 1e3, 1536e3] {
            rig.engine.set_sample_rate(rate);
            (0..128)
                .step_by(9)
                .for_each(|key| rig.engine.handle(Event::NoteOn(Note::key(key), 1.0)));
            rig.engine.render(&mut [&mut [0.0; 2000]], |_, _| {});
        }
    });
    assert_eq!(counts.count_total, 0);
}
