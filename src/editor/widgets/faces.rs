//! How a parameter looks. What can be done to it is in `panels::controls`.

use std::f32::consts::PI;

use egui::{Align2, Pos2, Rect, Vec2, pos2, vec2};

use super::canvas::{Canvas, area, column};
use super::theme::*;
use crate::patch::{Id, Kind, Unit, name_of_key};

/// In Hz: below this, Frequency shows its period and not its note.
const LOWEST_NOTE: f64 = 16.0;

const CAPTION: f32 = 14.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    /// A large knob.
    Dial,
    Knob,
    /// A box that opens a list.
    Menu,
    /// The same with no caption, for a row of a table.
    Slot,
    /// A bar that grows either way from its middle, with no caption.
    Bar,
    /// A list side by side, in words.
    Segments,
    Pictures,
}

/// A parameter as it is to be drawn.
#[derive(Clone, Copy)]
pub struct Look<'a> {
    pub id: Id,
    /// What the sound calls it, unless this is empty.
    pub own_name: &'a str,
    pub value: f64,
    pub rect: Rect,
    pub pointer: Option<Pos2>,
    /// One for each entry of its list.
    pub pictures: &'a [Vec<f32>],
    pub swing: Option<Swing>,
}

/// How far modulation can move a parameter's travel, and where it has it now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Swing {
    pub range: [f32; 2],
    pub present: Option<f32>,
}

impl Face {
    pub fn small(id: Id) -> Self {
        if let Kind::List(_) = id.kind { Self::Menu } else { Self::Knob }
    }

    /// Where its value is written, and typed.
    pub fn readout(self, rect: Rect) -> Rect {
        match self {
            Self::Dial => area(rect.left(), rect.bottom() - 38.0, rect.width(), 22.0),
            Self::Knob => rect.with_min_y(rect.bottom() - CAPTION),
            Self::Menu => area(rect.left() + 2.0, rect.top() + 20.0, rect.width() - 4.0, 22.0),
            Self::Slot => rect,
            Self::Bar => rect.with_min_x(rect.right() - 50.0),
            Self::Segments | Self::Pictures => rect.with_min_y(rect.top() + CAPTION + 3.0),
        }
    }

    /// The entry of a list that is shown at a point.
    pub fn entry_at(self, id: Id, rect: Rect, point: Pos2) -> Option<usize> {
        let (Self::Segments | Self::Pictures, Kind::List(names)) = (self, id.kind) else {
            return None;
        };
        (0..names.len())
            .find(|&index| column(self.readout(rect), index, names.len()).contains(point))
    }

    pub fn draw(self, canvas: &Canvas, look: Look) {
        let Look { id, value, rect, pointer, .. } = look;
        let (caption, readout, shown) =
            (rect.with_max_y(rect.top() + CAPTION), self.readout(rect), id.show(value));
        let name: &str = if look.own_name.is_empty() { short_name(id) } else { look.own_name };
        if matches!(self, Self::Knob | Self::Menu) {
            let (caption, name) =
                (caption.expand2(vec2(3.0, 0.0)), if id == Id::Filter { "Type" } else { name });
            canvas.text(caption, Align2::CENTER_CENTER, name, LABEL, MUTED);
        }
        match self {
            Self::Dial => {
                canvas.text(caption, Align2::CENTER_CENTER, name, BODY, TEXT);
                let radius = (rect.height() - 76.0) / 2.0;
                dial(canvas, look, pos2(rect.center().x, rect.top() + 28.0 + radius), radius);
                canvas.text(readout, Align2::CENTER_CENTER, &shown, LARGE, ACCENT);
                let remark = if id == Id::Frequency {
                    describe_pitch(value)
                } else {
                    format!("peak {:.3}", 10f64.powf(value / 20.0))
                };
                canvas.text(
                    rect.with_min_y(readout.bottom()),
                    Align2::CENTER_CENTER,
                    &remark,
                    LABEL,
                    MUTED,
                );
            }
            Self::Knob => {
                dial(canvas, look, rect.center() + vec2(0.0, 3.0), 14.0);
                canvas.text(readout, Align2::CENTER_CENTER, &shown, LABEL, TEXT);
            }
            Self::Bar => {
                bar(canvas, look, rect.with_max_x(readout.left()));
                canvas.text(readout, Align2::RIGHT_CENTER, &shown, LABEL, TEXT);
            }
            Self::Menu | Self::Slot => draw_slot(canvas, readout, &shown, pointer.is_some()),
            Self::Segments | Self::Pictures => self.draw_side_by_side(canvas, look, caption),
        }
    }

