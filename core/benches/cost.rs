//! The engine's estimate of cost beside the time that it really takes, with AVX2.
//!
//! Each case is named after the price in `engine/cost/estimate.rs` that dominates it. A price is
//! right when its case's ratio is a little under 1. Give a word to run only the cases that have it.

use std::f64::consts::TAU;
use std::sync::{Arc, LazyLock};
use std::time::Instant;

use sinewright_core::dsp::{Algorithm, Isa, Recording, Spectrum, Wave, Waveform};
use sinewright_core::engine::RouteSource::{Env2, Lfo};
use sinewright_core::engine::*;

const SAMPLE_RATE: f64 = 48_000.0;

/// 128 harmonics of 82 Hz, each with a tremolo of its own, under vibrato and with breath.
static RECORDING: LazyLock<Arc<[Recording]>> = LazyLock::new(|| {
    let mut random = fastrand::Rng::with_seed(2);
    let sample = |n: u16| {
        let time: f64 = f64::from(n) / SAMPLE_RATE;
        let angle: f64 = TAU * 82.0 * (time + 2e-4 * (TAU * 5.0 * time).sin());
        let harmonic = |k: f64| (k * angle + k * k).sin() * (1.5 + (k * time).sin()) / k.sqrt();
        ((1..=128).map(f64::from).map(harmonic).sum::<f64>() + 0.1 * (random.f64() - 0.5)) as f32
    };
    Recording::analyse(&(0..48_000).map(sample).collect::<Vec<f32>>(), SAMPLE_RATE)
        .into_iter()
        .collect()
});

type Edit = fn(&mut Settings);

fn route(s: &mut Settings, source: RouteSource, target: RouteTarget, amount: f64) {
    let free: usize = s.routes.iter().position(|route: &Route| route.amount == 0.0).unwrap_or(0);
    s.routes[free] = Route::new(source, target, amount);
}

