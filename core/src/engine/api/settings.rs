//! The instrument's controls, as plain numbers in their own units.

use super::effects::Effects;
use super::period::Period;
use super::route::{ALL_ROUTES, FREE_ROUTES, FreeRoute, ROUTES, Route};
use super::sources::{NoiseColour, Osc2, Resynth, SpreadMode};
use super::voice_lfo::VoiceLfo;
use crate::dsp::{Algorithm, Interpolation, MAX_HARMONICS, Waveform};

/// The most notes that can sound at once.
pub const MAX_VOICES: usize = 256;

/// The most copies that Unison can make of a note.
pub const MAX_UNISON: usize = 16;

/// How many channels the engine plays to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// One, in which Pan and Spread have no meaning.
    Mono,
    /// Left and right.
    Stereo,
}

/// How keys are played.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// A voice for each key.
    #[default]
    Poly,
    /// One voice, on the last key held. Each key restarts the envelope.
    Mono,
    /// As Mono, but overlapping keys share one envelope, and only they glide.
    Legato,
    /// One voice that sounds without notes and ignores them.
    Drone,
}

/// What happens when a key is struck while it still sounds on the same channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Restrike {
    /// The new note carries on in the old one's phase, and the strike never makes the key quieter.
    #[default]
    Join,
    /// The two notes add as they fall, and can cancel each other.
    Overlap,
}

/// The shape of the built-in LFO.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LfoShape {
    /// A sine.
    #[default]
    Sine,
    /// A triangle.
    Triangle,
    /// A rising saw.
    Saw,
    /// A square.
    Square,
    /// A new random level each cycle.
    Random,
}

/// What the filter lets through. The numbers are slopes in dB an octave.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FilterType {
    /// Everything, at no cost.
    #[default]
    Off,
    /// A two-pole low-pass.
    Low12,
    /// A four-pole low-pass.
    Low24,
    /// A two-pole band-pass that peaks at 0 dB.
    Band,
    /// A two-pole high-pass.
    High12,
    /// A four-pole high-pass.
    High24,
    /// All that Band does not.
    Notch,
}

