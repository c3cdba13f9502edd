//! CLAP's parameters: their descriptions, values and text.

use std::ffi::c_char;

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::params::*;
use clap_sys::plugin::clap_plugin;

use super::lifecycle::play;
use super::plugin::Plugin;
use crate::patch::{Id, Kind};
use crate::plugin::guard::{c_text, write_answer, write_text};
use crate::plugin::parameters::{clap_span, clap_value, number, numbered};

pub static PARAMS: clap_plugin_params = clap_plugin_params {
    count: Some(count),
    get_info: Some(get_info),
    get_value: Some(get_value),
    value_to_text: Some(value_to_text),
    text_to_value: Some(text_to_value),
    flush: Some(flush),
};

extern "C" fn count(_: *const clap_plugin) -> u32 {
    Id::COUNT as u32
}

fn describe(id: Id) -> clap_param_info {
    let kind_flags: u32 = match id.kind {
        Kind::Continuous(..) => 0,
        Kind::Whole(..) => CLAP_PARAM_IS_STEPPED,
        Kind::List(_) => CLAP_PARAM_IS_STEPPED | CLAP_PARAM_IS_ENUM,
    };
    let voice_flags = id.per_voice().map_or(0, |_| CLAP_PARAM_IS_MODULATABLE_PER_NOTE_ID);
    let mut info = clap_param_info {
        id: number(id),
        flags: CLAP_PARAM_IS_AUTOMATABLE | CLAP_PARAM_IS_MODULATABLE | kind_flags | voice_flags,
        cookie: std::ptr::null_mut(),
        name: [0; _],
        module: [0; _],
        min_value: 0.0,
        max_value: clap_span(id),
        default_value: clap_value(id, id.kind.travel(id.default)),
    };
    write_text(&mut info.name, id.name);
    write_text(&mut info.module, id.group);
    info
}

unsafe extern "C" fn get_info(
    this: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    // SAFETY: the plugin is ours, and `info` is the host's room for the answer.
    unsafe {
        Plugin::attempt(this, |_| write_answer(info, describe(*Id::ALL.get(index as usize)?)))
    }
}

unsafe extern "C" fn get_value(this: *const clap_plugin, number: u32, value: *mut f64) -> bool {
    // SAFETY: the plugin is ours, and `value` is the host's room for the answer.
    unsafe {
        Plugin::attempt(this, |plugin: &Plugin| {
            let id: Id = numbered(number)?;
            write_answer(value, clap_value(id, plugin.instance.params.travel(id)))
        })
    }
}

unsafe extern "C" fn value_to_text(
    this: *const clap_plugin,
    number: u32,
    value: f64,
    text: *mut c_char,
    size: u32,
) -> bool {
    // SAFETY: the plugin is ours, and `text` has room for `size` bytes.
    unsafe {
        Plugin::attempt(this, |_| {
            let id: Id = numbered(number).filter(|_| !text.is_null())?;
            let shown: String = id.show(id.kind.value((value / clap_span(id)) as f32));
            write_text(std::slice::from_raw_parts_mut(text, size as usize), &shown);
            Some(())
        })
    }
}

unsafe extern "C" fn text_to_value(
    this: *const clap_plugin,
    number: u32,
    text: *const c_char,
    value: *mut f64,
) -> bool {
    // SAFETY: the plugin is ours, the text is a C string, and `value` is room for the answer.
    unsafe {
        Plugin::attempt(this, |_| {
            let id: Id = numbered(number)?;
            let typed: f64 = id.parse_clamped(c_text(text)?.to_str().ok()?).ok()?;
            write_answer(value, clap_value(id, id.kind.travel(typed)))
        })
    }
}

unsafe extern "C" fn flush(
    this: *const clap_plugin,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    // SAFETY: the plugin is ours, and the lists are valid for this call.
    unsafe { Plugin::perform(this, |plugin: &Plugin| play(plugin, &mut [], None, input, output)) }
}
