//! Saving and loading a CLAP host's state, and loading the presets that its browser picks.

use std::ffi::{CStr, c_char};

use clap_sys::ext::preset_load::*;
use clap_sys::ext::state::clap_plugin_state;
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};

use super::discovery;
use super::plugin::Plugin;
use crate::patch::library::Source;
use crate::patch::state;
use crate::plugin::guard::stream::{Reader, Writer};
use crate::plugin::translate::clap as translate;

pub static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };
pub static PRESET_LOAD: clap_plugin_preset_load =
    clap_plugin_preset_load { from_location: Some(load_preset) };

pub const PRESET_LOAD_NAMES: [&CStr; 2] = [CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT];

unsafe extern "C" fn save(this: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: the plugin is ours, the stream is valid for this call, and it reads only the slice.
    unsafe {
        Plugin::attempt(this, |plugin: &Plugin| {
            let write = stream.as_ref()?.write?;
            let write = |bytes: &[u8]| write(stream, bytes.as_ptr().cast(), bytes.len() as u64);
            translate::save(&plugin.instance.params, &mut Writer(write))
        })
    }
}

unsafe extern "C" fn load(this: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the plugin is ours, the stream is valid for this call, and it fills only the slice.
    unsafe {
        Plugin::attempt(this, |plugin: &Plugin| {
            let read = stream.as_ref()?.read?;
            let read = |room: &mut [u8]| read(stream, room.as_mut_ptr().cast(), room.len() as u64);
            translate::load(&plugin.instance.params, &mut Reader(read))?;
            plugin.host.rescan_values();
            Some(())
        })
    }
}

unsafe extern "C" fn load_preset(
    this: *const clap_plugin,
    kind: u32,
    location: *const c_char,
    key: *const c_char,
) -> bool {
    // SAFETY: the plugin is ours, the strings are valid for this call, and this is the main thread.
    unsafe {
        Plugin::attempt(this, |Plugin { instance, host, .. }: &Plugin| {
            let listener: Option<&clap_host_preset_load> =
                PRESET_LOAD_NAMES.iter().find_map(|name: &&CStr| host.extension(name));
            let found = discovery::find(kind, location, key);
            match found.and_then(|source: Source| source.load(&mut Vec::new())) {
                Ok(preset) => {
                    state::adopt(&instance.params, preset);
                    host.rescan_values();
                    if let Some(&clap_host_preset_load { loaded: Some(loaded), .. }) = listener {
                        loaded(host.raw(), kind, location, key);
                    }
                    Some(())
                }
                Err(error) => {
                    let cause = discovery::c_string(&format!("{error:#}"));
                    listener?.on_error?(host.raw(), kind, location, key, 0, cause.as_ptr());
                    None
                }
            }
        })
    }
}
