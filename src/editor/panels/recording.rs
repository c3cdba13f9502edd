//! Resynth's recordings: the picture of one with its playing place and its loop, its root, and loading.

use std::sync::atomic::Ordering::Relaxed;

use egui::accesskit::Node;
use egui::{Align2, Rect, Response, Role, Sense, Vec2, pos2, vec2};

use super::menus;
use crate::dsp::Recording;
use crate::editor::dialogs::chooser;
use crate::editor::displays::tracks::Tracks;
use crate::editor::host::files::Wanted;
use crate::editor::host::recordings;
use crate::editor::host::session::{Analysis, Session};
use crate::editor::layout::title_of;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::entry::{Entry, Typed};
use crate::editor::widgets::faces::draw_slot;
use crate::editor::widgets::steps::describe;
use crate::editor::widgets::theme::*;
use crate::patch::root::{parse_root, show_root};
use crate::patch::{Id, Instrument};

const INVITATION: &str = "Drop a recording of one note here, or choose an instrument.";

/// In seconds: how often the progress of an analysis is drawn.
const REFRESH: f32 = 0.05;

#[derive(Default)]
pub struct RecordingPanel {
    tracks: Tracks,
    root: Option<Entry>,
    /// The recording that the newest note was playing in the last frame.
    followed: Option<usize>,
}

impl RecordingPanel {
    /// `playing` is the newest note's recording, and its place from 0 to 1.
    pub fn show(
        &mut self,
        canvas: &mut Canvas,
        panel: Rect,
        session: &mut Session,
        playing: Option<(usize, f32)>,
    ) {
        let zone: Option<usize> = playing.map(|(zone, _)| zone);
        if std::mem::replace(&mut self.followed, zone) != zone && self.root.is_none() {
            session.zone = zone.unwrap_or(session.zone);
        }
        session.zone = session.zone.min(session.assets.recordings.zones().len().saturating_sub(1));
        let (screen, shown) =
            (screen(panel), session.assets.recordings.zones().get(session.zone).cloned());
        canvas.fill(screen, 4.0, SCREEN);
        match (&session.analysis, &shown) {
            (Some(analysis), _) => show_progress(canvas, screen, analysis),
            (None, None) => {
                canvas.text(screen.shrink(12.0), Align2::CENTER_CENTER, INVITATION, LABEL, MUTED)
            }
            (None, Some(recording)) => {
                let place: Option<f32> =
                    playing.filter(|&(zone, _)| zone == session.zone).map(|(_, place)| place);
                self.show_title(canvas, title_of(panel), session, recording);
                self.tracks.draw(canvas, plot(panel), recording);
                show_places(canvas, plot(panel), session, place);
            }
        }
        show_buttons(
            canvas,
            area(screen.left(), screen.bottom() + 6.0, screen.width(), 20.0),
            session,
        );
    }

    /// Which of several recordings is shown, and its root.
    fn show_title(
        &mut self,
        canvas: &mut Canvas,
        title: Rect,
        session: &mut Session,
        recording: &Recording,
    ) {
        let cell =
            |left: f32, width: f32| area(title.left() + left, title.top(), width, title.height());
        let count: usize = session.assets.recordings.zones().len();
        if count > 1 {
            if canvas.arrow(cell(78.0, 16.0), "Lower zone", Vec2::LEFT) {
                session.zone = (session.zone + count - 1) % count;
            }
            canvas.text(
                cell(94.0, 48.0),
                Align2::CENTER_CENTER,
                &format!("{} of {count}", session.zone + 1),
                SMALL,
                TEXT,
            );
            if canvas.arrow(cell(142.0, 16.0), "Higher zone", Vec2::RIGHT) {
                session.zone = (session.zone + 1) % count;
            }
        }
        let about: String = format!("{:.1} s, {} sines", recording.seconds(), recording.partials());
        canvas.text(cell(166.0, 104.0), Align2::CENTER_CENTER, &about, SMALL, MUTED);
        canvas.text(cell(270.0, 34.0), Align2::RIGHT_CENTER, "Root", SMALL, MUTED);

        let (field, root) = (title.with_min_x(title.right() - 80.0), show_root(recording.root()));
        let Some(entry) = &mut self.root else {
            let help: String = format!(
                "{root} plays this recording as it was recorded; click to type another key"
            );
            self.root = canvas.button(field, "Root", &root, &help).then(Entry::new);
            return;
        };
        match entry.show(canvas, field, root) {
            Typed::Still => return,
            Typed::Cancelled => {}
            Typed::Done(text) => match parse_root(&text) {
                Ok(root) => recordings::set_root(session, root),
                Err(error) => session.complain(error.to_string()),
            },
        }
        self.root = None;
        canvas.refocus("Root");
    }
}

