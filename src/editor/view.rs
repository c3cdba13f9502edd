//! The window's tabs, and which sections they bring into view.

use egui::{Rect, vec2};

use super::layout::{self, Section};
use super::widgets::canvas::column;
use crate::engine::internal::Osc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tab {
    Osc(Osc),
    Resynth,
    Noise,
    Modulation,
    Effects,
    Setup,
    /// The LFO that all voices share.
    Lfo,
    VoiceLfo(usize),
    /// One of the three pages of routes.
    Routes(usize),
}

/// A row of tabs, of which one is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TabRow {
    Sources,
    Pages,
    Lfos,
    Routes,
}

impl TabRow {
    pub const ALL: [Self; 4] = [Self::Sources, Self::Pages, Self::Lfos, Self::Routes];

    pub fn tabs(self) -> &'static [Tab] {
        match self {
            Self::Sources => &[Tab::Osc(Osc::One), Tab::Osc(Osc::Two), Tab::Resynth, Tab::Noise],
            Self::Pages => &[Tab::Modulation, Tab::Effects, Tab::Setup],
            Self::Lfos => &[Tab::Lfo, Tab::VoiceLfo(0), Tab::VoiceLfo(1)],
            Self::Routes => &[Tab::Routes(0), Tab::Routes(1), Tab::Routes(2)],
        }
    }

    pub fn place_of(self, index: usize) -> Rect {
        let in_title = |section: Section| layout::title_of(section.rect()).expand2(vec2(3.0, 1.0));
        let (row, count) = match self {
            Self::Sources => (layout::SOURCE_TABS, 4),
            Self::Pages => (layout::PAGE_TABS, 3),
            Self::Lfos => (in_title(Section::Lfo), 3),
            Self::Routes => (in_title(Section::Routes(0)), 3),
        };
        column(row, index, count).shrink2(vec2(1.0, 0.0))
    }
}

impl Tab {
    pub fn name(self) -> String {
        match self {
            Self::Osc(osc) => format!("Osc {}", osc as usize + 1),
            Self::VoiceLfo(index) => format!("LFO {}", index + 2),
            Self::Routes(page) => {
                format!(
                    "Routes {} to {}",
                    page * layout::ROUTE_ROWS + 1,
                    (page + 1) * layout::ROUTE_ROWS
                )
            }
            Self::Lfo => "LFO".into(),
            Self::Resynth | Self::Noise | Self::Modulation | Self::Effects | Self::Setup => {
                format!("{self:?}")
            }
        }
    }
}

/// The chosen tab of each row.
#[derive(Clone, Copy, Debug)]
pub struct View([Tab; TabRow::ALL.len()]);

impl Default for View {
    fn default() -> Self {
        Self(TabRow::ALL.map(|row: TabRow| row.tabs()[0]))
    }
}

impl View {
    pub fn has(&self, tab: Tab) -> bool {
        self.0.contains(&tab)
    }

    pub fn choose(&mut self, tab: Tab) {
        for (chosen, row) in self.0.iter_mut().zip(TabRow::ALL) {
            if row.tabs().contains(&tab) {
                *chosen = tab;
            }
        }
    }

    pub fn shows(&self, section: Section) -> bool {
        tabs_of(section).into_iter().all(|tab: Tab| self.has(tab))
    }

    pub fn reveal(&mut self, section: Section) {
        tabs_of(section).into_iter().for_each(|tab: Tab| self.choose(tab));
    }
}

/// The tabs that must all be chosen for a section to be in view.
fn tabs_of(section: Section) -> Vec<Tab> {
    use Section::*;
    match section {
        Pitch | Output | Filter | Voice | Macros => vec![],
        Oscillator(osc) | Custom(osc) => vec![Tab::Osc(osc)],
        Sine2 => vec![Tab::Osc(Osc::One)],
        Osc2Pitch => vec![Tab::Osc(Osc::Two)],
        Resynth | Recording => vec![Tab::Resynth],
        Noise => vec![Tab::Noise],
        Env1 | Env2 => vec![Tab::Modulation],
        Lfo => vec![Tab::Modulation, Tab::Lfo],
        VoiceLfo(index) => vec![Tab::Modulation, Tab::VoiceLfo(index)],
        Routes(page) => vec![Tab::Modulation, Tab::Routes(page)],
        Drive | Eq | Chorus | Delay | Reverb | Limiter => vec![Tab::Effects],
        Method | Midi | Drone | Tuning => vec![Tab::Setup],
    }
}
