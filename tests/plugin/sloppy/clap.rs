//! A sloppy CLAP host, which speaks the C interface itself.

use std::ffi::{CStr, c_char, c_void};
use std::mem::zeroed;
use std::ptr::{null, null_mut};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::entry::clap_plugin_entry;
use clap_sys::events::*;
use clap_sys::ext::{audio_ports::*, audio_ports_config::*, gui::*, note_ports::*, params::*};
use clap_sys::ext::{preset_load::*, remote_controls::*, state::*, voice_info::*};
use clap_sys::factory::plugin_factory::*;
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::clap_process;
use clap_sys::stream::*;

use super::{Dice, Tape, without_a_panic};
use crate::measure::*;

/// Every extension is there, and every function of each is null.
extern "C" fn hollow_extension(_: *const clap_host, _: *const c_char) -> *const c_void {
    static HOLLOW: [usize; 16] = [0; 16];
    HOLLOW.as_ptr().cast()
}

extern "C" fn no_extension(_: *const clap_host, _: *const c_char) -> *const c_void {
    null()
}

type Events = Vec<Option<Vec<u8>>>;

unsafe extern "C" fn count_events(list: *const clap_input_events) -> u32 {
    unsafe { (*(*list).ctx.cast::<Events>()).len() as u32 }
}

unsafe extern "C" fn get_event(
    list: *const clap_input_events,
    index: u32,
) -> *const clap_event_header {
    let events = unsafe { &*(*list).ctx.cast::<Events>() };
    events[index as usize].as_ref().map_or(null(), |bytes| bytes.as_ptr().cast())
}

unsafe extern "C" fn write(stream: *const clap_ostream, from: *const c_void, size: u64) -> i64 {
    unsafe {
        (*(*stream).ctx.cast::<Tape>())
            .write(std::slice::from_raw_parts(from.cast(), size as usize))
    }
}

unsafe extern "C" fn read(stream: *const clap_istream, into: *mut c_void, size: u64) -> i64 {
    unsafe {
        (*(*stream).ctx.cast::<Tape>())
            .read(std::slice::from_raw_parts_mut(into.cast(), size as usize))
    }
}

/// An event's bytes, cut to the size that its header gives, though never shorter than a header.
fn bytes<T>(header: clap_event_header, event: T) -> Vec<u8> {
    let mut bytes = vec![0u8; size_of::<T>()];
    unsafe {
        bytes.as_mut_ptr().cast::<T>().write_unaligned(event);
        let size = header.size.min(size_of::<T>() as u32);
        bytes
            .as_mut_ptr()
            .cast::<clap_event_header>()
            .write_unaligned(clap_event_header { size, ..header });
    }
    bytes.truncate((header.size as usize).max(size_of::<clap_event_header>()));
    bytes
}

fn transport(dice: &mut Dice) -> clap_event_transport {
    let mut beats = || (dice.float(100.0) * 2f64.powi(31)) as i64;
    let (song_pos_beats, bar_start) = (beats(), beats());
    clap_event_transport {
        flags: dice.0.u32(..),
        song_pos_beats,
        bar_start,
        tempo: dice.float(300.0),
        bar_number: dice.int(20),
        tsig_num: dice.int(8) as u16,
        tsig_denom: dice.int(8) as u16,
        ..unsafe { zeroed() }
    }
}

fn event(dice: &mut Dice, parameters: &[u32]) -> Vec<u8> {
    let (kind, short) =
        (dice.pick(&[0, 0, 1, 2, 3, 4, 5, 5, 6, 6, 7, 9, 10, 10, 11, 12, 999]), dice.0.u32(..60));
    let header = clap_event_header {
        size: dice.or(u32::MAX, short),
        time: dice.int(64) as u32,
        space_id: dice.or(0, 77),
        type_: kind,
        flags: dice.0.u32(..),
    };
    let (note_id, port_index, channel, key) =
        (dice.int(4), dice.int(1) as i16, dice.int(16) as i16, dice.int(128) as i16);
    let (known, value) = (dice.pick(parameters), dice.float(1.0));
    let (param_id, cookie) = (dice.or(known, u32::MAX), null_mut());
    match kind {
        0..=3 => bytes(
            header,
            clap_event_note { header, note_id, port_index, channel, key, velocity: value },
        ),
        4 => {
            let expression_id = dice.int(7);
            bytes(
                header,
                clap_event_note_expression {
                    header,
                    expression_id,
                    note_id,
                    port_index,
                    channel,
                    key,
                    value,
                },
            )
        }
        5 | 6 => bytes(
            header,
            clap_event_param_value {
                header,
                param_id,
                cookie,
                note_id,
                port_index,
                channel,
                key,
                value,
            },
        ),
        9 => bytes(header, transport(dice)),
        _ => bytes(
            header,
            clap_event_midi { header, port_index: 0, data: [(); 3].map(|()| dice.0.u8(..)) },
        ),
    }
}

