//! Tracks as bytes, which songs and presets hold. Never change what existing bytes mean.
//!
//! The bytes are a list of signed whole numbers. Each is zigzagged, so that 0, -1, 1 become 0, 1, 2, and
//! is written seven bits at a time from the lowest, with the top bit set in all bytes but the last. Most
//! are differences from the number before, so that a compressor finds them small. In order, they are:
//!
//! 1. The version, the count of partials and the count of frames.
//! 2. The partials' centres, the frames' bends, and each partial's drifts.
//! 3. Each band's noise levels.
//! 4. For each partial, a *shift* for every [`KNOT`] frames, or -1 where it is silent.
//! 5. For each partial and each frame that is not silent, the real and imaginary parts of the envelope,
//!    in steps of [`ENVELOPE_STEP`] times 2 to the power of the shift.
//!
//! To read them takes only exact arithmetic, so the tracks are the same on every system.

use super::error::RecordingError;
use super::timeline::{MAX_SECONDS, RATE, frames_for};
use super::tracks::{Frame, Frequencies, KNOT, NOISE_BANDS, Tracks, knots_for};
use crate::dsp::phase::carriers::MOST_PARTIALS;

const VERSION: i32 = 1;

/// The finest steps: of a centre in hertz, of a drift in hertz, and of a bend.
pub(super) const CENTRE_STEP: f32 = 1.0 / 256.0;
pub(super) const DRIFT_STEP: f32 = 1.0 / 128.0;
pub(super) const BEND_STEP: f32 = 1.0 / 16_384.0;

/// The finest step of an envelope, 120 dB under the peak, and the most steps that it can have.
const ENVELOPE_STEP: f32 = 1.0 / (1 << 20) as f32;
const LOUDEST: i32 = 4 << 20;

const LARGEST_SHIFT: i32 = 20;

/// An envelope's step is at most this share of how far it usually moves from one frame to the next. So
/// a steady partial is stored finely, and a noisy one gains only a little more noise.
const COARSENESS: f32 = 0.25;

/// Noise levels from 1 to this are 1.5 dB apart, and 0 is silence.
const LOUDEST_NOISE: i32 = 80;

/// Makes a value a whole number of steps.
pub(super) fn rounded(value: f32, step: f32) -> f32 {
    (value / step).round() * step
}

fn noise_of(level: i32) -> f32 {
    const QUARTER_OCTAVES: [f32; 4] = [1.0, 1.189_207_1, std::f32::consts::SQRT_2, 1.681_792_9];
    if level == 0 {
        return 0.0;
    }
    QUARTER_OCTAVES[level as usize % 4] * (1 << (level / 4)) as f32 / (1 << 24) as f32
}

fn level_of(noise: f32) -> i32 {
    ((4.0 * (noise.log2() + 24.0)).round() as i32).clamp(0, LOUDEST_NOISE)
}

/// The nearest whole number of steps of this shift.
fn shifted(value: i32, shift: i32) -> i32 {
    (value + (1 << shift >> 1)) >> shift
}

struct Writer(Vec<u8>);

impl Writer {
    fn number(&mut self, number: i32) {
        let mut bits = (number << 1 ^ number >> 31) as u32;
        while bits >= 0x80 {
            self.0.push(bits as u8 | 0x80);
            bits >>= 7;
        }
        self.0.push(bits as u8);
    }

    fn series(&mut self, numbers: impl IntoIterator<Item = i32>) {
        let mut last: i32 = 0;
        numbers.into_iter().for_each(|it: i32| self.number(it - std::mem::replace(&mut last, it)));
    }

    fn steps(&mut self, values: &[f32], step: f32) {
        self.series(values.iter().map(|value: &f32| (value / step).round() as i32));
    }
}

pub(super) fn encode(tracks: &Tracks) -> Vec<u8> {
    let (Tracks { frequencies, frames }, mut out) = (tracks, Writer(Vec::new()));
    [VERSION, tracks.count() as i32, frames.len() as i32].into_iter().for_each(|it| out.number(it));
    out.steps(&frequencies.centres, CENTRE_STEP);
    out.steps(&frequencies.bends, BEND_STEP);
    frequencies.drifts.iter().for_each(|drift: &Vec<f32>| out.steps(drift, DRIFT_STEP));
    for band in 0..NOISE_BANDS {
        out.series(frames.iter().map(|frame: &Frame| level_of(frame.noise[band])));
    }
    let mut envelopes = Writer(Vec::new());
    for partial in 0..tracks.count() {
        let whole =
            |part: f32| ((part / ENVELOPE_STEP).round() as i32).clamp(-LOUDEST / 2, LOUDEST / 2);
        let points: Vec<[i32; 2]> = frames
            .iter()
            .map(|it: &Frame| [0, 1].map(|part: usize| whole(it.envelopes[part][partial])))
            .collect();
        let shifts: Vec<i32> = points.chunks(KNOT).map(shift_for).collect();
        let mut last: [i32; 2] = [0; 2];
        for (point, &shift) in points.iter().zip(shifts.iter().flat_map(|it: &i32| [it; KNOT])) {
            if shift < 0 {
                last = [0; 2];
                continue;
            }
            for (last, &part) in last.iter_mut().zip(point) {
                envelopes.number(shifted(part, shift) - shifted(*last, shift));
                *last = shifted(part, shift) << shift;
            }
        }
        out.series(shifts);
    }
    [out.0, envelopes.0].concat()
}

