//! An engine on a bench, with a tape running.

pub use sinewright_core::dsp::{Algorithm, Interpolation, Isa, Waveform};
pub use sinewright_core::engine::*;

pub use crate::measure::*;

pub const RATE: f64 = 48_000.0;
pub const ALGORITHMS: [Algorithm; 4] =
    [Algorithm::Auto, Algorithm::Goertzel, Algorithm::Wavetable, Algorithm::Direct];
pub const CLEAN: [Algorithm; 3] = [Algorithm::Auto, Algorithm::Goertzel, Algorithm::Wavetable];

/// A change to the settings.
pub type Edit = fn(&mut Settings);

pub struct Rig {
    pub engine: Engine,
    pub settings: Settings,
    pub block: usize,
    pub left: Vec<f32>,
    pub right: Vec<f32>,
    pub reports: Vec<(usize, Report)>,
}

impl Rig {
    /// At 48 kHz and 0 dB, and otherwise as the defaults are.
    pub fn new(edit: impl FnOnce(&mut Settings)) -> Self {
        Self::at(RATE, edit)
    }

    /// The same with no attack, so that a note is its wave from the first sample.
    pub fn bare(edit: impl FnOnce(&mut Settings)) -> Self {
        let mut rig = Self::new(|s| s.attack = 0.0);
        rig.set(edit);
        rig
    }

    pub fn at(sample_rate: f64, edit: impl FnOnce(&mut Settings)) -> Self {
        Self::with(Engine::new(sample_rate, Layout::Stereo), edit)
    }

    pub fn with(engine: Engine, edit: impl FnOnce(&mut Settings)) -> Self {
        let mut rig = Self {
            engine,
            settings: Settings::default(),
            block: 256,
            left: vec![],
            right: vec![],
            reports: vec![],
        };
        rig.set(|s| s.level = 0.0).set(edit);
        rig
    }

    pub fn set(&mut self, edit: impl FnOnce(&mut Settings)) -> &mut Self {
        edit(&mut self.settings);
        self.engine.set(&self.settings);
        self
    }

    pub fn send(&mut self, event: Event) -> &mut Self {
        self.engine.handle(event);
        self
    }

    pub fn on(&mut self, key: u8) -> &mut Self {
        self.on_channel(0, key)
    }

    pub fn on_channel(&mut self, channel: u8, key: u8) -> &mut Self {
        self.send(Event::NoteOn(Note { id: None, channel, key }, 1.0))
    }

    pub fn off(&mut self, key: u8) -> &mut Self {
        self.send(Event::NoteOff(Notes { key: Some(key), ..Notes::default() }))
    }

    pub fn cc(&mut self, channel: u8, controller: u8, value: u8) -> &mut Self {
        self.send(Event::Control { channel, controller, value })
    }

    pub fn bend(&mut self, channel: u8, value: u16) -> &mut Self {
        self.send(Event::Bend { channel, value })
    }

    pub fn express(&mut self, key: u8, expression: Expression, value: f64) -> &mut Self {
        self.send(Event::Express(Notes { key: Some(key), ..Notes::default() }, expression, value))
    }

    /// Renders into dirty buffers, and returns the new part of the left channel.
    pub fn play(&mut self, samples: usize) -> Vec<f32> {
        let start = self.left.len();
        self.left.resize(start + samples, f32::NAN);
        self.right.resize(start + samples, f32::NAN);
        let blocks = self.left[start..]
            .chunks_mut(self.block)
            .zip(self.right[start..].chunks_mut(self.block));
        for (index, (left, right)) in blocks.enumerate() {
            let at = start + index * self.block;
            self.engine.render(&mut [left, right], |n, report| self.reports.push((at + n, report)));
        }
        self.left[start..].to_vec()
    }

    pub fn wait(&mut self, samples: usize) -> &mut Self {
        self.play(samples);
        self
    }

    /// The sound once smoothing and the default release are over.
    pub fn settled(&mut self) -> Vec<f32> {
        self.wait(2500).play(16_384)
    }

    /// Which of the keys 48 to 84 sound once settled.
    pub fn keys(&mut self) -> Vec<u8> {
        let spectrum = Analyser::new(65_536, RATE).spectrum(&self.wait(2500).play(65_536));
        (48..=84).filter(|&key| spectrum.at(key_hz(key)) > 1e-4).collect()
    }

    #[track_caller]
    pub fn assert_pitch(&mut self, hz: f64) {
        assert_near(cents(&self.settled(), hz), 0.0, 0.005);
    }

    pub fn ended(&self) -> Vec<Note> {
        self.reports
            .iter()
            .filter_map(
                |(_, report)| if let Report::Ended(note) = report { Some(*note) } else { None },
            )
            .collect()
    }
}

/// The Fourier series of the ideal shapes: the amplitude of `sin(kθ)`.
pub fn ideal(waveform: Waveform, k: usize) -> f64 {
    use std::f64::consts::PI;
    let (odd, x) = (k % 2 == 1, k as f64);
    match waveform {
        Waveform::Saw => -2.0 / PI * (-1f64).powi(k as i32) / x,
        Waveform::Square if odd => 4.0 / PI / x,
        Waveform::Triangle if odd => 8.0 / (PI * x).powi(2) * (-1f64).powi(k as i32 / 2),
        Waveform::Sine if k == 1 => 1.0,
        _ => 0.0,
    }
}

pub const RATES: [f64; 3] = [44_100.0, 48_000.0, 96_000.0];

/// Checks that a performance sounds the same in blocks of any size, and on each instruction set.
#[track_caller]
pub fn assert_portable(name: &str, perform: impl Fn(&mut Rig)) {
    let render = |isa, block| {
        let mut rig = Rig::with(Engine::with_isa(RATE, Layout::Stereo, isa), |_| {});
        rig.block = block;
        perform(&mut rig);
        [rig.left, rig.right].concat()
    };
    let usual = render(Isa::detect(), 256);
    assert!(peak(&usual) > 0.01, "{name} is silent");
    let against = |other: Vec<f32>| db(difference(&other, &usual) / peak(&usual));
    let blocks = sparse(2, [37, 1, 8192]).map(|block| against(render(Isa::detect(), block)));
    assert_figure(
        &format!("block size of {name}"),
        blocks.fold(f64::NEG_INFINITY, f64::max),
        -120.0,
    );
    for isa in Isa::supported() {
        assert_figure(&format!("{name} on {isa:?}"), against(render(isa, 256)), -90.0);
    }
}

/// All of them, or one in `few` if `SINEWRIGHT_SPARSE` is set, as it is for an emulator. The count
/// runs on through a test, so that each turn of an outer loop gets others.
pub fn sparse<T>(few: usize, all: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    thread_local!(static SEEN: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
    let few = if std::env::var_os("SINEWRIGHT_SPARSE").is_some() { few } else { 1 };
    all.into_iter().filter(move |_| SEEN.replace(SEEN.get() + 1).is_multiple_of(few))
}
