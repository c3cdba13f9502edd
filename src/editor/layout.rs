//! Where everything is on the canvas: the displays, then the signal's way, then what moves it.

use egui::{Rect, vec2};

use super::widgets::canvas::{area, column};
use super::widgets::faces::Face;
use crate::patch::Id;

pub const WORDMARK: Rect = area(12.0, 8.0, 140.0, 28.0);
pub const PRESETS: Rect = area(158.0, 10.0, 374.0, 24.0);
pub const HISTORY: Rect = area(556.0, 10.0, 112.0, 24.0);
pub const METER: Rect = area(740.0, 8.0, 450.0, 28.0);

pub const SCOPE: Rect = area(10.0, 42.0, 270.0, 176.0);
pub const SPECTRUM: Rect = area(288.0, 42.0, 778.0, 176.0);

pub const TABS: Rect = area(10.0, 394.0, 220.0, 22.0);
pub const MESSAGE: Rect = area(238.0, 391.0, 952.0, 28.0);

pub const PANIC: Rect = area(10.0, 596.0, 48.0, 36.0);
pub const KEYS: Rect = area(66.0, 596.0, 1116.0, 36.0);

/// What the lower row shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Page {
    #[default]
    Modulation,
    Setup,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Output,
    Oscillator,
    Custom,
    Sine2,
    Filter,
    Voice,
    Env1,
    Env2,
    Lfo,
    Routes,
    Method,
    Midi,
    Drone,
    Tuning,
}

impl Page {
    pub const NAMED: [(Self, &str); 2] = [(Self::Modulation, "Modulation"), (Self::Setup, "Setup")];

    pub fn sections(self) -> [Section; 4] {
        use Section::*;
        match self {
            Self::Modulation => [Env1, Env2, Lfo, Routes],
            Self::Setup => [Method, Midi, Drone, Tuning],
        }
    }
}

impl Section {
    /// Those that are on every page.
    pub const FIXED: [Self; 6] =
        [Self::Output, Self::Oscillator, Self::Custom, Self::Sine2, Self::Filter, Self::Voice];

    pub fn title_and_rect(self) -> (&'static str, Rect) {
        let upper = |left: f32, width: f32| area(left, 226.0, width, 160.0);
        let lower = |left: f32, width: f32| area(left, 422.0, width, 166.0);
        match self {
            Self::Output => ("Output", area(1074.0, 42.0, 116.0, 176.0)),
            Self::Oscillator => ("Oscillator", upper(10.0, 398.0)),
            Self::Custom => ("Custom wave", upper(412.0, 230.0)),
            Self::Sine2 => ("Sine 2", upper(650.0, 176.0)),
            Self::Filter => ("Filter", upper(834.0, 152.0)),
            Self::Voice => ("Voice", upper(994.0, 196.0)),
            Self::Env1 => ("Env 1", lower(10.0, 332.0)),
            Self::Env2 => ("Env 2", lower(350.0, 270.0)),
            Self::Lfo => ("LFO", lower(628.0, 198.0)),
            Self::Routes => ("Routes", lower(834.0, 356.0)),
            Self::Method => ("Method", lower(10.0, 332.0)),
            Self::Midi => ("Keys and MIDI", lower(350.0, 300.0)),
            Self::Drone => ("Drone", lower(658.0, 168.0)),
            Self::Tuning => ("Tuning", lower(834.0, 356.0)),
        }
    }

    pub fn rect(self) -> Rect {
        self.title_and_rect().1
    }

    /// Its parameters, in the order that Tab takes.
    pub fn controls(self) -> Vec<(Id, Face, Rect)> {
        use Id::*;
        let panel = self.rect();
        let at = |x: f32, y: f32, w: f32, h: f32| area(x, y, w, h).translate(panel.min.to_vec2());
        // From this corner to the panel's right edge.
        let grid = |[x, y]: [f32; 2], columns: usize, ids: &[Id]| {
            let cell = |(index, &id): (usize, &Id)| {
                let row = at(x, y + 69.0 * (index / columns) as f32, panel.width() - x - 4.0, 60.0);
                (id, Face::small(id), column(row, index % columns, columns))
            };
            ids.iter().enumerate().map(cell).collect::<Vec<_>>()
        };
        let (corner, foot) = ([4.0, 24.0], [4.0, 101.0]);
        match self {
            Self::Output => vec![(Level, Face::Dial, at(4.0, 24.0, 108.0, 146.0))],
            Self::Oscillator => [
                vec![(Frequency, Face::Dial, at(4.0, 23.0, 104.0, 133.0))],
                vec![(Waveform, Face::Pictures, at(114.0, 24.0, 276.0, 58.0))],
                grid([110.0, 93.0], 5, &[Harmonics, Width, Position, Stretch, Damping]),
            ]
            .concat(),
            Self::Custom => vec![],
            Self::Sine2 => grid(corner, 3, &[Sine2Ratio, Sine2Offset, Sine2Mix, Fm, Ring]),
            Self::Filter => grid(corner, 2, &[Filter, Cutoff, Resonance, KeyTrack]),
            Self::Voice => grid(corner, 3, &[Mode, Glide, Pan, Unison, Detune, Spread]),
            Self::Env1 => grid(foot, 6, &[Attack, Decay, Sustain, Release, Velocity, EnvHarmonics]),
            Self::Env2 => {
                grid(foot, 5, &[Env2Attack, Env2Decay, Env2Sustain, Env2Release, Env2Velocity])
            }
            Self::Lfo => grid(corner, 3, &[LfoShape, LfoRate, LfoSync, Vibrato, Tremolo, LfoMorph]),
            Self::Routes => {
                let row = |(index, ids): (usize, [Id; 3])| {
                    let (faces, rects) = ([Face::Slot, Face::Slot, Face::Bar], route_row(index));
                    [0, 1, 2].map(|part| (ids[part], faces[part], rects[part]))
                };
                Id::ROUTES.into_iter().enumerate().flat_map(row).collect()
            }
            Self::Method => vec![
                (Algorithm, Face::Segments, at(10.0, 30.0, 250.0, 44.0)),
                (Interpolation, Face::Segments, at(10.0, 99.0, 250.0, 44.0)),
                (Phase, Face::Knob, at(266.0, 24.0, 60.0, 60.0)),
                (Restrike, Face::Menu, at(262.0, 99.0, 68.0, 60.0)),
            ],
            Self::Midi => [
                grid(corner, 4, &[Voices, BendRange, Mpe, ChannelMix]),
                grid([4.0, 93.0], 4, &[Transpose, Tune, WheelVibrato, BrightnessDepth]),
            ]
            .concat(),
            Self::Drone => [
                vec![(Run, Face::Menu, at(4.0, 24.0, 112.0, 60.0))],
                grid([116.0, 24.0], 1, &[CcOut]),
                grid([4.0, 93.0], 2, &[Sync, Polarity]),
            ]
            .concat(),
            Self::Tuning => vec![(MtsEsp, Face::Menu, at(282.0, 24.0, 66.0, 60.0))],
        }
    }
}

/// A route's source, target and amount.
pub fn route_row(index: usize) -> [Rect; 3] {
    let corner = Section::Routes.rect().min + vec2(0.0, 25.0 + 22.8 * index as f32);
    [(22.0, 88.0), (124.0, 88.0), (216.0, 132.0)]
        .map(|(left, width)| area(corner.x + left, corner.y, width, 19.0))
}

/// The strip at the top of a panel or a display.
pub fn title_of(panel: Rect) -> Rect {
    Rect::from_min_size(panel.min + vec2(10.0, 5.0), vec2(panel.width() - 20.0, 16.0))
}
