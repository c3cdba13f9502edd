//! A recorded note as sines and noise: what Resynth plays.

mod analysis;
mod coding;
mod error;
mod outline;
pub(super) mod player;
pub(super) mod timeline;
mod tracks;

use std::sync::Arc;

pub use analysis::root::RootOrigin;
pub use error::RecordingError;
use outline::Outlines;
use timeline::{STRIDES_PER_SECOND, frame_at};
use tracks::{Frame, Tracks};

use super::phase::carriers::{MOST_PARTIALS, PerPartial};

/// One recorded note, as up to 128 sines and some noise. It holds no audio, and is cheap to clone.
///
/// [`Engine::set_recordings`](crate::engine::Engine::set_recordings) plays it.
#[derive(Clone)]
pub struct Recording {
    bytes: Arc<[u8]>,
    tracks: Arc<Tracks>,
    of_root: Arc<OfRoot>,
}

/// The root, and what follows from it.
struct OfRoot {
    key: f64,
    hz: f64,
    /// From the root to each partial's centre.
    ratios: PerPartial,
    octaves: PerPartial<f64>,
    outlines: Outlines,
}

impl Recording {
    /// Only this much of a sound is analysed.
    pub const MAX_SECONDS: f64 = timeline::MAX_SECONDS;

    /// How many recordings an engine plays from.
    pub const MAX_ZONES: usize = 16;

    /// Analyses one channel of a note, at a sample rate from 1 to 768 kHz, and finds its root. Silence
    /// before the onset is cut, and the peak becomes 1.
    ///
    /// This takes about a tenth of the sound's own length, so keep it off an audio thread.
    pub fn analyse(samples: &[f32], sample_rate: f64) -> Result<Self, RecordingError> {
        Self::analyse_with(samples, sample_rate, None, &mut |_| true)
            .map(|(recording, _)| recording)
    }

    /// The same, and also says how the root was found. `hint` is the key that a file's tag or name gives,
    /// which settles a doubt. `progress` is given shares from 0 to 1, and cancels by returning `false`.
    pub fn analyse_with(
        samples: &[f32],
        sample_rate: f64,
        hint: Option<u8>,
        progress: &mut dyn FnMut(f32) -> bool,
    ) -> Result<(Self, RootOrigin), RecordingError> {
        let (tracks, (root, origin)) = analysis::analyse(samples, sample_rate, hint, progress)?;
        // It is played from its stored form, so it sounds the same now as when it is loaded again. The
        // root is kept to a tenth of a cent, so that text can hold it exactly.
        Ok((Self::from_bytes(&coding::encode(&tracks), (root * 1e3).round() / 1e3)?, origin))
    }

    /// The recording that [`bytes`](Self::bytes) came from, in this release or an earlier one.
    pub fn from_bytes(bytes: &[u8], root: f64) -> Result<Self, RecordingError> {
        let tracks: Tracks = coding::decode(bytes)?;
        Ok(Self {
            bytes: bytes.into(),
            of_root: OfRoot::new(&tracks, root).into(),
            tracks: tracks.into(),
        })
    }

    /// The stored form, without the root. Deflate shrinks it to at most about 40 kB a second.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The key that plays it exactly as it was recorded. 69 is 440 Hz, and 69.5 is 50 cents higher.
    pub fn root(&self) -> f64 {
        self.of_root.key
    }

    /// The same recording with another root, which is brought within 0 to 127.
    pub fn with_root(&self, key: f64) -> Self {
        Self { of_root: OfRoot::new(&self.tracks, key).into(), ..self.clone() }
    }

    /// How long it lasts at its own speed.
    pub fn seconds(&self) -> f64 {
        self.strides() / STRIDES_PER_SECOND
    }

    /// How many sines it has.
    pub fn partials(&self) -> usize {
        self.tracks.count()
    }

    /// Each sine's frequency in hertz and its amplitude, this many seconds in. The strongest over the
    /// whole note comes first.
    pub fn partials_at(&self, seconds: f64) -> impl Iterator<Item = (f32, f32)> {
        let (index, share) = frame_at(seconds.max(0.0).min(self.seconds()) * STRIDES_PER_SECOND);
        let Frame { hz, envelopes: [real, imaginary], .. } =
            &self.tracks.frames[index + usize::from(share > 0.5)];
        (0..self.partials()).map(|n: usize| (hz[n], real[n].hypot(imaginary[n])))
    }

    /// The place of its end.
    pub(crate) fn strides(&self) -> f64 {
        self.tracks.strides() as f64
    }

    pub(crate) fn root_hz(&self) -> f64 {
        self.of_root.hz
    }
}

impl OfRoot {
    fn new(tracks: &Tracks, key: f64) -> Self {
        let key: f64 = if key.is_nan() { 60.0 } else { key.clamp(0.0, 127.0) };
        let (hz, centres) = (440.0 * ((key - 69.0) / 12.0).exp2(), &tracks.frequencies.centres);
        let exact: [f64; MOST_PARTIALS] = std::array::from_fn(|n: usize| {
            centres.get(n).map_or(1.0, |&it: &f32| f64::from(it) / hz)
        });
        let ratios: PerPartial = exact.map(|ratio: f64| ratio as f32);
        Self {
            key,
            hz,
            ratios,
            octaves: exact.map(f64::log2),
            outlines: Outlines::new(tracks, &ratios),
        }
    }
}

impl PartialEq for Recording {
    fn eq(&self, other: &Self) -> bool {
        self.root() == other.root()
            && (Arc::ptr_eq(&self.bytes, &other.bytes) || self.bytes == other.bytes)
    }
}

impl std::fmt::Debug for Recording {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Recording");
        fields.field("root", &self.root()).field("seconds", &self.seconds());
        fields.field("partials", &self.partials()).finish_non_exhaustive()
    }
}
