//! Moving the slow turning of each envelope into its partial's frequency.
//!
//! That changes nothing while the recording plays as it was made. But only a frequency is transposed,
//! and only a frequency is still heard when the recording is frozen.

use std::f64::consts::TAU;

use realfft::num_complex::{Complex32, Complex64};

use crate::dsp::recording::coding::{DRIFT_STEP, rounded};
use crate::dsp::recording::timeline::{ATTACK, STRIDES_PER_SECOND, stride_of};
use crate::dsp::recording::tracks::{Frame, KNOT, Tracks};

/// The frames on each side of a knot over which the turning is measured.
const REACH: usize = 2 * KNOT;

/// How evenly an envelope must turn, from 0 to 1, for any of that to be taken for a frequency, and for all.
const EVENNESS: [f32; 2] = [0.8, 0.9];

pub(super) fn absorb(tracks: &mut Tracks) {
    let before: Vec<Frame> = tracks.frames.clone();
    for (partial, drifts) in tracks.frequencies.drifts.iter_mut().enumerate() {
        let points: Vec<Complex32> =
            before.iter().map(|it: &Frame| envelope(it, partial)).collect();
        for (knot, drift) in drifts.iter_mut().enumerate() {
            let frame: usize = (knot * KNOT).min(points.len() - 1);
            let hz: f32 = turning(&points, frame) / tracks.frequencies.bends[frame];
            *drift = rounded((*drift + hz).clamp(-256.0, 256.0), DRIFT_STEP);
        }
    }
    tracks.retune();

    for partial in 0..tracks.count() {
        let (mut cycles, mut last_hz) = (0.0, 0.0);
        for (index, (frame, old)) in tracks.frames.iter_mut().zip(&before).enumerate() {
            let hz = f64::from(frame.hz[partial] - old.hz[partial]);
            let strides: usize = stride_of(index) - stride_of(index.saturating_sub(1));
            cycles += (hz + std::mem::replace(&mut last_hz, hz)) / 2.0 * strides as f64
                / STRIDES_PER_SECOND;
            let back = Complex64::cis(-TAU * cycles);
            let turned = envelope(old, partial) * Complex32::new(back.re as f32, back.im as f32);
            (frame.envelopes[0][partial], frame.envelopes[1][partial]) = (turned.re, turned.im);
        }
    }
}

fn envelope(frame: &Frame, partial: usize) -> Complex32 {
    Complex32::new(frame.envelopes[0][partial], frame.envelopes[1][partial])
}

/// In Hz: how fast an envelope turns around one frame. The attack is too unsettled to count.
fn turning(points: &[Complex32], centre: usize) -> f32 {
    let (centre, mut sum, mut power) = (centre.max(ATTACK), Complex32::ZERO, f32::MIN_POSITIVE);
    for frame in (centre - REACH).max(ATTACK)..(centre + REACH).min(points.len() - 1) {
        let weight: f32 = REACH as f32 - (frame as f32 + 0.5 - centre as f32).abs();
        sum += points[frame + 1] * points[frame].conj() * weight;
        power += (points[frame + 1].norm_sqr() + points[frame].norm_sqr()) / 2.0 * weight;
    }
    let trust: f32 =
        ((sum.norm() / power - EVENNESS[0]) / (EVENNESS[1] - EVENNESS[0])).clamp(0.0, 1.0);
    trust * sum.arg() * (STRIDES_PER_SECOND / 2.0 / TAU) as f32
}
