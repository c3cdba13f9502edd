//! The VST3 audio processor: its set-up, and one block from a host.

use std::ptr::null_mut;
use std::sync::atomic::Ordering::Relaxed;

use vst3::ComRef;
use vst3::Steinberg::Vst::Event_::EventTypes_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{TBool, int32, kInvalidArgument, kResultFalse, kResultOk, tresult, uint32};

use super::component::{Component, pass_on};
use crate::engine::Report;
use crate::plugin::cue::Cue;
use crate::plugin::guard::with_outputs;
use crate::plugin::parameters::numbered;
use crate::plugin::translate::lanes::Point;
use crate::plugin::translate::vst3::{Inbox, transport};
use crate::sync::try_lock;

impl IAudioProcessorTrait for Component {
    pass_on! { IAudioProcessorTrait:
        fn getBusArrangement(way: BusDirection, bus: int32, out: *mut SpeakerArrangement) -> tresult,
            or kInvalidArgument, if bus >= 0;
        fn canProcessSampleSize(size: int32) -> tresult, or kResultFalse;
        fn getLatencySamples() -> uint32, or 0;
    }

    unsafe fn setBusArrangements(
        &self,
        _: *mut SpeakerArrangement,
        inputs: int32,
        speakers: *mut SpeakerArrangement,
        outputs: int32,
    ) -> tresult {
        // There are no inputs, so hosts may give no list of them. The framework insists on one.
        let mut none: SpeakerArrangement = SpeakerArr::kEmpty;
        // SAFETY: the framework reads the outputs only if there is exactly one.
        let call =
            || unsafe { self.framework.setBusArrangements(&mut none, inputs, speakers, outputs) };
        self.instance.shielded(call).unwrap_or(kResultFalse)
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        self.attempt(|| {
            // SAFETY: it is null, or valid for this call.
            let sample_rate: f64 = unsafe { setup.as_ref() }?.sampleRate;
            self.sample_rate.store(sample_rate, Relaxed);
            self.instance.set_sample_rate(sample_rate);
            Some(())
        })
    }

    unsafe fn setProcessing(&self, on: TBool) -> tresult {
        self.perform(|| match on {
            0 => self.echoes.forget(),
            _ => self.instance.pause(),
        })
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        // SAFETY: the block is null, or valid for this call.
        self.attempt(|| unsafe { play(self, &mut *try_lock(&self.inbox)?, block.as_ref()?) })
    }

    /// Endless, since Mode can turn the plugin into a drone without any note to wake it.
    unsafe fn getTailSamples(&self) -> uint32 {
        u32::MAX
    }
}

impl IProcessContextRequirementsTrait for Component {
    pass_on! { IProcessContextRequirementsTrait:
        fn getProcessContextRequirements() -> uint32, or 0;
    }
}

/// # Safety
/// All that `block` points to is valid.
unsafe fn play(component: &Component, inbox: &mut Inbox, block: &ProcessData) -> Option<()> {
    let (instance, length) = (&component.instance, block.numSamples.max(0) as usize);
    if length > 0 && block.symbolicSampleSize != SymbolicSampleSizes_::kSample32 as i32 {
        return None;
    }
    inbox.begin_block(length, component.sample_rate.load(Relaxed));
    // Rather than be lost, more events than fit are played early.
    let make_room = |inbox: &mut Inbox| {
        if inbox.is_full() {
            instance.process(&mut [], inbox.cues(), |_, _| {});
            inbox.clear();
        }
    };
    // SAFETY: the caller's promise, and the samples are of the size that is read.
    unsafe {
        read_parameters(component, block, inbox, make_room);
        read_events(block, inbox, make_room);
        let bus = if block.numOutputs > 0 { block.outputs.as_mut() } else { None };
        let (channels, count) = bus.map_or((null_mut(), 0), |bus: &mut AudioBusBuffers| {
            bus.silenceFlags = 0;
            (bus.__field0.channelBuffers32, bus.numChannels.max(0) as usize)
        });
        let song = (length > 0).then(|| (0, Cue::Follow(transport(block.processContext.as_ref()))));
        with_outputs(channels, count, length, |outputs: &mut [&mut [f32]]| {
            let cues = song.into_iter().chain(inbox.cues());
            instance.process(outputs, cues, |at: usize, report: Report| send(block, at, report));
        });
    }
    component.echoes.pass(length);
    Some(())
}

unsafe fn read_parameters(
    component: &Component,
    block: &ProcessData,
    inbox: &mut Inbox,
    make_room: impl Fn(&mut Inbox) + Copy,
) {
    // SAFETY: as for `play`, with indices in range.
    unsafe {
        let Some(changes) = ComRef::from_raw(block.inputParameterChanges) else { return };
        let queue = |index: i32| ComRef::from_raw(changes.getParameterData(index));
        for queue in (0..changes.getParameterCount()).filter_map(queue) {
            let points = (0..queue.getPointCount()).filter_map(|index: i32| {
                let mut point = Point { sample: 0, value: f64::NAN };
                let outcome: tresult = queue.getPoint(index, &mut point.sample, &mut point.value);
                (outcome == kResultOk).then_some(point)
            });
            let number: ParamID = queue.getParameterId();
            if let Some(id) = numbered(number) {
                component.echoes.expect(id, component.sample_rate.load(Relaxed));
                inbox.lane(id, component.instance.params.travel(id).into(), points, make_room);
            } else {
                for point in points {
                    make_room(inbox);
                    inbox.controller(number, point);
                }
            }
        }
    }
}

unsafe fn read_events(block: &ProcessData, inbox: &mut Inbox, make_room: impl Fn(&mut Inbox)) {
    // SAFETY: as for `play`. An event is plain numbers, and its type names its union's field.
    unsafe {
        let Some(events) = ComRef::from_raw(block.inputEvents) else { return };
        let mut event: Event = std::mem::zeroed();
        for index in 0..events.getEventCount() {
            if events.getEvent(index, &mut event) != kResultOk {
                continue;
            }
            make_room(inbox);
            let (sample, body) = (event.sampleOffset, event.__field0);
            #[allow(non_upper_case_globals, reason = "VST3 names them")]
            match event.r#type.into() {
                kNoteOnEvent => inbox.note_on(sample, body.noteOn),
                kNoteOffEvent => inbox.note_off(sample, body.noteOff),
                kPolyPressureEvent => inbox.pressure(sample, body.polyPressure),
                kNoteExpressionValueEvent => inbox.expression(sample, body.noteExpressionValue),
                _ => {}
            }
        }
    }
}

/// VST3 has no word for a note's end.
unsafe fn send(block: &ProcessData, at: usize, report: Report) {
    let Report::Control { controller, value } = report else { return };
    let control = LegacyMIDICCOutEvent {
        controlNumber: controller,
        channel: 0,
        value: value as _,
        value2: 0,
    };
    // SAFETY: as for `play`. An event is plain numbers.
    unsafe {
        let mut event: Event = std::mem::zeroed();
        (event.sampleOffset, event.r#type) = (at as i32, kLegacyMIDICCOutEvent as u16);
        event.__field0.midiCCOut = control;
        ComRef::from_raw(block.outputEvents).map(|events| events.addEvent(&mut event));
    }
}
