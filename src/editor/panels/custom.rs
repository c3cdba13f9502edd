//! The Custom wave: bars to draw, or a table's frames.

use egui::PointerButton::Primary;
use egui::accesskit::ActionData;
use egui::{Align2, Pos2, Rect, Response, Role, Sense, pos2, vec2};

use crate::dsp::Waveform;
use crate::editor::dialogs::chooser;
use crate::editor::displays::previews::{Previews, peak};
use crate::editor::host::files::{self, Wanted};
use crate::editor::host::gestures::PAUSE;
use crate::editor::host::history::{Direction, Step};
use crate::editor::host::session::Session;
use crate::editor::layout::title_of;
use crate::editor::widgets::canvas::{Canvas, area, column};
use crate::editor::widgets::entry::{Entry, Typed};
use crate::editor::widgets::steps;
use crate::editor::widgets::theme::*;
use crate::engine::internal::Osc;
use crate::formats::table::parse_frame_size;
use crate::patch::{Assets, CustomWave, DRAWN_HARMONICS, Id};

/// The most frames that are drawn behind the one that is heard.
const FRAMES_SHOWN: usize = 14;

pub struct Custom {
    osc: Osc,
    /// The bar and the height that the mouse was last at, while it draws.
    pen: Option<(usize, f32)>,
    /// The bar that the keyboard is at.
    chosen: usize,
    /// When a burst of keys ends.
    lifts: f64,
    frame_size: Option<Entry>,
}

impl Custom {
    pub fn new(osc: Osc) -> Self {
        Self { osc, pen: None, chosen: 0, lifts: 0.0, frame_size: None }
    }

    pub fn show(
        &mut self,
        canvas: &mut Canvas,
        panel: Rect,
        session: &mut Session,
        previews: &mut Previews,
    ) {
        let (screen, title) = (screen(panel), title_of(panel).with_min_x(panel.left() + 100.0));
        canvas.fill(screen, 4.0, SCREEN);
        let about = session.assets.customs[self.osc].table.as_ref().map_or(
            "Draw the harmonics".into(),
            |table| {
                let frames = table.content.frames();
                format!("{frames} frame{} of", if frames == 1 { "" } else { "s" })
            },
        );
        if !self.frame_size(canvas, title.with_min_x(title.right() - 44.0), session) {
            canvas.text(title, Align2::RIGHT_CENTER, &about, SMALL, MUTED);
        } else {
            let about = if is_refused(session) { "Frame size" } else { &about };
            canvas.text(
                title.with_max_x(title.right() - 48.0),
                Align2::RIGHT_CENTER,
                about,
                SMALL,
                MUTED,
            );
        }
        canvas.dim(
            session.values[Id::WAVEFORMS[self.osc]] != f64::from(Waveform::Custom as u8)
                && self.pen.is_none(),
        );
        match session.assets.customs[self.osc].table {
            Some(_) => draw_frames(canvas, screen.shrink(7.0), self.osc, session, previews),
            None => self.bars(canvas, bars(panel), session),
        }
        canvas.dim(false);
        buttons(
            canvas,
            area(screen.left(), screen.bottom() + 6.0, screen.width(), 20.0),
            self.osc,
            session,
        );
    }

