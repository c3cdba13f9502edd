//! Where everything is on the canvas: the displays, then the signal's way, then what moves it.

use egui::{Rect, vec2};

use super::widgets::canvas::{area, column};
use super::widgets::faces::Face;
use crate::engine::internal::Osc;
use crate::patch::Id;

pub const WORDMARK: Rect = area(12.0, 8.0, 140.0, 28.0);
pub const PRESETS: Rect = area(158.0, 10.0, 374.0, 24.0);
pub const HISTORY: Rect = area(556.0, 10.0, 112.0, 24.0);
pub const METER: Rect = area(820.0, 8.0, 450.0, 28.0);

pub const SCOPE: Rect = area(10.0, 42.0, 260.0, 180.0);
pub const SPECTRUM: Rect = area(278.0, 42.0, 752.0, 180.0);

pub const SOURCE_TABS: Rect = area(9.0, 228.0, 468.0, 22.0);
pub const PAGE_TABS: Rect = area(9.0, 427.0, 334.0, 22.0);
pub const MESSAGE: Rect = area(350.0, 424.0, 920.0, 28.0);

pub const PANIC: Rect = area(350.0, 648.0, 48.0, 64.0);
pub const KEYS: Rect = area(406.0, 648.0, 858.0, 64.0);

/// How many routes are in view at once.
pub const ROUTE_ROWS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Pitch,
    Output,
    Oscillator(Osc),
    Custom(Osc),
    Sine2,
    Osc2Pitch,
    Resynth,
    Recording,
    Noise,
    Filter,
    Voice,
    Env1,
    Env2,
    Lfo,
    VoiceLfo(usize),
    /// One page of them.
    Routes(usize),
    Drive,
    Eq,
    Chorus,
    Delay,
    Reverb,
    Limiter,
    Method,
    Midi,
    Drone,
    Tuning,
    Macros,
}

/// Shape, Sync, Mode, Rate, Phase and Fade, of LFO 2 and of LFO 3.
pub const VOICE_LFOS: [[Id; 6]; 2] = {
    use Id::*;
    [
        [Lfo2Shape, Lfo2Sync, Lfo2Mode, Lfo2Rate, Lfo2Phase, Lfo2Fade],
        [Lfo3Shape, Lfo3Sync, Lfo3Mode, Lfo3Rate, Lfo3Phase, Lfo3Fade],
    ]
};

impl Section {
    /// In the order that Tab takes.
    #[rustfmt::skip]
    pub const ALL: [Self; 32] = [
        Self::Pitch, Self::Output,
        Self::Oscillator(Osc::One), Self::Custom(Osc::One), Self::Sine2,
        Self::Oscillator(Osc::Two), Self::Custom(Osc::Two), Self::Osc2Pitch,
        Self::Resynth, Self::Recording, Self::Noise, Self::Filter, Self::Voice,
        Self::Env1, Self::Env2, Self::Lfo, Self::VoiceLfo(0), Self::VoiceLfo(1),
        Self::Routes(0), Self::Routes(1), Self::Routes(2),
        Self::Drive, Self::Eq, Self::Chorus, Self::Delay, Self::Reverb, Self::Limiter,
        Self::Method, Self::Midi, Self::Drone, Self::Tuning,
        Self::Macros,
    ];

    pub fn title_and_rect(self) -> (&'static str, Rect) {
        let top = |left: f32| area(left, 42.0, 112.0, 180.0);
        let source = |left: f32, width: f32| area(left, 254.0, width, 166.0);
        let lower = |left: f32, width: f32| area(left, 454.0, width, 186.0);
        match self {
            Self::Pitch => ("Pitch", top(1038.0)),
            Self::Output => ("Output", top(1158.0)),
            Self::Oscillator(_) => ("Oscillator", source(10.0, 466.0)),
            Self::Custom(_) => ("Custom wave", source(480.0, 230.0)),
            Self::Sine2 => ("Sine 2", source(714.0, 176.0)),
            Self::Osc2Pitch => ("Pitch and sync", source(714.0, 176.0)),
            Self::Resynth => ("Playing", source(10.0, 466.0)),
            Self::Recording => ("Recording", source(480.0, 410.0)),
            Self::Noise => ("Noise layer", source(10.0, 880.0)),
            Self::Filter => ("Filter", area(898.0, 228.0, 184.0, 192.0)),
            Self::Voice => ("Voice", area(1090.0, 228.0, 180.0, 192.0)),
            Self::Env1 => ("Env 1", lower(10.0, 332.0)),
            Self::Env2 => ("Env 2", lower(350.0, 264.0)),
            Self::Lfo | Self::VoiceLfo(_) => ("LFO", lower(622.0, 232.0)),
            Self::Routes(_) => ("Routes", lower(862.0, 408.0)),
            Self::Drive => ("Drive", lower(10.0, 172.0)),
            Self::Eq => ("EQ", lower(190.0, 212.0)),
            Self::Chorus => ("Chorus", lower(410.0, 172.0)),
            Self::Delay => ("Delay", lower(590.0, 280.0)),
            Self::Reverb => ("Reverb", lower(878.0, 272.0)),
            Self::Limiter => ("Output stage", lower(1158.0, 112.0)),
            Self::Method => ("Method", lower(10.0, 332.0)),
            Self::Midi => ("Keys and MIDI", lower(350.0, 320.0)),
            Self::Drone => ("Drone", lower(678.0, 212.0)),
            Self::Tuning => ("Tuning", lower(898.0, 372.0)),
            Self::Macros => ("Macros", area(10.0, 646.0, 332.0, 68.0)),
        }
    }

