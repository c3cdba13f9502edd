//! LFO 2 and LFO 3: a shape read at each voice's own phase, then faded in and limited in slope.

use super::clock::{Clock, SyncedPhase};
use super::ramp::{Moment, Ramp, Span};
use super::slew::limit_slew;
use crate::dsp::{self, Curve, Isa, Pitch, Run, Sample, Signal};
use crate::engine::api::period::Period;
use crate::engine::api::voice_lfo::{LfoCurve, LfoMode, VoiceLfo, VoiceLfoShape};
use crate::engine::parameters::Parameter;

/// Each LFO's Rate, Phase and Fade.
pub(crate) const VOICE_LFO_ROWS: [[Parameter; 3]; 2] = [
    [Parameter::Lfo2Rate, Parameter::Lfo2Phase, Parameter::Lfo2Fade],
    [Parameter::Lfo3Rate, Parameter::Lfo3Phase, Parameter::Lfo3Fade],
];

/// The steepest slope, per second, unless a sine at the same rate is steeper: -1 to 1 in 10 ms.
const SLEW: f64 = 200.0;

/// Once stops just short of a whole cycle, where a saw has not yet jumped back.
const ONE_CYCLE: f64 = 1.0 - 1e-6;

/// What all voices' copies of one LFO share.
#[derive(Debug, Default)]
pub(crate) struct SharedLfo {
    pub settings: VoiceLfo,
    pub curve: LfoCurve,
    /// The cycles since the song's start, at the start of this run and at its end.
    song_cycles: [f64; 2],
    /// Cycles per sample, while the LFO is synced.
    synced_rate: Option<f64>,
}

/// What one voice remembers of one LFO.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LfoState {
    /// The cycles since the note's start. In Free, those by which the voice has outrun the song.
    cycles: f64,
    /// The last sample, or `None` before the first.
    pub last_output: Option<f32>,
}

/// What a voice asks of an LFO for one run.
pub(crate) struct LfoRequest<'a> {
    /// In octaves from 1 Hz.
    pub rate: &'a Signal<f64>,
    pub phase: f64,
    pub fade: Ramp,
    /// Different seeds give independent random shapes.
    pub seed: u32,
}

#[derive(Debug, Default)]
pub(crate) struct LfoBuffers {
    rates: Curve,
    cycles: Signal<f64>,
    phases: Signal,
}

impl SharedLfo {
    /// Jumps to where a free LFO stands at this time in the song.
    pub fn move_to(&mut self, seconds: f64) {
        self.song_cycles = [seconds * self.settings.rate; 2];
    }

    /// Keeps time for one run. `rate` is the knob's, in octaves from 1 Hz.
    pub fn begin_run(&mut self, span: Span, at: Moment, rate: &Ramp, clock: &Clock) {
        let synced = self.settings.sync.map(|period: Period| clock.synced_phase(period, at));
        self.synced_rate = synced.map(|it: SyncedPhase| it.rate);
        if self.settings.mode != LfoMode::Free {
            return;
        }
        let samples = span.run.samples() as f64;
        let covered: f64 = match (self.synced_rate, rate.settled(span.now)) {
            (Some(rate), _) => rate * samples,
            (None, Some(octaves)) => octaves.exp2() * at.inverse_sample_rate * samples,
            (None, None) => {
                let hz = (span.now..span.end()).map(|now: u64| rate.at(now).exp2());
                hz.sum::<f64>() * at.inverse_sample_rate
            }
        };
        let start: f64 = synced.map_or(self.song_cycles[1], |it: SyncedPhase| it.cycles);
        self.song_cycles = [start, start + covered];
    }
}

impl LfoState {
    /// Starts the cycles again. The slope's limit leads from the last level to the first.
    pub fn restart(&mut self) {
        self.cycles = 0.0;
    }

