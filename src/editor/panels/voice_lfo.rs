//! The picture of LFO 2 or LFO 3, in which the Drawn shape is edited.

use egui::accesskit::Node;
use egui::{Event, Key, Pos2, Rect, Response, Role, Sense, Vec2, pos2};

use crate::editor::host::gestures::PAUSE;
use crate::editor::host::history::Step;
use crate::editor::host::session::Session;
use crate::editor::layout::{self, VOICE_LFOS};
use crate::editor::widgets::canvas::{Canvas, id_of};
use crate::editor::widgets::steps;
use crate::editor::widgets::theme::*;
use crate::engine::internal::lfo_picture;
use crate::engine::{LfoCurve, LfoPoint, RouteSource, VoiceLfo, VoiceLfoShape};

const NAMES: [&str; 2] = ["LFO 2 drawing", "LFO 3 drawing"];
const HELP: &str = "Double-click to draw: add a point, or remove one. Drag a point to move it, or a line to bend it.";
const KEYS: &str = "Left and Right choose a point. Up and Down set its level. With Shift they move it, and bend its line. Enter adds a point, and Delete removes one.";

/// In the canvas's units: how near the mouse must be to a point.
const REACH: f32 = 7.0;

#[derive(Default)]
pub struct LfoPicture {
    /// The point that the keyboard is at, or that the mouse last took.
    chosen: usize,
    /// Whether the mouse has that point itself, and not the line after it.
    holds_point: bool,
    /// Until when further changes belong to the last step of the history.
    edit_ends: f64,
}

impl LfoPicture {
    /// `level` is where the newest voice has the LFO.
    pub fn show(
        &mut self,
        canvas: &mut Canvas,
        index: usize,
        session: &mut Session,
        level: Option<f32>,
    ) {
        let (screen, settings): (Rect, VoiceLfo) =
            (layout::lfo_screen(), *session.settings.voice_lfos()[index]);
        let (plot, curve) = (screen.shrink(REACH), session.assets.wiring.curves[index]);
        let response = canvas.interact(screen, NAMES[index], Role::Slider, Sense::click_and_drag());
        let (is_drawn, mut points) =
            (settings.shape == VoiceLfoShape::Drawn, curve.points().to_vec());
        self.chosen = self.chosen.min(points.len() - 1);

        let is_heard: bool = session.routing.listens_to(RouteSource::VOICE_LFOS[index]);
        canvas.fill(screen, 4.0, SCREEN);
        canvas.rule(plot.left_center(), plot.right_center());
        if let Some(level) = level.filter(|_| is_heard) {
            canvas.disc(place(plot, &LfoPoint::new(1.0, level, 0.0)), 3.0, MOVED);
        }
        canvas.dim(!is_heard && !response.hovered() && !response.has_focus());
        canvas.wave(plot, &lfo_picture(&settings, &curve), 1.5, ACCENT);
        for (number, point) in points.iter().enumerate().filter(|_| is_drawn) {
            let is_lit: bool =
                number == self.chosen && (response.has_focus() || response.dragged());
            canvas.disc(place(plot, point), 4.0, ACCENT);
            canvas.disc(place(plot, point), 2.4, if is_lit { TEXT } else { SCREEN });
        }
        canvas.dim(false);
        let LfoPoint { phase, level, .. } = points[self.chosen];
        steps::describe(&response, |node: &mut Node| {
            steps::offer_number(
                node,
                (1000.0 * f64::from(level)).round() / 10.0,
                [-100.0, 100.0],
                5.0,
            );
            node.set_description(format!(
                "Point {} of {}, at {:.0} %. {KEYS}",
                self.chosen + 1,
                points.len(),
                100.0 * phase
            ));
        });

        let is_asked_to_draw: bool =
            !is_drawn && (response.double_clicked() || takes(&response, Key::Enter));
        if is_drawn {
            self.follow_mouse(canvas, &response, plot, &mut points);
            self.follow_keys(&response, &curve, &mut points);
        }
        match LfoCurve::new(&points) {
            _ if is_asked_to_draw => {
                session.gestures.set(VOICE_LFOS[index][0], f64::from(VoiceLfoShape::Drawn as u8))
            }
            Some(new) if new != curve => self.store(&response, session, index, new),
            None if !points.is_empty() => session
                .complain(format!("A drawn shape has at most {} points", LfoCurve::MAX_POINTS)),
            _ => {}
        }
        if response.drag_stopped() {
            self.edit_ends = 0.0;
            session.gestures.touch();
        }
        response.on_hover_text(HELP);
    }

