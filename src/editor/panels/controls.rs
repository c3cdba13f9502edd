//! What can be done to a parameter: by mouse, by keyboard and by a screen reader.

use egui::accesskit::{Action, ActionData, Node};
use egui::{Event, Key, Modifiers, PointerButton, Rect, Response, Role, Sense};

use super::menus::{self, Typing};
use super::relevance::Relevance;
use crate::editor::displays::modulation::Modulation;
use crate::editor::host::history::Step;
use crate::editor::host::session::Session;
use crate::editor::widgets::canvas::Canvas;
use crate::editor::widgets::entry::{Entry, Typed};
use crate::editor::widgets::faces::{Face, Look};
use crate::editor::widgets::steps;
use crate::engine::internal::Scale;
use crate::patch::{Assets, Field, Id, Kind, Unit};

pub struct Controls {
    /// Of the waveforms.
    pictures: [Vec<f32>; 7],
    typing: Option<(Id, Typing, Entry)>,
    /// Whether that field has been seen in this frame.
    seen: bool,
    /// The one that last had the focus.
    focused: Option<egui::Id>,
}

impl Controls {
    pub fn new(pictures: [Vec<f32>; 7]) -> Self {
        Self { pictures, typing: None, seen: false, focused: None }
    }

    pub fn have_focus(&self, context: &egui::Context) -> bool {
        self.focused.is_some_and(|id| context.memory(|memory| memory.has_focus(id)))
    }

    pub fn show(
        &mut self,
        canvas: &mut Canvas,
        controls: impl IntoIterator<Item = (Id, Face, Rect)>,
        session: &mut Session,
        modulation: &Modulation,
    ) {
        let frames: [usize; 2] = session.waves.each_ref().map(|it| it.spectra().len());
        let relevance =
            Relevance::new(session.settings, frames, !session.assets.recordings.zones().is_empty());
        for (id, face, rect) in controls {
            let macro_index: Option<usize> = Id::MACROS.iter().position(|&it: &Id| it == id);
            let own_name: String = macro_index
                .map_or(String::new(), |it: usize| session.assets.macro_names[it].clone());
            let role = if let Kind::List(_) = id.kind { Role::ComboBox } else { Role::Slider };
            let response = canvas.interact(rect, id.name, role, Sense::click_and_drag());
            let look = Look {
                id,
                own_name: &own_name,
                value: session.values[id],
                rect,
                pointer: canvas.pointer(&response),
                pictures: &self.pictures,
                swing: modulation.swing(id),
            };
            let heard = relevance.has_effect(id);
            canvas.dim(!heard);
            face.draw(canvas, look);
            canvas.dim(false);
            steps::describe(&response, |node| announce(node, look, heard));

            turn(canvas, session, id, &response);
            let wants_to_type = act(session, face, look, &response);
            if response.has_focus() && canvas.ui.input(|it| it.events.iter().any(starts_a_number)) {
                self.typing = Some((id, Typing::Value, Entry::new()));
            }
            self.type_in(canvas, session, id, face.readout(rect), &response);
            // From the next frame on, or the same click or key would close the field again.
            if let Some(typing) = wants_to_type {
                self.typing = Some((id, typing, Entry::new()));
                canvas.context().request_repaint();
            }
            self.seen |= self.typing.as_ref().is_some_and(|(typed, ..)| *typed == id);
            if response.has_focus() {
                self.focused = Some(response.id);
            }
            if !egui::Popup::is_any_open(canvas.context()) {
                response.on_hover_text(id.help);
            }
        }
    }

    /// Takes what was being typed on a page that has been left.
    pub fn end_frame(&mut self, session: &mut Session) {
        let seen = std::mem::take(&mut self.seen);
        if let Some((id, typing, Typed::Done(text))) = self
            .typing
            .take_if(|_| !seen)
            .map(|(id, typing, mut entry)| (id, typing, entry.finish()))
        {
            take_typed(session, id, typing, &text);
        }
    }

    fn type_in(
        &mut self,
        canvas: &mut Canvas,
        session: &mut Session,
        id: Id,
        rect: Rect,
        response: &Response,
    ) {
        let Some((_, typing, entry)) = self.typing.as_mut().filter(|(typed, ..)| *typed == id)
        else {
            return;
        };
        let hint: String =
            if *typing == Typing::Value { id.show(session.values[id]) } else { "Name".into() };
        match entry.show(canvas, rect, hint) {
            Typed::Still => return,
            Typed::Cancelled => {}
            Typed::Done(text) => take_typed(session, id, *typing, &text),
        }
        self.typing = None;
        if canvas.ui.input(|input| input.key_pressed(Key::Enter) || input.key_pressed(Key::Escape))
        {
            response.request_focus();
        }
    }
}

fn take_typed(session: &mut Session, id: Id, typing: Typing, text: &str) {
    let Typing::MacroName(index) = typing else { return take_text(session, id, text) };
    let mut assets: Assets = session.assets.clone();
    match Field::MacroName(index).write(if text.trim() == id.name { "" } else { text }, &mut assets)
    {
        Ok(()) => session.edit_at_once(Step {
            name: "Rename".into(),
            assets: Some(assets),
            ..Step::default()
        }),
        Err(error) => session.complain(error.to_string()),
    }
}

fn take_text(session: &mut Session, id: Id, text: &str) {
    let stepped: Option<f64> =
        interval(text).filter(|_| id == Id::Frequency).map(|semitones: f64| {
            let (least, most) = id.kind.range();
            (session.values[id] * (semitones / 12.0).exp2()).clamp(least, most)
        });
    match stepped.map_or_else(|| id.parse_clamped(text), Ok) {
        Ok(value) => {
            session.gestures.set(id, value);
            session.message = None;
        }
        Err(error) => session.complain(error.to_string()),
    }
}

