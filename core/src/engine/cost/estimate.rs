//! What a note costs to play, worked out from the settings and its pitch alone.
//!
//! Costs are in nanoseconds a sample, on one core of an AMD EPYC with AVX2, in runs of 256. To
//! derive the prices again, run `cargo bench -p sinewright-core --bench cost`. It sets each case's
//! measured time beside this estimate, and each case is named after the price that dominates it.

use super::excursion::{Excursion, Outlook};
use crate::dsp::{
    BANKS, HIGHEST_WHOLE_SIDEBAND, LOWEST_TABLE_HZ, MAX_HARMONICS, Method, STRETCHED_PARTIALS,
    Sound, Waveform, highest_sideband,
};
use crate::engine::api::route::{ROUTES, Route, RouteSource};
use crate::engine::api::settings::{FilterType, MAX_UNISON};
use crate::engine::modulation::ramp::Ramp;
use crate::engine::parameters::Parameter;
use crate::engine::voice::chain::Voice;
use crate::engine::voice::oscillator::SINE2_PARAMETERS;
use crate::engine::voice::pitch::PITCH_OFFSETS;
use crate::engine::voice::shared::copies_of;

/// The prices of the parts of a voice.
mod price {
    /// A voice with its envelope, and each route to it.
    pub const VOICE: f64 = 0.5;
    pub const ROUTE: f64 = 2.2;
    /// One section of the filter on one side, while it stands still and while it moves.
    pub const FILTER: [f64; 2] = [1.9, 3.1];
    /// To pan one unison copy, and to trace its pitch while Detune moves.
    pub const COPY: [f64; 2] = [0.25, 1.2];
    pub const SINE: f64 = 0.3;
    pub const DIRECT_SINE: f64 = 10.5;
    pub const NOISE: f64 = 2.6;
    /// Sine 2 for one copy, while it stands still and while it moves.
    pub const SINE2: [f64; 2] = [3.0, 3.5];
    /// One read of a table, at a steady pitch and at a moving one.
    pub const TABLE: [f64; 2] = [0.8, 1.4];
    /// Each further table or frame that a sweep passes through.
    pub const LAYER: f64 = 1.0;
    /// To seed a sum of harmonics, and each harmonic in it: plain, damped, or fading.
    pub const SUM: f64 = 2.5;
    pub const HARMONIC: f64 = 0.085;
    pub const DAMPED_HARMONIC: f64 = 0.12;
    pub const FADING_HARMONIC: f64 = 0.3;
    /// A stretched partial: steady, damped, with a moving phase, with both, and as Stretch moves.
    pub const PARTIAL: [f64; 5] = [0.21, 0.3, 0.55, 1.05, 2.8];
    /// A pair of summed sidebands, while it stands still and while it moves.
    pub const SIDEBANDS: [f64; 2] = [0.3, 1.5];
}

/// The share of real time that the voices may take. Stolen voices take as much again while they
/// fade out, and so does the old sound during a crossfade.
const SHARE_OF_REAL_TIME: f64 = 0.36;

/// In Hz: no harmonic is played above this.
const CEILING_HZ: f64 = 22_050.0;

/// The most that all notes together may cost.
pub(crate) fn allowance(sample_rate: f64) -> f64 {
    SHARE_OF_REAL_TIME * 1e9 / sample_rate
}

/// How much of each note is played.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Detail {
    pub copies: usize,
    pub partials: f64,
}

impl Detail {
    pub const FULL: Self = Self { copies: MAX_UNISON, partials: MAX_HARMONICS as f64 };
}

/// The lowest and highest octaves from 440 Hz that a note's key, bend and own routes take it to.
type Compass = [f64; 2];

/// The cost of one unison copy of one sound.
#[derive(Clone, Copy, Debug, Default)]
struct CopyCost {
    fixed: f64,
    per_partial: f64,
    /// What each harmonic adds on keys so low that a table gives way to a sum.
    per_low_harmonic: f64,
    most_partials: f64,
    /// Partial `n` lies at `n` to this power times the pitch, or higher.
    exponent: f64,
    /// What summed sidebands add, on keys where they do not all fit below Nyquist.
    sidebands: f64,
    /// No copy costs less. This keeps the banks of partials from running out.
    least: f64,
}

