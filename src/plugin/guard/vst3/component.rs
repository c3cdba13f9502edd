//! The VST3 plugin: each call is either answered here or passed on to the framework.

use std::ffi::c_void;
use std::ptr::null_mut;
use std::rc::Rc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use nice_plug::wrapper::vst3::Wrapper;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComRef};

use super::handler::Edits;
use super::process::process;
use super::view::View;
use crate::patch::state;
use crate::plugin::description::{Sinewright, wrap};
use crate::plugin::guard::{result, succeeds};
use crate::plugin::instance::Instance;
use crate::plugin::parameters::numbered;
use crate::plugin::translate::vst3::Inbox;
use crate::plugin::window::Window;

pub struct Component {
    framework: Wrapper<Sinewright>,
    instance: Arc<Instance>,
    /// Only the audio thread takes it, and never waits for it.
    inbox: Mutex<Inbox>,
    processing: AtomicBool,
    edits: Arc<Edits>,
    window: Option<Rc<Window>>,
}

impl Class for Component {
    type Interfaces = (
        IComponent,
        IEditController,
        IAudioProcessor,
        IMidiMapping,
        INoteExpressionController,
        IProcessContextRequirements,
        IUnitInfo,
    );
}

impl Component {
    pub fn new() -> Self {
        let edits = Arc::new(Edits::default());
        let told = edits.clone();
        let instance = Instance::new(move |edit| told.tell(edit));
        Self {
            framework: wrap(&instance, Wrapper::new),
            inbox: Mutex::new(Inbox::new()),
            processing: AtomicBool::new(false),
            window: Window::new(instance.clone()).map(Rc::new),
            instance,
            edits,
        }
    }
}

/// Methods that the framework answers safely for any arguments.
macro_rules! pass_on {
    ($interface:ident: $(fn $name:ident($($argument:ident: $type:ty),*) -> $answer:ty;)*) => {$(
        unsafe fn $name(&self, $($argument: $type),*) -> $answer {
            // SAFETY: the host's call, with the host's arguments.
            unsafe { $interface::$name(&self.framework, $($argument),*) }
        }
    )*};
}

impl IPluginBaseTrait for Component {
    pass_on! { IPluginBaseTrait:
        fn initialize(context: *mut FUnknown) -> tresult;
    }

    unsafe fn terminate(&self) -> tresult {
        self.edits.send_to(None);
        kResultOk
    }
}

impl IComponentTrait for Component {
    pass_on! { IComponentTrait:
        fn getControllerClassId(id: *mut TUID) -> tresult;
        fn setIoMode(mode: IoMode) -> tresult;
        fn getBusCount(media: MediaType, way: BusDirection) -> int32;
        fn getBusInfo(media: MediaType, way: BusDirection, bus: int32, info: *mut BusInfo) -> tresult;
        fn getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        fn activateBus(media: MediaType, way: BusDirection, bus: int32, on: TBool) -> tresult;
        fn setActive(on: TBool) -> tresult;
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        result(succeeds(|| {
            // SAFETY: the stream is valid for this call.
            let stream = unsafe { ComRef::from_raw(stream) }?;
            let (mut json, mut part) = (Vec::new(), [0u8; 4096]);
            while json.len() as u64 <= state::MAX_BYTES {
                let mut count = 0;
                // SAFETY: `part` has that much room. Some hosts call a short read a failure.
                unsafe { stream.read(part.as_mut_ptr().cast(), part.len() as int32, &mut count) };
                let Some(read @ [_, ..]) = part.get(..count as usize) else { break };
                json.extend(read);
            }
            state::load(&self.instance.params, &json).then_some(())
        }))
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        result(succeeds(|| {
            let (mut json, mut written) = (state::save(&self.instance.params).ok()?, 0);
            let (bytes, length): (*mut c_void, int32) =
                (json.as_mut_ptr().cast(), json.len() as int32);
            // SAFETY: the stream is valid for this call, and `json` has that many bytes.
            let outcome = unsafe { ComRef::from_raw(stream)?.write(bytes, length, &mut written) };
            (outcome == kResultOk).then_some(())
        }))
    }
}

