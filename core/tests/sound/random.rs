//! Seeded storms of notes, pedals, expressions and settings.

use fastrand::Rng;

use crate::custom::wave;
use crate::resynth::{BREATHY, SOFT};
use crate::rig::*;
use crate::routes::{SOURCES, TARGETS};

/// Usually within the range, often at an end of it, and now and then nonsense.
fn number(random: &mut Rng, least: f64, most: f64) -> f64 {
    match random.u8(..20) {
        0 => [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e300, -1e-300][random.usize(..5)],
        1..4 => least,
        4..6 => most,
        _ => least + (most - least) * random.f64().powi(2),
    }
}

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

fn edit(s: &mut Settings, r: &mut Rng) {
    use Waveform::*;
    let periods = [None, Some(Period::Bars(1.0)), Some(Period::Beats(number(r, 0.1, 3.0)))];
    match r.u8(..45) {
        44 => s.resynth.looping = r.bool(),
        29..35 => {
            let parameter = pick(r, &Parameter::ALL);
            let (least, most) = parameter.scale().range();
            // The test waits for no long release.
            if !matches!(parameter, Parameter::Release | Parameter::Pitch) {
                parameter.assign(s, number(r, least.max(-96.0), most));
            }
        }
        35..40 => {
            let target = Some(pick(r, &Parameter::ALL)).filter(|&it| it != Parameter::Release);
            let route = FreeRoute::new(
                pick(r, &RouteSource::ALL),
                target.unwrap_or_default(),
                number(r, 1.0, -1.0),
            );
            s.free_routes[r.usize(..FREE_ROUTES)] =
                if r.bool() { route } else { route.via(pick(r, &RouteSource::ALL)) };
        }
        40 => {
            (s.osc2.waveform, s.osc2.unison, s.osc2.level) =
                (pick(r, &Waveform::ALL), r.usize(..19), number(r, 0.0, 1.0))
        }
        41 => (s.osc2.hard_sync, s.filter_drive) = (number(r, 0.0, 48.0), number(r, 0.0, 36.0)),
        42 => {
            (s.noise_level, s.spread_mode) =
                (number(r, 0.0, 1.0), pick(r, &[SpreadMode::Fan, SpreadMode::Sides]));
            s.noise_colour = pick(r, &[NoiseColour::White, NoiseColour::Pink, NoiseColour::Brown]);
        }
        43 => {
            let lfo = if r.bool() { &mut s.lfo2 } else { &mut s.lfo3 };
            (lfo.shape, lfo.sync) = (pick(r, &crate::voice_lfos::SHAPES), pick(r, &periods));
            lfo.mode = pick(r, &[LfoMode::Note, LfoMode::Free, LfoMode::Once]);
        }
        20 => {
            (s.stretch, s.damping) =
                (number(r, -0.5, 1.0) * f64::from(r.u8(..2)), number(r, 0.0, 200.0))
        }
        21 => {
            (s.sine2_ratio, s.sine2_offset) = (number(r, 0.0, 32.0), number(r, -20_000.0, 20_000.0))
        }
        22 => {
            (s.sine2_mix, s.fm, s.ring) =
                (number(r, 0.0, 1.0), number(r, 0.0, 16.0), number(r, 0.0, 1.0))
        }
        23 => {
            use FilterType::*;
            s.filter = pick(r, &[Off, Off, Low12, Low24, Band, High12, High24, Notch]);
        }
        24 => {
            (s.cutoff, s.resonance, s.key_track) =
                (number(r, 20.0, 20_000.0), number(r, 0.0, 1.0), number(r, 0.0, 1.0))
        }
        25 => {
            (s.env2_attack, s.env2_decay, s.env2_release) =
                (number(r, 0.0, 0.1), number(r, 0.0, 0.1), number(r, 0.0, 0.1));
            (s.env2_sustain, s.env2_velocity) = (number(r, 0.0, 1.0), number(r, 0.0, 1.0));
        }
        26..29 => {
            s.routes[r.usize(..6)] =
                Route::new(pick(r, &SOURCES), pick(r, &TARGETS).0, number(r, 1.0, -1.0))
        }
        0 => (s.frequency, s.level) = (number(r, 0.01, 20_000.0), number(r, 0.0, -96.0)),
        1 => s.frequency = number(r, 0.01, 30.0),
        2 | 3 => {
            s.waveform = pick(r, &[Sine, Triangle, Saw, Square, Custom, WhiteNoise, PinkNoise])
        }
        4 => {
            (s.algorithm, s.interpolation) = (
                pick(r, &ALGORITHMS),
                pick(r, &[Interpolation::None, Interpolation::Linear, Interpolation::Cubic]),
            )
        }
        5 | 6 => s.mode = pick(r, &[Mode::Poly, Mode::Poly, Mode::Mono, Mode::Legato, Mode::Drone]),
        7 => (s.harmonics, s.env_harmonics) = (number(r, 1.0, 2048.0), number(r, 0.0, 1.0)),
        8 => {
            (s.width, s.position, s.phase) =
                (number(r, 0.01, 0.99), number(r, 0.0, 1.0), number(r, 0.0, 1.0))
        }
        9 => {
            (s.attack, s.decay, s.sustain) =
                (number(r, 0.0, 0.1), number(r, 0.0, 0.1), number(r, 1.0, 0.0))
        }
        10 => {
            (s.release, s.velocity, s.glide) =
                (number(r, 0.0, 0.1), number(r, 0.0, 1.0), number(r, 0.0, 0.5))
        }
        11 => s.voices = r.usize(..9),
        12 => (s.mpe, s.bend_range) = (r.bool(), number(r, 0.0, 48.0)),
        13 => {
            (s.unison, s.detune, s.spread) =
                (r.usize(..19), number(r, 0.0, 100.0), number(r, 0.0, 1.0))
        }
        14 => (s.pan, s.unipolar, s.with_transport) = (number(r, -1.0, 1.0), r.bool(), r.bool()),
        15 => (s.sync, s.cc_out) = (pick(r, &periods), r.bool().then(|| r.u8(..))),
        16 => (s.lfo_sync, s.lfo_rate) = (pick(r, &periods), number(r, 0.01, 100.0)),
        17 => {
            s.lfo_shape = pick(
                r,
                &[
                    LfoShape::Sine,
                    LfoShape::Triangle,
                    LfoShape::Saw,
                    LfoShape::Square,
                    LfoShape::Random,
                ],
            )
        }
        _ => {
            (s.vibrato, s.tremolo, s.lfo_morph) =
                (number(r, 0.0, 24.0), number(r, 0.0, 1.0), number(r, 0.0, 1.0))
        }
    }
}

