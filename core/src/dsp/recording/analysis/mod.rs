//! From the samples of one note to its tracks.

mod bend;
mod drift;
mod fit;
mod noise;
mod prepare;
pub(super) mod root;
mod slots;
mod spectra;

use fit::Playback;
use root::RootOrigin;
use spectra::{Peak, largest};

use super::error::RecordingError;
use super::timeline::{RATE, STRIDE, frames_for};
use super::tracks::{Frame, Frequencies, Tracks, knots_for};
use crate::dsp::phase::carriers::PerPartial;

/// The steps of fitting: with the lines alone, with the gaps filled, and with the final frequencies.
const STEPS: [usize; 3] = [10, 10, 20];

/// Bends are believed only if the spectrum is this many times as sharp without them.
const CLEARLY_SHARPER: f32 = 1.02;

/// In Hz, on each side. This is less than the harmonics of a piano's lowest key are apart.
const WIDEST_LINE_HZ: f32 = 25.0;

/// A partial is silenced wherever it is 70 dB under the strongest one, or 94 dB under the sound's peak.
const MASKED: f32 = 3e-4;
const INAUDIBLE: f32 = 2e-5;

/// A sound's tracks and its root.
pub(super) fn analyse(
    samples: &[f32],
    sample_rate: f64,
    hint: Option<u8>,
    progress: &mut dyn FnMut(f32) -> bool,
) -> Result<(Tracks, (f64, RootOrigin)), RecordingError> {
    let mut shares =
        (0u8..).map(|step: u8| f32::from(step) / (2 + STEPS.iter().sum::<usize>()) as f32);
    let carry_on = &mut || {
        shares.next().is_some_and(&mut *progress).then_some(()).ok_or(RecordingError::Cancelled)
    };
    carry_on()?;
    let mut sound: Vec<f32> = prepare::prepare(samples, sample_rate)?;
    carry_on()?;
    let (bends, spectrum) = bends_and_spectrum(&sound);
    let mut lines: Vec<Peak> = slots::lines(&spectrum);

    let is_tonal: bool = slots::is_tonal(&lines, &spectrum);
    let (centres, no_drift) = (slots::of_lines(&lines), vec![0.0; knots_for(bends.len())]);
    let drifts: Vec<Vec<f32>> = vec![no_drift.clone(); centres.len()];
    let (mut tracks, mut playback) =
        (Tracks::new(Frequencies { centres, drifts, bends }), Playback::new());
    prepare::close(&mut sound, STRIDE * tracks.strides());
    playback.fit(&mut tracks, &sound, STEPS[0], carry_on)?;
    drift::absorb(&mut tracks);

    // Sines could copy a hiss or a wind more closely than noise does, but would ring when it is slowed.
    if is_tonal || !is_sustained(&sound) {
        let missed: Vec<f32> =
            bend::straighten(&playback.missed(&tracks, &sound), &tracks.frequencies.bends);
        slots::fill_gaps(&mut tracks.frequencies.centres, &sound, &missed);
        tracks.frequencies.drifts.resize(tracks.count(), no_drift);
        tracks.retune();
    }
    playback.fit(&mut tracks, &sound, STEPS[1], carry_on)?;
    drift::absorb(&mut tracks);
    playback.fit(&mut tracks, &sound, STEPS[2], carry_on)?;

    // The partials now know their frequencies better than a spectrum can.
    retune_lines(&mut lines, &tracks);
    silence_the_inaudible(&mut tracks.frames);
    let mut tracks: Tracks = strongest_first(&tracks);
    let missed: Vec<f32> = playback.missed(&tracks, &sound);
    noise::measure(&mut tracks.frames, &sound, &missed);
    Ok((tracks, root::find(if is_tonal { &lines } else { &[] }, hint)))
}