    /// Writes one run of the LFO, and advances.
    pub fn render(
        &mut self,
        (span, at): (Span, Moment),
        shared: &SharedLfo,
        request: LfoRequest,
        LfoBuffers { rates, cycles, phases }: &mut LfoBuffers,
        wave: &mut Signal,
    ) {
        let (run, VoiceLfo { shape, mode, .. }) = (span.run, shared.settings);
        let pitch: Pitch = shared.synced_rate.map(Pitch::steady).unwrap_or_else(|| {
            rates.trace(run, request.rate);
            Pitch::along(at.inverse_sample_rate, rates)
        });
        let is_free: bool = mode == LfoMode::Free;
        let [song_start, song_end] = if is_free { shared.song_cycles } else { [0.0; 2] };
        pitch.write_cycles(run, song_start + self.cycles, cycles);
        self.cycles += pitch.cycles(run) - (song_end - song_start);
        let (last, phase) =
            (if mode == LfoMode::Once { ONE_CYCLE } else { f64::MAX }, request.phase);
        cycles.map(run, move |cycles: f64| cycles.min(last) + phase);

        write_shape(run, (shape, &shared.curve), request.seed, cycles, phases, wave);
        if request.fade.settled(span.now).is_none() {
            request.fade.apply(span, wave, |level: f32, depth: f32| level * depth);
        }
        let least = (SLEW * at.inverse_sample_rate) as f32;
        let slew = |n: usize| least.max(7.0 * pitch.at(n) as f32);
        let (wave, overhang) = wave.samples_mut(run)[..run.padded()].split_at_mut(run.samples());
        let last: f32 = limit_slew(wave, self.last_output.unwrap_or(wave[0]), least, slew);
        overhang.fill(last);
        self.last_output = Some(last);
    }
}

fn write_shape(
    run: Run,
    (shape, curve): (VoiceLfoShape, &LfoCurve),
    seed: u32,
    cycles: &Signal<f64>,
    phases: &mut Signal,
    wave: &mut Signal,
) {
    // A phase that is a rounding error short of an edge must not depend on how runs are cut.
    let whole = |cycles: f64| (cycles + 1e-9).floor();
    phases.set(run, cycles, move |cycles: f64| (cycles - whole(cycles)).max(0.0) as f32);
    let draw = move |step: f64| dsp::random((step as i64 as u32).wrapping_add(seed));
    match shape {
        VoiceLfoShape::Sine => wave.set_sine(run, cycles),
        VoiceLfoShape::Triangle => wave.set(run, phases, |phase: f32| {
            (4.0 * phase).min(2.0 - 4.0 * phase).max(4.0 * phase - 4.0)
        }),
        VoiceLfoShape::SawUp => wave.set(run, phases, |phase: f32| 2.0 * phase - 1.0),
        VoiceLfoShape::SawDown => wave.set(run, phases, |phase: f32| 1.0 - 2.0 * phase),
        VoiceLfoShape::Square => {
            wave.set(run, phases, |phase: f32| if phase < 0.5 { 1.0 } else { -1.0 })
        }
        VoiceLfoShape::Steps => wave.set(run, cycles, move |cycles: f64| draw(whole(cycles))),
        VoiceLfoShape::Drift => {
            wave.set(run, phases, |phase: f32| phase * phase * (3.0 - 2.0 * phase));
            wave.join(run, cycles, move |along: f32, cycles: f64| {
                draw(whole(cycles)) * (1.0 - along) + draw(whole(cycles) + 1.0) * along
            });
        }
        VoiceLfoShape::Drawn => {
            let (least, most) = phases.range(run);
            for [from, to] in curve.lines().filter(|[a, b]| a.phase <= most && b.phase >= least) {
                let line = from.line_to(to);
                wave.join(
                    run,
                    phases,
                    move |earlier: f32, phase: f32| {
                        if phase >= from.phase { line(phase) } else { earlier }
                    },
                );
            }
        }
    }
}

/// The shape's first cycle, or four cycles of a random shape, for a window to draw.
pub fn lfo_picture(settings: &VoiceLfo, curve: &LfoCurve) -> [f32; dsp::MAX_RUN] {
    let is_random: bool = matches!(settings.shape, VoiceLfoShape::Steps | VoiceLfoShape::Drift);
    let step: f64 = if is_random { 4.0 } else { 1.0 } / dsp::MAX_RUN as f64;
    let run = Run::new(Isa::detect(), dsp::MAX_RUN);
    let [mut phases, mut wave]: [Signal; 2] = Default::default();
    let mut cycles = Signal::<f64>::default();
    cycles.fill(run, move |n: usize| step * f64::from_index(n));
    write_shape(run, (settings.shape, curve), 0, &cycles, &mut phases, &mut wave);
    std::array::from_fn(|n: usize| wave.at(n))
}