/// The cost of a note of any pitch under one outlook.
#[derive(Debug)]
pub(crate) struct Estimate {
    per_note: f64,
    pub copies: usize,
    routes: [Route; ROUTES],
    /// For the sound that is wanted, and for those that are still to fade out.
    sounds: [Option<CopyCost>; 4],
    /// The octaves from 1 Hz that key 69 can reach, either way.
    pitch: Excursion,
    /// Sidebands reach this ratio above the pitch, and this many hertz further.
    sideband_reach: [f64; 2],
    sample_rate: f64,
}

impl Estimate {
    pub fn new(outlook: Outlook, wanted: &Sound) -> Self {
        let (Outlook { settings, shared, .. }, of) =
            (outlook, |it: Parameter| outlook.excursion(it));
        let (pitch, copies) = (pitch_excursion(outlook), copies_of(settings));
        let sweeps = || {
            of(Parameter::Cutoff).moves()
                || of(Parameter::Resonance).moves()
                || pitch.moves() && settings.key_track > 0.0
        };
        let types = shared.filter.choices().chain([&settings.filter]);
        let sections: usize = types.map(|kind: &FilterType| kind.sections()).max().unwrap_or(0);
        let routes: usize = settings.routes.iter().filter(|it: &&Route| it.is_on()).count();
        let filter: f64 = price::FILTER[usize::from(sections > 0 && sweeps())]
            * (sections * copies.min(2)) as f64;

        let orders = highest_sideband(of(Parameter::Fm).most as f32) as f64 + 1.0;
        let offset: Excursion = of(Parameter::Sine2Offset);
        let offset_hz: f64 = offset.most.max(-offset.least).powi(3);
        let others = shared
            .sound
            .choices()
            .filter(|it: &&Sound| !outlook.is_abrupt && !it.sounds_like(wanted));
        let mut sounds =
            [wanted].into_iter().chain(others).map(|it: &Sound| copy_cost(outlook, it, pitch));
        Self {
            per_note: price::VOICE + price::ROUTE * routes as f64 + filter,
            copies,
            routes: settings.routes,
            sounds: std::array::from_fn(|_| sounds.next()),
            pitch,
            sideband_reach: [1.0 + orders * of(Parameter::Sine2Ratio).most, orders * offset_hz],
            sample_rate: shared.at.sample_rate,
        }
    }

    pub fn note(&self, voice: &Voice, now: u64, detail: Detail) -> f64 {
        let ends = |ramp: &Ramp| [ramp.at(now).min(ramp.target()), ramp.at(now).max(ramp.target())];
        let (key, bend) = (ends(&voice.pitch.key), ends(&voice.pitch.bend));
        let is_fixed =
            |it: &&Route| it.source.needs_a_note() && Parameter::Pitch == it.target.into();
        let travel =
            |it: &Route| it.amount * voice.modulation.source_levels[it.source as usize].target();
        let routed: f64 = self.routes.iter().filter(is_fixed).map(travel).sum::<f64>()
            * Parameter::Pitch.scale().span();
        self.within([0, 1].map(|end: usize| key[end] + bend[end] + routed), detail)
    }