/// The bends that leave the sharpest mean spectrum, and that spectrum. There may be none.
fn bends_and_spectrum(sound: &[f32]) -> (Vec<f32>, Vec<f32>) {
    let mut best = (vec![1.0; frames_for(sound.len())], slots::mean_spectrum(sound, sound.len()));
    let mut to_beat: f32 = CLEARLY_SHARPER * slots::sharpness(&best.1);
    for window in bend::WINDOWS {
        let bends: Vec<f32> = bend::find(sound, window);
        let spectrum: Vec<f32> =
            slots::mean_spectrum(&bend::straighten(sound, &bends), sound.len());
        let sharpness: f32 = slots::sharpness(&spectrum);
        if sharpness > to_beat {
            (best, to_beat) = ((bends, spectrum), sharpness);
        }
    }
    best
}

fn powers(frame: &Frame) -> PerPartial {
    std::array::from_fn(|n: usize| frame.envelopes[0][n].powi(2) + frame.envelopes[1][n].powi(2))
}

/// Whether the sound stays within 12 dB of its loudest for half a second or more.
fn is_sustained(sound: &[f32]) -> bool {
    let twentieths = sound.chunks(RATE as usize / 20);
    let powers: Vec<f32> =
        twentieths.map(|it: &[f32]| it.iter().map(|x: &f32| x * x).sum()).collect();
    let least: f32 = largest(&powers) / 16.0;
    powers.split(|power: &f32| *power < least).any(|loud: &[f32]| loud.len() >= 10)
}

/// Moves each line to the mean frequency, without the bend, of the partials around it. An ensemble, or
/// a vibrato in a room, spreads one harmonic over several.
fn retune_lines(lines: &mut [Peak], tracks: &Tracks) {
    let mut sums: Vec<[f64; 2]> = vec![[0.0; 2]; tracks.count()];
    for (frame, bend) in tracks.frames.iter().zip(&tracks.frequencies.bends) {
        for (([sum, energy], power), hz) in sums.iter_mut().zip(powers(frame)).zip(frame.hz) {
            (*sum, *energy) = (*sum + f64::from(power * hz / bend), *energy + f64::from(power));
        }
    }
    for line in lines {
        let reach: f32 = (0.035 * line.hz).min(WIDEST_LINE_HZ);
        let near = sums
            .iter()
            .zip(&tracks.frequencies.centres)
            .filter(|(_, hz)| (*hz - line.hz).abs() < reach);
        let [sum, energy] = near.fold([0.0; 2], |[a, b]: [f64; 2], ([x, y], _)| [a + x, b + y]);
        line.hz = if energy > 0.0 { ((sum / energy) as f32).max(1.0) } else { line.hz };
    }
}

/// What is silenced takes no room and no time, and a pure tone stays pure.
fn silence_the_inaudible(frames: &mut [Frame]) {
    for frame in frames {
        let powers: PerPartial = powers(frame);
        let floor: f32 = (largest(&powers) * MASKED.powi(2)).max(INAUDIBLE.powi(2));
        for partial in (0..powers.len()).filter(|&it: &usize| powers[it] < floor) {
            (frame.envelopes[0][partial], frame.envelopes[1][partial]) = (0.0, 0.0);
        }
    }
}

/// The same tracks in order of energy, without those that have none.
fn strongest_first(tracks: &Tracks) -> Tracks {
    let mut energies: Vec<(usize, f32)> = (0..tracks.count()).map(|it: usize| (it, 0.0)).collect();
    for powers in tracks.frames.iter().map(powers) {
        energies.iter_mut().zip(powers).for_each(|((_, energy), power)| *energy += power);
    }
    energies.retain(|&(_, energy)| energy > 0.0);
    energies.sort_by(|a, b| b.1.total_cmp(&a.1));
    let (order, Frequencies { centres, drifts, bends }) =
        (|| energies.iter().map(|&(partial, _)| partial), &tracks.frequencies);
    let mut sorted = Tracks::new(Frequencies {
        centres: order().map(|it: usize| centres[it]).collect(),
        drifts: order().map(|it: usize| drifts[it].clone()).collect(),
        bends: bends.clone(),
    });
    for (new, old) in sorted.frames.iter_mut().zip(&tracks.frames) {
        for (new, old) in new.envelopes.iter_mut().zip(&old.envelopes) {
            new.iter_mut().zip(order()).for_each(|(new, partial)| *new = old[partial]);
        }
    }
    sorted
}
