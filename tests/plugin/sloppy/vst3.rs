//! A sloppy VST3 host.

use std::ffi::c_void;
use std::mem::zeroed;
use std::ptr::null_mut;
use std::sync::Mutex;

use vst3::Steinberg::{IBStream, IBStreamTrait, IPluginBaseTrait, kResultFalse, tresult};
use vst3::{Class, ComWrapper};

use super::{Dice, Tape, without_a_panic};
use crate::measure::*;
use crate::vst3_host::*;

struct TapeStream(Mutex<Tape>);

impl Class for TapeStream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for TapeStream {
    unsafe fn read(&self, into: *mut c_void, size: i32, count: *mut i32) -> tresult {
        unsafe {
            *count = self
                .0
                .lock()
                .unwrap()
                .read(std::slice::from_raw_parts_mut(into.cast(), size as usize))
                as i32
        };
        kResultOk
    }
    unsafe fn write(&self, from: *mut c_void, size: i32, count: *mut i32) -> tresult {
        unsafe {
            *count =
                self.0.lock().unwrap().write(std::slice::from_raw_parts(from.cast(), size as usize))
                    as i32
        };
        kResultOk
    }
    unsafe fn seek(&self, _: i64, _: i32, _: *mut i64) -> tresult {
        kResultFalse
    }
    unsafe fn tell(&self, _: *mut i64) -> tresult {
        kResultFalse
    }
}

fn play_sloppily(audio: &mut Processor, dice: &mut Dice, parameters: &[ParamID]) {
    for _ in 0..dice.0.u8(..24) {
        let (at, id, key, value) =
            (dice.int(64), dice.int(4), dice.int(128) as i16, dice.float(1.0));
        let (channel, tuning) = (dice.int(16) as i16, dice.float(100.0) as f32);
        let pressure =
            PolyPressureEvent { channel, pitch: key, pressure: value as f32, noteId: id };
        match dice.0.u8(..9) {
            0 | 1 => audio.strike(
                at,
                NoteOnEvent {
                    channel,
                    pitch: key,
                    tuning,
                    velocity: value as f32,
                    length: id,
                    noteId: id,
                },
            ),
            2 => audio.off(at, key, id),
            3 => audio.express(at, id, dice.int(7) as u32, value),
            4 => audio.send(at, dice.int(9) as _, Event__type0 { polyPressure: pressure }),
            5 => audio.set(at, (1u32 << 31).wrapping_sub(dice.int(2100) as u32), value),
            _ => audio.set(at, dice.pick(parameters), value),
        };
    }
    let (_, played) = audio.play_after(dice.pick(&[0, 1, 64, 300]), |block| unsafe {
        let (song, bus) = (&mut *block.processContext, &mut *block.outputs);
        (song.state, song.tempo) = (dice.0.u32(..), dice.float(300.0));
        (song.projectTimeMusic, song.barPositionMusic) = (dice.float(100.0), dice.float(100.0));
        (song.timeSigNumerator, song.timeSigDenominator) = (dice.int(8), dice.int(8));
        match dice.0.u8(..40) {
            0 => block.inputEvents = null_mut(),
            1 => block.inputParameterChanges = null_mut(),
            2 => (block.outputEvents, block.processContext) = (null_mut(), null_mut()),
            3 => block.outputs = null_mut(),
            4 => block.numOutputs = dice.int(1).min(0),
            5 => block.numSamples = dice.int(1).min(0),
            6 => block.symbolicSampleSize = dice.int(2),
            7 => bus.numChannels = dice.int(2).min(1),
            8 => bus.__field0.channelBuffers32 = null_mut(),
            9 => *bus.__field0.channelBuffers32 = null_mut(),
            _ => {}
        }
    });
    // The buffers start as NaN, and stay so if the block is refused.
    assert!(
        played.iter().all(|sample| sample.is_finite())
            || played.iter().all(|sample| sample.is_nan())
    );
}