    fn within(&self, [lowest, highest]: Compass, detail: Detail) -> f64 {
        let (low_hz, high_hz) =
            ((lowest + self.pitch.least).exp2(), (highest + self.pitch.most).exp2());
        let top_sideband: f64 = high_hz * self.sideband_reach[0] + self.sideband_reach[1];
        let sums_sidebands: bool =
            top_sideband > 0.97 * f64::from(HIGHEST_WHOLE_SIDEBAND) * self.sample_rate;
        let copy = |cost: &CopyCost| {
            let fitting: f64 =
                (CEILING_HZ.min(self.sample_rate / 2.0) / low_hz).powf(cost.exponent.recip());
            let partials: f64 = fitting.min(cost.most_partials).min(detail.partials).max(1.0);
            let summed: f64 = if low_hz < LOWEST_TABLE_HZ && partials > CEILING_HZ / LOWEST_TABLE_HZ
            {
                cost.per_low_harmonic
            } else {
                0.0
            };
            let sidebands: f64 = if sums_sidebands { cost.sidebands } else { 0.0 };
            (cost.fixed + (cost.per_partial + summed) * partials + sidebands).max(cost.least)
        };
        let dearest: f64 = self.sounds.iter().flatten().map(copy).fold(0.0, f64::max);
        self.per_note + self.copies.min(detail.copies) as f64 * dearest
    }

    /// No note of any pitch costs more.
    pub fn dearest_note(&self) -> f64 {
        self.within([-100.0, 100.0], Detail::FULL)
    }
}

/// Frequency, with routes to the pitch, vibrato and glide.
fn pitch_excursion(outlook: Outlook) -> Excursion {
    let settings = outlook.settings;
    let mut pitch: Excursion = outlook.excursion(Parameter::Frequency);
    for (parameter, unit) in PITCH_OFFSETS {
        let Excursion { least, most, per_run } = outlook.excursion(parameter);
        pitch = Excursion {
            least: pitch.least + least * unit,
            most: pitch.most + most * unit,
            per_run: pitch.per_run + per_run * unit,
        };
    }
    let wheel: f64 = outlook.extremes.wheel * outlook.excursion(Parameter::WheelVibrato).most;
    let vibrato: f64 = (outlook.excursion(Parameter::Vibrato).most.powi(4) + wheel) / 12.0;
    // A glide, or a change of Detune, moves the pitch too little in one run to cross many bands.
    let drifts: bool = settings.glide > 0.0 || outlook.excursion(Parameter::Detune).moves();
    let swept: f64 =
        vibrato * outlook.source_speed(RouteSource::Lfo) + if drifts { 0.01 } else { 0.0 };
    Excursion {
        least: pitch.least - vibrato,
        most: pitch.most + vibrato,
        per_run: pitch.per_run + swept,
    }
}

