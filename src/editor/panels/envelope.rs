//! An envelope's picture, with a handle at the end of each stage.

use egui::{Pos2, Rect, pos2};

use crate::editor::displays::previews::Previews;
use crate::editor::host::session::Session;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::theme::*;
use crate::patch::Id;

/// Of the picture's width: a stage of no time, what its knob's whole travel adds, and the hold.
/// So a handle moves as its knob does, and the shortest stage can still be told from the next.
const SHORTEST: f32 = 0.045;
const TRAVEL: f32 = 0.255;
const HELD: f32 = 1.0 - 3.0 * (SHORTEST + TRAVEL);

pub struct Envelope {
    /// Attack, Decay, Sustain and Release.
    pub ids: [Id; 4],
    pub is_heard: bool,
    /// Where the newest voice has it.
    pub level: Option<f64>,
}

impl Envelope {
    pub fn show(
        self,
        canvas: &mut Canvas,
        panel: Rect,
        session: &mut Session,
        previews: &mut Previews,
    ) {
        let [attack, decay, sustain, release] = self.ids;
        let screen = area(panel.left() + 8.0, panel.top() + 23.0, panel.width() - 16.0, 93.0);
        let plot = screen.shrink(8.0);
        let at = |x: f32, level: f32| plot.lerp_inside([x, 1.0 - level]);
        let travel = |id: Id| id.kind.travel(session.values[id]);
        let widths = [attack, decay, release].map(|id| SHORTEST + TRAVEL * travel(id));
        let peak = at(widths[0], 1.0);
        let knee = at(widths[0] + widths[1], travel(sustain));
        let end = at(widths.iter().sum::<f32>() + HELD, 0.0);

        canvas.fill(screen, 4.0, SCREEN);
        for x in [peak.x, knee.x, knee.x + HELD * plot.width()] {
            canvas.rule(pos2(x, plot.top()), pos2(x, plot.bottom()));
        }
        canvas.rule(plot.left_bottom(), plot.right_bottom());
        if let Some(level) = self.level.filter(|_| self.is_heard) {
            let (foot, top) = (at(1.0, 0.0), at(1.0, level as f32));
            canvas.fill(Rect::from_min_max(top, pos2(foot.x + 3.0, foot.y)), 1.0, MOVED);
        }
        canvas.dim(!self.is_heard);
        let levels = previews.envelope(widths, HELD, travel(sustain).into());
        let curve: Vec<Pos2> = levels.into_iter().map(|[x, level]| at(x, level)).collect();
        canvas.shade(&curve, plot.bottom(), ACCENT);
        canvas.line(curve, 1.5, ACCENT);

        for (centre, time, level) in
            [(peak, attack, None), (knee, decay, Some(sustain)), (end, release, None)]
        {
            if let Some(by) = canvas.handle(centre, &format!("{} handle", time.name), ACCENT) {
                let level = level.map(|id| (id, f64::from(-by.y / plot.height())));
                let time = (time, f64::from(by.x / (TRAVEL * plot.width())));
                session.gestures.drag(&[time].into_iter().chain(level).collect::<Vec<_>>());
            }
        }
        canvas.dim(false);
    }
}
