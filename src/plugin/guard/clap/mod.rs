//! The CLAP entry point, the factory, and the table of the plugin's functions.

mod discovery;
mod events;
mod gui;
mod host;
mod lifecycle;
mod params;
mod plugin;
mod ports;
mod state;

use std::ffi::{CStr, c_char, c_void};
use std::ptr::null;
use std::sync::LazyLock;

use clap_sys::entry::clap_plugin_entry;
use clap_sys::ext::audio_ports::CLAP_EXT_AUDIO_PORTS;
use clap_sys::ext::audio_ports_config::CLAP_EXT_AUDIO_PORTS_CONFIG;
use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::latency::CLAP_EXT_LATENCY;
use clap_sys::ext::note_ports::CLAP_EXT_NOTE_PORTS;
use clap_sys::ext::params::CLAP_EXT_PARAMS;
use clap_sys::ext::remote_controls::CLAP_EXT_REMOTE_CONTROLS;
use clap_sys::ext::state::CLAP_EXT_STATE;
use clap_sys::ext::tail::CLAP_EXT_TAIL;
use clap_sys::ext::voice_info::CLAP_EXT_VOICE_INFO;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT,
};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use nice_plug::wrapper::clap::{CLAP_VERSION, PluginDescriptor};

use super::{c_text, caught};
use crate::plugin::description::Sinewright;
use host::Host;
use plugin::Plugin;

/// What a CLAP host looks for in the library.
#[unsafe(no_mangle)]
#[allow(non_upper_case_globals, reason = "CLAP names it")]
pub static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(get_plugin_count),
    get_plugin_descriptor: Some(get_plugin_descriptor),
    create_plugin: Some(create_plugin),
};

static DESCRIPTOR: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<Sinewright>);

/// The extensions that the framework answers. They only copy out descriptions, check their
/// arguments, and run none of our code, so nothing in them can panic.
const DESCRIBED_BY_FRAMEWORK: [&CStr; 4] =
    [CLAP_EXT_AUDIO_PORTS, CLAP_EXT_AUDIO_PORTS_CONFIG, CLAP_EXT_LATENCY, CLAP_EXT_REMOTE_CONTROLS];

extern "C" fn init(_: *const c_char) -> bool {
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    let discovery = [CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT];
    // SAFETY: the id is null or a C string.
    match unsafe { c_text(id) } {
        Some(id) if id == CLAP_PLUGIN_FACTORY_ID => (&raw const FACTORY).cast(),
        Some(id) if discovery.contains(&id) => (&raw const discovery::FACTORY).cast(),
        _ => null(),
    }
}

extern "C" fn get_plugin_count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn get_plugin_descriptor(
    _: *const clap_plugin_factory,
    index: u32,
) -> *const clap_plugin_descriptor {
    let descriptor = || (index == 0).then(|| DESCRIPTOR.clap_plugin_descriptor());
    caught(descriptor).map_or(null(), std::ptr::from_ref)
}

unsafe extern "C" fn create_plugin(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    let create = || {
        // SAFETY: the id is a C string, and a host outlives its plugins.
        let (id, host) = unsafe { (c_text(id)?, Host::new(host.as_ref()?)) };
        let table = |framework: clap_plugin| clap_plugin {
            init: Some(lifecycle::init),
            destroy: Some(lifecycle::destroy),
            activate: Some(lifecycle::activate),
            deactivate: Some(lifecycle::deactivate),
            start_processing: Some(lifecycle::start_processing),
            stop_processing: Some(lifecycle::stop_processing),
            reset: Some(lifecycle::reset),
            process: Some(lifecycle::process),
            get_extension: Some(get_extension),
            on_main_thread: Some(lifecycle::on_main_thread),
            ..framework
        };
        (id == DESCRIPTOR.clap_id()).then(|| Box::new(Plugin::new(host, table)))
    };
    caught(create).map_or(null(), |plugin: Box<Plugin>| Box::into_raw(plugin).cast())
}

unsafe extern "C" fn get_extension(this: *const clap_plugin, id: *const c_char) -> *const c_void {
    let find = |plugin: &Plugin| {
        // SAFETY: the id is null or a C string.
        Some(match unsafe { c_text(id) }? {
            name if name == CLAP_EXT_PARAMS => (&raw const params::PARAMS).cast(),
            name if name == CLAP_EXT_STATE => (&raw const state::STATE).cast(),
            name if state::PRESET_LOAD_NAMES.contains(&name) => {
                (&raw const state::PRESET_LOAD).cast()
            }
            name if name == CLAP_EXT_NOTE_PORTS => (&raw const ports::NOTE_PORTS).cast(),
            name if name == CLAP_EXT_TAIL => (&raw const ports::TAIL).cast(),
            name if name == CLAP_EXT_VOICE_INFO => (&raw const ports::VOICE_INFO).cast(),
            // Qtractor asks this of a probe instance whose host has no windows, so the host's
            // side of the extension is not looked for until a window is created.
            name if name == CLAP_EXT_GUI && plugin.window.is_some() => (&raw const gui::GUI).cast(),
            name if DESCRIBED_BY_FRAMEWORK.contains(&name) => plugin.framework_extension(name),
            _ => return None,
        })
    };
    // SAFETY: the host got this pointer from `create_plugin`.
    unsafe { Plugin::enter(this, find) }.unwrap_or(null())
}
