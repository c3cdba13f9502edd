//! What a voice reads when something changes, as against what it reads while it plays.

use crate::engine::input::channels::Channels;
use crate::engine::input::event::Note;
use crate::engine::input::expression::Converted;
use crate::engine::input::tuning::Tuning;
use crate::engine::modulation::globals::Globals;
use crate::engine::modulation::ramp::Moment;
use crate::engine::output::pan::Layout;
use crate::engine::settings::Settings;

/// The player's side of the engine.
#[derive(Debug)]
pub(crate) struct Setup {
    pub layout: Layout,
    pub settings: Settings,
    pub converted: Converted,
    pub channels: Channels,
    pub tunings: [Tuning; 16],
}

impl Setup {
    pub fn new(layout: Layout) -> Self {
        let (settings, channels, tunings) = Default::default();
        Self { layout, converted: Converted::from(&settings), settings, channels, tunings }
    }

    pub fn context<'a>(&'a self, at: Moment, globals: &'a Globals) -> Context<'a> {
        let Self { layout, settings, converted, channels, tunings } = self;
        Context { at, layout: *layout, settings, converted: *converted, channels, tunings, globals }
    }
}

/// What a voice needs to know of the engine when something changes.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub at: Moment,
    pub settings: &'a Settings,
    pub converted: Converted,
    pub layout: Layout,
    pub channels: &'a Channels,
    pub tunings: &'a [Tuning; 16],
    pub globals: &'a Globals,
}

impl Context<'_> {
    /// The octaves from 440 Hz to a note, unless its key is silent on its channel.
    pub fn octaves(&self, note: Note) -> Option<f64> {
        self.tunings.get(usize::from(note.channel))?.octaves(note.key)
    }
}
