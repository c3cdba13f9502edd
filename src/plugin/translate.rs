//! The framework's events and transport in the engine's terms, and back.

use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::{NoteEvent, PluginApi};

use crate::engine::{Event, Expression, Note, Notes, Report, Transport};
use crate::patch::HostParams;

pub fn event(event: NoteEvent<()>, api: PluginApi) -> Option<Event> {
    let notes = |id: VoiceID, channel: Channel, key: Key| Notes {
        id: id.id(),
        channel: channel.number(),
        key: key.number(),
    };
    let express = |id: VoiceID, channel: Channel, key: Key, expression: Expression, value: f32| {
        Event::Express(notes(id, channel, key), expression, value.into())
    };
    // The framework swaps these two under VST3.
    let swapped = api == PluginApi::Vst3;

    Some(match event {
        // Only CLAP says that a note can begin with no velocity.
        NoteEvent::NoteOn { voice_id, channel, key, velocity, .. }
            if velocity != 0.0 || api == PluginApi::Clap =>
        {
            let note = Note {
                id: voice_id.id(),
                channel: channel.number().unwrap_or(0),
                key: key.number()?,
            };
            Event::NoteOn(note, velocity.into())
        }
        NoteEvent::NoteOn { channel, key, .. } => {
            Event::NoteOff(notes(VoiceID::Wildcard, channel, key))
        }
        NoteEvent::NoteOff { voice_id, channel, key, .. } => {
            Event::NoteOff(notes(voice_id, channel, key))
        }
        NoteEvent::Choke { voice_id, channel, key, .. } => {
            Event::Choke(notes(voice_id, channel, key))
        }

        NoteEvent::PolyTuning { voice_id, channel, key, tuning, .. } => {
            express(voice_id, channel, key, Expression::Tuning, tuning)
        }
        NoteEvent::PolyVolume { voice_id, channel, key, gain, .. } => {
            express(voice_id, channel, key, Expression::Volume, gain)
        }
        NoteEvent::PolyPan { voice_id, channel, key, pan, .. } => {
            express(voice_id, channel, key, Expression::Pan, pan)
        }
        NoteEvent::PolyPressure { voice_id, channel, key, pressure, .. } => {
            express(voice_id, channel, key, Expression::Pressure, pressure)
        }
        NoteEvent::PolyBrightness { voice_id, channel, key, brightness, .. } if !swapped => {
            express(voice_id, channel, key, Expression::Brightness, brightness)
        }
        NoteEvent::PolyExpression { voice_id, channel, key, expression, .. } if swapped => {
            express(voice_id, channel, key, Expression::Brightness, expression)
        }
        NoteEvent::PolyModulation { voice_id, poly_modulation_id, normalized_offset, .. } => {
            let (expression, value) =
                HostParams::modulation(poly_modulation_id, normalized_offset)?;
            Event::Express(Notes { id: Some(voice_id), ..Notes::default() }, expression, value)
        }

        NoteEvent::MidiPitchBend { channel, value, .. } => {
            Event::Bend { channel, value: steps(value, 16_383)? }
        }
        NoteEvent::MidiChannelPressure { channel, pressure, .. } => {
            Event::Pressure { channel, value: steps(pressure, 127)? as u8 }
        }
        NoteEvent::MidiCC { channel, cc, value, .. } => {
            Event::Control { channel, controller: cc, value: steps(value, 127)? as u8 }
        }
        _ => return None,
    })
}

/// The MIDI value that the framework scaled to 0 to 1. A bend of 8192/16383 and one of ½, which
/// some VST3 hosts send instead, both come back as the exact centre.
fn steps(value: f32, most: u16) -> Option<u16> {
    (!value.is_nan()).then(|| (value.clamp(0.0, 1.0) * f32::from(most)).round() as u16)
}

pub fn report(report: Report, timing: u32) -> NoteEvent<()> {
    match report {
        Report::Ended(Note { id, channel, key }) => NoteEvent::VoiceTerminated {
            timing,
            voice_id: id.map_or(VoiceID::Wildcard, VoiceID::ID),
            channel: Channel::Number(channel),
            key: Key::Number(key),
        },
        Report::Control { controller, value } => NoteEvent::MidiCC {
            timing,
            channel: 0,
            cc: controller,
            value: f32::from(value) / 127.0,
        },
    }
}

pub fn transport(host: &nice_plug::prelude::Transport) -> Transport {
    let metre = host.time_sig_numerator.zip(host.time_sig_denominator);
    Transport {
        playing: host.playing,
        tempo: host.tempo,
        beats: host.pos_beats(),
        beats_per_bar: metre.map(|(count, unit)| 4.0 * f64::from(count) / f64::from(unit)),
        bar_start: host.bar_start_pos_beats,
        bar_number: host.bar_number,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const KEY: (VoiceID, Channel, Key) = (VoiceID::ID(7), Channel::Number(0), Key::Number(60));

    #[test]
    fn brightness_is_heard_in_both_formats_though_the_framework_swaps_it_under_vst3() {
        let (voice_id, channel, key) = KEY;
        let brightness =
            NoteEvent::PolyBrightness { timing: 0, voice_id, channel, key, brightness: 0.25 };
        let expression =
            NoteEvent::PolyExpression { timing: 0, voice_id, channel, key, expression: 0.25 };
        let notes = Notes { id: Some(7), channel: Some(0), key: Some(60) };
        let heard = Some(Event::Express(notes, Expression::Brightness, 0.25));
        assert_eq!(
            [event(brightness, PluginApi::Clap), event(expression, PluginApi::Clap)],
            [heard, None]
        );
        assert_eq!(
            [event(brightness, PluginApi::Vst3), event(expression, PluginApi::Vst3)],
            [None, heard]
        );
    }

    #[test]
    fn a_vst3_note_of_no_velocity_lifts_its_key() {
        let (voice_id, channel, key) = KEY;
        let silent = NoteEvent::NoteOn { timing: 0, voice_id, channel, key, velocity: 0.0 };
        assert_eq!(event(silent, PluginApi::Vst3), Some(Event::NoteOff(Note::key(60).into())));
        assert!(matches!(event(silent, PluginApi::Clap), Some(Event::NoteOn(..))));
    }

    #[test]
    fn either_centre_of_bend_is_the_centre() {
        for value in [0.5, 8192.0 / 16_383.0] {
            let bend = NoteEvent::MidiPitchBend { timing: 0, channel: 0, value };
            assert_eq!(event(bend, PluginApi::Vst3), Some(Event::Bend { channel: 0, value: 8192 }));
        }
    }
}
