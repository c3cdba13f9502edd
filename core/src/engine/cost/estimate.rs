//! What a note costs to play, worked out from the settings and its pitch alone.
//!
//! Costs are in nanoseconds a sample, on one core of an AMD EPYC with AVX2, in runs of 256. To
//! derive the prices again, run `cargo bench -p sinewright-core --bench cost`. It sets each case's
//! measured time beside this estimate, and each case is named after the price that dominates it.

use super::excursion::{Excursion, Outlook};
use crate::dsp::{
    BANKS, FAINT_SHARE_OF_CEILING, HIGHEST_WHOLE_SIDEBAND, LOWEST_TABLE_HZ, LossSeries,
    MAX_HARMONICS, Method, NoiseLayerShaping, Recording, STRETCHED_PARTIALS,
    SYNCED_HARMONICS_PER_CYCLE, Sound, Waveform, highest_sideband,
};
use crate::engine::api::route::RouteSource;
use crate::engine::api::settings::{FilterType, MAX_UNISON};
use crate::engine::modulation::matrix::{GLOBAL, NOTE_ON};
use crate::engine::modulation::ramp::Ramp;
use crate::engine::parameters::Parameter;
use crate::engine::parameters::scale::OCTAVES_PER_DECIBEL;
use crate::engine::voice::chain::Voice;
use crate::engine::voice::oscillator_controls::SINE2_PARAMETERS;
use crate::engine::voice::pitch::{OSC2_OFFSETS, PITCH_OFFSETS};
use crate::engine::voice::shared::Osc;

/// The prices of the parts of a voice.
mod price {
    /// A voice with its envelope, and each route to it.
    pub const VOICE: f64 = 0.5;
    pub const ROUTE: f64 = 2.2;
    /// LFO 2 or LFO 3.
    pub const VOICE_LFO: f64 = 2.5;
    /// Filter Drive on one side.
    pub const DRIVE: f64 = 16.0;
    /// Each tap of the filter that keeps the noise layer under 24 kHz.
    pub const NOISE_TAP: f64 = 0.04;
    /// Resynth with its noise, and each of its partials: as they are, and with formants kept.
    pub const RESYNTH: f64 = 7.0;
    pub const RECORDED_PARTIAL: [f64; 2] = [0.06, 0.16];
    /// To place an edge of a hard-synced wave as it moves, and a harmonic of a hard-synced sine.
    pub const MOVING_EDGE: f64 = 1.2;
    pub const SYNCED_HARMONIC: f64 = 0.9;
    /// One section of the filter on one side, while it stands still and while it moves.
    pub const FILTER: [f64; 2] = [1.5, 2.6];
    /// To pan one unison copy, and what Detune or Spread adds while it moves.
    pub const COPY: [f64; 2] = [0.25, 0.95];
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
    pub const PARTIAL: [f64; 5] = [0.17, 0.24, 0.55, 1.05, 2.8];
    /// Each grid of stretched partials that move together, and each partial in it.
    pub const GRID: f64 = 8.0;
    pub const GRIDDED_PARTIAL: f64 = 0.03;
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
    /// What grids cost in place of that, for all partials and for each, if they can be used.
    gridded: Option<[f64; 2]>,
    /// What each harmonic adds on keys so low that a table gives way to a sum.
    per_low_harmonic: f64,
    most_partials: f64,
    /// Partial `n` lies at `n` to this power times the pitch, or higher.
    exponent: f64,
    /// What summed sidebands add, on keys where they do not all fit below Nyquist.
    sidebands: f64,
    /// What a hard-synced wave adds on keys where its edges are summed, and its ratio.
    summed_edges: [f64; 2],
    /// No copy costs less. This keeps the banks of partials from running out.
    least: f64,
}

/// The cost of one oscillator's copies.
#[derive(Debug, Default)]
struct OscillatorCost {
    /// 0 for an oscillator that is not heard.
    copies: usize,
    /// For the sound that is wanted, and for those that are still to fade out.
    sounds: [Option<CopyCost>; 4],
    /// The octaves from 1 Hz that key 69 can reach, either way.
    pitch: [f64; 2],
}