impl IEditControllerTrait for Component {
    pass_on! { IEditControllerTrait:
        fn setComponentState(stream: *mut IBStream) -> tresult;
        fn setState(stream: *mut IBStream) -> tresult;
        fn getState(stream: *mut IBStream) -> tresult;
        fn getParameterCount() -> int32;
        fn getParamStringByValue(id: ParamID, travel: ParamValue, text: *mut String128) -> tresult;
        fn getParamValueByString(id: ParamID, text: *mut TChar, travel: *mut ParamValue) -> tresult;
        fn normalizedParamToPlain(id: ParamID, travel: ParamValue) -> ParamValue;
        fn plainParamToNormalized(id: ParamID, plain: ParamValue) -> ParamValue;
    }

    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        // SAFETY: the host's call, passed on with an index in range.
        unsafe {
            let known = index < self.framework.getParameterCount();
            if known { self.framework.getParameterInfo(index, info) } else { kInvalidArgument }
        }
    }

    unsafe fn getParamNormalized(&self, number: ParamID) -> ParamValue {
        numbered(number).map_or(0.5, |id| self.instance.params.travel(id).into())
    }

    /// While it plays, this is only the host's late echo of what `process` is given on time.
    unsafe fn setParamNormalized(&self, number: ParamID, travel: ParamValue) -> tresult {
        if let Some(id) = numbered(number).filter(|_| !self.processing.load(Relaxed)) {
            self.instance.params.set(id, travel);
        }
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: it is valid for this call, and is kept by a counted reference.
        self.edits.send_to(unsafe { ComRef::from_raw(handler) }.map(|it| it.to_com_ptr()));
        kResultOk
    }

    unsafe fn createView(&self, _: FIDString) -> *mut IPlugView {
        self.window.clone().map_or(null_mut(), |window| View::create(window, self.edits.clone()))
    }
}

impl IAudioProcessorTrait for Component {
    pass_on! { IAudioProcessorTrait:
        fn getBusArrangement(way: BusDirection, bus: int32, out: *mut SpeakerArrangement) -> tresult;
        fn canProcessSampleSize(size: int32) -> tresult;
        fn getLatencySamples() -> uint32;
    }

    unsafe fn setBusArrangements(
        &self,
        _: *mut SpeakerArrangement,
        inputs: int32,
        speakers: *mut SpeakerArrangement,
        outputs: int32,
    ) -> tresult {
        // There are no inputs, so hosts may give no list of them. The framework insists on one.
        let mut none = SpeakerArr::kEmpty;
        // SAFETY: the framework reads the outputs only if there is exactly one.
        unsafe { self.framework.setBusArrangements(&mut none, inputs, speakers, outputs) }
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host's call, passed on.
        unsafe {
            setup.as_ref().inspect(|setup| self.instance.set_sample_rate(setup.sampleRate));
            self.framework.setupProcessing(setup)
        }
    }

    unsafe fn setProcessing(&self, on: TBool) -> tresult {
        self.processing.store(on != 0, Relaxed);
        if on != 0 {
            self.instance.pause();
        }
        kResultOk
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        let Ok(mut inbox) = self.inbox.try_lock() else { return kResultFalse };
        // SAFETY: the block is valid for this call.
        unsafe {
            block.as_ref().map_or(kInvalidArgument, |it| process(&self.instance, &mut inbox, it))
        }
    }

    /// Endless, since Mode can turn it into a drone without any note to wake it.
    unsafe fn getTailSamples(&self) -> uint32 {
        u32::MAX
    }
}

impl IMidiMappingTrait for Component {
    pass_on! { IMidiMappingTrait:
        fn getMidiControllerAssignment(bus: int32, channel: int16, cc: CtrlNumber, id: *mut ParamID) -> tresult;
    }
}

impl IProcessContextRequirementsTrait for Component {
    pass_on! { IProcessContextRequirementsTrait:
        fn getProcessContextRequirements() -> uint32;
    }
}

impl INoteExpressionControllerTrait for Component {
    pass_on! { INoteExpressionControllerTrait:
        fn getNoteExpressionCount(bus: int32, channel: int16) -> int32;
        fn getNoteExpressionInfo(bus: int32, channel: int16, index: int32, info: *mut NoteExpressionTypeInfo) -> tresult;
        fn getNoteExpressionStringByValue(bus: int32, channel: int16, id: u32, value: f64, text: *mut String128) -> tresult;
        fn getNoteExpressionValueByString(bus: int32, channel: int16, id: u32, text: *const TChar, value: *mut f64) -> tresult;
    }
}

impl IUnitInfoTrait for Component {
    pass_on! { IUnitInfoTrait:
        fn getUnitCount() -> int32;
        fn getUnitInfo(index: int32, info: *mut UnitInfo) -> tresult;
        fn getProgramListCount() -> int32;
        fn getProgramListInfo(index: int32, info: *mut ProgramListInfo) -> tresult;
        fn getProgramName(list: ProgramListID, index: int32, name: *mut String128) -> tresult;
        fn getProgramInfo(list: ProgramListID, index: int32, key: vst3::Steinberg::Vst::CString, value: *mut String128) -> tresult;
        fn hasProgramPitchNames(list: ProgramListID, index: int32) -> tresult;
        fn getProgramPitchName(list: ProgramListID, index: int32, key: int16, name: *mut String128) -> tresult;
        fn getSelectedUnit() -> UnitID;
        fn selectUnit(unit: UnitID) -> tresult;
        fn getUnitByBus(media: MediaType, way: BusDirection, bus: int32, channel: int32, unit: *mut UnitID) -> tresult;
        fn setUnitProgramData(unit: int32, index: int32, data: *mut IBStream) -> tresult;
    }
}
