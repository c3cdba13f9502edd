//! All of release 1's public API, as a program made against it may use it. Only add to this file.

use std::fmt::Debug;
use std::ops::{Add, DerefMut, Mul, Sub};
use std::panic::UnwindSafe;
use std::sync::Arc;

use sinewright::dsp::*;
use sinewright::engine::*;

macro_rules! implement {
    ([$($bound:tt)*]: $($type:ty),*) => {{
        fn check<T: Debug + Send + Sync + Unpin + UnwindSafe + $($bound)*>() {}
        $(check::<$type>();)*
    }};
}

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Fixed(i32);

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Fixed {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul);

impl Sample for Fixed {
    fn from_f64(value: f64) -> Self {
        Self(value as i32)
    }
    fn from_index(index: usize) -> Self {
        Self(index as i32)
    }
    fn unit(self) -> Self {
        Self(self.0.clamp(0, 1))
    }
}

#[test]
fn a_program_that_uses_all_of_dsp_still_builds_and_plays() {
    implement!([Copy + Eq + Default]: Waveform, Algorithm, Interpolation, Phase);
    implement!([Copy]: Isa, Run, Pitch, Oscillator);
    implement!([Clone + Default]: Controls, Curve, Signal, Signal<f64>, Block, Block<f64>, Oscillator);
    implement!([Clone]: Timbre, Spectrum);
    implement!([PartialEq]: Spectrum);
    implement!([Sized]: Wave, Workspace);
    implement!([Sample]: f32, f64);
    implement!([Add<Output = Phase> + Sub<Output = Phase>]: Phase);
    implement!([DerefMut<Target = [f32; 256]>]: Block);
    assert_eq!([MAX_HARMONICS, MAX_RUN], [2048usize, 256]);

    let positions = Waveform::ALL.map(|waveform| match waveform {
        Waveform::Sine | Waveform::Triangle | Waveform::Saw | Waveform::Square => waveform as u8,
        Waveform::Custom | Waveform::WhiteNoise | Waveform::PinkNoise => waveform as u8,
    });
    assert_eq!(positions, [0, 1, 2, 3, 4, 5, 6]);
    let (Algorithm::Auto | Algorithm::Goertzel | Algorithm::Wavetable | Algorithm::Direct) =
        Algorithm::default();
    let (Interpolation::None | Interpolation::Linear | Interpolation::Cubic) =
        Interpolation::default();

    let _: [fn(Waveform) -> bool; 2] = [Waveform::is_noise, Waveform::has_harmonics];
    let _: [fn() -> Spectrum; 3] = [Spectrum::saw, Spectrum::square, Spectrum::triangle];
    let _: fn(&[f32], usize) -> Vec<Spectrum> = Spectrum::from_cycles;
    let _: fn(&Spectrum) -> usize = Spectrum::harmonics;
    let _: fn() -> Arc<Wave> = Wave::sine;
    let _: fn() -> Vec<Isa> = Isa::supported;
    let _: fn(Waveform, Algorithm) -> Timbre = Timbre::new;
    let _: fn(&Timbre, &Timbre) -> bool = Timbre::sounds_like;
    let _: fn(Phase) -> f64 = Phase::cycles;
    let _: fn(f64) -> Pitch<'static> = Pitch::steady;
    let _: fn(&Signal<Fixed>) -> Option<Fixed> = Signal::steady;
    let _: fn(&Signal, usize) -> f32 = Signal::at;
    let _: fn(&mut Signal, f32) = Signal::hold;

    let wave = Wave::new(vec![Spectrum::from_sines([0.5f32])]);
    assert_eq!(wave.spectra().len(), 1);
    assert_eq!(wave.spectra().flat_map(Spectrum::amplitudes).collect::<Vec<f64>>(), [0.5]);
    let (waveform, algorithm) = (Waveform::Custom, Algorithm::Goertzel);
    let timbre =
        Timbre { waveform, algorithm, interpolation: Interpolation::Cubic, custom: Arc::new(wave) };
    let [gain, harmonics, width, position, dc] = [1f32, 9.0, 0.5, 0.0, 0.0].map(Signal::new);
    let controls = Controls { gain, harmonics, width, position, dc };
    let (run, mut octaves, mut curve) =
        (Run::new(Isa::detect(), 8usize), Signal::<f64>::default(), Curve::default());
    octaves.fill(run, |_: usize| 1.0);
    curve.trace(run, &octaves);
    let (pitch, mut out) = (Pitch::along(1.0 / 16.0, &curve), Block::default());
    let mut oscillator = Oscillator::new(Phase::from_cycles(0f64), 0u32);
    out.clear(run);
    oscillator.add(run, &timbre, pitch, &controls, &mut Workspace::new(48_000f64), &mut out);
    oscillator.advance(run, pitch);
    assert_eq!(
        (out[2], pitch.cycles(run), run.samples(), oscillator.phase),
        (0.5, 1f64, 8usize, Phase::default())
    );
}