fn copy_cost(outlook: Outlook, sound: &Sound, pitch: Excursion) -> CopyCost {
    let (Outlook { settings, shared, modulated_per_note, .. }, of) =
        (outlook, |it: Parameter| outlook.excursion(it));
    let (Sound { timbre, features }, method) = (sound, sound.timbre.method());
    let table: f64 = price::TABLE[usize::from(pitch.moves())];
    let mut cost = CopyCost { exponent: 1.0, most_partials: 1.0, ..CopyCost::default() };
    cost.fixed = price::COPY[usize::from(of(Parameter::Detune).moves())];

    // Under Ring the wave is made twice: once as it is, and once multiplied by Sine 2.
    let (ring, fm) = (of(Parameter::Ring), of(Parameter::Fm));
    let passes: f64 = if ring.stays_at(0.0) || ring.stays_at(1.0) { 1.0 } else { 2.0 };
    let has_sine2: bool = settings.hears_sine2()
        || (shared.matrix.altered | shared.matrix.routed | modulated_per_note)
            .meets(SINE2_PARAMETERS);
    if has_sine2 {
        let moves = usize::from(
            pitch.moves() || SINE2_PARAMETERS.iter().any(|it: Parameter| of(it).moves()),
        );
        cost.fixed += passes * price::SINE2[moves];
        if (fm.most > 0.0 || ring.most > 0.0) && method != Method::Direct {
            let orders = highest_sideband(fm.most as f32) as f64 + 1.0;
            cost.sidebands = passes * (price::SINE2[moves] + orders * price::SIDEBANDS[moves]);
        }
    }
    if !timbre.waveform.has_harmonics() {
        cost.fixed += passes
            * match (timbre.waveform, method) {
                (Waveform::Sine, Method::Goertzel) => price::SINE,
                (Waveform::Sine, Method::Table(_)) => table,
                (Waveform::Sine, Method::Direct) => price::DIRECT_SINE,
                _ => price::NOISE,
            };
        return cost;
    }

    // A wave is a sum of layers: frames of a table, or the two saws of a pulse.
    let morph: f64 = settings.lfo_morph / 2.0 * outlook.source_speed(RouteSource::Lfo);
    let (position, width) = (of(Parameter::Position), of(Parameter::Width));
    let (frames, harmonics, series) = match timbre.waveform {
        Waveform::Custom => {
            let (count, speed) = (timbre.custom.frame_count() as f64, position.per_run + morph);
            let is_on_a_frame: bool =
                speed == 0.0 && (position.stays_at(0.0) || position.stays_at(1.0));
            let frames: f64 = if is_on_a_frame { 1.0 } else { (2.0 + speed * count).min(count) };
            (
                frames,
                timbre.custom.most_harmonics(),
                if timbre.custom.has_cosines() { 2.0 } else { 1.0 },
            )
        }
        Waveform::Square if morph > 0.0 || !width.stays_at(0.5) => (2.0, MAX_HARMONICS, 1.0),
        _ => (1.0, MAX_HARMONICS, 1.0),
    };
    let (layers, highest) = (passes * frames, of(Parameter::Harmonics));
    cost.most_partials = highest.most.exp2().ceil().min(harmonics as f64);
    cost.sidebands *= 1.0 + frames / 32.0;

    // Sums and table reads skip the tiles in which a layer is silent, as most are in a fast scan.
    let heard_layers: f64 = layers.min(2.0 * passes + layers / 8.0);
    let closing: f64 =
        settings.env_harmonics * highest.most * outlook.source_speed(RouteSource::Env1);
    let reach_moves: f64 = if features.fm && fm.moves() { 1.0 } else { 0.0 };
    let swept_octaves: f64 = pitch.per_run + highest.per_run + closing + reach_moves;
    let fading_share: f64 = 1.0 - 0.9 * (-swept_octaves).exp2();
    let summed = |whole: f64| {
        heard_layers * series * (whole + fading_share * (price::FADING_HARMONIC - whole))
    };
    if features.stretch {
        let stretch: Excursion = of(Parameter::Stretch);
        let phase_moves: bool = pitch.moves()
            || fm.most > 0.0
            || swept_octaves > 0.0
            || width.moves()
            || morph > 0.0
            || of(Parameter::Damping).moves();
        let motion: usize = if stretch.moves() {
            4
        } else {
            2 * usize::from(phase_moves) + usize::from(features.damping)
        };
        cost.fixed += layers * (price::SUM + price::PARTIAL[motion]);
        let is_hollow: bool =
            frames == 1.0 && matches!(timbre.waveform, Waveform::Square | Waveform::Triangle);
        cost.per_partial = layers * price::PARTIAL[motion] * if is_hollow { 0.6 } else { 1.0 };
        cost.most_partials = cost.most_partials.min(STRETCHED_PARTIALS as f64);
        cost.exponent = 1.0 + stretch.least.powi(3);
        cost.least = allowance(shared.at.sample_rate) / (BANKS / 2) as f64;
    } else if features.damping || method == Method::Goertzel {
        cost.fixed += heard_layers * price::SUM + layers * price::LAYER;
        cost.per_partial =
            summed(if features.damping { price::DAMPED_HARMONIC } else { price::HARMONIC });
    } else {
        // There are four bands to the octave, each with a table of its own.
        let bands: f64 =
            if method == Method::Direct { 1.0 } else { (1.2 + 4.0 * swept_octaves).min(44.0) };
        let tables: f64 = layers * bands;
        cost.fixed += table * tables.min(4.0 * passes) + price::LAYER * (tables - 1.0).max(0.0);
        if timbre.waveform == Waveform::Custom && timbre.custom.has_coarse_bands() {
            cost.per_low_harmonic = bands.min(2.0) * summed(price::HARMONIC);
        }
    }
    cost
}
