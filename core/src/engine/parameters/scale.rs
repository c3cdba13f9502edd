//! How a continuous parameter's values lie along its knob.
//!
//! Three words are used for where a parameter stands:
//!
//! - Its *value* is in its own unit, as in [`Settings`](crate::engine::Settings).
//! - Its *travel* runs from 0 to 1 along the knob. Hosts store travels, and routes add to them.
//! - Its *position* is a straight-line function of travel, in a unit that suits the scale: the
//!   value itself, octaves, decibels, or a root of the value. The engine adds and smooths positions.

/// In dB: the bottom of Level's travel, one step under its quietest value.
pub(crate) const SILENCE_DB: f64 = -97.0;

/// A kind of knob, with its range of values.
#[derive(Clone, Copy, Debug)]
pub enum Scale {
    /// Equal travel is an equal difference.
    Linear(f64, f64),
    /// Equal travel is an equal ratio. The position is the base-2 logarithm of the value.
    Log(f64, f64),
    /// From 0 up to this, with travel to the fourth power, which leaves room for small values.
    Steep(f64),
    /// A cube, which is finest near 0 on either side of it.
    Fine(f64, f64),
    /// Silence, then -96 to 0 dB.
    Level,
    /// A line without ends, on which a travel of 1 is worth this much.
    Endless(f64),
}

impl Scale {
    /// The same knob, with its values in a unit that is this many times smaller.
    pub const fn times(self, factor: f64) -> Self {
        match self {
            Self::Linear(least, most) => Self::Linear(factor * least, factor * most),
            Self::Log(least, most) => Self::Log(factor * least, factor * most),
            Self::Steep(most) => Self::Steep(factor * most),
            Self::Fine(least, most) => Self::Fine(factor * least, factor * most),
            Self::Level => Self::Level,
            Self::Endless(span) => Self::Endless(factor * span),
        }
    }

    /// The least value and the greatest.
    pub fn range(self) -> (f64, f64) {
        match self {
            Self::Linear(least, most) | Self::Log(least, most) | Self::Fine(least, most) => {
                (least, most)
            }
            Self::Steep(most) => (0.0, most),
            Self::Level => (f64::NEG_INFINITY, 0.0),
            Self::Endless(_) => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    /// The position of a value, which may lie past the knob's end.
    pub fn position_of(self, value: f64) -> f64 {
        match self {
            Self::Linear(..) | Self::Endless(_) => value,
            Self::Log(..) => value.log2(),
            Self::Steep(_) => value.sqrt().sqrt(),
            Self::Fine(..) => value.cbrt(),
            Self::Level => value.max(SILENCE_DB),
        }
    }

    /// The positions of the knob's two ends.
    pub fn ends(self) -> [f64; 2] {
        let (least, most) = self.range();
        [self.position_of(least), self.position_of(most)]
    }

    /// The distance in position that the whole travel is worth.
    pub fn span(self) -> f64 {
        match self {
            Self::Log(least, most) => (most / least).log2(),
            Self::Endless(span) => span,
            _ => self.ends()[1] - self.ends()[0],
        }
    }

    /// A value out of range, or not a number, is clamped.
    pub fn travel_of(self, value: f64) -> f64 {
        let (least, most) = self.range();
        let value: f64 = value.max(least).min(most);
        match self {
            Self::Log(..) => (value / least).log2() / self.span(),
            Self::Steep(_) => (value / most).sqrt().sqrt(),
            Self::Endless(span) => value / span,
            _ => (self.position_of(value) - self.position_of(least)) / self.span(),
        }
    }

    /// The value at a travel from 0 to 1.
    pub fn value_at(self, travel: f64) -> f64 {
        match self {
            Self::Linear(least, _) => least + travel * self.span(),
            Self::Log(least, _) => least * (travel * self.span()).exp2(),
            Self::Steep(most) => most * travel.powi(4),
            Self::Fine(least, _) => (least.cbrt() + travel * self.span()).powi(3),
            Self::Level if travel * self.span() < 0.5 => f64::NEG_INFINITY,
            Self::Level => (SILENCE_DB + travel * self.span()).max(SILENCE_DB + 1.0),
            Self::Endless(span) => travel * span,
        }
    }
}

/// Decibels as a gain. Anything under -240 dB is 0, which keeps clear of slow subnormal numbers.
pub(crate) fn gain_of(decibels: f64) -> f64 {
    if decibels < -240.0 { 0.0 } else { 10f64.powf(decibels / 20.0) }
}

/// The base-2 logarithm of the gain that one decibel is.
pub(crate) const OCTAVES_PER_DECIBEL: f64 = std::f64::consts::LOG2_10 / 20.0;

/// Like `clamp`, but NaN becomes `least`.
pub(crate) fn within(value: f64, least: f64, most: f64) -> f64 {
    value.max(least).min(most)
}