fn screen(panel: Rect) -> Rect {
    Rect::from_min_max(panel.min + vec2(8.0, 26.0), panel.max - vec2(8.0, 34.0))
}

/// The part of the screen that the recording's length and frequencies fill.
pub fn plot(panel: Rect) -> Rect {
    Rect::from_min_max(screen(panel).min + vec2(27.0, 6.0), screen(panel).max - vec2(8.0, 6.0))
}

fn show_progress(canvas: &Canvas, screen: Rect, analysis: &Analysis) {
    let (done, row) = (analysis.done.load(Relaxed), |y: f32, size: Vec2| {
        Rect::from_center_size(screen.center() + vec2(0.0, y), size)
    });
    canvas.text(
        row(-24.0, vec2(240.0, 16.0)),
        Align2::CENTER_CENTER,
        "Finding the partials…",
        LABEL,
        TEXT,
    );
    let bar: Rect = row(-4.0, vec2(240.0, 6.0));
    canvas.fill(bar, 3.0, RAISED);
    canvas.fill(bar.with_max_x(bar.lerp_inside([done, 0.0]).x), 3.0, ACCENT);
    describe(
        &canvas.interact(bar, "Analysis", Role::ProgressIndicator, Sense::hover()),
        |node: &mut Node| {
            node.set_numeric_value((100.0 * f64::from(done)).round());
            node.set_min_numeric_value(0.0);
            node.set_max_numeric_value(100.0);
        },
    );
    if canvas.button(
        row(22.0, vec2(70.0, 20.0)),
        "Cancel analysis",
        "Cancel",
        "Stop, and keep the sound as it is",
    ) {
        analysis.is_cancelled.store(true, Relaxed);
    }
    canvas.context().request_repaint_after_secs(REFRESH);
}

/// The newest note's place, and handles for Start and for the loop's two ends.
fn show_places(canvas: &mut Canvas, plot: Rect, session: &mut Session, playing: Option<f32>) {
    let x = |share: f32| plot.lerp_inside([share, 0.0]).x;
    let [start, first, last] = [Id::ResynthStart, Id::ResynthLoopStart, Id::ResynthLoopEnd]
        .map(|id: Id| (id, x(id.kind.travel(session.values[id]))));
    let mut handles = vec![(start, plot.bottom(), TEXT)];
    if session.settings.resynth.looping {
        canvas.fill(
            plot.with_min_x(first.1.min(last.1)).with_max_x(first.1.max(last.1)),
            0.0,
            TEXT.gamma_multiply(0.05),
        );
        handles.extend([first, last].map(|end: (Id, f32)| (end, plot.top(), MUTED)));
    }
    if let Some(place) = playing {
        canvas.line([pos2(x(place), plot.top()), pos2(x(place), plot.bottom())], 1.5, MOVED);
    }
    for ((id, x), y, colour) in handles {
        canvas.line([pos2(x, plot.top()), pos2(x, plot.bottom())], 1.0, colour);
        if let Some(by) = canvas.handle(pos2(x, y), &format!("{} handle", id.name), colour) {
            session.gestures.drag(&[(id, f64::from(by.x / plot.width()))]);
        }
    }
}

fn show_buttons(canvas: &mut Canvas, row: Rect, session: &mut Session) {
    let cell = |left: f32, width: f32| area(row.left() + left, row.top(), width, row.height());
    let (menu, names) = (cell(0.0, 92.0), Instrument::names());
    let response: Response = canvas.interact(menu, "Instrument", Role::ComboBox, Sense::click());
    draw_slot(canvas, menu, "Instrument", response.hovered());
    if let Some(index) = menus::list(&names, usize::MAX, &response, response.clicked()) {
        recordings::load_instrument(session, names[index]);
    }
    let name: Option<String> = session.assets.recordings.name(session.zone).map(String::from);
    chooser::show_bar(
        canvas,
        cell(97.0, 190.0),
        session,
        Wanted::Recording,
        name.as_deref().unwrap_or("Load recording…"),
    );
    canvas.dim(name.is_none());
    let help: &str = "Add a recording of another note, for the keys that are nearest to it";
    if canvas.button(cell(292.0, 42.0), "Add recording", "Add…", help) {
        chooser::open(session, Wanted::AnotherRecording);
    }
    if canvas.button(
        row.with_min_x(row.left() + 339.0),
        "Remove recording",
        "Remove",
        "Remove the recording that is shown",
    ) {
        recordings::remove(session);
    }
    canvas.dim(false);
}