/// The cost of a note of any pitch under one outlook.
#[derive(Debug)]
pub(crate) struct Estimate {
    per_note: f64,
    oscillators: [OscillatorCost; 2],
    /// The octaves that each source which is fixed for a note adds to its pitch, when at 1.
    fixed_pitch_routes: [(RouteSource, f64); 3],
    /// Sidebands reach this ratio above the pitch, and this many hertz further.
    sideband_reach: [f64; 2],
    sample_rate: f64,
}

impl Estimate {
    pub fn new(outlook: Outlook, wanted: &[Sound; 2]) -> Self {
        let (Outlook { routing, shared, .. }, of) =
            (outlook, |it: Parameter| outlook.excursion(it));
        let pitch: Excursion = pitch_excursion(outlook);
        let oscillators =
            Osc::BOTH.map(|osc: Osc| oscillator_cost(outlook, osc, &wanted[osc], pitch));
        let sides: usize =
            oscillators.iter().map(|it: &OscillatorCost| it.copies).fold(1, usize::max).min(2);

        let routes: usize =
            routing.iter().filter(|(_, it)| !(GLOBAL | NOTE_ON).contains(it.target)).count();
        let lfos: usize =
            RouteSource::VOICE_LFOS.iter().filter(|&&it| routing.listens_to(it)).count();
        let noise: f64 = match outlook.uses(Parameter::NoiseLevel) {
            true => {
                price::NOISE + price::NOISE_TAP * NoiseLayerShaping::taps_at(shared.at.sample_rate)
            }
            false => 0.0,
        };
        let octaves_of = |source: RouteSource| {
            let fixed = routing.iter().filter(|&(slot, it)| {
                it.source == source && outlook.is_fixed_by_the_note(slot, it)
            });
            (source, fixed.map(|(_, it)| it.amount * Parameter::Pitch.scale().span()).sum())
        };
        let orders = highest_sideband(of(Parameter::Fm).most as f32) as f64 + 1.0;
        let offset: Excursion = of(Parameter::Sine2Offset);
        let offset_hz: f64 = offset.most.max(-offset.least).powi(3);
        Self {
            per_note: price::VOICE
                + price::ROUTE * routes as f64
                + price::VOICE_LFO * lfos as f64
                + noise
                + resynth_cost(outlook)
                + filter_cost(outlook, pitch) * sides as f64,
            oscillators,
            fixed_pitch_routes: [RouteSource::Velocity, RouteSource::Key, RouteSource::Random]
                .map(octaves_of),
            sideband_reach: [1.0 + orders * of(Parameter::Sine2Ratio).most, orders * offset_hz],
            sample_rate: shared.at.sample_rate,
        }
    }

    /// The copies of the oscillator that has more.
    pub fn most_copies(&self) -> usize {
        self.oscillators[Osc::One].copies.max(self.oscillators[Osc::Two].copies).max(1)
    }

    pub fn note(&self, voice: &Voice, now: u64, detail: Detail) -> f64 {
        let ends = |ramp: &Ramp| [ramp.at(now).min(ramp.target()), ramp.at(now).max(ramp.target())];
        let (key, bend) = (ends(&voice.pitch.key), ends(&voice.pitch.bend));
        let level = |source: RouteSource| voice.modulation.source_levels[source as usize].target();
        let routed: f64 =
            self.fixed_pitch_routes.iter().map(|&(source, octaves)| octaves * level(source)).sum();
        self.within([0, 1].map(|end: usize| key[end] + bend[end] + routed), detail)
    }

    fn within(&self, compass: Compass, detail: Detail) -> f64 {
        let heard = self.oscillators.iter().filter(|it: &&OscillatorCost| it.copies > 0);
        let cost = |it: &OscillatorCost| {
            it.copies.min(detail.copies) as f64 * self.copy(it, compass, detail)
        };
        self.per_note + heard.map(cost).sum::<f64>()
    }

