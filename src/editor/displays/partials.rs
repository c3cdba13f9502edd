//! Where Stretch and Sine 2 put the partials of one note, before Damping and the filter.
//!
//! An engine plays that note, and its lines are read off. So what is left out to keep it from
//! aliasing is left out here too.

use std::sync::{Arc, Weak};

use egui::{Rect, pos2};

use super::analyser::Analyser;
use super::modulation::Modulation;
use super::previews::{Previews, SAMPLE_RATE};
use super::spectrum::{depth_of, place_of};
use crate::dsp::Wave;
use crate::editor::widgets::canvas::Canvas;
use crate::editor::widgets::theme::*;
use crate::engine::internal::Routing;
use crate::engine::{Parameter, Settings};

/// The parameters that decide which partials a steady tone has, and how strong they are.
const SHAPE_OF_A_TONE: [Parameter; 11] = {
    use Parameter::*;
    [
        Level,
        Osc1Level,
        Harmonics,
        Width,
        Position,
        Stretch,
        Sine2Ratio,
        Sine2Offset,
        Sine2Mix,
        Fm,
        Ring,
    ]
};

const LENGTH: usize = 16_384;

/// A window that tells lines 20 Hz apart, and how far under the tallest they are still shown:
/// above its own sidelobes.
const BETA: f64 = 9.0;
const RANGE_DB: f64 = 60.0;

#[derive(Default)]
pub struct Partials {
    analyser: Option<Analyser>,
    /// What was last played.
    tone: Option<(Settings, Weak<Wave>)>,
    /// Each one's frequency, and its level in dB.
    pub lines: Vec<[f64; 2]>,
}

impl Partials {
    pub fn follow(&mut self, modulation: &Modulation, wave: &Arc<Wave>, previews: &mut Previews) {
        let heard = &modulation.heard;
        let stretched = heard.stretch != 0.0 && heard.waveform.has_partials(heard.algorithm);
        if !stretched && !heard.hears_sine2(&Routing::of(heard)) || heard.waveform.is_noise() {
            return (self.tone, self.lines) = Default::default();
        }
        let mut tone = Settings::default();
        (tone.waveform, tone.algorithm, tone.frequency) =
            (heard.waveform, heard.algorithm, modulation.hz);
        for parameter in SHAPE_OF_A_TONE {
            parameter.assign(&mut tone, parameter.of(heard));
        }
        let last = self.tone.replace((tone, Arc::downgrade(wave)));
        if last.is_some_and(|last| last.0 == tone && last.1.as_ptr() == Arc::as_ptr(wave)) {
            return;
        }

        let mut samples = vec![0.0; LENGTH];
        previews.tone(&tone, wave, &mut samples);
        let analyser = self.analyser.get_or_insert_with(|| Analyser::new(LENGTH, BETA));
        let levels = analyser.levels(samples.into_iter());
        let floor = levels.iter().copied().fold(-100.0, f64::max) - RANGE_DB;
        let peaks = (1u16..)
            .zip(levels.array_windows())
            .filter(|(_, [a, b, c])| b > a && b >= c && *b > floor);
        // The top of the parabola through three bins.
        let line = |(bin, &[a, b, c]): (u16, &[f64; 3])| {
            let offset = (a - c) / (2.0 * (a - 2.0 * b + c));
            [(f64::from(bin) + offset) * SAMPLE_RATE / LENGTH as f64, b - (a - c) * offset / 4.0]
        };
        self.lines = peaks.map(line).collect();
    }

    pub fn draw(&self, canvas: &Canvas, plot: Rect) {
        for &[hz, decibels] in
            self.lines.iter().filter(|line| (0.0..=1.0).contains(&place_of(line[0])))
        {
            let top = plot.lerp_inside([place_of(hz) as f32, depth_of(decibels as f32)]);
            canvas.line([pos2(top.x, plot.bottom()), top], 1.0, MUTED.gamma_multiply(0.3));
            canvas.disc(top, 1.5, MUTED);
        }
    }
}
