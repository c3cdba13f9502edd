//! The tables of the factory presets. A preset can ask for one by name, so none may ever change.

use std::f64::consts::{PI, TAU};

use anyhow::{Context, Result};

use crate::formats::table::Table;
use crate::formats::text::excerpt;

const FRAMES: usize = 16;
const FRAME_SIZE: usize = 512;

/// One cycle, by the angle in it and the position in the table from 0 to 1.
type Shape = fn(f64, f64) -> f64;

const SHAPES: [(&str, Shape); 4] = [
    ("Vowels", vowels),
    ("Glass", |angle, position| (angle + 2.2 * position * (7.0 * angle).sin()).sin()),
    ("Fold", |angle, position| (PI / 2.0 * (0.6 + 6.0 * position) * angle.sin()).sin()),
    ("Resonance", resonance),
];

pub fn table(name: &str) -> Result<Table> {
    let (_, shape) = SHAPES.iter().find(|(known, _)| *known == name).with_context(|| {
        format!("it has no samples, and {} is not a built-in table", excerpt(name))
    })?;
    let frame = |index: usize| {
        let position = index as f64 / (FRAMES - 1) as f64;
        let cycle: [f64; FRAME_SIZE] =
            std::array::from_fn(|n| shape(TAU * n as f64 / FRAME_SIZE as f64, position));
        // Equal power in every frame keeps a morph level.
        let rms = (cycle.iter().map(|x| x * x).sum::<f64>() / FRAME_SIZE as f64).sqrt();
        cycle.map(|x| (0.35 * x / rms) as f32)
    };
    Table::new((0..FRAMES).flat_map(frame).collect(), FRAME_SIZE)
}

/// From "oo" through "ah" to "ee", on a voice of 130 Hz.
fn vowels(angle: f64, position: f64) -> f64 {
    const FORMANTS: [[f64; 3]; 3] =
        [[320.0, 800.0, 2400.0], [750.0, 1150.0, 2600.0], [290.0, 2250.0, 3000.0]];
    let from = usize::from(position > 0.5);
    let blend = 2.0 * position - from as f64;
    let formant =
        |index: usize| FORMANTS[from][index] * (1.0 - blend) + FORMANTS[from + 1][index] * blend;
    let harmonic = |k: f64| {
        let gain: f64 =
            (0..3).map(|index| 1.0 / (1.0 + ((130.0 * k - formant(index)) / 110.0).powi(2))).sum();
        // Scattered phases keep the peak low.
        (0.1 + gain) / k.sqrt() * (k * angle + 0.4 * k * k).sin()
    };
    (1..=40).map(f64::from).map(harmonic).sum()
}

/// A saw through a resonant low-pass filter that opens.
fn resonance(angle: f64, position: f64) -> f64 {
    let cutoff = 2.0 * 20f64.powf(position);
    let harmonic = |k: f64| {
        let (real, imaginary) = (1.0 - (k / cutoff).powi(2), k / cutoff / 4.0);
        (k * angle).sin() / (k * real.hypot(imaginary))
    };
    (1..=128).map(f64::from).map(harmonic).sum()
}