    fn draw_side_by_side(
        self,
        canvas: &Canvas,
        Look { id, value, rect, pointer, pictures, .. }: Look,
        caption: Rect,
    ) {
        let Kind::List(names) = id.kind else { return };
        let hovered = pointer.and_then(|point| self.entry_at(id, rect, point));
        canvas.text(
            caption.shrink2(vec2(1.0, 0.0)),
            Align2::LEFT_CENTER,
            short_name(id),
            LABEL,
            MUTED,
        );
        if self == Self::Pictures {
            let named = id.show(hovered.map_or(value, |index| index as f64));
            canvas.text(caption.shrink2(vec2(1.0, 0.0)), Align2::RIGHT_CENTER, &named, LABEL, TEXT);
        }
        for (index, name) in names.iter().enumerate() {
            let cell = column(self.readout(rect), index, names.len()).shrink2(vec2(1.0, 0.0));
            let resting = if hovered == Some(index) { HOVERED } else { RAISED };
            let (fill, ink) =
                if index == value as usize { (ACCENT, BACKGROUND) } else { (resting, TEXT) };
            canvas.fill(cell, 4.0, fill);
            match pictures.get(index).filter(|_| self == Self::Pictures) {
                Some(picture) => canvas.wave(
                    cell.shrink2(vec2(5.0, 10.0)),
                    picture,
                    if picture.len() < 50 { 0.9 } else { 1.4 },
                    ink,
                ),
                None => canvas.text(cell, Align2::CENTER_CENTER, name, LABEL, ink),
            }
        }
    }
}

/// A parameter's name, less what its panel says.
fn short_name(id: Id) -> &'static str {
    const PANELS: [&str; 16] = [
        "LFO 2 ", "LFO 3 ", "LFO ", "Osc 1 ", "Osc 2 ", "Noise ", "Filter ", "Sine 2 ", "Env 2 ",
        "Env ", "Drive ", "EQ ", "Chorus ", "Delay ", "Reverb ", "Resynth ",
    ];
    match id {
        Id::BrightnessDepth => "Brightness",
        Id::EqMidFrequency => "Frequency",
        Id::ResynthFormantShift => "Shift",
        _ => PANELS.into_iter().fold(id.row().name, str::trim_start_matches),
    }
}

/// A box that opens a list.
pub fn draw_slot(canvas: &Canvas, rect: Rect, shown: &str, is_hovered: bool) {
    canvas.fill(rect, 4.0, if is_hovered { HOVERED } else { RAISED });
    canvas.text(rect.with_max_x(rect.right() - 12.0), Align2::CENTER_CENTER, shown, LABEL, TEXT);
    canvas.chevron(rect.right_center() - vec2(8.0, 0.0), Vec2::DOWN, MUTED);
}

/// The travel from which a control is filled in.
fn origin(id: Id) -> f32 {
    if id.kind.range().0 < 0.0 && !matches!(id, Id::Level | Id::CcOut) {
        id.kind.travel(0.0)
    } else {
        0.0
    }
}

fn bar(canvas: &Canvas, Look { id, value, pointer, .. }: Look, rect: Rect) {
    let at = |travel: f32| rect.shrink(5.0).lerp_inside([travel, 0.5]);
    let travel = id.kind.travel(value);
    canvas.line([at(0.0), at(1.0)], 3.0, SCREEN);
    canvas.line([at(origin(id)), at(travel)], 3.0, ACCENT);
    canvas.disc(at(travel), 4.5, if pointer.is_some() { ACCENT } else { TEXT });
}

fn dial(canvas: &Canvas, Look { id, value, pointer, swing, .. }: Look, centre: Pos2, radius: f32) {
    let at = |travel: f32, radius: f32| centre + radius * Vec2::angled(PI * (0.75 + 1.5 * travel));
    let arc = |from: f32, to: f32, radius: f32| {
        (0..=40u8).map(move |step| at(from + (to - from) * f32::from(step) / 40.0, radius))
    };
    let (travel, origin) = (id.kind.travel(value), origin(id));
    let width = 1.6 + radius / 20.0;
    canvas.line(arc(0.0, 1.0, radius), width, SCREEN);
    if (travel - origin).abs() > 0.002 {
        canvas.line(arc(origin, travel, radius), width, ACCENT);
    }
    if let Some(Swing { range: [least, most], present }) = swing {
        let outside = radius + width + 1.0;
        canvas.line(arc(least - 0.004, most + 0.004, outside), 1.8, MOVED);
        present.into_iter().for_each(|present| canvas.disc(at(present, outside), 2.8, MOVED));
    }
    let cap = radius - 1.8 * width;
    canvas.disc(centre + vec2(0.0, width / 2.0), cap + 0.5, SCREEN);
    canvas.disc(centre, cap, HOVERED);
    canvas.disc(centre, cap - width / 3.0, if pointer.is_some() { HOVERED } else { RAISED });
    canvas.line([at(travel, 0.35 * cap), at(travel, 0.92 * cap)], 0.75 * width, TEXT);

    let marks: &[f64] = match id {
        Id::Frequency => &[0.01, 0.1, 1.0, 10.0, 100.0, 1e3, 1e4],
        Id::Level => &[-96.0, -80.0, -60.0, -40.0, -20.0, 0.0],
        _ => &[],
    };
    let marks = if swing.is_some() { &[] } else { marks };
    for travel in marks.iter().map(|&mark| id.kind.travel(mark)) {
        canvas.line([at(travel, radius + 4.0), at(travel, radius + 7.5)], 1.0, MUTED);
    }
}

/// The nearest note and the cents from it, or the period of an LFO.
pub fn describe_pitch(hz: f64) -> String {
    if hz < LOWEST_NOTE {
        return format!("period {}", Unit::Seconds.show(hz.recip()));
    }
    let key = 69.0 + 12.0 * (hz / 440.0).log2();
    format!(
        "{}  {:+} ct",
        name_of_key(key.round() as i32),
        (100.0 * (key - key.round())).round() + 0.0
    )
}