    fn bars(&mut self, canvas: &Canvas, rect: Rect, session: &mut Session) {
        let response = canvas.interact(
            rect.expand(5.0),
            "Drawn harmonics",
            Role::Slider,
            Sense::click_and_drag(),
        );
        let (pointer, down) = (canvas.pointer(&response), response.is_pointer_button_down_on());
        let touched = pointer.map(|point| bar_at(rect, point));
        let drawn = touched.filter(|_| down || response.clicked_by(Primary));
        let (keyed, time) = (
            self.keyed(&response, &session.assets.customs[self.osc].drawn),
            canvas.ui.input(|input| input.time),
        );
        if keyed.is_some() {
            (self.pen, self.lifts) = (self.pen.and(keyed), time + PAUSE);
        }
        if let Some(now) = drawn.or(keyed) {
            if self.pen.is_none() || session.gestures.history().next(Direction::Forward).is_some() {
                let mut step = Step {
                    name: "Drawing".into(),
                    assets: Some(session.assets.clone()),
                    ..Step::default()
                };
                session.choose_custom(self.osc, &mut step);
                session.gestures.history().record(step);
            }
            let before = session.assets.customs[self.osc].drawn;
            stroke(
                &mut session.assets.customs[self.osc].drawn,
                self.pen.replace(now).unwrap_or(now),
                now,
            );
            if session.assets.customs[self.osc].drawn != before {
                session.params.store.install(session.assets.clone());
            }
            self.chosen = now.0;
        }
        if time < self.lifts && !down {
            canvas.context().request_repaint_after_secs((self.lifts - time) as f32);
        } else if !down && self.pen.take().is_some() {
            session.gestures.touch();
        }
        let height = session.assets.customs[self.osc].drawn[self.chosen];
        steps::describe(&response, |node| {
            steps::offer_number(
                node,
                (1000.0 * f64::from(height)).round() / 10.0,
                [0.0, 100.0],
                5.0,
            );
            node.set_description(format!("Harmonic {}", self.chosen + 1));
        });
        let marked =
            touched.map(|(index, _)| index).or(response.has_focus().then_some(self.chosen));

        for (index, height) in session.assets.customs[self.osc].drawn.into_iter().enumerate() {
            let slot = column(rect, index, DRAWN_HARMONICS).shrink2(vec2(0.4, 0.0));
            // The fundamental and its octaves stand out.
            canvas.fill(slot, 0.0, if (index + 1).is_power_of_two() { RAISED } else { PANEL });
            if marked == Some(index) {
                canvas.fill(slot, 0.0, MUTED);
            }
            if height > 0.0 {
                canvas.fill(
                    slot.with_min_y(slot.bottom() - (height * slot.height()).max(1.0)),
                    0.0,
                    ACCENT,
                );
            }
        }
        if let Some(index) = marked {
            let text = format!(
                "{}: {:.1} dB",
                index + 1,
                20.0 * session.assets.customs[self.osc].drawn[index].log10()
            );
            canvas.text(
                rect.shrink(2.0).with_max_y(rect.top() + 16.0),
                Align2::RIGHT_CENTER,
                &text,
                LABEL,
                TEXT,
            );
        }
    }

    /// Left and Right choose a bar. Gives that bar's new height, if Up or Down has changed it.
    fn keyed(
        &mut self,
        response: &Response,
        bars: &[f32; DRAWN_HARMONICS],
    ) -> Option<(usize, f32)> {
        let mut rise = 0.0;
        for (by, fine) in steps::of_keys(response) {
            self.chosen = ((self.chosen as f32 + by.x) as usize).min(DRAWN_HARMONICS - 1);
            rise += by.y * if fine { 0.005 } else { 0.05 };
        }
        let height = match steps::given(response) {
            Some(ActionData::NumericValue(percent)) if !percent.is_nan() => percent as f32 / 100.0,
            _ => bars[self.chosen] + rise,
        };
        Some((self.chosen, height.clamp(0.0, 1.0))).filter(|&(index, height)| height != bars[index])
    }

    /// Returns whether there is a table for it to be shown for.
    fn frame_size(&mut self, canvas: &mut Canvas, field: Rect, session: &mut Session) -> bool {
        let size = match &session.assets.customs[self.osc].table {
            _ if is_refused(session) => "?".into(),
            Some(table) => table.content.frame_size().to_string(),
            None => return false,
        };
        let Some(entry) = &mut self.frame_size else {
            let help = format!("{size} samples in each frame; click to type another number");
            self.frame_size = canvas.button(field, "Frame size", &size, &help).then(Entry::new);
            return true;
        };
        match entry.show(canvas, field, size) {
            Typed::Still => return true,
            Typed::Cancelled => {}
            Typed::Done(text) => match parse_frame_size(&text) {
                Ok(size) => set_frame_size(session, self.osc, size),
                Err(error) => session.complain(error.to_string()),
            },
        }
        self.frame_size = None;
        canvas.refocus("Frame size");
        true
    }
}

