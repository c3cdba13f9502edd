//! What a CLAP host is told of the plugin's notes: their ports, their number and their tail.

use std::sync::atomic::Ordering::Relaxed;

use clap_sys::ext::note_ports::*;
use clap_sys::ext::tail::clap_plugin_tail;
use clap_sys::ext::voice_info::*;
use clap_sys::plugin::clap_plugin;

use super::plugin::Plugin;
use crate::engine::MAX_VOICES;
use crate::plugin::guard::{write_answer, write_text};

pub static NOTE_PORTS: clap_plugin_note_ports =
    clap_plugin_note_ports { count: Some(count_note_ports), get: Some(get_note_port) };
pub static VOICE_INFO: clap_plugin_voice_info = clap_plugin_voice_info { get: Some(get_voices) };
pub static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(get_tail) };

/// There is one port each way.
extern "C" fn count_note_ports(_: *const clap_plugin, _: bool) -> u32 {
    1
}

unsafe extern "C" fn get_note_port(
    this: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_note_port_info,
) -> bool {
    let port = || {
        let mut port = clap_note_port_info {
            id: 0,
            supported_dialects: CLAP_NOTE_DIALECT_CLAP | CLAP_NOTE_DIALECT_MIDI,
            preferred_dialect: CLAP_NOTE_DIALECT_CLAP,
            name: [0; _],
        };
        write_text(&mut port.name, if is_input { "Note Input" } else { "Note Output" });
        port
    };
    // SAFETY: the plugin is ours, and `info` is the host's room for the answer.
    unsafe { Plugin::attempt(this, |_| write_answer(info, (index == 0).then(port)?)) }
}

unsafe extern "C" fn get_voices(this: *const clap_plugin, info: *mut clap_voice_info) -> bool {
    let voices = |plugin: &Plugin| clap_voice_info {
        voice_count: plugin.instance.polyphony.load(Relaxed),
        voice_capacity: MAX_VOICES as u32,
        flags: CLAP_VOICE_INFO_SUPPORTS_OVERLAPPING_NOTES,
    };
    // SAFETY: the plugin is ours, and `info` is the host's room for the answer.
    unsafe { Plugin::attempt(this, |plugin: &Plugin| write_answer(info, voices(plugin))) }
}

/// Endless, since Mode can turn the plugin into a drone without any note to wake it.
extern "C" fn get_tail(_: *const clap_plugin) -> u32 {
    u32::MAX
}