    /// One copy of the oscillator's dearest sound.
    fn copy(&self, oscillator: &OscillatorCost, compass: Compass, detail: Detail) -> f64 {
        let [low_hz, high_hz] =
            [0, 1].map(|end: usize| (compass[end] + oscillator.pitch[end]).exp2());
        let top_sideband: f64 = high_hz * self.sideband_reach[0] + self.sideband_reach[1];
        let sums_sidebands: bool =
            top_sideband > 0.97 * f64::from(HIGHEST_WHOLE_SIDEBAND) * self.sample_rate;
        let copy = |cost: &CopyCost| {
            let room: f64 = CEILING_HZ.min(self.sample_rate / 2.0) / low_hz;
            let fitting: f64 =
                if cost.exponent == 1.0 { room } else { room.powf(cost.exponent.recip()) };
            let partials: f64 = fitting.min(cost.most_partials).min(detail.partials).max(1.0);
            let is_low: bool = low_hz < LOWEST_TABLE_HZ && partials > CEILING_HZ / LOWEST_TABLE_HZ;
            let summed: f64 = if is_low { cost.per_low_harmonic } else { 0.0 };
            let sidebands: f64 = if sums_sidebands { cost.sidebands } else { 0.0 };
            let [edges, ratio] = cost.summed_edges;
            let is_faint: bool =
                high_hz * ratio > FAINT_SHARE_OF_CEILING * CEILING_HZ.min(self.sample_rate / 2.0);
            let gridded: f64 = cost.gridded.map_or(f64::MAX, |[all, each]| all + each * partials);
            (cost.fixed
                + gridded.min((cost.per_partial + summed) * partials)
                + sidebands
                + if is_faint { edges } else { 0.0 })
            .max(cost.least)
        };
        oscillator.sounds.iter().flatten().map(copy).fold(0.0, f64::max)
    }

    /// No note of any pitch costs more.
    pub fn dearest_note(&self) -> f64 {
        self.within([-100.0, 100.0], Detail::FULL)
    }
}

fn resynth_cost(outlook: Outlook) -> f64 {
    let counts = outlook.shared.recordings.zones().iter().map(Recording::partials);
    let Some(most) = counts.max().filter(|_| outlook.uses(Parameter::ResynthLevel)) else {
        return 0.0;
    };
    let partials: f64 = outlook.excursion(Parameter::ResynthPartials).most.exp2().min(most as f64);
    let keeps_formants: bool =
        outlook.uses(Parameter::ResynthFormants) || outlook.uses(Parameter::ResynthFormantShift);
    price::RESYNTH + partials * price::RECORDED_PARTIAL[usize::from(keeps_formants)]
}

/// The filter and its drive, on one side.
fn filter_cost(outlook: Outlook, pitch: Excursion) -> f64 {
    let (Outlook { settings, shared, .. }, of) = (outlook, |it: Parameter| outlook.excursion(it));
    let types = shared.filter.choices().chain([&settings.filter]);
    let sections: usize = types.map(|kind: &FilterType| kind.sections()).max().unwrap_or(0);
    if sections == 0 {
        return 0.0;
    }
    let sweeps: bool = [Parameter::Cutoff, Parameter::Resonance, Parameter::KeyTrack]
        .iter()
        .any(|&it| of(it).moves())
        || pitch.moves() && of(Parameter::KeyTrack).most > 0.0;
    let drive: f64 = if outlook.uses(Parameter::FilterDrive) { price::DRIVE } else { 0.0 };
    price::FILTER[usize::from(sweeps)] * sections as f64 + drive
}

fn oscillator_cost(
    outlook: Outlook,
    osc: Osc,
    wanted: &Sound,
    voice_pitch: Excursion,
) -> OscillatorCost {
    if !outlook.uses(osc.rows().level) {
        return OscillatorCost::default();
    }
    let mut pitch: Excursion = with_offsets(outlook, voice_pitch, [&[][..], &OSC2_OFFSETS][osc]);
    // A change of Detune moves the pitch too little in one run to cross many bands.
    if outlook.excursion(osc.rows().detune).moves() {
        pitch.per_run += 0.01;
    }
    let choices = outlook.shared.oscillators[osc].sound.choices();
    let others = choices.filter(|it: &&Sound| !outlook.is_abrupt && !it.sounds_like(wanted));
    let mut sounds =
        [wanted].into_iter().chain(others).map(|it: &Sound| copy_cost(outlook, osc, it, pitch));
    let present: usize =
        if outlook.is_restless { osc.copies_in(&outlook.shared.settings) } else { 0 };
    OscillatorCost {
        copies: osc.copies_in(outlook.settings).max(present),
        sounds: std::array::from_fn(|_| sounds.next()),
        pitch: [pitch.least, pitch.most],
    }
}