struct Plugin<'a>(&'a clap_plugin);

impl Plugin<'_> {
    fn extension<T>(&self, name: &CStr) -> Option<&T> {
        unsafe { self.0.get_extension.unwrap()(self.0, name.as_ptr()).cast::<T>().as_ref() }
    }

    fn play(
        &self,
        mut events: Events,
        samples: usize,
        spoil: impl FnOnce(&mut clap_process),
    ) -> Vec<f32> {
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; samples]);
        let mut channels = [left.as_mut_ptr(), right.as_mut_ptr()];
        let input = clap_input_events {
            ctx: (&raw mut events).cast(),
            size: Some(count_events),
            get: Some(get_event),
        };
        unsafe {
            let mut port =
                clap_audio_buffer { data32: channels.as_mut_ptr(), channel_count: 2, ..zeroed() };
            let mut block = clap_process {
                frames_count: samples as u32,
                audio_outputs: &mut port,
                audio_outputs_count: 1,
                in_events: &input,
                ..zeroed()
            };
            spoil(&mut block);
            self.0.process.unwrap()(self.0, &block);
        }
        left
    }

    fn save(&self, tape: &mut Tape) -> bool {
        let stream = clap_ostream { ctx: (&raw mut *tape).cast(), write: Some(write) };
        unsafe {
            self.extension::<clap_plugin_state>(CLAP_EXT_STATE).unwrap().save.unwrap()(
                self.0, &stream,
            )
        }
    }

    fn load(&self, tape: &mut Tape) -> bool {
        let stream = clap_istream { ctx: (&raw mut *tape).cast(), read: Some(read) };
        unsafe {
            self.extension::<clap_plugin_state>(CLAP_EXT_STATE).unwrap().load.unwrap()(
                self.0, &stream,
            )
        }
    }

    fn play_sloppily(&self, dice: &mut Dice, parameters: &[u32]) {
        let events = (0..dice.0.u8(..24))
            .map(|_| Some(event(dice, parameters)).filter(|_| dice.or(true, false)));
        let (events, song, samples) =
            (events.collect(), transport(dice), dice.pick(&[0, 1, 64, 300]));
        let (hollow_input, hollow_output) = unsafe { zeroed() };
        let played = self.play(events, samples, |block| unsafe {
            (block.transport, block.out_events) =
                (dice.or(&raw const song, null()), dice.or(&raw const hollow_output, null()));
            let port = &mut *block.audio_outputs;
            match dice.0.u8(..30) {
                0 => block.in_events = null(),
                1 => block.in_events = &hollow_input,
                2 => block.audio_outputs = null_mut(),
                3 => block.audio_outputs_count = 0,
                4 => port.channel_count = dice.0.u32(..2),
                5 => port.data32 = null_mut(),
                6 => *port.data32 = null_mut(),
                7 => *port.data32.add(1) = *port.data32,
                _ => {}
            }
        });
        assert!(played.iter().all(|sample| sample.is_finite()));
    }

    /// Asks about anything, with or without room for the answer.
    fn ask_sloppily(&self, dice: &mut Dice, parameters: &[u32]) {
        let (mut room, text, this) = ([0u64; 512], dice.text(), self.0);
        let (room, text): (*mut u64, *const c_char) =
            (dice.or(room.as_mut_ptr(), null_mut()), dice.or(text.as_ptr().cast(), null()));
        let (index, id, flag) = (dice.int(80) as u32, dice.pick(parameters), dice.0.bool());
        let params: &clap_plugin_params = self.extension(CLAP_EXT_PARAMS).unwrap();
        let state: &clap_plugin_state = self.extension(CLAP_EXT_STATE).unwrap();
        let configs: &clap_plugin_audio_ports_config =
            self.extension(CLAP_EXT_AUDIO_PORTS_CONFIG).unwrap();
        unsafe {
            this.get_extension.unwrap()(this, text);
            params.get_info.unwrap()(this, index, room.cast());
            params.get_value.unwrap()(this, id, room.cast());
            params.value_to_text.unwrap()(this, id, dice.float(9.0), room.cast(), dice.0.u32(..9));
            params.text_to_value.unwrap()(this, id, text, room.cast());
            params.flush.unwrap()(this, null(), null());
            assert!(!state.save.unwrap()(this, dice.or(&zeroed(), null())));
            assert!(!state.load.unwrap()(this, dice.or(&zeroed(), null())));
            configs.get.unwrap()(this, index, room.cast());
            configs.select.unwrap()(this, index);
            self.extension::<clap_plugin_audio_ports>(CLAP_EXT_AUDIO_PORTS).unwrap().get.unwrap()(
                this,
                index % 2,
                flag,
                room.cast(),
            );
            self.extension::<clap_plugin_note_ports>(CLAP_EXT_NOTE_PORTS).unwrap().get.unwrap()(
                this,
                index % 2,
                flag,
                room.cast(),
            );
            self.extension::<clap_plugin_voice_info>(CLAP_EXT_VOICE_INFO).unwrap().get.unwrap()(
                this,
                room.cast(),
            );
            self.extension::<clap_plugin_remote_controls>(CLAP_EXT_REMOTE_CONTROLS)
                .unwrap()
                .get
                .unwrap()(this, index, room.cast());
            self.extension::<clap_plugin_preset_load>(CLAP_EXT_PRESET_LOAD)
                .unwrap()
                .from_location
                .unwrap()(this, index % 3, null(), text);
            if let Some(gui) = self.extension::<clap_plugin_gui>(CLAP_EXT_GUI) {
                assert!(!gui.create.unwrap()(this, text, flag));
                gui.get_preferred_api.unwrap()(this, room.cast(), null_mut());
                gui.set_scale.unwrap()(this, dice.float(2.0));
                gui.get_resize_hints.unwrap()(this, room.cast());
                gui.adjust_size.unwrap()(this, room.cast(), room.cast());
                gui.set_size.unwrap()(this, index, index);
                gui.set_parent.unwrap()(this, dice.or(&zeroed(), null()));
                gui.show.unwrap()(this);
                gui.destroy.unwrap()(this);
            }
        }
    }
}