/// The semitones in text such as `-12 st` or `+7 ct`. A bare number is not an interval.
fn interval(text: &str) -> Option<f64> {
    Unit::Semitones.read(text).filter(|_| text.trim_end().ends_with(char::is_alphabetic))
}

/// Numbers are in the parameter's own unit.
fn announce(node: &mut Node, Look { id, value, swing, own_name, .. }: Look, heard: bool) {
    let (shown, (least, most)) = (id.show(value), id.kind.range());
    let least = if least.is_finite() { least } else { Scale::Level.ends()[0] };
    let travel = id.kind.travel(value);
    let step = paces(id, false).0 as f32;
    let neighbour = id.kind.value(if travel + step > 1.0 { travel - step } else { travel + step });
    steps::offer_number(
        node,
        value.max(least),
        [least, most],
        (neighbour - value.max(least)).abs(),
    );
    node.add_action(Action::ShowContextMenu);
    // AT-SPI is given a value only as a number, but a description is spoken when it changes.
    let mut about = if cfg!(target_os = "linux") { shown.clone() } else { id.help.into() };
    if !own_name.is_empty() {
        about = format!("{own_name}, {about}");
    }
    if let Some([from, to]) = swing.map(|swing| swing.range.map(|end| id.show(id.kind.value(end))))
    {
        about += &format!(", modulated from {from} to {to}");
    }
    node.set_description(if heard { about } else { about + ", not heard at present" });
    node.set_value(shown);
}

/// Of travel: one step of the wheel or an arrow key, and one unit of dragging.
fn paces(id: Id, fine: bool) -> (f64, f64) {
    let (least, most) = id.kind.range();
    let (step, drag) = match id.kind {
        // A semitone, or a cent.
        Kind::Continuous(scale, _) if id == Id::Frequency => {
            let semitone = 1.0 / (12.0 * scale.span());
            return if fine {
                (semitone / 100.0, semitone / 100.0)
            } else {
                (semitone, semitone / 2.0)
            };
        }
        Kind::Continuous(scale, _) if id == Id::Level => (1.0 / scale.span(), 0.2 / scale.span()),
        // Steps that land on the whole numbers, where FM is harmonic.
        Kind::Continuous(scale, _) if id == Id::Sine2Ratio => {
            (0.25 / scale.span(), 0.05 / scale.span())
        }
        // A smaller step would not show at the foot of its range.
        Kind::Continuous(..) if id == Id::ResynthPartials => (0.02, 0.005),
        Kind::Continuous(..) => (0.01, 0.005),
        _ => (1.0 / (most - least), (0.04 / (most - least)).max(0.005)),
    };
    match id.kind {
        _ if !fine => (step, drag),
        Kind::Continuous(..) => (step / 10.0, drag / 10.0),
        _ => (step, drag / 10.0),
    }
}

fn turn(canvas: &Canvas, session: &mut Session, id: Id, response: &Response) {
    let (now, fine) = canvas.ui.input(|input| (input.time, input.modifiers.shift));
    if response.drag_started() || response.clicked() || response.secondary_clicked() {
        response.request_focus();
    }
    if response.dragged_by(PointerButton::Primary) {
        let moved = response.drag_delta() / canvas.scale();
        session.gestures.drag(&[(id, f64::from(moved.x - moved.y) * paces(id, fine).1)]);
    }
    let asked = steps::of_keys(response).into_iter().chain(steps::of_wheel(response));
    let by: f64 = asked.map(|(by, fine)| f64::from(by.x + by.y) * paces(id, fine).0).sum();
    if by != 0.0 {
        session.gestures.nudge(id, by, now);
    }
    match steps::given(response) {
        Some(ActionData::NumericValue(value)) if !value.is_nan() => session.gestures.set(id, value),
        Some(ActionData::Value(text)) => take_text(session, id, &text),
        _ => {}
    }
}

/// Answers clicks, Enter and Delete. Returns what the user wants to type, if anything.
fn act(session: &mut Session, face: Face, look: Look, response: &Response) -> Option<Typing> {
    let Look { id, value, rect, pointer, .. } = look;
    let (menu, focused) = (menus::is_asked_for(response), response.has_focus());
    let clicked = pointer.filter(|_| response.clicked_by(PointerButton::Primary) && !menu);
    let entered = response.clicked() && !response.clicked_by(PointerButton::Primary);
    let entry = clicked.and_then(|point| face.entry_at(id, rect, point));
    let deleted = focused
        && response.ctx.input_mut(|input| {
            input.consume_key(Modifiers::NONE, Key::Delete)
                || input.consume_key(Modifiers::NONE, Key::Backspace)
        });
    let reset = deleted || clicked.is_some() && response.double_clicked();
    match entry {
        Some(entry) if entry as f64 != value => session.gestures.set(id, entry as f64),
        None if reset => session.gestures.set(id, id.default),
        _ => {}
    }
    if let Kind::List(names) = id.kind {
        let toggled: bool =
            menu || entered || matches!(face, Face::Menu | Face::Slot) && clicked.is_some();
        if let Some(entry) = menus::list(names, value as usize, response, toggled) {
            session.gestures.set(id, entry as f64);
        }
        return None;
    }
    let on_value = clicked.is_some_and(|point| face.readout(rect).contains(point)) && !reset;
    menus::knob(session, id, response, menu).or((entered || on_value).then_some(Typing::Value))
}

/// The start of a number opens a field. Letters are left to play notes with.
pub fn starts_a_number(event: &Event) -> bool {
    let numeric = |c: char| c.is_ascii_digit() || "+-.".contains(c);
    matches!(event, Event::Text(text) if text.starts_with(numeric))
}