/// A pitch plus these parameters, each with the octaves that its unit is worth.
fn with_offsets(outlook: Outlook, pitch: Excursion, offsets: &[(Parameter, f64)]) -> Excursion {
    offsets.iter().fold(pitch, |pitch: Excursion, &(parameter, unit): &(Parameter, f64)| {
        let Excursion { least, most, per_run } = outlook.excursion(parameter);
        Excursion {
            least: pitch.least + least * unit,
            most: pitch.most + most * unit,
            per_run: pitch.per_run + per_run * unit,
        }
    })
}

/// Frequency, with routes to the pitch, vibrato and glide.
fn pitch_excursion(outlook: Outlook) -> Excursion {
    let pitch: Excursion =
        with_offsets(outlook, outlook.excursion(Parameter::Frequency), &PITCH_OFFSETS);
    let wheel: f64 = outlook.extremes.wheel * outlook.excursion(Parameter::WheelVibrato).most;
    let vibrato: f64 = (outlook.excursion(Parameter::Vibrato).most.powi(4) + wheel) / 12.0;
    // A glide moves the pitch too little in one run to cross many bands.
    let drifts: bool = outlook.settings.uses(Parameter::Glide, outlook.routing);
    let swept: f64 =
        vibrato * outlook.source_speed(RouteSource::Lfo) + if drifts { 0.01 } else { 0.0 };
    Excursion {
        least: pitch.least - vibrato,
        most: pitch.most + vibrato,
        per_run: pitch.per_run + swept,
    }
}

/// How many band-limited waves hard sync adds up, at a ratio.
fn synced_edges(waveform: Waveform, ratio: f64) -> f64 {
    match waveform {
        Waveform::Sine => 2.0,
        Waveform::Saw => ratio.round() + 1.0,
        _ => 2.0 * ratio.ceil() + 1.0,
    }
}

/// How many grids a stretched wave needs at the start of a note. `None` if Damping is too fast for grids.
fn grids(outlook: Outlook, is_damped: bool, partials: f64) -> Option<f64> {
    let decibels: f64 =
        if is_damped { outlook.excursion(Parameter::Damping).most.powi(3) } else { 0.0 };
    let loss: f64 = decibels * OCTAVES_PER_DECIBEL * outlook.run_seconds();
    let highest: f64 = partials.powf(1.0 + outlook.excursion(Parameter::Stretch).most.powi(3));
    LossSeries::new((0.0, loss as f32), highest as f32).map(|it: LossSeries| it.terms as f64)
}