fn shift_for(points: &[[i32; 2]]) -> i32 {
    let distance = |[x, y]: [i32; 2]| (x as f32).hypot(y as f32);
    let size: f32 = points.iter().copied().map(distance).fold(0.0, f32::max);
    let pairs = points.windows(2).filter(|pair| pair[0] != [0; 2] || pair[1] != [0; 2]);
    let mut moves: Vec<f32> =
        pairs.map(|it| distance([it[1][0] - it[0][0], it[1][1] - it[0][1]])).collect();
    moves.sort_by(f32::total_cmp);
    let usual: f32 = moves.get(moves.len() / 2).copied().unwrap_or(0.0);
    if size == 0.0 { -1 } else { ((COARSENESS * usual).log2() as i32).clamp(0, LARGEST_SHIFT) }
}

struct Reader<'a>(std::slice::Iter<'a, u8>);

impl Reader<'_> {
    /// The next number plus `base`, if that is in range.
    fn number(&mut self, base: i32, [least, most]: [i32; 2]) -> Option<i32> {
        let mut bits: u32 = 0;
        for position in (0..28).step_by(7) {
            let byte: u8 = *self.0.next()?;
            bits |= u32::from(byte & 0x7f) << position;
            if byte < 0x80 {
                let number: i32 = base + ((bits >> 1) as i32 ^ -((bits & 1) as i32));
                return (least..=most).contains(&number).then_some(number);
            }
        }
        None
    }

    fn series(&mut self, count: usize, range: [i32; 2]) -> Option<Vec<i32>> {
        let mut last: i32 = 0;
        (0..count).map(|_| self.number(last, range).inspect(|&it: &i32| last = it)).collect()
    }

    fn steps(&mut self, count: usize, step: f32, range: [f32; 2]) -> Option<Vec<f32>> {
        let numbers: Vec<i32> = self.series(count, range.map(|end: f32| (end / step) as i32))?;
        Some(numbers.into_iter().map(|number: i32| number as f32 * step).collect())
    }

    fn tracks(&mut self) -> Option<Tracks> {
        let count = self.number(0, [0, MOST_PARTIALS as i32])? as usize;
        let length =
            self.number(0, [2, frames_for((MAX_SECONDS * RATE) as usize) as i32])? as usize;
        let centres: Vec<f32> = self.steps(count, CENTRE_STEP, [1.0, RATE as f32])?;
        let bends: Vec<f32> = self.steps(length, BEND_STEP, [1.0 / 16.0, 16.0])?;
        let drifts = (0..count).map(|_| self.steps(knots_for(length), DRIFT_STEP, [-512.0, 512.0]));
        let drifts: Vec<Vec<f32>> = drifts.collect::<Option<_>>()?;
        let mut tracks = Tracks::new(Frequencies { centres, drifts, bends });
        for band in 0..NOISE_BANDS {
            for (frame, level) in
                tracks.frames.iter_mut().zip(self.series(length, [0, LOUDEST_NOISE])?)
            {
                frame.noise[band] = noise_of(level);
            }
        }
        let shifts = (0..count).map(|_| self.series(length.div_ceil(KNOT), [-1, LARGEST_SHIFT]));
        for (partial, shifts) in shifts.collect::<Option<Vec<_>>>()?.into_iter().enumerate() {
            let mut last: [i32; 2] = [0; 2];
            for (frame, &shift) in
                tracks.frames.iter_mut().zip(shifts.iter().flat_map(|it: &i32| [it; KNOT]))
            {
                for (last, part) in last.iter_mut().zip(&mut frame.envelopes) {
                    *last = match shift {
                        ..0 => 0,
                        _ => {
                            self.number(
                                shifted(*last, shift),
                                [-LOUDEST >> shift, LOUDEST >> shift],
                            )? << shift
                        }
                    };
                    part[partial] = *last as f32 * ENVELOPE_STEP;
                }
            }
        }
        self.0.next().is_none().then_some(tracks)
    }
}

pub(super) fn decode(bytes: &[u8]) -> Result<Tracks, RecordingError> {
    let mut reader = Reader(bytes.iter());
    match reader.number(0, [VERSION, 100]) {
        Some(VERSION) => reader.tracks().ok_or(RecordingError::Damaged),
        Some(_) => Err(RecordingError::Newer),
        None => Err(RecordingError::Damaged),
    }
}
