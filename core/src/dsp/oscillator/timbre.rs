//! The choices that make an oscillator's sound and cannot move by degrees.

use std::ops::BitOr;
use std::sync::Arc;

use crate::dsp::table::spline::Interpolation;
use crate::dsp::table::wave::Wave;

/// What an oscillator plays. The periodic ones start at phase 0 on their way up, and their ideal
/// shapes peak at 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Waveform {
    /// One harmonic.
    #[default]
    Sine,
    /// Odd harmonics, falling by 12 dB an octave.
    Triangle,
    /// All harmonics, falling by 6 dB an octave.
    Saw,
    /// A pulse of any width.
    Square,
    /// The user's own [`Wave`].
    Custom,
    /// Equal power in every hertz.
    WhiteNoise,
    /// Equal power in every octave.
    PinkNoise,
}

impl Waveform {
    /// In the order of the Waveform parameter.
    pub const ALL: [Self; 7] = [
        Self::Sine,
        Self::Triangle,
        Self::Saw,
        Self::Square,
        Self::Custom,
        Self::WhiteNoise,
        Self::PinkNoise,
    ];

    /// Whether it ignores pitch and algorithm.
    pub fn is_noise(self) -> bool {
        matches!(self, Self::WhiteNoise | Self::PinkNoise)
    }

    /// Whether it has harmonics above the first to limit.
    pub fn has_harmonics(self) -> bool {
        self != Self::Sine && !self.is_noise()
    }

    /// Whether hard sync acts on it.
    #[doc(hidden)]
    pub fn can_sync(self) -> bool {
        self != Self::Custom && !self.is_noise()
    }

    /// Whether `algorithm` makes it of harmonics that can be limited, stretched and damped.
    #[doc(hidden)]
    pub fn has_partials(self, algorithm: Algorithm) -> bool {
        self.has_harmonics() && algorithm != Algorithm::Direct
    }
}

/// How a phase becomes samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    /// The cheapest clean way: Goertzel for the sine, cubic table reads for the rest.
    #[default]
    Auto,
    /// The recurrence `s[n] = 2cos(w)·s[n-1] - s[n-2]`. Its cost grows with the harmonics.
    Goertzel,
    /// Band-limited tables, chosen by pitch.
    Wavetable,
    /// The standard library's `sin`, the plain shapes, and Custom's fullest table. All but the
    /// sine alias.
    Direct,
}

/// A waveform and the way to make it.
#[derive(Clone, Debug)]
pub struct Timbre {
    /// What to play.
    pub waveform: Waveform,
    /// How to make it.
    pub algorithm: Algorithm,
    /// Heard only under [`Algorithm::Wavetable`].
    pub interpolation: Interpolation,
    /// Heard only as [`Waveform::Custom`].
    pub custom: Arc<Wave>,
}

impl Timbre {
    /// A timbre with cubic interpolation, and a sine for its custom wave.
    pub fn new(waveform: Waveform, algorithm: Algorithm) -> Self {
        Self { waveform, algorithm, interpolation: Interpolation::Cubic, custom: Wave::sine() }
    }

    /// Whether the two differ only in what is not heard.
    pub fn sounds_like(&self, other: &Self) -> bool {
        self.waveform == other.waveform
            && self.method() == other.method()
            && (self.waveform != Waveform::Custom || Arc::ptr_eq(&self.custom, &other.custom))
    }

    pub(crate) fn is_goertzel_sine(&self) -> bool {
        self.waveform == Waveform::Sine && self.method() == Method::Goertzel
    }

    pub(crate) fn method(&self) -> Method {
        match self.algorithm {
            _ if self.waveform.is_noise() => Method::Direct,
            Algorithm::Auto if self.waveform == Waveform::Sine => Method::Goertzel,
            Algorithm::Auto => Method::Table(Interpolation::Cubic),
            Algorithm::Goertzel => Method::Goertzel,
            Algorithm::Wavetable => Method::Table(self.interpolation),
            Algorithm::Direct => Method::Direct,
        }
    }
}

/// Which of Stretch, Damping and FM a wave with harmonics is made for. Each of them changes the
/// method, or the harmonics that are kept, so to take one up is a crossfade.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Features {
    pub stretch: bool,
    pub damping: bool,
    pub fm: bool,
}

impl Features {
    #[inline(always)]
    pub fn any(self) -> bool {
        self.stretch | self.damping | self.fm
    }
}

impl BitOr for Features {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            stretch: self.stretch | other.stretch,
            damping: self.damping | other.damping,
            fm: self.fm | other.fm,
        }
    }
}

/// All the choices that can only change by a crossfade.
#[derive(Clone, Debug)]
pub(crate) struct Sound {
    pub timbre: Timbre,
    pub features: Features,
}

impl Sound {
    pub fn new(timbre: Timbre) -> Self {
        Self { timbre, features: Features::default() }
    }

    /// Takes up these features, if the timbre has partials for them to work on.
    pub fn prepare_for(&mut self, features: Features) {
        let has_partials: bool = self.timbre.waveform.has_partials(self.timbre.algorithm);
        self.features = if has_partials { features } else { Features::default() };
    }

    pub fn sounds_like(&self, other: &Self) -> bool {
        self.timbre.sounds_like(&other.timbre) && self.features == other.features
    }
}

/// An algorithm with every choice made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Goertzel,
    Table(Interpolation),
    Direct,
}