fn buttons(canvas: &Canvas, row: Rect, osc: Osc, session: &mut Session) {
    let name = Wanted::Table(osc).heard(&session.assets);
    let bar = row.with_max_x(row.right() - 48.0);
    chooser::show_bar(
        canvas,
        bar,
        session,
        Wanted::Table(osc),
        name.as_deref().unwrap_or("Load table…"),
    );
    let (text, help) = match name {
        Some(_) => ("Clear", "Go back to the drawn harmonics"),
        None => ("Reset", "Go back to a sine"),
    };
    // Or a double-click on Clear would go on to Reset.
    let repeated = canvas.ui.input(|input| {
        input.pointer.button_double_clicked(Primary) || input.pointer.button_triple_clicked(Primary)
    });
    if canvas.button(row.with_min_x(bar.right() + 5.0), "Clear wave", text, help) && !repeated {
        let clear = move |assets: &mut Assets, _: &mut Vec<String>| {
            if assets.customs[osc].table.take().is_none() {
                assets.customs[osc] = CustomWave::default();
            }
            Ok(())
        };
        session.edit_assets("Clear wave", clear, |_, _| {});
    }
}

/// Whether a table has just been refused for want of a frame size.
fn is_refused(session: &Session) -> bool {
    session.message.as_ref().is_some_and(|message| message.refused_table.is_some())
}

fn set_frame_size(session: &mut Session, osc: Osc, size: usize) {
    let cut = move |assets: &mut Assets, notices: &mut Vec<String>| {
        assets.customs[osc].set_frame_size(size, notices)
    };
    match session.message.take().and_then(|message| message.refused_table) {
        Some(path) => files::load(session, Wanted::Table(osc), path, Some(size)),
        None => session.edit_assets("Frame size", cut, |_, _| {}),
    }
}

fn screen(panel: Rect) -> Rect {
    Rect::from_min_max(panel.min + vec2(8.0, 26.0), panel.max - vec2(8.0, 34.0))
}

pub fn bars(panel: Rect) -> Rect {
    screen(panel).shrink(5.0)
}

fn bar_at(bars: Rect, point: Pos2) -> (usize, f32) {
    let index = ((point.x - bars.left()) / bars.width() * DRAWN_HARMONICS as f32) as usize;
    let height = ((bars.bottom() - point.y) / bars.height()).clamp(0.0, 1.0);
    (index.min(DRAWN_HARMONICS - 1), height)
}

/// Sets every bar along a line, so that a fast hand skips none.
fn stroke(bars: &mut [f32; DRAWN_HARMONICS], from: (usize, f32), to: (usize, f32)) {
    let span = from.0.abs_diff(to.0).max(1) as f32;
    for (index, bar) in
        bars.iter_mut().enumerate().take(from.0.max(to.0) + 1).skip(from.0.min(to.0))
    {
        let height = to.1 + (from.1 - to.1) * index.abs_diff(to.0) as f32 / span;
        *bar = (height * 1000.0).round() / 1000.0;
    }
}

/// The frames recede up and to the right, with the one at Position lit.
fn draw_frames(canvas: &Canvas, rect: Rect, osc: Osc, session: &Session, previews: &mut Previews) {
    let count = session.waves[osc].spectra().len().min(FRAMES_SHOWN);
    let heard = session.values[[Id::Position, Id::Osc2Position][osc]] as f32 / 100.0;
    let positions =
        (0..count).rev().map(|index| index as f32 / (count - 1).max(1) as f32).chain([heard]);
    let cycles: Vec<_> = positions
        .map(|position| {
            (position, previews.cycle(Waveform::Custom, &session.waves[osc], position, 256))
        })
        .collect();
    let peak = peak(cycles.iter().flat_map(|(_, cycle)| cycle));
    let size = if count == 1 { rect.size() } else { rect.size() * vec2(0.74, 0.56) };
    for (index, (position, mut cycle)) in cycles.into_iter().enumerate() {
        let corner = pos2(rect.left(), rect.bottom() - size.y)
            + (rect.size() - size) * vec2(position, -position);
        let (width, colour) = if index == count { (1.6, ACCENT) } else { (1.0, HOVERED) };
        cycle.iter_mut().for_each(|sample| *sample /= peak);
        canvas.wave(Rect::from_min_size(corner, size), &cycle, width, colour);
    }
}
