//! MIDI and the transport under the framework's own host.

use nice_plug::midi::MidiResult;
use nice_plug::prelude::{NoteEvent, Plugin, ProcessContext};

use super::beats_per_bar;
use crate::engine::{Event, Report, Transport};
use crate::formats::midi;
use crate::plugin::cue::Cue;

/// One block's events.
#[derive(Default)]
pub struct Inbox(Vec<(usize, Event)>);

impl Inbox {
    /// For more than the framework's MIDI ports deliver in a block.
    pub fn with_room() -> Self {
        Self(Vec::with_capacity(8192))
    }

    pub fn gather<'a, P: Plugin, C: ProcessContext<P>>(
        &'a mut self,
        context: &mut C,
    ) -> impl Iterator<Item = (usize, Cue)> + Clone + use<'a, P, C> {
        let events = std::iter::from_fn(|| context.next_event()).filter_map(|event| {
            let MidiResult::Basic(bytes) = event.as_midi()? else { return None };
            Some((event.timing() as usize, midi::event(bytes)?))
        });
        self.0.clear();
        self.0.extend(events.take(self.0.capacity()));

        let host = context.transport();
        let metre = host.time_sig_numerator.zip(host.time_sig_denominator);
        let transport = Transport {
            playing: host.playing,
            tempo: host.tempo,
            beats: host.pos_beats(),
            beats_per_bar: metre.map(|(count, unit)| beats_per_bar(count, unit)),
            bar_start: host.bar_start_pos_beats,
            bar_number: host.bar_number,
        };
        let events = self.0.iter().map(|&(at, event)| (at, Cue::Play(event)));
        [(0, Cue::Follow(transport))].into_iter().chain(events)
    }
}

pub fn send<P: Plugin>(context: &mut impl ProcessContext<P>, at: usize, report: Report) {
    if let Report::Control { controller: cc, value } = report {
        let (timing, value) = (at as u32, f32::from(value) / 127.0);
        // Without a MIDI output, nobody is listening.
        let _ = context.try_send_event(NoteEvent::MidiCC { timing, channel: 0, cc, value });
    }
}
