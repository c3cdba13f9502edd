//! Why there is no recording.

/// Why samples could not be analysed, or bytes could not be read. It displays as a clause, such as
/// "it is silent".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RecordingError {
    /// The sample rate is not from 1 to 768 kHz.
    SampleRate,
    /// A sample is infinite, or is not a number.
    NotFinite,
    /// The sound lasts less than 5 ms.
    TooShort,
    /// Nothing can be heard.
    Silent,
    /// The caller cancelled the analysis.
    Cancelled,
    /// The bytes are not a recording's.
    Damaged,
    /// The bytes are from a later release.
    Newer,
}

impl std::fmt::Display for RecordingError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::SampleRate => "its sample rate is not from 1 to 768 kHz",
            Self::NotFinite => "some of its samples are not numbers",
            Self::TooShort => "it is shorter than 5 ms",
            Self::Silent => "it is silent",
            Self::Cancelled => "its analysis was cancelled",
            Self::Damaged => "its analysis is damaged",
            Self::Newer => "its analysis is from a newer Sinewright",
        })
    }
}

impl std::error::Error for RecordingError {}