#[rustfmt::skip]
const CASES: [(&str, u8, Edit); 40] = [
    ("RESYNTH, with 64 moving partials", 40, |s| (s.osc1_level, s.resynth.level, s.resynth.partials, s.vibrato) = (0.0, 1.0, 64.0, 0.2)),
    ("RESYNTH, with 1 partial", 40, |s| (s.osc1_level, s.resynth.level, s.resynth.partials) = (0.0, 1.0, 1.0)),
    ("RECORDED_PARTIAL", 40, |s| (s.osc1_level, s.resynth.level, s.stretch, s.damping) = (0.0, 1.0, 0.01, 0.1)),
    ("RECORDED_PARTIAL, with formants", 40, |s| (s.osc1_level, s.resynth.level, s.stretch, s.damping, s.resynth.formants) = (0.0, 1.0, 0.01, 0.1, 1.0)),
    ("VOICE_LFO", 48, |s| (s.lfo2.shape, s.free_routes[0]) = (VoiceLfoShape::Drift, FreeRoute::new(RouteSource::Lfo2, Parameter::Osc1Level, 0.5))),
    ("DRIVE", 48, |s| (s.filter, s.filter_drive, s.unison) = (FilterType::Low12, 20.0, 2)),
    ("NOISE, as a layer", 48, |s| (s.osc1_level, s.noise_level, s.noise_colour) = (0.0, 1.0, NoiseColour::Pink)),
    ("TABLE, for hard sync", 40, |s| (s.osc2.level, s.osc2.hard_sync) = (1.0, 40.0)),
    ("MOVING_EDGE", 40, |s| (s.osc2.level, s.osc2.hard_sync, s.free_routes[0]) = (1.0, 30.0, FreeRoute::new(Env2, Parameter::Osc2HardSync, 0.2))),
    ("SUM, for hard sync", 90, |s| (s.osc2.level, s.osc2.hard_sync, s.osc2.waveform) = (1.0, 47.0, Waveform::Triangle)),
    ("SYNCED_HARMONIC", 40, |s| (s.osc2.level, s.osc2.hard_sync, s.osc2.waveform) = (1.0, 40.0, Waveform::Sine)),
    ("VOICE, SINE", 48, |s| (s.waveform, s.vibrato) = (Waveform::Sine, 0.1)),
    ("DIRECT_SINE", 48, |s| (s.waveform, s.algorithm) = (Waveform::Sine, Algorithm::Direct)),
    ("NOISE", 48, |s| (s.waveform, s.unison) = (Waveform::PinkNoise, 8)),
    ("ROUTE", 48, |s| [RouteTarget::Pitch, RouteTarget::Level, RouteTarget::Pan].into_iter().for_each(|it| route(s, Env2, it, -0.1))),
    ("TABLE, COPY", 30, |s| s.unison = 16),
    ("TABLE, under vibrato", 30, |s| (s.unison, s.vibrato) = (16, 0.5)),
    ("LAYER, by pitch", 30, |s| (s.unison, s.vibrato, s.lfo_rate) = (4, 24.0, 100.0)),
    ("LAYER, by frames", 48, |s| (s.waveform, s.position, s.lfo_morph, s.lfo_rate) = (Waveform::Custom, 0.5, 1.0, 40.0)),
    ("FILTER", 48, |s| (s.filter, s.unison) = (FilterType::Low24, 2)),
    ("FILTER, moving", 48, |s| { (s.filter, s.unison) = (FilterType::Low24, 2); route(s, Env2, RouteTarget::Cutoff, 0.2) }),
    ("SINE2", 30, |s| (s.unison, s.fm) = (8, 0.5)),
    ("SINE2, moving", 30, |s| { (s.unison, s.vibrato, s.ring) = (8, 0.1, 0.5); route(s, Env2, RouteTarget::Fm, 0.05) }),
    ("SIDEBANDS", 80, |s| (s.unison, s.fm, s.ring) = (4, 16.0, 0.5)),
    ("SIDEBANDS, moving", 80, |s| { (s.waveform, s.unison, s.fm) = (Waveform::Sine, 4, 15.0); route(s, Env2, RouteTarget::Fm, 0.05) }),
    ("SUM", 48, |s| (s.algorithm, s.harmonics, s.unison) = (Algorithm::Goertzel, 2.0, 4)),
    ("SUM, stretched", 48, |s| (s.stretch, s.harmonics, s.unison) = (0.01, 2.0, 1)),
    ("HARMONIC", 21, |s| s.algorithm = Algorithm::Goertzel),
    ("HARMONIC, under a coarse table", 0, |s| s.waveform = Waveform::Custom),
    ("DAMPED_HARMONIC", 21, |s| s.damping = 0.001),
    ("FADING_HARMONIC", 21, |s| (s.algorithm, s.vibrato, s.lfo_rate) = (Algorithm::Goertzel, 24.0, 100.0)),
    ("PARTIAL, steady", 21, |s| s.stretch = 0.01),
    ("PARTIAL, damped", 21, |s| (s.stretch, s.damping) = (0.01, 0.001)),
    ("GRID", 60, |s| (s.stretch, s.vibrato) = (0.01, 0.1)),
    ("GRIDDED_PARTIAL", 21, |s| (s.stretch, s.vibrato) = (0.01, 0.1)),
    ("GRIDDED_PARTIAL, damped", 21, |s| (s.stretch, s.damping, s.vibrato) = (0.01, 2.0, 0.1)),
    ("PARTIAL, with a moving phase", 21, |s| (s.waveform, s.stretch, s.lfo_morph) = (Waveform::Square, 0.01, 0.1)),
    ("PARTIAL, with both", 21, |s| (s.waveform, s.stretch, s.damping, s.lfo_morph) = (Waveform::Square, 0.01, 0.001, 0.1)),
    ("PARTIAL, as Stretch moves", 21, |s| route(s, Lfo, RouteTarget::Stretch, 0.05)),
    ("PARTIAL, as everything moves", 21, |s| { (s.damping, s.fm, s.vibrato) = (0.001, 0.001, 0.1); route(s, Lfo, RouteTarget::Stretch, 0.05) }),
];

