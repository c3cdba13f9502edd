//! The functions that every CLAP plugin has, from `init` through `process` to `destroy`.

use std::ptr::null_mut;
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::audio_ports::{
    CLAP_EXT_AUDIO_PORTS, clap_audio_port_info, clap_plugin_audio_ports,
};
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_CONTINUE, CLAP_PROCESS_ERROR, clap_process};

use super::events::{Input, Output};
use super::plugin::Plugin;
use crate::editor::Edit;
use crate::engine::{Layout, Report, Transport};
use crate::plugin::cue::Cue;
use crate::plugin::guard::{succeeds, with_outputs};
use crate::plugin::translate::clap as translate;

/// The framework's `init` is left out: it aborts on a host that lacks a function.
pub extern "C" fn init(_: *const clap_plugin) -> bool {
    true
}

pub unsafe extern "C" fn destroy(this: *const clap_plugin) {
    succeeds(|| {
        // SAFETY: it is the box from `create_plugin`, and the host is done with it.
        (!this.is_null()).then(|| drop(unsafe { Box::from_raw(this.cast::<Plugin>().cast_mut()) }))
    });
}

pub unsafe extern "C" fn activate(this: *const clap_plugin, rate: f64, _: u32, _: u32) -> bool {
    // SAFETY: the plugin is ours, the extension has that type, and a port is plain numbers.
    unsafe {
        Plugin::attempt(this, |plugin: &Plugin| {
            let ports = plugin.framework_extension(CLAP_EXT_AUDIO_PORTS);
            let mut port: clap_audio_port_info = std::mem::zeroed();
            ports.cast::<clap_plugin_audio_ports>().as_ref()?.get?(this, 0, false, &mut port);
            let layout = if port.channel_count == 1 { Layout::Mono } else { Layout::Stereo };
            plugin.instance.activate(rate, layout);
            announce_polyphony(plugin);
            Some(())
        })
    }
}

pub unsafe extern "C" fn deactivate(this: *const clap_plugin) {
    // SAFETY: the plugin is ours.
    unsafe { Plugin::perform(this, |plugin: &Plugin| plugin.instance.deactivate()) }
}

/// Notes end when processing stops. To end them here would lose those that are flushed meanwhile.
pub extern "C" fn start_processing(_: *const clap_plugin) -> bool {
    true
}

pub unsafe extern "C" fn stop_processing(this: *const clap_plugin) {
    // SAFETY: the plugin is ours.
    unsafe { Plugin::perform(this, |plugin: &Plugin| plugin.instance.pause()) }
}

pub unsafe extern "C" fn reset(this: *const clap_plugin) {
    // SAFETY: the plugin is ours.
    unsafe { Plugin::perform(this, |plugin: &Plugin| plugin.instance.reset()) }
}

pub unsafe extern "C" fn process(this: *const clap_plugin, block: *const clap_process) -> i32 {
    // SAFETY: all that the block points to is valid for this call, and the outputs are ours.
    let played = unsafe {
        Plugin::attempt(this, |plugin: &Plugin| {
            let block: &clap_process = block.as_ref()?;
            let port = block.audio_outputs.as_mut().filter(|_| block.audio_outputs_count > 0);
            let (channels, count) = port.map_or((null_mut(), 0), |port: &mut clap_audio_buffer| {
                port.constant_mask = 0;
                (port.data32, port.channel_count as usize)
            });
            // The transport's header is not read, since Qtractor leaves it all zeros.
            let transport =
                (block.frames_count > 0).then(|| translate::transport(block.transport.as_ref()));
            let length = block.frames_count as usize;
            with_outputs(channels, count, length, |outputs: &mut [&mut [f32]]| {
                play(plugin, outputs, transport, block.in_events, block.out_events);
            });
            Some(())
        })
    };
    // Even in silence: Mode can turn the plugin into a drone without any note to wake it.
    if played { CLAP_PROCESS_CONTINUE } else { CLAP_PROCESS_ERROR }
}

/// Plays a block, or a flush, which is a block without outputs.
///
/// # Safety
/// The lists are null, or valid for the call.
pub unsafe fn play(
    plugin: &Plugin,
    outputs: &mut [&mut [f32]],
    transport: Option<Transport>,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    // SAFETY: the caller's promise.
    let (input, output) = unsafe { (Input::new(input), Output::new(output)) };
    std::iter::from_fn(|| plugin.edits.pop()).for_each(|edit: Edit| output.push_edit(edit));
    let song = transport.map(|transport: Transport| (0, Cue::Follow(transport)));
    let report = |at: usize, report: Report| output.push_report(at, report);
    plugin.instance.process(outputs, song.into_iter().chain(input.cues()), report);

    if plugin.instance.polyphony.load(Relaxed) != plugin.announced_polyphony.load(Relaxed) {
        plugin.host.request_callback();
    }
}

pub unsafe extern "C" fn on_main_thread(this: *const clap_plugin) {
    let serve = |plugin: &Plugin| {
        announce_polyphony(plugin);
        let open = plugin.open.borrow().clone();
        open.inspect(|open| open.serve_host());
    };
    // SAFETY: the plugin is ours.
    unsafe { Plugin::perform(this, serve) }
}

fn announce_polyphony(plugin: &Plugin) {
    let polyphony: u32 = plugin.instance.polyphony.load(Relaxed);
    if plugin.announced_polyphony.swap(polyphony, Relaxed) != polyphony {
        plugin.host.voice_count_changed();
    }
}
