//! The bend that all partials share, such as vibrato, and the sound with that bend taken out.
//!
//! This needs no fundamental, so it serves a bell or a chord as well. From the loudest moment outwards,
//! each spectrum's peaks are matched with those that have been seen so far.

use std::f32::consts::PI;

use super::spectra::{Peak, Spectra, largest, peaks};
use crate::dsp::recording::coding::{BEND_STEP, rounded};
use crate::dsp::recording::timeline::{STRIDE, frame_at, frames_for, stride_of};

/// In samples. A short window follows a wide vibrato, and a long one parts a low note's harmonics.
pub(super) const WINDOWS: [usize; 3] = [1024, 2048, 4096];

/// The strongest peaks of each spectrum are used, down to 50 dB under the strongest of all.
const MOST_PEAKS: usize = 16;
const FAINTEST: f32 = 3e-3;

/// In octaves: how far the bend can move in one frame, and how closely peaks must agree on it.
const LARGEST_STEP: f32 = 0.06;
const AGREEMENT: f32 = 0.006;

/// In octaves. A bend past the second is a glide, and has no say in what the note's usual pitch is.
const LARGEST_BEND: f32 = 3.0;
const WIDEST_VIBRATO: f32 = 0.25;

/// A peak, in octaves from 1 Hz, with how much it counts.
#[derive(Clone, Copy)]
struct Line {
    octaves: f32,
    weight: f32,
}

/// A ratio for each frame, which is 1 at the note's usual pitch.
pub(super) fn find(sound: &[f32], window: usize) -> Vec<f32> {
    let mut spectra = Spectra::new(window);
    let lines: Vec<Vec<Line>> = (0..frames_for(sound.len()))
        .map(|frame: usize| lines(spectra.at(sound, STRIDE * stride_of(frame))))
        .collect();
    let weights: Vec<f32> = lines
        .iter()
        .map(|lines: &Vec<Line>| lines.iter().map(|it: &Line| it.weight).sum())
        .collect();
    let loudest: usize = weights.iter().position(|&it: &f32| it == largest(&weights)).unwrap_or(0);
    // A window that the onset cuts in two has no sharp peaks.
    let anchor: usize = loudest.max(frame_at((window / 2 / STRIDE) as f64).0).min(lines.len() - 1);

    let (mut octaves, mut known) = (vec![0.0; lines.len()], Vec::<Line>::new());
    let directions: [Vec<usize>; 2] =
        [(anchor..lines.len()).collect(), (0..anchor).rev().collect()];
    for frames in directions {
        let mut bend: f32 = 0.0;
        for frame in frames {
            bend = (bend + step(&lines[frame], bend, &known)).clamp(-LARGEST_BEND, LARGEST_BEND);
            learn(&lines[frame], bend, &mut known);
            octaves[frame] = bend;
        }
    }
    let usual: f32 = middle(octaves.iter().copied().zip(weights).collect(), WIDEST_VIBRATO).0;
    let near = |frame: usize, offset: isize| {
        octaves[frame.saturating_add_signed(offset).min(octaves.len() - 1)]
    };
    let smoothed = |frame: usize| (near(frame, -1) + 2.0 * near(frame, 0) + near(frame, 1)) / 4.0;
    let ratio = |frame: usize| (smoothed(frame) - usual).clamp(-LARGEST_BEND, LARGEST_BEND).exp2();
    (0..octaves.len()).map(|frame: usize| rounded(ratio(frame), BEND_STEP)).collect()
}

fn lines(powers: &mut [f32]) -> Vec<Line> {
    powers.iter_mut().for_each(|bin: &mut f32| *bin = bin.sqrt());
    let strongest = peaks(powers, largest(powers) * FAINTEST).into_iter().take(MOST_PEAKS);
    strongest.map(|it: Peak| Line { octaves: it.hz.log2(), weight: it.level.powf(0.7) }).collect()
}