/// Everything that a player can set. Amounts run from 0 to 1 and times are in seconds.
///
/// Start from the default and assign to its fields. The engine clamps what is out of range.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// In Hz: the drone's pitch, or else that of key 69.
    pub frequency: f64,
    /// In dB, up to 0: the peak of one centred, full-velocity sine. May be negative infinity.
    pub level: f64,
    /// What each voice plays.
    pub waveform: Waveform,
    /// How it is made.
    pub algorithm: Algorithm,
    /// How tables are read under [`Algorithm::Wavetable`].
    pub interpolation: Interpolation,
    /// How keys are played.
    pub mode: Mode,
    /// The highest harmonic, from 1 to 2048.
    pub harmonics: f64,
    /// Square's pulse width, from 0.01 to 0.99.
    pub width: f64,
    /// Where Custom stands among its frames.
    pub position: f64,
    /// In cycles: where a note or the drone starts.
    pub phase: f64,
    /// The time to rise to full level.
    pub attack: f64,
    /// The time to fall from there to the sustain level.
    pub decay: f64,
    /// The level of a held note.
    pub sustain: f64,
    /// The time to fall to silence.
    pub release: f64,
    /// How far velocity sets loudness.
    pub velocity: f64,
    /// How far the highest harmonic comes down as the envelope falls.
    pub env_harmonics: f64,
    /// How many notes can sound at once, up to 256. A sound that costs too much gets fewer, but
    /// never fewer than 8 for that reason.
    pub voices: usize,
    /// The time to slide from one key's pitch to the next.
    pub glide: f64,
    /// In semitones: the reach of pitch bend.
    pub bend_range: f64,
    /// Whether channels 2 to 16 are the members of an MPE zone, until RPN 6 says otherwise.
    pub mpe: bool,
    /// How many copies of each note sound.
    pub unison: usize,
    /// In cents: how far the outermost copies are tuned either way.
    pub detune: f64,
    /// How far the outermost copies are panned either way.
    pub spread: f64,
    /// From -1 for left to 1 for right.
    pub pan: f64,
    /// Whether the drone sounds only while the song plays.
    pub with_transport: bool,
    /// The drone's period, in place of its frequency.
    pub sync: Option<Period>,
    /// Whether the drone lies between 0 and its level.
    pub unipolar: bool,
    /// The MIDI controller, 0 to 119, as which the drone's shape is sent.
    pub cc_out: Option<u8>,
    /// The LFO's shape.
    pub lfo_shape: LfoShape,
    /// In Hz: the LFO's rate.
    pub lfo_rate: f64,
    /// The LFO's period, in place of its rate.
    pub lfo_sync: Option<Period>,
    /// In semitones: how far the LFO moves pitch either way.
    pub vibrato: f64,
    /// How far the LFO turns the level down.
    pub tremolo: f64,
    /// How far the LFO moves width and position. At 1 it spans their whole range.
    pub lfo_morph: f64,
    /// From -0.5 to 1: partial `n` lies at `n^(1 + stretch)` times the pitch.
    pub stretch: f64,
    /// In dB a second, up to 200: a partial at `r` times the pitch loses `r - 1` times this.
    pub damping: f64,
    /// Sine 2 runs at this many times the pitch, up to 32, plus its offset.
    pub sine2_ratio: f64,
    /// In Hz, up to 20,000 either way.
    pub sine2_offset: f64,
    /// Sine 2's share of the sound.
    pub sine2_mix: f64,
    /// In radians, up to 16: how far Sine 2 moves the oscillator's phase.
    pub fm: f64,
    /// The share of the oscillator that is multiplied by Sine 2.
    pub ring: f64,
    /// What each voice's filter lets through.
    pub filter: FilterType,
    /// In Hz, from 20 to 20,000.
    pub cutoff: f64,
    /// From a Butterworth response at 0 to a peak of 24 dB at 1.
    pub resonance: f64,
    /// How far the cutoff follows the pitch, about middle C.
    pub key_track: f64,
    /// As `attack`, for the second envelope, which is heard only through routes.
    pub env2_attack: f64,
    /// As `decay`.
    pub env2_decay: f64,
    /// As `sustain`.
    pub env2_sustain: f64,
    /// As `release`.
    pub env2_release: f64,
    /// How far velocity scales the second envelope.
    pub env2_velocity: f64,
    /// Modulation for each voice on its own. Routes to one target add.
    pub routes: [Route; ROUTES],
    /// Whether each channel obeys its controllers for volume, pan and expression.
    pub channel_mix: bool,
    /// In semitones, up to 48 either way: moves the whole voice.
    pub transpose: f64,
    /// The same in cents, up to 100 either way.
    pub tune: f64,
    /// What happens in Poly when a key is struck while it still sounds.
    pub restrike: Restrike,
    /// In semitones, up to 2: the vibrato that the mod wheel adds by itself.
    pub wheel_vibrato: f64,
    /// How far a note's brightness moves `harmonics` and `position` by itself.
    pub brightness_depth: f64,
    /// The amplitude of Osc 1 with its Sine 2. The fields above that describe an oscillator are Osc 1's.
    pub osc1_level: f64,
    /// In cycles: how far at random each copy of each note starts from its phase, in both oscillators.
    pub random_phase: f64,
    /// How both oscillators' copies are placed between left and right.
    pub spread_mode: SpreadMode,
    /// The second oscillator.
    pub osc2: Osc2,
    /// The amplitude of the noise layer.
    pub noise_level: f64,
    /// The spectrum of the noise layer.
    pub noise_colour: NoiseColour,
    /// In dB, up to 36: how hard the filter is saturated. At 0 it is linear.
    pub filter_drive: f64,
    /// An LFO for each voice, which is heard only through routes.
    pub lfo2: VoiceLfo,
    /// Another such LFO.
    pub lfo3: VoiceLfo,
    /// Four controls that are heard only through routes.
    pub macros: [f64; 4],
    /// Routes 7 to 24.
    pub free_routes: [FreeRoute; FREE_ROUTES],
    /// What the sum of all voices passes through, unless it is a control signal.
    pub effects: Effects,
    /// How recordings are played.
    pub resynth: Resynth,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            frequency: 440.0,
            level: -12.0,
            waveform: Waveform::Sine,
            algorithm: Algorithm::Auto,
            interpolation: Interpolation::Cubic,
            mode: Mode::Poly,
            harmonics: MAX_HARMONICS as f64,
            width: 0.5,
            position: 0.0,
            phase: 0.0,
            attack: 0.005,
            decay: 0.2,
            sustain: 1.0,
            release: 0.05,
            velocity: 1.0,
            env_harmonics: 0.0,
            voices: 64,
            glide: 0.0,
            bend_range: 2.0,
            mpe: false,
            unison: 1,
            detune: 15.0,
            spread: 1.0,
            pan: 0.0,
            with_transport: false,
            sync: None,
            unipolar: false,
            cc_out: None,
            lfo_shape: LfoShape::Sine,
            lfo_rate: 5.0,
            lfo_sync: None,
            vibrato: 0.0,
            tremolo: 0.0,
            lfo_morph: 0.0,
            stretch: 0.0,
            damping: 0.0,
            sine2_ratio: 1.0,
            sine2_offset: 0.0,
            sine2_mix: 0.0,
            fm: 0.0,
            ring: 0.0,
            filter: FilterType::Off,
            cutoff: 2000.0,
            resonance: 0.0,
            key_track: 0.0,
            env2_attack: 0.0,
            env2_decay: 0.3,
            env2_sustain: 0.0,
            env2_release: 0.3,
            env2_velocity: 0.0,
            routes: Default::default(),
            channel_mix: false,
            transpose: 0.0,
            tune: 0.0,
            restrike: Restrike::Join,
            wheel_vibrato: 0.5,
            brightness_depth: 1.0,
            osc1_level: 1.0,
            random_phase: 0.0,
            spread_mode: SpreadMode::Fan,
            osc2: Osc2::default(),
            noise_level: 0.0,
            noise_colour: NoiseColour::White,
            filter_drive: 0.0,
            lfo2: VoiceLfo::default(),
            lfo3: VoiceLfo::default(),
            macros: [0.0; 4],
            free_routes: Default::default(),
            effects: Effects::default(),
            resynth: Resynth::default(),
        }
    }
}

impl Settings {
    /// Whether the drone is a control signal, which has one exact shape and so no unison
    /// and no effects.
    pub fn is_control_signal(&self) -> bool {
        self.mode == Mode::Drone && (self.unipolar || self.sync.is_some())
    }

    /// How many notes Mode and Voices let sound at once.
    pub fn polyphony(&self) -> usize {
        if self.mode == Mode::Poly { self.voices.clamp(1, MAX_VOICES) } else { 1 }
    }

    /// Routes 1 to 24.
    #[doc(hidden)]
    pub fn all_routes(&self) -> [FreeRoute; ALL_ROUTES] {
        std::array::from_fn(|slot: usize| match slot.checked_sub(ROUTES) {
            None => self.routes[slot].into(),
            Some(index) => self.free_routes[index],
        })
    }

    /// LFO 2 and LFO 3.
    #[doc(hidden)]
    pub fn voice_lfos(&self) -> [&VoiceLfo; 2] {
        [&self.lfo2, &self.lfo3]
    }
}
