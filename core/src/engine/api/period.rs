//! Lengths that follow the song's tempo.

/// A length of musical time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Period {
    /// Bars of the song's time signature.
    Bars(f64),
    /// Quarter notes.
    Beats(f64),
}
