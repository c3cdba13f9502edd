//! The filter's curve over the spectrum, with a handle for Cutoff and Resonance.

use egui::{Align2, Pos2, Rect, pos2, vec2};

use crate::editor::displays::modulation::Modulation;
use crate::editor::displays::spectrum::{hz_at, place_of};
use crate::editor::host::session::Session;
use crate::editor::widgets::canvas::Canvas;
use crate::editor::widgets::theme::*;
use crate::engine::FilterType;
use crate::patch::Id;

/// The gains at the plot's top and bottom: twice the spectrum's scale, with room for Resonance.
const TOP_DB: f64 = 30.0;
const BOTTOM_DB: f64 = -50.0;

const POINTS: u16 = 360;

/// In dB, from the lowest frequency of the spectrum up, and with a point at the cutoff itself.
pub fn curve(kind: FilterType, cutoff: f64, resonance: f64, sample_rate: f64) -> Vec<[f64; 2]> {
    let mut frequencies: Vec<f64> =
        (0..=POINTS).map(|n| hz_at(f64::from(n) / f64::from(POINTS))).collect();
    let index = frequencies.partition_point(|&hz| hz < cutoff);
    if (1..frequencies.len()).contains(&index) {
        frequencies.insert(index, cutoff);
    }
    let gain = |hz: f64| kind.gain(cutoff / sample_rate, resonance, hz / sample_rate);
    let audible = frequencies.into_iter().filter(|&hz| hz < sample_rate / 2.0);
    audible.map(|hz| [hz, 20.0 * gain(hz).log10()]).collect()
}

pub fn show(
    canvas: &mut Canvas,
    plot: Rect,
    session: &mut Session,
    modulation: &Modulation,
    sample_rate: f64,
) {
    let at = |[hz, decibels]: [f64; 2]| {
        let depth = ((TOP_DB - decibels) / (TOP_DB - BOTTOM_DB)).clamp(0.0, 1.0);
        plot.lerp_inside([place_of(hz) as f32, depth as f32])
    };
    let settings = session.settings;
    let trace = |cutoff: f64, resonance: f64| -> Vec<Pos2> {
        let points: Vec<Pos2> =
            curve(settings.filter, cutoff, resonance, sample_rate).into_iter().map(at).collect();
        // It ends where it leaves the plot.
        let inside = |point: &Pos2| point.y < plot.bottom();
        let first = points.iter().position(inside).unwrap_or(0).saturating_sub(1);
        let last = points.iter().rposition(inside).map_or(0, |last| last + 2);
        points[first..last.min(points.len())].into()
    };
    let on = settings.filter != FilterType::Off;
    if on {
        for decibels in [24.0, 0.0, -24.0] {
            let centre = pos2(plot.right() + 17.0, at([1e3, decibels]).y);
            let label = Rect::from_center_size(centre, vec2(26.0, 12.0));
            canvas.text(
                label,
                Align2::LEFT_CENTER,
                &format!("{decibels:+}").replace("+0", "0"),
                SMALL,
                TEXT,
            );
        }
        let (set, heard) = (
            [settings.cutoff, settings.resonance],
            [modulation.cutoff(), modulation.heard.resonance],
        );
        if modulation.reading.is_some() && heard != set {
            canvas.line(trace(heard[0], heard[1]), 1.5, MOVED);
        }
        canvas.line(trace(set[0], set[1]), 1.5, TEXT);
    }

    // It stands where a low-pass has its peak, whatever the type.
    let height = |resonance: f64| 20.0 * FilterType::Low12.gain(0.1, resonance, 0.1).log10();
    let reach = at([1e3, height(1.0)]).y - at([1e3, height(0.0)]).y;
    canvas.dim(!on);
    let centre = at([settings.cutoff, height(settings.resonance)]);
    if !on {
        let label = Rect::from_center_size(pos2(centre.x, plot.top() - 9.0), vec2(120.0, 12.0));
        canvas.text(label, Align2::CENTER_CENTER, "drag the ring to filter", SMALL, TEXT);
    }
    let dragged = canvas.handle(centre, "Filter handle", TEXT);
    canvas.dim(false);
    match dragged {
        Some(by) if on => {
            let moves = [(Id::Cutoff, by.x / plot.width()), (Id::Resonance, by.y / reach)];
            session.gestures.drag(&moves.map(|(id, by)| (id, by.into())));
        }
        Some(by) if by.length() > 0.0 => {
            session.gestures.set(Id::Filter, f64::from(FilterType::Low24 as u8))
        }
        _ => {}
    }
}