    fn follow_mouse(
        &mut self,
        canvas: &Canvas,
        response: &Response,
        plot: Rect,
        points: &mut Vec<LfoPoint>,
    ) {
        let Some(pointer) = canvas.pointer(response) else { return };
        let (phase, level) = (
            (pointer.x - plot.left()) / plot.width(),
            1.0 - 2.0 * (pointer.y - plot.top()) / plot.height(),
        );
        let distance = |index: &usize| place(plot, &points[*index]).distance(pointer);
        let nearest = (0..points.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let touched: Option<usize> = nearest.filter(|index: &usize| distance(index) < REACH);
        let before: usize = points.partition_point(|it: &LfoPoint| it.phase <= phase);
        if response.is_pointer_button_down_on()
            && canvas.ui.input(|input| input.pointer.any_pressed())
        {
            self.chosen = touched.unwrap_or((before + points.len() - 1) % points.len());
            self.holds_point = touched.is_some();
        }
        match touched {
            Some(index) if response.double_clicked() => _ = points.remove(index),
            None if response.double_clicked() => points.insert(before, rounded(phase, level, 0.0)),
            _ if response.dragged() && self.holds_point => {
                move_point(points, self.chosen, phase, level)
            }
            _ if response.dragged() => {
                bend_line(points, self.chosen, -response.drag_delta().y / canvas.scale() / 40.0)
            }
            _ => {}
        }
    }

    fn follow_keys(&mut self, response: &Response, curve: &LfoCurve, points: &mut Vec<LfoPoint>) {
        if points.len() != curve.points().len() {
            return;
        }
        for (Vec2 { x, y }, is_shifted) in steps::of_keys(response) {
            let LfoPoint { phase, level, .. } = points[self.chosen];
            if is_shifted {
                move_point(points, self.chosen, phase + x / 64.0, level);
                bend_line(points, self.chosen, y / 20.0);
            } else {
                move_point(points, self.chosen, phase, level + y / 20.0);
                self.chosen = ((self.chosen as f32 + x) as usize).min(points.len() - 1);
            }
        }
        let phase: f32 = points[self.chosen].phase;
        if let Some(egui::accesskit::ActionData::NumericValue(percent)) = steps::given(response) {
            move_point(points, self.chosen, phase, percent as f32 / 100.0);
        } else if takes(response, Key::Enter) {
            let middle: f32 =
                phase.midpoint(points.get(self.chosen + 1).map_or(1.0, |it: &LfoPoint| it.phase));
            self.chosen += 1;
            points.insert(self.chosen, rounded(middle, curve.level(middle), 0.0));
        } else if takes(response, Key::Delete) || takes(response, Key::Backspace) {
            points.remove(self.chosen);
        }
    }

    /// A drag, or a burst of keys, is one step of the history.
    fn store(&mut self, response: &Response, session: &mut Session, index: usize, curve: LfoCurve) {
        let now: f64 = response.ctx.input(|input| input.time);
        let ends: f64 = if response.dragged() { f64::INFINITY } else { now + PAUSE };
        if now >= std::mem::replace(&mut self.edit_ends, ends) {
            let step = Step {
                name: "Drawing".into(),
                assets: Some(session.assets.clone()),
                ..Step::default()
            };
            session.gestures.history().record(step);
        }
        session.assets.wiring.curves[index] = curve;
        session.params.store.install(session.assets.clone());
        if !response.dragged() {
            session.gestures.touch();
        }
    }
}

pub fn has_focus(context: &egui::Context) -> bool {
    NAMES.iter().any(|name: &&str| context.memory(|memory| memory.has_focus(id_of(name))))
}

fn takes(response: &Response, wanted: Key) -> bool {
    let is_pressed =
        |event: &Event| matches!(event, Event::Key { key, pressed: true, .. } if *key == wanted);
    response.has_focus() && response.ctx.input(|input| input.events.iter().any(is_pressed))
}

fn place(plot: Rect, point: &LfoPoint) -> Pos2 {
    pos2(
        plot.left() + point.phase * plot.width(),
        plot.center().y - point.level * plot.height() / 2.0,
    )
}

/// To the three decimals that a preset then shows.
fn rounded(phase: f32, level: f32, bend: f32) -> LfoPoint {
    let [phase, level, bend] = [phase, level, bend].map(|it: f32| (1000.0 * it).round() / 1000.0);
    LfoPoint::new(phase, level, bend)
}

/// A point stops at its neighbours.
fn move_point(points: &mut [LfoPoint], index: usize, phase: f32, level: f32) {
    let least: f32 = index.checked_sub(1).map_or(0.0, |before: usize| points[before].phase);
    let most: f32 = points.get(index + 1).map_or(1.0, |it: &LfoPoint| it.phase);
    if (phase, level) != (points[index].phase, points[index].level) {
        points[index] = rounded(phase.clamp(least, most), level, points[index].bend);
    }
}

/// Lifts the middle of the line that starts at a point.
fn bend_line(points: &mut [LfoPoint], index: usize, rise: f32) {
    let (LfoPoint { phase, level, bend, .. }, next) =
        (points[index], points[(index + 1) % points.len()]);
    if rise != 0.0 {
        points[index] = rounded(phase, level, bend + rise * (next.level - level).signum());
    }
}
