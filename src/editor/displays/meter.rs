//! The count of voices, the peak meter and its clip light.

use std::sync::atomic::Ordering::Relaxed;

use egui::{Align2, Rect, Role, Sense, pos2};

use crate::editor::host::link::Link;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::steps::describe;
use crate::editor::widgets::theme::*;

const FLOOR_DB: f32 = -60.0;
const TOP_DB: f32 = 6.0;
const FALL_DB_PER_SECOND: f32 = 40.0;

/// Full scale, and the last bit by which a sine of 0 dB can be rounded past it.
const CLIPPING: f32 = 1.000_001;

#[derive(Default)]
pub struct Meter {
    peaks: [f32; 2],
    /// The tallest peak since the light was clicked, or since the last silence if it is not lit.
    held: f32,
}

impl Meter {
    pub fn show(&mut self, canvas: &Canvas, rect: Rect, link: &Link) {
        let fall =
            10f32.powf(-FALL_DB_PER_SECOND * canvas.ui.input(|input| input.stable_dt) / 20.0);
        for (shown, peak) in self.peaks.iter_mut().zip(&link.peaks) {
            let falling = Some(*shown * fall).filter(|level| 20.0 * level.log10() > -100.0);
            *shown = peak.swap(0.0, Relaxed).max(falling.unwrap_or(0.0));
        }
        let now = self.peaks[0].max(self.peaks[1]);
        // The figure follows the level down only in steps, so that it can be read.
        if now > self.held || self.held <= CLIPPING && now < 0.9 * self.held {
            self.held = now;
        }
        if now > 0.0 {
            canvas.context().request_repaint();
        }

        let is_at_bound: bool = link.is_at_bound.load(Relaxed);
        let voices: String = match link.voices.load(Relaxed) {
            count if is_at_bound => format!("{count}, at limit"),
            1 => "1 voice".into(),
            count => format!("{count} voices"),
        };
        let place: Rect = area(rect.left() + 10.0, rect.top(), 80.0, rect.height());
        let colour = if is_at_bound { ACCENT } else { MUTED };
        canvas.text(place, Align2::LEFT_CENTER, &voices, LABEL, colour);
        let count = canvas.interact(place, "Count of voices", Role::Label, Sense::hover());
        describe(&count, |node| node.set_value(voices.as_str()));
        count.on_hover_text(
            "How many voices sound. At the limit the sound costs too much, so older notes are stolen, and then the highest partials fade",
        );
        self.draw_bars(canvas, area(rect.left() + 90.0, rect.top() + 3.0, 250.0, 11.0));

        let (clipped, light) =
            (self.held > CLIPPING, area(rect.right() - 40.0, rect.top() + 4.0, 40.0, 20.0));
        let figure = area(light.left() - 68.0, rect.top(), 60.0, rect.height());
        canvas.text(
            figure,
            Align2::RIGHT_CENTER,
            &format!("{:.1} dB", 20.0 * self.held.log10()),
            LABEL,
            TEXT,
        );
        canvas.fill(light, 4.0, if clipped { ALARM } else { PANEL });
        canvas.text(
            light,
            Align2::CENTER_CENTER,
            "CLIP",
            HEADING,
            if clipped { BACKGROUND } else { HOVERED },
        );
        let response = canvas.interact(light, "Clip light", Role::Button, Sense::click());
        describe(&response, |node| node.set_label(if clipped { "Clipped" } else { "Not clipped" }));
        if response
            .on_hover_text("Lights when the output passes full scale; click to clear it")
            .clicked()
        {
            (self.peaks, self.held) = Default::default();
        }
    }

    fn draw_bars(&self, canvas: &Canvas, rect: Rect) {
        let x = |db: f32| {
            rect.left() + rect.width() * ((db - FLOOR_DB) / (TOP_DB - FLOOR_DB)).clamp(0.0, 1.0)
        };
        for (peak, top) in self.peaks.into_iter().zip([rect.top(), rect.top() + 6.0]) {
            let bar = area(rect.left(), top, rect.width(), 5.0);
            canvas.fill(bar, 1.0, PANEL);
            if 20.0 * peak.log10() > FLOOR_DB {
                canvas.fill(
                    bar.with_max_x(x(20.0 * peak.log10())),
                    1.0,
                    if peak > CLIPPING { ALARM } else { ACCENT },
                );
            }
        }
        for db in [-48.0, -36.0, -24.0, -12.0, 0.0] {
            canvas.line([pos2(x(db), rect.top()), pos2(x(db), rect.bottom())], 1.0, BACKGROUND);
            canvas.text(
                area(x(db) - 15.0, rect.bottom() + 1.0, 30.0, 12.0),
                Align2::CENTER_CENTER,
                &db.to_string(),
                SMALL,
                MUTED,
            );
        }
    }
}