fn event(r: &mut Rng) -> Event {
    use Expression::*;
    let (channel, key) = (pick(r, &[0, 0, 1, 2, 16]), pick(r, &[0, 30, 60, 61, 90, 127, 200]));
    let note = Note { id: r.bool().then(|| r.i32(0..4)), channel, key };
    let notes = Notes {
        id: note.id,
        channel: r.bool().then_some(channel),
        key: (r.u8(..8) > 0).then_some(key),
    };
    match r.u8(..14) {
        0..5 => Event::NoteOn(note, number(r, 1.0, 0.0)),
        5..7 => Event::NoteOff(notes),
        7 => Event::Choke(notes),
        8 | 9 => Event::Express(
            notes,
            pick(
                r,
                &[
                    Tuning,
                    Volume,
                    Pan,
                    Pressure,
                    Brightness,
                    Frequency,
                    Level,
                    Harmonics,
                    Width,
                    Position,
                    Stretch,
                    Damping,
                    Sine2Ratio,
                    Sine2Offset,
                    Sine2Mix,
                    Fm,
                    Ring,
                    Cutoff,
                    Resonance,
                ],
            ),
            number(r, -2.0, 4.0),
        ),
        10 => Event::Bend { channel, value: r.u16(..17_000) },
        11 => Event::Pressure { channel, value: r.u8(..) },
        _ => Event::Control {
            channel,
            controller: pick(r, &[1, 2, 11, 6, 38, 64, 64, 64, 74, 100, 101, 120, 121, 123]),
            value: pick(r, &[0, 0, 127, 255]),
        },
    }
}

#[test]
fn whatever_is_played_the_output_is_bounded_and_ends_in_silence() {
    let waves = [wave(&[&[1.0], &[0.0, 0.5, 0.5], &[0.1; 10]]), wave(&[&[0.5]])];
    let zones = [BREATHY.clone(), SOFT.with_root(80.0)];
    for seed in 0..150 {
        let r = &mut Rng::with_seed(seed);
        let rate = pick(r, &[8000.0, 44_100.0, 48_000.0]);
        let (mut rig, mut struck) = (Rig::at(rate, |s| s.voices = 8), 0);
        let mut filtered = false;
        for _ in 0..400 {
            match r.u8(..20) {
                0..5 => _ = rig.set(|s| edit(s, r)),
                5 if r.bool() => rig.engine.set_recordings(zones[r.usize(..3)..].into()),
                5 => rig.engine.set_wave(waves[r.usize(..2)].clone()),
                6 => {
                    let (tempo, beats, bar) =
                        (number(r, 20.0, 999.0), number(r, -4.0, 100.0), number(r, 0.5, 7.0));
                    let (playing, bar_number) = (r.bool(), Some(r.i32(..)));
                    rig.engine.follow(&Transport {
                        playing,
                        tempo: Some(tempo),
                        beats: Some(beats),
                        beats_per_bar: Some(bar),
                        bar_start: Some(beats),
                        bar_number,
                    });
                }
                7..11 => {
                    // Each voice is twice 16 copies of a pulse that peaks at 2.4, times volume and pressure.
                    // The filter may add 24 dB.
                    filtered |= rig.settings.filter != FilterType::Off;
                    let bound = (rig.engine.voices() + 2) as f64
                        * if filtered { 16.0 } else { 1.0 }
                        * 2.0
                        * 2.4
                        * 16f64.sqrt()
                        * 2f64.sqrt()
                        * 4.0
                        * 2.0;
                    assert!(peak(&rig.play(r.usize(..300))) < bound, "seed {seed}");
                }
                _ => {
                    let event = event(r);
                    struck += usize::from(matches!(event, Event::NoteOn(..)));
                    rig.send(event);
                }
            }
        }
        let mode = if rig.settings.mode == Mode::Drone { Mode::Poly } else { rig.settings.mode };
        rig.set(|s| (s.mode, s.release) = (mode, 0.05)).send(Event::NoteOff(Notes::default()));
        rig.cc(0, 64, 0).cc(1, 64, 0).cc(2, 64, 0).wait((rate * 0.051) as usize);
        assert!(
            peak(&rig.right).is_finite() && rig.reports.is_sorted_by_key(|&(at, _)| at),
            "seed {seed}"
        );
        rig.engine.cut_tails();
        rig.wait((0.011 * rig.engine.sample_rate()) as usize + 1);
        assert_eq!(
            (peak(&rig.play(100)), rig.engine.voices(), rig.ended().len()),
            (0.0, 0, struck),
            "seed {seed}"
        );
    }
}