#[test]
fn a_program_that_uses_all_of_engine_still_builds_and_plays() {
    implement!([Copy + Eq]: Note, Notes, Expression, Report, Layout, Mode, LfoShape);
    implement!([Copy + PartialEq]: Event, Transport, Period, Settings);
    implement!([Clone + Default + PartialEq]: Notes, Transport, Settings, Mode, LfoShape, Tuning);
    implement!([Sized]: Engine);
    assert_eq!([MAX_VOICES, MAX_UNISON], [256usize, 16]);

    let mut s = Settings::default();
    let _: [&mut f64; 21] = [
        &mut s.frequency,
        &mut s.level,
        &mut s.harmonics,
        &mut s.width,
        &mut s.position,
        &mut s.phase,
        &mut s.attack,
        &mut s.decay,
        &mut s.sustain,
        &mut s.release,
        &mut s.velocity,
        &mut s.env_harmonics,
        &mut s.glide,
        &mut s.bend_range,
        &mut s.detune,
        &mut s.spread,
        &mut s.pan,
        &mut s.lfo_rate,
        &mut s.vibrato,
        &mut s.tremolo,
        &mut s.lfo_morph,
    ];
    let _: (Waveform, Algorithm, Interpolation, Option<u8>) =
        (s.waveform, s.algorithm, s.interpolation, s.cc_out);
    let _: ([usize; 2], [bool; 4]) =
        ([s.voices, s.unison], [s.mpe, s.with_transport, s.unipolar, s.is_control_signal()]);
    let (Mode::Poly | Mode::Mono | Mode::Legato | Mode::Drone) = s.mode;
    let (LfoShape::Sine | LfoShape::Triangle | LfoShape::Saw | LfoShape::Square | LfoShape::Random) =
        s.lfo_shape;
    let (Period::Bars(_) | Period::Beats(_)) = s.sync.or(s.lfo_sync).unwrap_or(Period::Bars(1f64));
    let layout @ (Layout::Mono | Layout::Stereo) = Layout::Mono;

    let _: fn(f64, Layout, Isa) -> Engine = Engine::with_isa;
    let _: fn(&mut Engine) = Engine::reset;
    let _: fn(&mut Engine, f64) = Engine::set_sample_rate;
    let _: fn(&mut Engine, Arc<Wave>) = Engine::set_wave;
    let _: fn(&mut Engine, f64, f64) = Engine::sweep;
    let _: fn(&Engine) -> Option<(f64, Phase)> = Engine::lowest_voice;
    let _: fn(&Tuning, u8) -> Option<f64> = Tuning::hz;

    let mut engine = Engine::new(48_000f64, layout);
    engine.set(&s);
    engine.set_tuning(&Tuning::new(|key: u8| Some(f64::from(key))));
    let [tempo, beats, beats_per_bar, bar_start] = [None::<f64>; 4];
    engine.follow(&Transport {
        playing: true,
        tempo,
        beats,
        beats_per_bar,
        bar_start,
        bar_number: None::<i32>,
    });
    let (note, all) = (
        Note { id: Some(1i32), channel: 0u8, key: 60u8 },
        Notes { id: None, channel: None, key: None },
    );
    let expressions = {
        use Expression::*;
        [Tuning, Volume, Pan, Pressure, Brightness, Frequency, Level, Harmonics, Width, Position]
    };
    assert_eq!(expressions.map(|expression| expression as u8), [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    let events = [
        Event::Express(all, expressions[0], 0f64),
        Event::Bend { channel: 0u8, value: 8192u16 },
        Event::Pressure { channel: 0u8, value: 0u8 },
        Event::Control { channel: 0u8, controller: 1u8, value: 0u8 },
        Event::NoteOn(note, 1f64),
        Event::Choke(all),
        Event::NoteOff(Notes::from(note)),
        Event::NoteOn(Note::key(3u8), 1.0),
    ];
    events.into_iter().for_each(|event| engine.handle(event));
    let mut reports = vec![Report::Control { controller: 0u8, value: 0u8 }];
    engine.render(&mut [&mut [0f32; 8]], |_: usize, report: Report| reports[0] = report);
    assert_eq!(reports, [Report::Ended(note)]);
    assert_eq!(
        (engine.voices(), engine.sample_rate(), engine.keys_down()),
        (1usize, 48_000f64, 8u128)
    );
}
