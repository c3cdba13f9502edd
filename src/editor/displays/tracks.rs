//! A recording's partials over time, each as a line that is the brighter the louder it is.

use egui::{Align2, Rect, Vec2, pos2, vec2};

use crate::dsp::Recording;
use crate::editor::widgets::canvas::Canvas;
use crate::editor::widgets::theme::*;

/// The moments that are drawn.
const COLUMNS: usize = 120;

/// A partial fades from view over this many decibels under the loudest.
const RANGE_DB: f32 = 66.0;

/// In Hz: the top of the picture, and the least that its foot can be.
const HIGHEST_HZ: f32 = 20_000.0;
const LOWEST_HZ: f32 = 20.0;

/// It keeps the lines of the last recording that it drew.
#[derive(Default)]
pub struct Tracks {
    of: Option<Recording>,
    /// The frequency at the foot of the picture.
    foot_hz: f32,
    /// Each point's place from 0 to 1, and its brightness.
    lines: Vec<Vec<(Vec2, f32)>>,
}

impl Tracks {
    pub fn draw(&mut self, canvas: &Canvas, plot: Rect, recording: &Recording) {
        if self.of.as_ref() != Some(recording) {
            self.trace(recording);
        }
        for (hz, name) in [(100.0, "100"), (1e3, "1k"), (1e4, "10k")] {
            let y: f32 = plot.lerp_inside([0.0, self.depth(hz)]).y;
            // The foot is left clear for the handle of Start.
            if y < plot.bottom() - 10.0 {
                canvas.rule(pos2(plot.left(), y), pos2(plot.right(), y));
                let label = Rect::from_center_size(pos2(plot.left() - 13.0, y), vec2(22.0, 12.0));
                canvas.text(label, Align2::RIGHT_CENTER, name, SMALL, MUTED);
            }
        }
        let placed = |&(place, brightness): &(Vec2, f32)| {
            (plot.lerp_inside(place), ACCENT.gamma_multiply(brightness))
        };
        canvas
            .ribbons(self.lines.iter().map(|line: &Vec<(Vec2, f32)>| line.iter().map(placed)), 1.1);
    }

    /// From 0 at the top of the picture to 1 at its foot.
    fn depth(&self, hz: f32) -> f32 {
        (HIGHEST_HZ / hz.max(1.0)).ln() / (HIGHEST_HZ / self.foot_hz).ln()
    }

    fn trace(&mut self, recording: &Recording) {
        let share = |column: usize| column as f32 / (COLUMNS - 1) as f32;
        let columns: Vec<Vec<(f32, f32)>> = (0..COLUMNS)
            .map(|it: usize| {
                recording.partials_at(f64::from(share(it)) * recording.seconds()).collect()
            })
            .collect();
        let loudest: f32 =
            columns.iter().flatten().fold(f32::MIN_POSITIVE, |most: f32, it| most.max(it.1));
        let strong = columns.iter().flatten().filter(|(_, level)| *level > 0.03 * loudest);
        self.foot_hz = (0.6 * strong.fold(2e3, |least: f32, it| least.min(it.0))).max(LOWEST_HZ);
        let point = |(column, (hz, level)): (usize, (f32, f32))| {
            let (depth, brightness) =
                (self.depth(hz), 1.0 + 20.0 * (level / loudest).log10() / RANGE_DB);
            let brightness: f32 =
                if (0.0..=1.0).contains(&depth) { brightness.max(0.0) } else { 0.0 };
            (vec2(share(column), depth.clamp(0.0, 1.0)), brightness.powf(1.5))
        };
        // The strongest are drawn last, over the others.
        let line =
            |partial: usize| columns.iter().map(|it| it[partial]).enumerate().map(point).collect();
        self.lines = (0..recording.partials()).rev().map(line).collect();
        self.of = Some(recording.clone());
    }
}