    pub fn rect(self) -> Rect {
        self.title_and_rect().1
    }

    /// Its parameters, in the order that Tab takes. Those that say what a route joins are not here.
    pub fn controls(self) -> Vec<(Id, Face, Rect)> {
        use Id::*;
        let panel = self.rect();
        let at = |x: f32, y: f32, w: f32, h: f32| area(x, y, w, h).translate(panel.min.to_vec2());
        // From this corner to the panel's right edge.
        let grid = |[x, y]: [f32; 2], columns: usize, ids: &[Id]| {
            let cell = |(index, &id): (usize, &Id)| {
                let row = at(x, y + 72.0 * (index / columns) as f32, panel.width() - x - 4.0, 60.0);
                (id, Face::small(id), column(row, index % columns, columns))
            };
            ids.iter().enumerate().map(cell).collect::<Vec<_>>()
        };
        let (corner, foot) = ([4.0, 26.0], [4.0, 121.0]);
        let oscillator = |[level, waveform, phase]: [Id; 3], second_row: &[Id]| {
            let first_row = vec![
                (level, Face::Knob, at(4.0, 26.0, 57.0, 60.0)),
                (waveform, Face::Pictures, at(66.0, 26.0, 252.0, 58.0)),
                (Algorithm, Face::Menu, at(322.0, 26.0, 83.0, 60.0)),
                (phase, Face::Knob, at(405.0, 26.0, 57.0, 60.0)),
            ];
            [first_row, grid([4.0, 98.0], 8, second_row)].concat()
        };
        match self {
            Self::Pitch => vec![(Frequency, Face::Dial, at(4.0, 26.0, 104.0, 146.0))],
            Self::Output => vec![(Level, Face::Dial, at(4.0, 26.0, 104.0, 146.0))],
            Self::Oscillator(Osc::One) => oscillator(
                [Osc1Level, Waveform, Phase],
                &[Harmonics, Width, Position, Unison, Detune, Spread, Stretch, Damping],
            ),
            Self::Oscillator(Osc::Two) => oscillator(
                [Osc2Level, Osc2Waveform, Osc2Phase],
                &[Osc2Harmonics, Osc2Width, Osc2Position, Osc2Unison, Osc2Detune, Osc2Spread],
            ),
            Self::Custom(_) | Self::Recording => vec![],
            Self::Resynth => [
                grid(
                    corner,
                    7,
                    &[
                        ResynthLevel,
                        ResynthTranspose,
                        ResynthSpeed,
                        ResynthStart,
                        ResynthLoop,
                        ResynthLoopStart,
                        ResynthLoopEnd,
                    ],
                ),
                grid(
                    [4.0, 98.0],
                    7,
                    &[
                        ResynthFormants,
                        ResynthFormantShift,
                        ResynthPartials,
                        ResynthNoise,
                        Stretch,
                        Damping,
                    ],
                ),
            ]
            .concat(),
            Self::Sine2 => grid(corner, 3, &[Sine2Ratio, Sine2Offset, Sine2Mix, Fm, Ring]),
            Self::Osc2Pitch => grid(corner, 2, &[Osc2Transpose, Osc2Fine, Osc2HardSync]),
            Self::Noise => vec![
                (NoiseLevel, Face::Knob, at(4.0, 26.0, 57.0, 60.0)),
                (NoiseColour, Face::Segments, at(66.0, 26.0, 252.0, 58.0)),
            ],
            Self::Filter => [
                grid([4.0, 38.0], 2, &[Filter, Cutoff]),
                grid([4.0, 124.0], 3, &[Resonance, KeyTrack, FilterDrive]),
            ]
            .concat(),
            Self::Voice => [
                grid([4.0, 38.0], 3, &[Mode, Glide, Pan]),
                grid([4.0, 124.0], 2, &[RandomPhase, SpreadMode]),
            ]
            .concat(),
            Self::Env1 => grid(foot, 6, &[Attack, Decay, Sustain, Release, Velocity, EnvHarmonics]),
            Self::Env2 => {
                grid(foot, 5, &[Env2Attack, Env2Decay, Env2Sustain, Env2Release, Env2Velocity])
            }
            Self::Lfo => [
                grid([4.0, 38.0], 3, &[LfoShape, LfoRate, LfoSync]),
                grid(foot, 3, &[Vibrato, Tremolo, LfoMorph]),
            ]
            .concat(),
            Self::VoiceLfo(index) => {
                let (lists, knobs) = VOICE_LFOS[index].split_at(3);
                let slot = |(place, &id): (usize, &Id)| {
                    (
                        id,
                        Face::Slot,
                        column(at(6.0, 99.0, 220.0, 19.0), place, 3).shrink2(vec2(2.0, 0.0)),
                    )
                };
                lists.iter().enumerate().map(slot).chain(grid(foot, 3, knobs)).collect()
            }
            Self::Routes(page) => {
                let amount = |slot: usize| (Id::amount_of(slot), Face::Bar, route_row(slot)[3]);
                (page * ROUTE_ROWS..).take(ROUTE_ROWS).map(amount).collect()
            }
            Self::Drive => grid([4.0, 32.0], 2, &[Drive, DriveShape, DriveMix]),
            Self::Eq => grid([4.0, 32.0], 3, &[EqLow, EqMid, EqHigh, EqMidFrequency]),
            Self::Chorus => grid([4.0, 32.0], 2, &[ChorusMix, ChorusRate, ChorusDepth]),
            Self::Delay => grid(
                [4.0, 32.0],
                3,
                &[DelayMix, DelayTime, DelaySync, DelayFeedback, DelayTone, DelayPingPong],
            ),
            Self::Reverb => grid(
                [4.0, 32.0],
                3,
                &[ReverbMix, ReverbDecay, ReverbSize, ReverbDamping, ReverbPredelay, ReverbLowCut],
            ),
            Self::Limiter => grid([4.0, 32.0], 1, &[Limiter]),
            Self::Method => vec![
                (Interpolation, Face::Segments, at(10.0, 32.0, 312.0, 44.0)),
                (Restrike, Face::Segments, at(10.0, 104.0, 312.0, 44.0)),
            ],
            Self::Midi => grid(
                [4.0, 32.0],
                4,
                &[
                    Voices,
                    BendRange,
                    Mpe,
                    ChannelMix,
                    Transpose,
                    Tune,
                    WheelVibrato,
                    BrightnessDepth,
                ],
            ),
            Self::Drone => grid([4.0, 32.0], 2, &[Run, CcOut, Sync, Polarity]),
            Self::Tuning => vec![(MtsEsp, Face::Menu, at(292.0, 24.0, 72.0, 60.0))],
            Self::Macros => grid([4.0, 4.0], 4, &Id::MACROS),
        }
    }
}

/// The source, target, via and amount of the route at this place among all 24.
pub fn route_row(slot: usize) -> [Rect; 4] {
    let corner =
        Section::Routes(0).rect().min + vec2(0.0, 27.0 + 19.6 * (slot % ROUTE_ROWS) as f32);
    [(22.0, 76.0), (109.0, 108.0), (228.0, 76.0), (304.0, 98.0)]
        .map(|(left, width)| area(corner.x + left, corner.y, width, 17.5))
}

/// The screen in which LFO 2 or LFO 3 is drawn.
pub fn lfo_screen() -> Rect {
    area(8.0, 26.0, 216.0, 69.0).translate(Section::Lfo.rect().min.to_vec2())
}

/// The strip at the top of a panel or a display.
pub fn title_of(panel: Rect) -> Rect {
    Rect::from_min_size(panel.min + vec2(10.0, 5.0), vec2(panel.width() - 20.0, 16.0))
}
