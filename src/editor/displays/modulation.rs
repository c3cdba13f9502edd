//! What routes, the LFO and the host make of the parameters: how far they can go, and where the
//! newest voice has them.

use crate::editor::widgets::faces::Swing;
use crate::engine::internal::{A4_HZ, MIDDLE_C, Reading, Routing, tracked_octaves, travel_range};
use crate::engine::{Mode, Parameter, Settings};
use crate::patch::wiring::Wiring;
use crate::patch::{Id, LiveParams, Values};

/// For one frame.
pub struct Modulation {
    swings: [Option<Swing>; Id::COUNT],
    pub reading: Option<Reading>,
    /// As the newest voice has them, or else as they are set.
    pub heard: Settings,
    /// The pitch of that voice, or else of middle C or the drone.
    pub hz: f64,
}

impl Modulation {
    pub fn new(
        values: &Values,
        wiring: &Wiring,
        params: &LiveParams,
        reading: Option<Reading>,
    ) -> Self {
        let settings: Settings = wiring.wired(values.settings()).clamped();
        let routing = Routing::of(&settings);
        let swings = Id::ALL.map(|id: Id| {
            let (parameter, travel): (Parameter, f64) =
                (id.engine?, id.kind.travel(values[id]).into());
            let range =
                travel_range(parameter, travel + f64::from(params.offset(id)), &settings, &routing);
            range.iter().any(|end: &f64| (end - travel).abs() > 1e-9).then(|| Swing {
                range: range.map(|end: f64| end.clamp(0.0, 1.0) as f32),
                present: reading.map(|reading: Reading| reading.travel(parameter)),
            })
        });
        let present = |id: Id| Some(id.kind.value(swings[id as usize]?.present?));
        let heard =
            wiring.wired(Values::from_fn(|id| present(id).unwrap_or(values[id])).settings());
        let key = if settings.mode == Mode::Drone { 1.0 } else { MIDDLE_C.exp2() };
        let ratio = reading.map_or(key, |reading: Reading| reading.key_ratio);
        Self { swings, reading, hz: heard.frequency * ratio, heard }
    }

    pub fn swing(&self, id: Id) -> Option<Swing> {
        self.swings[id as usize]
    }

    /// The cutoff that is heard, with Key Track.
    pub fn cutoff(&self) -> f64 {
        self.heard.cutoff * tracked_octaves((self.hz / A4_HZ).log2(), self.heard.key_track).exp2()
    }
}