fn copy_cost(outlook: Outlook, osc: Osc, sound: &Sound, pitch: Excursion) -> CopyCost {
    let (Outlook { settings, routing, shared, modulated_per_note, .. }, of) =
        (outlook, |it: Parameter| outlook.excursion(it));
    // What the other oscillator alone has is at 0 for this one.
    let of_only =
        |owner: Osc, it: Parameter| if osc == owner { of(it) } else { Excursion::default() };
    let (Sound { timbre, features }, mut method, rows) = (sound, sound.timbre.method(), osc.rows());
    let table: f64 = price::TABLE[usize::from(pitch.moves())];
    let mut cost = CopyCost { exponent: 1.0, most_partials: 1.0, ..CopyCost::default() };
    let moving = [rows.detune, rows.spread].into_iter().filter(|&it: &Parameter| of(it).moves());
    cost.fixed = price::COPY[0] + price::COPY[1] * moving.count() as f64;

    // Under Ring the wave is made twice: once as it is, and once multiplied by Sine 2.
    let (ring, fm) = (of_only(Osc::One, Parameter::Ring), of_only(Osc::One, Parameter::Fm));
    let passes: f64 = if ring.stays_at(0.0) || ring.stays_at(1.0) { 1.0 } else { 2.0 };
    let has_sine2: bool = osc == Osc::One
        && (settings.hears_sine2(routing)
            || (shared.matrix.altered | shared.matrix.routed | modulated_per_note)
                .meets(SINE2_PARAMETERS));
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
    let sync: Excursion = of_only(Osc::Two, Parameter::Osc2HardSync);
    let sync_ratio: Option<f64> =
        (sync.most > 0.0 && timbre.waveform.can_sync()).then(|| (sync.most / 12.0).exp2());
    if !timbre.waveform.has_harmonics() && (sync_ratio.is_none() || method == Method::Direct) {
        cost.fixed += passes
            * match (timbre.waveform, method) {
                (Waveform::Sine, Method::Goertzel) => price::SINE,
                (Waveform::Sine, Method::Table(_)) => table,
                (Waveform::Sine, Method::Direct) => price::DIRECT_SINE,
                _ => price::NOISE,
            };
        return cost;
    }

    // A wave is a sum of layers: frames of a table, the two saws of a pulse, or the edges of hard sync.
    let morph: f64 =
        of_only(Osc::One, Parameter::LfoMorph).most / 2.0 * outlook.source_speed(RouteSource::Lfo);
    let (position, width) = (of(rows.position), of(rows.width));
    let (frames, harmonics, series) = match timbre.waveform {
        _ if let Some(ratio) = sync_ratio.filter(|_| method != Method::Direct) => {
            let edges: f64 = synced_edges(timbre.waveform, ratio);
            cost.summed_edges = [edges * (price::SUM + 2.5 * price::HARMONIC * ratio), ratio];
            cost.fixed += if sync.moves() { edges * price::MOVING_EDGE } else { 0.0 };
            if timbre.waveform == Waveform::Sine {
                method = Method::Table(timbre.interpolation);
                cost.fixed +=
                    price::SUM + price::SYNCED_HARMONIC * SYNCED_HARMONICS_PER_CYCLE * ratio;
            }
            (edges, MAX_HARMONICS, if timbre.waveform == Waveform::Triangle { 2.0 } else { 1.0 })
        }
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
    let (layers, highest) = (passes * frames, of(rows.harmonics));
    cost.most_partials = highest.most.exp2().ceil().min(harmonics as f64);
    cost.sidebands *= 1.0 + frames / 32.0;

    // Sums and table reads skip the tiles in which a layer is silent, as most are in a fast scan.
    let heard_layers: f64 =
        if sync_ratio.is_some() { layers } else { layers.min(2.0 * passes + layers / 8.0) };
    let closing: f64 = of_only(Osc::One, Parameter::EnvHarmonics).most
        * highest.most
        * outlook.source_speed(RouteSource::Env1);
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
        // Partials that move together are summed on grids, all but those that fade. The price is never below that of
        // steady partials, since a pitch that may move can also stand still.
        let moves_together: bool =
            phase_moves && !stretch.moves() && !width.moves() && morph == 0.0;
        if moves_together && let Some(grids) = grids(outlook, features.damping, cost.most_partials)
        {
            let gridded: f64 =
                grids * price::GRIDDED_PARTIAL + fading_share * price::PARTIAL[motion];
            let per_partial: f64 = layers * gridded.max(price::PARTIAL[motion - 2]);
            cost.gridded = Some([layers * grids * price::GRID, per_partial]);
        }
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
        let whole_reads: f64 = if sync_ratio.is_some() { tables } else { tables.min(4.0 * passes) };
        cost.fixed += table * whole_reads + price::LAYER * (tables - 1.0).max(0.0);
        if timbre.waveform == Waveform::Custom && timbre.custom.has_coarse_bands() {
            cost.per_low_harmonic = bands.min(2.0) * summed(price::HARMONIC);
        }
    }
    cost
}
