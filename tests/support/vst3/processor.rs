//! Blocks of audio, with the events and automation that go into them.

use std::collections::BTreeMap;
use std::ptr::null_mut;
use std::sync::Mutex;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{kResultFalse, kResultOk, tresult};
use vst3::{Class, ComPtr, ComWrapper};

use super::pointer;

/// The audio thread's side.
pub struct Processor {
    pub interface: ComPtr<IAudioProcessor>,
    pub playing: bool,
    pub sent: Vec<Event>,
    points: BTreeMap<ParamID, Vec<(i32, f64)>>,
    events: Vec<Event>,
}

impl Processor {
    pub fn new(interface: ComPtr<IAudioProcessor>) -> Self {
        Self { interface, playing: false, sent: vec![], points: BTreeMap::new(), events: vec![] }
    }

    pub fn set(&mut self, at: i32, id: ParamID, value: f64) -> &mut Self {
        self.points.entry(id).or_default().push((at, value));
        self
    }

    pub fn send(&mut self, at: i32, kind: Event_::EventTypes, body: Event__type0) -> &mut Self {
        let r#type = kind as u16;
        self.events.push(Event {
            busIndex: 0,
            sampleOffset: at,
            ppqPosition: 0.0,
            flags: 0,
            r#type,
            __field0: body,
        });
        self
    }

    pub fn on(&mut self, at: i32, key: i16, id: i32) -> &mut Self {
        self.strike(
            at,
            NoteOnEvent {
                channel: 0,
                pitch: key,
                tuning: 0.0,
                velocity: 1.0,
                length: 0,
                noteId: id,
            },
        )
    }

    pub fn strike(&mut self, at: i32, note: NoteOnEvent) -> &mut Self {
        self.send(at, Event_::EventTypes_::kNoteOnEvent, Event__type0 { noteOn: note })
    }

    pub fn off(&mut self, at: i32, key: i16, id: i32) -> &mut Self {
        let note = NoteOffEvent { channel: 0, pitch: key, velocity: 0.0, noteId: id, tuning: 0.0 };
        self.send(at, Event_::EventTypes_::kNoteOffEvent, Event__type0 { noteOff: note })
    }

    pub fn express(&mut self, at: i32, id: i32, kind: u32, value: f64) -> &mut Self {
        let event = NoteExpressionValueEvent { typeId: kind, noteId: id, value };
        let kind = Event_::EventTypes_::kNoteExpressionValueEvent;
        self.send(at, kind, Event__type0 { noteExpressionValue: event })
    }

    pub fn pause(&mut self) -> &mut Self {
        [0, 1].into_iter().for_each(|on| _ = unsafe { self.interface.setProcessing(on) });
        self
    }

    /// Plays one block into dirty buffers, and returns its left channel.
    pub fn play(&mut self, samples: usize) -> Vec<f32> {
        let (outcome, left) = self.play_after(samples, |_| {});
        assert_eq!(outcome, kResultOk);
        left
    }

    /// The same, after `spoil` has had its way with the block.
    pub fn play_after(
        &mut self,
        samples: usize,
        spoil: impl FnOnce(&mut ProcessData),
    ) -> (tresult, Vec<f32>) {
        let points = std::mem::take(&mut self.points).into_iter();
        let queues = points.map(|(id, points)| ComWrapper::new(Queue(id, points))).collect();
        let input =
            ComWrapper::new(Lists { queues, events: std::mem::take(&mut self.events).into() });
        let output = ComWrapper::new(Lists::default());
        let [mut left, mut right] = [(); 2].map(|()| vec![f32::NAN; samples]);
        let mut channels = [left.as_mut_ptr(), right.as_mut_ptr()];
        let outcome = unsafe {
            let (mut bus, mut song, mut data): (AudioBusBuffers, ProcessContext, ProcessData) =
                std::mem::zeroed();
            (bus.numChannels, bus.__field0.channelBuffers32) = (2, channels.as_mut_ptr());
            song.state = u32::from(self.playing) << 1;
            (data.numSamples, data.numOutputs, data.outputs) = (samples as i32, 1, &mut bus);
            (data.inputParameterChanges, data.inputEvents) = (pointer(&input), pointer(&input));
            (data.outputEvents, data.processContext) = (pointer(&output), &mut song);
            spoil(&mut data);
            self.interface.process(&mut data)
        };
        self.sent.extend(output.events.lock().unwrap().iter());
        (outcome, left)
    }

    /// The sound once smoothing and the default release are over.
    pub fn settled(&mut self) -> Vec<f32> {
        self.play(2500);
        self.play(16_384)
    }
}

struct Queue(ParamID, Vec<(i32, f64)>);

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0
    }
    unsafe fn getPointCount(&self) -> i32 {
        self.1.len() as i32
    }
    unsafe fn getPoint(&self, index: i32, at: *mut i32, value: *mut f64) -> tresult {
        unsafe { (*at, *value) = self.1[index as usize] };
        kResultOk
    }
    unsafe fn addPoint(&self, _: i32, _: f64, _: *mut i32) -> tresult {
        kResultFalse
    }
}

/// One block's input, or its output.
#[derive(Default)]
struct Lists {
    queues: Vec<ComWrapper<Queue>>,
    events: Mutex<Vec<Event>>,
}

impl Class for Lists {
    type Interfaces = (IParameterChanges, IEventList);
}

impl IParameterChangesTrait for Lists {
    unsafe fn getParameterCount(&self) -> i32 {
        self.queues.len() as i32
    }
    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        pointer(&self.queues[index as usize])
    }
    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        null_mut()
    }
}

impl IEventListTrait for Lists {
    unsafe fn getEventCount(&self) -> i32 {
        self.events.lock().unwrap().len() as i32
    }
    unsafe fn getEvent(&self, index: i32, event: *mut Event) -> tresult {
        unsafe { *event = self.events.lock().unwrap()[index as usize] };
        kResultOk
    }
    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        self.events.lock().unwrap().push(unsafe { *event });
        kResultOk
    }
}