/// How far the lines have moved on from `bend`, or 0 unless most of them agree.
fn step(lines: &[Line], bend: f32, known: &[Line]) -> f32 {
    let distance = |line: &Line| {
        let likelihood =
            |it: &&Line| it.weight / (AGREEMENT + (line.octaves - bend - it.octaves).abs()).powi(2);
        let nearest: &Line = known.iter().max_by(|a, b| likelihood(a).total_cmp(&likelihood(b)))?;
        let distance: f32 = line.octaves - bend - nearest.octaves;
        (distance.abs() < LARGEST_STEP).then_some((distance, line.weight))
    };
    let (step, weight) = middle(lines.iter().filter_map(distance).collect(), AGREEMENT);
    let all: f32 = lines.iter().map(|it: &Line| it.weight).sum();
    if weight > 0.4 * all { step } else { 0.0 }
}

/// Takes these lines in among the known ones, which fade unless they are seen again.
fn learn(lines: &[Line], bend: f32, known: &mut Vec<Line>) {
    known.iter_mut().for_each(|it: &mut Line| it.weight *= 0.99);
    for &Line { octaves, weight } in lines {
        let octaves: f32 = octaves - bend;
        match known.iter_mut().find(|it: &&mut Line| (it.octaves - octaves).abs() < 2.0 * AGREEMENT)
        {
            Some(same) => {
                same.weight += weight;
                same.octaves += (octaves - same.octaves) * weight / same.weight;
            }
            None => known.push(Line { octaves, weight }),
        }
    }
    known.sort_by(|a: &Line, b: &Line| b.weight.total_cmp(&a.weight));
    known.truncate(4 * MOST_PEAKS);
}

/// Of values that each come with a weight: the mean of those within `reach` of the median, and their weight.
fn middle(mut values: Vec<(f32, f32)>, reach: f32) -> (f32, f32) {
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left: f32 = values.iter().map(|(_, weight)| weight).sum::<f32>() / 2.0;
    let is_past_half = |(_, weight): &&(f32, f32)| {
        left -= weight;
        left <= 0.0
    };
    let median: f32 = values.iter().find(is_past_half).map_or(0.0, |(value, _)| *value);
    let near = || values.iter().filter(|(value, _)| (value - median).abs() < reach);
    let total: f32 = near().map(|(_, weight)| weight).sum();
    (
        near().map(|(value, weight)| value * weight).sum::<f32>() / total.max(f32::MIN_POSITIVE),
        total,
    )
}

/// The sound, read more slowly wherever it is bent up, so that its partials stand still.
pub(super) fn straighten(sound: &[f32], bends: &[f32]) -> Vec<f32> {
    const REACH: usize = 8;
    const PLACES: usize = 512;
    let lanczos = |x: f32| {
        let sinc = |x: f32| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
        sinc(x) * sinc(x / REACH as f32)
    };
    let taps = |place: usize| -> [f32; 2 * REACH] {
        std::array::from_fn(|tap: usize| {
            lanczos(tap as f32 - (REACH - 1) as f32 - place as f32 / PLACES as f32)
        })
    };
    let taps: Vec<[f32; 2 * REACH]> = (0..PLACES).map(taps).collect();
    let padded: Vec<f32> = [&[0.0; REACH - 1][..], sound, &[0.0; REACH]].concat();
    let (mut straight, mut time) = (Vec::<f32>::new(), 0.0);
    while let Some(near) =
        padded.get(time as usize..).and_then(<[f32]>::first_chunk::<{ 2 * REACH }>)
    {
        let taps: &[f32; 2 * REACH] = &taps[(f64::fract(time) * PLACES as f64) as usize];
        straight.push(near.iter().zip(taps).map(|(sample, tap)| sample * tap).sum());
        let (frame, share) = frame_at(time / STRIDE as f64);
        time += f64::from(1.0 / (bends[frame] + share * (bends[frame + 1] - bends[frame])));
    }
    straight
}