#[test]
fn nothing_that_a_clap_host_hands_over_causes_a_panic() {
    let library = unsafe { libloading::Library::new(crate::host::library()) }.unwrap();
    without_a_panic(150, |dice| unsafe {
        let entry = &**library.get::<*const clap_plugin_entry>(b"clap_entry").unwrap();
        let factory = &*entry.get_factory.unwrap()(CLAP_PLUGIN_FACTORY_ID.as_ptr())
            .cast::<clap_plugin_factory>();
        let get_extension =
            dice.pick(&[None, Some(no_extension as _), Some(hollow_extension as _)]);
        let host = clap_host { get_extension, ..zeroed() };
        let this =
            &*factory.create_plugin.unwrap()(factory, &host, c"sinewright.oscillator".as_ptr());
        assert!(this.init.unwrap()(this));
        let (plugin, mut info) = (Plugin(this), zeroed());
        let params: &clap_plugin_params = plugin.extension(CLAP_EXT_PARAMS).unwrap();
        let id = |index| params.get_info.unwrap()(this, index, &mut info).then_some(info.id);
        let parameters: Vec<u32> = (0..).map_while(id).collect();
        let mut init = Tape { bytes: vec![], habit: super::Habit::Trickles };
        assert!(plugin.save(&mut init));

        for _ in 0..60 {
            match dice.0.u8(..24) {
                0..3 => {
                    _ = this.activate.unwrap()(
                        this,
                        dice.float(192_000.0),
                        dice.int(9) as u32,
                        dice.int(9) as u32,
                    )
                }
                3 => dice
                    .pick(&[this.deactivate, this.reset, this.stop_processing, this.on_main_thread])
                    .unwrap()(this),
                4 | 5 => plugin.ask_sloppily(dice, &parameters),
                6 => {
                    let mut tape = Tape { bytes: vec![], habit: dice.pick(&Tape::HABITS) };
                    assert_eq!(plugin.save(&mut tape), tape.is_sound());
                    plugin.load(&mut Tape {
                        bytes: dice.spoil(tape.bytes),
                        habit: dice.pick(&Tape::HABITS),
                    });
                }
                _ => plugin.play_sloppily(dice, &parameters),
            }
        }

        // After all that it plays in tune, with Qtractor's transport, whose header is all zeros.
        assert!(plugin.load(&mut init) && this.activate.unwrap()(this, 48_000.0, 1, 20_000));
        let header = clap_event_header { size: u32::MAX, ..zeroed() };
        let (note_id, modulation) =
            (-1, clap_event_header { type_: CLAP_EVENT_PARAM_MOD, ..header });
        let unmodulate = |&param_id: &u32| {
            Some(bytes(modulation, clap_event_param_mod { param_id, note_id, ..zeroed() }))
        };
        let note = bytes(header, clap_event_note { note_id, key: 69, velocity: 1.0, ..zeroed() });
        let (events, song) =
            (parameters.iter().map(unmodulate).chain([Some(note)]).collect(), zeroed());
        let played = plugin.play(events, 17_384, |block| block.transport = &song);
        assert_near(db(level(&played[1000..], 440.0)), -12.0, 1e-3);
        this.destroy.unwrap()(this);
    });
}
