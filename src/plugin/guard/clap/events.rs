//! A CLAP host's lists of events. An event is read only if its header says that it is long enough.

use clap_sys::events::*;

use crate::editor::Edit;
use crate::engine::{Event, Note, Report};
use crate::formats::midi;
use crate::patch::Id;
use crate::plugin::cue::Cue;
use crate::plugin::parameters::{clap_value, number};
use crate::plugin::translate::clap as translate;

/// The events that come with a block or a flush.
#[derive(Clone, Copy)]
pub struct Input<'a>(Option<&'a clap_input_events>);

impl<'a> Input<'a> {
    /// # Safety
    /// The list is null, or it and its events are valid for `'a`.
    pub unsafe fn new(list: *const clap_input_events) -> Self {
        // SAFETY: the caller's promise.
        Self(unsafe { list.as_ref() })
    }

    /// Each event that the plugin understands, with its sample.
    pub fn cues(self) -> impl Iterator<Item = (usize, Cue)> + Clone + use<'a> {
        // SAFETY: the list is valid.
        let size = self.0.and_then(|list: &clap_input_events| Some(unsafe { list.size?(list) }));
        (0..size.unwrap_or(0)).filter_map(move |index: u32| {
            let list: &clap_input_events = self.0?;
            // SAFETY: the index is in range, and an event is as long as its header says.
            unsafe { read(list.get?(list, index)) }
        })
    }
}

/// # Safety
/// `event` is null, or points to a header and to as many bytes as the header says.
unsafe fn read(event: *const clap_event_header) -> Option<(usize, Cue)> {
    // SAFETY: the caller's promise. Each type of event is read as the struct that CLAP gives it.
    unsafe {
        let header: clap_event_header = (!event.is_null()).then(|| event.read_unaligned())?;
        let cue: Cue = match (header.space_id == CLAP_CORE_EVENT_SPACE_ID)
            .then_some(header.type_)?
        {
            CLAP_EVENT_NOTE_ON | CLAP_EVENT_NOTE_OFF | CLAP_EVENT_NOTE_CHOKE => {
                Cue::Play(translate::note(&body(event, header)?)?)
            }
            CLAP_EVENT_NOTE_EXPRESSION => Cue::Play(translate::expression(&body(event, header)?)?),
            CLAP_EVENT_PARAM_VALUE => translate::value(&body(event, header)?)?,
            CLAP_EVENT_PARAM_MOD => translate::modulation(&body(event, header)?)?,
            CLAP_EVENT_TRANSPORT => Cue::Follow(translate::transport(Some(&body(event, header)?))),
            CLAP_EVENT_MIDI => {
                let event: Event = midi::event(body::<clap_event_midi>(event, header)?.data)?;
                Cue::Play(event)
            }
            _ => return None,
        };
        Some((header.time as usize, cue))
    }
}

/// # Safety
/// `event` points to `header.size` bytes, and any bytes make a valid `T`.
unsafe fn body<T>(event: *const clap_event_header, header: clap_event_header) -> Option<T> {
    // SAFETY: the event is long enough.
    (header.size as usize >= size_of::<T>()).then(|| unsafe { event.cast::<T>().read_unaligned() })
}

/// Where the plugin's events go. A host that takes no more of them has lost nothing that it wanted.
#[derive(Clone, Copy)]
pub struct Output<'a>(Option<&'a clap_output_events>);

impl Output<'_> {
    /// # Safety
    /// The list is null, or valid for as long as the result is used.
    pub unsafe fn new(list: *const clap_output_events) -> Self {
        // SAFETY: the caller's promise.
        Self(unsafe { list.as_ref() })
    }

    pub fn push_report(self, at: usize, report: Report) {
        match report {
            Report::Ended(Note { id, channel, key }) => {
                self.push(at, CLAP_EVENT_NOTE_END, |header: clap_event_header| clap_event_note {
                    header,
                    note_id: id.unwrap_or(-1),
                    port_index: 0,
                    channel: channel.into(),
                    key: key.into(),
                    velocity: 0.0,
                })
            }
            Report::Control { controller, value } => {
                self.push(at, CLAP_EVENT_MIDI, |header: clap_event_header| clap_event_midi {
                    header,
                    port_index: 0,
                    data: [0xb0, controller, value],
                })
            }
            _ => {}
        }
    }

    pub fn push_edit(self, edit: Edit) {
        let gesture = |id: Id| {
            move |header: clap_event_header| clap_event_param_gesture {
                header,
                param_id: number(id),
            }
        };
        match edit {
            Edit::Begin(id) => self.push(0, CLAP_EVENT_PARAM_GESTURE_BEGIN, gesture(id)),
            Edit::End(id) => self.push(0, CLAP_EVENT_PARAM_GESTURE_END, gesture(id)),
            Edit::Set(id, travel) => {
                self.push(0, CLAP_EVENT_PARAM_VALUE, |header: clap_event_header| {
                    clap_event_param_value {
                        header,
                        param_id: number(id),
                        cookie: std::ptr::null_mut(),
                        note_id: -1,
                        port_index: -1,
                        channel: -1,
                        key: -1,
                        value: clap_value(id, travel),
                    }
                })
            }
        }
    }

    /// `event` makes one of CLAP's structs, all of which start with their header.
    fn push<T>(self, at: usize, kind: clap_event_type, event: impl FnOnce(clap_event_header) -> T) {
        let Some((list, Some(try_push))) = self.0.map(|list| (list, list.try_push)) else { return };
        let event: T = event(clap_event_header {
            size: size_of::<T>() as u32,
            time: at as u32,
            space_id: CLAP_CORE_EVENT_SPACE_ID,
            type_: kind,
            flags: 0,
        });
        // SAFETY: the list is valid, and copies the event.
        unsafe { try_push(list, (&raw const event).cast()) };
    }
}
