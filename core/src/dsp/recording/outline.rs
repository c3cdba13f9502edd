//! The outline of a recording's spectrum, which can stay put while the partials move under it.

use super::timeline::frame_at;
use super::tracks::{Frame, KNOT, Tracks};
use crate::dsp::phase::carriers::{Envelopes, PerPartial};

/// The outline has a point at each harmonic of the root, up to this one.
const POINTS: usize = 160;

/// The outline goes no lower than this share of its top, 60 dB down.
const FLOOR: f32 = 1e-3;

/// No partial is raised or lowered by more than this, 30 dB, or a faint stray one could take over.
const LARGEST_GAIN: f32 = 32.0;

type Points = [f32; POINTS];

/// An outline for each knot.
#[derive(Debug)]
pub(super) struct Outlines(Vec<Points>);

impl Outlines {
    /// `ratios` are those of the partials to the root.
    pub fn new(tracks: &Tracks, ratios: &PerPartial) -> Self {
        let at_knot = |knot: usize| {
            let (first, end) =
                (knot.saturating_sub(1) * KNOT, ((knot + 1) * KNOT).min(tracks.frames.len()));
            let mut points: Points = [0.0; POINTS];
            for (partial, ratio) in ratios[..tracks.count()].iter().enumerate() {
                let power = |it: &Frame| {
                    it.envelopes[0][partial].powi(2) + it.envelopes[1][partial].powi(2)
                };
                let level: f32 = tracks.frames[first..end].iter().map(power).sum::<f32>().sqrt();
                let point: &mut f32 = &mut points[(ratio.round() as usize).clamp(1, POINTS) - 1];
                *point = point.max(level);
            }
            bridge_gaps(points)
        };
        Self((0..=tracks.frames.len().div_ceil(KNOT)).map(at_knot).collect())
    }

    /// Gives each of the first partials the level that the outline has at `scale` times its frequency.
    /// Their power together stays the same.
    pub fn apply(&self, place: f64, scale: f32, ratios: &[f32], [real, imaginary]: &mut Envelopes) {
        let (frame, share) = frame_at(place);
        let Some([before, after]) = self.0.get(frame / KNOT..).and_then(<[Points]>::first_chunk)
        else {
            return;
        };
        let share: f32 = ((frame % KNOT) as f32 + share) / KNOT as f32;
        let points: Points =
            std::array::from_fn(|n: usize| before[n] + share * (after[n] - before[n]));
        let level = |ratio: f32| {
            let position: f32 = (ratio - 1.0).clamp(0.0, (POINTS - 2) as f32);
            let point: usize = (position as i32 as usize).min(POINTS - 2);
            points[point] + (position - point as i32 as f32) * (points[point + 1] - points[point])
        };
        let (mut old, mut new) = (0.0, f32::MIN_POSITIVE);
        for ((x, y), &ratio) in real.iter_mut().zip(imaginary.iter_mut()).zip(ratios) {
            let gain: f32 =
                (level(ratio * scale) / level(ratio)).clamp(1.0 / LARGEST_GAIN, LARGEST_GAIN);
            let power: f32 = *x * *x + *y * *y;
            (old, new, *x, *y) = (old + power, new + power * gain * gain, *x * gain, *y * gain);
        }
        let makeup: f32 = (old / new).sqrt();
        for parts in [real, imaginary] {
            parts.iter_mut().take(ratios.len()).for_each(|part: &mut f32| *part *= makeup);
        }
    }
}

/// Joins the harmonics that have a partial by straight lines in decibels, and scales the top to 1.
fn bridge_gaps(points: Points) -> Points {
    let top: f32 = points.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    let (mut bridged, mut last): (Points, Option<usize>) = ([FLOOR; POINTS], None);
    for (index, level) in
        points.iter().map(|it: &f32| it / top).enumerate().filter(|(_, level)| *level > FLOOR)
    {
        let (first, from) = last.map_or((0, level), |last: usize| (last, bridged[last]));
        for (step, point) in bridged[first..=index].iter_mut().enumerate() {
            *point = from * (level / from).powf(step as f32 / (index - first).max(1) as f32);
        }
        last = Some(index);
    }
    bridged
}