/// Asks about anything, with or without room for the answer.
fn ask_sloppily(plugin: &Vst3, dice: &mut Dice, parameters: &[ParamID]) {
    let (Vst3 { component, controller, .. }, processor) = (plugin, plugin.processor().interface);
    let (mut room, mut speakers) = ([0u64; 512], dice.0.u64(..8));
    let mut text: Vec<u16> = dice
        .text()
        .into_iter()
        .map(|byte| if byte == 0xff { 0xd800 } else { byte.into() })
        .collect();
    let (room, text): (*mut u64, *mut u16) =
        (dice.or(room.as_mut_ptr(), null_mut()), dice.or(text.as_mut_ptr(), null_mut()));
    let ([media, way, bus], index, value) =
        ([(); 3].map(|()| dice.int(2)), dice.int(2200), dice.float(1.0));
    let (known, any) = (dice.pick(parameters), dice.0.u32(..));
    let id = dice.or(known, any);
    unsafe {
        component.getBusCount(media, way);
        component.getBusInfo(media, way, bus, room.cast());
        component.getRoutingInfo(dice.or(&mut zeroed(), null_mut()), room.cast());
        component.activateBus(media, way, bus, 1);
        assert!(
            component.getState(null_mut()) != kResultOk
                && component.setState(null_mut()) != kResultOk
        );
        processor.getBusArrangement(way, bus, room.cast());
        processor.setBusArrangements(null_mut(), media, dice.or(&mut speakers, null_mut()), bus);
        processor.process(null_mut());
        controller.getParameterInfo(index, room.cast());
        controller.getParamStringByValue(id, value, room.cast());
        controller.getParamValueByString(id, text, room.cast());
        controller.normalizedParamToPlain(id, value);
        controller.plainParamToNormalized(id, value);
        controller.setParamNormalized(id, value);
        assert!((0.0..=1.0).contains(&controller.getParamNormalized(id)));
        controller.setComponentHandler(dice.or(pointer(&plugin.handler), null_mut()));
        controller.cast::<IUnitInfo>().unwrap().getUnitInfo(dice.int(12), room.cast());
        let (channel, number) = (dice.int(16) as i16, dice.int(131) as i16);
        controller.cast::<IMidiMapping>().unwrap().getMidiControllerAssignment(
            bus,
            channel,
            number,
            room.cast(),
        );
        controller.cast::<INoteExpressionController>().unwrap().getNoteExpressionInfo(
            bus,
            channel,
            dice.int(6),
            room.cast(),
        );
    }
}

#[test]
fn nothing_that_a_vst3_host_hands_over_causes_a_panic() {
    let module = Module::load();
    without_a_panic(150, |dice| unsafe {
        let (plugin, mut info) = (Vst3::inactive(&module), zeroed());
        let (mut audio, init) = (plugin.processor(), plugin.save());
        let id = |index| {
            plugin.controller.getParameterInfo(index, &mut info);
            (info.flags & ParameterInfo_::ParameterFlags_::kIsHidden == 0).then_some(info.id)
        };
        let parameters: Vec<ParamID> = (0..).map_while(id).collect();

        for _ in 0..60 {
            match dice.0.u8(..24) {
                0..3 => _ = plugin.component.setActive(dice.or(1, 0)),
                3 => {
                    let [mode, size, samples] = [(); 3].map(|()| dice.int(3));
                    let mut setup = ProcessSetup {
                        processMode: mode,
                        symbolicSampleSize: size,
                        maxSamplesPerBlock: samples,
                        sampleRate: dice.float(192_000.0),
                    };
                    audio.interface.setupProcessing(dice.or(&mut setup, null_mut()));
                }
                4 => _ = audio.interface.setProcessing(dice.int(2) as u8),
                5 | 6 => ask_sloppily(&plugin, dice, &parameters),
                7 => {
                    let tape = Tape { bytes: vec![], habit: dice.pick(&Tape::HABITS) };
                    let (is_sound, stream) =
                        (tape.is_sound(), ComWrapper::new(TapeStream(tape.into())));
                    assert_eq!(plugin.component.getState(pointer(&stream)) == kResultOk, is_sound);
                    let bytes = dice.spoil(stream.0.lock().unwrap().bytes.clone());
                    *stream.0.lock().unwrap() = Tape { bytes, habit: dice.pick(&Tape::HABITS) };
                    plugin.component.setState(pointer(&stream));
                }
                8 if dice.or(false, true) => _ = plugin.component.terminate(),
                _ => play_sloppily(&mut audio, dice, &parameters),
            }
        }
        assert!(plugin.load(&init));
        assert_near(db(level(&plugin.activate().on(0, 69, -1).settled(), 440.0)), -12.0, 1e-3);
    });
}