/// The nanoseconds a sample that three in four blocks of 256 stay within, and the estimate, with these keys held.
fn measure(settings: &Settings, wave: &Arc<Wave>, keys: impl Iterator<Item = u8>) -> (f64, f64) {
    // The instruction sets come narrowest first, and AVX2 is the third on x86.
    let isas: Vec<Isa> = Isa::supported();
    let mut engine = Engine::with_isa(SAMPLE_RATE, Layout::Stereo, isas[2.min(isas.len() - 1)]);
    engine.set_wave(wave.clone());
    engine.set_recordings(RECORDING.clone());
    engine.set(settings);
    keys.for_each(|key: u8| engine.handle(Event::NoteOn(Note::key(key), 1.0)));
    let [mut left, mut right] = [[0.0; 256]; 2];
    let mut time_a_block = |_| {
        let start = Instant::now();
        engine.render(&mut [&mut left, &mut right], |_, _| {});
        start.elapsed().as_nanos() as f64 / 256.0
    };
    let mut times: Vec<f64> = (0..24).map(&mut time_a_block).collect();
    times.sort_by(f64::total_cmp);
    (times[times.len() * 3 / 4], engine.estimated_cost())
}

fn random_settings(random: &mut fastrand::Rng) -> Settings {
    let mut s = Settings::default();
    for parameter in Parameter::ALL {
        if random.bool() {
            parameter.assign(&mut s, parameter.scale().value_at(random.f64()));
        }
    }
    (s.voices, s.unison, s.sustain, s.level) = (256, random.usize(1..=16), 0.7, -12.0);
    s.waveform = Waveform::ALL[random.usize(..5)];
    s.algorithm = [Algorithm::Auto, Algorithm::Goertzel][random.usize(..2)];
    (s.osc2.waveform, s.osc2.unison) = (Waveform::ALL[random.usize(..5)], random.usize(1..=16));
    s.filter = [FilterType::Off, FilterType::Low24][random.usize(..2)];
    for _ in 0..random.usize(..=ROUTES) {
        let target = RouteTarget::ALL[random.usize(..RouteTarget::ALL.len())];
        route(&mut s, [Lfo, Env2][random.usize(..2)], target, random.f64() - 0.5);
    }
    for route in &mut s.free_routes[..random.usize(..=FREE_ROUTES)] {
        route.source = [Lfo, Env2, RouteSource::Lfo2][random.usize(..3)];
        route.target = Parameter::ALL[random.usize(..Parameter::ALL.len())];
    }
    s
}

fn main() {
    let wanted: String =
        std::env::args().skip(1).find(|it: &String| it != "--bench").unwrap_or_default();
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<f32> = (0..256 * 2048).map(|_| random.f32() - 0.5).collect();
    let wave = Arc::new(Wave::new(Spectrum::from_cycles(&noise, 2048)));

    println!("{:>9} {:>9} {:>6}", "measured", "estimate", "ratio");
    for (name, lowest, edit) in CASES.into_iter().filter(|(name, ..)| name.contains(&wanted)) {
        let mut settings = Settings::default();
        (settings.waveform, settings.env2_decay, settings.resynth.level) =
            (Waveform::Saw, 10.0, 0.0);
        edit(&mut settings);
        // The fastest of several tries is the one that other work has disturbed least.
        let tries = (0..9).map(|_| measure(&settings, &wave, lowest..lowest + 16));
        let (measured, estimate) = tries.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        println!("{measured:9.1} {estimate:9.1} {:6.2}  {name}", measured / estimate);
    }
    if "random".contains(&wanted) {
        let time = |_| {
            let (settings, lowest) = (random_settings(&mut random), random.u8(..64));
            let time =
                |_| measure(&settings, &wave, (0..256).map(|n: u32| lowest + (n % 64) as u8)).0;
            ((0..2).map(time).fold(f64::INFINITY, f64::min), settings)
        };
        let mut times: Vec<(f64, Settings)> = (0..200).map(time).collect();
        times.sort_by(|a, b| b.0.total_cmp(&a.0));
        let share = |index: usize| 1e-7 * SAMPLE_RATE * times[index].0;
        println!(
            "256 keys under 200 random settings take {:.0} % of real time at the median",
            share(100)
        );
        println!("and {:.0} % at the dearest, which is {:?}", share(0), times[0].1);
    }
}
