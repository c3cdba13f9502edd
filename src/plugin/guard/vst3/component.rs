//! One VST3 instance, with its buses, its activation and its state.

use std::io::{Read, Write};
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF64;
use nice_plug::wrapper::vst3::Wrapper;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComRef};

use super::handler::Edits;
use crate::editor::Edit;
use crate::engine::Layout;
use crate::patch::state;
use crate::plugin::description::{Sinewright, wrap};
use crate::plugin::guard::stream::{Reader, Writer};
use crate::plugin::guard::{result, succeeds};
use crate::plugin::instance::Instance;
use crate::plugin::translate::lanes::Echoes;
use crate::plugin::translate::vst3::Inbox;
use crate::plugin::window::Window;

/// For a host that activates the plugin before it has given a sample rate.
const USUAL_SAMPLE_RATE: f64 = 48_000.0;

/// The parts are dropped by hand, where a panic can be caught.
pub struct Component(ManuallyDrop<Parts>);

pub struct Parts {
    pub framework: Wrapper<Sinewright>,
    pub instance: Arc<Instance>,
    /// Only the audio thread takes it, and never waits for it.
    pub inbox: Mutex<Inbox>,
    pub echoes: Echoes,
    pub sample_rate: AtomicF64,
    pub edits: Arc<Edits>,
    pub window: Option<Rc<Window>>,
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
        let edits: Arc<Edits> = Arc::default();
        let told = edits.clone();
        let instance = Instance::new(move |edit: Edit| told.tell(edit));
        Self(ManuallyDrop::new(Parts {
            framework: wrap(&instance, Wrapper::new),
            inbox: Mutex::new(Inbox::new()),
            echoes: Echoes::default(),
            sample_rate: AtomicF64::new(USUAL_SAMPLE_RATE),
            window: Window::new(instance.clone()).map(Rc::new),
            instance,
            edits,
        }))
    }

    /// Answers a call from the host that either succeeds or fails. A panic silences the instance.
    pub fn attempt(&self, call: impl FnOnce() -> Option<()>) -> tresult {
        result(self.instance.shielded(call).flatten().is_some())
    }

    /// The same, for a call that cannot fail otherwise.
    pub fn perform(&self, call: impl FnOnce()) -> tresult {
        result(self.instance.shielded(call).is_some())
    }

    fn layout(&self) -> Layout {
        let mut speakers: SpeakerArrangement = SpeakerArr::kStereo;
        let output = BusDirections_::kOutput as BusDirection;
        // SAFETY: the bus exists, and `speakers` is room for the answer.
        unsafe { self.framework.getBusArrangement(output, 0, &mut speakers) };
        if speakers == SpeakerArr::kMono { Layout::Mono } else { Layout::Stereo }
    }
}

impl Deref for Component {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.0
    }
}

impl Drop for Component {
    fn drop(&mut self) {
        succeeds(|| {
            // SAFETY: nothing uses the parts after this.
            unsafe { ManuallyDrop::drop(&mut self.0) };
            Some(())
        });
    }
}

/// Methods that the framework answers. The value after `or` is the answer if it panics, and a
/// condition after `if` keeps from it the arguments that it would panic on.
macro_rules! pass_on {
    ($interface:ident: $(
        fn $name:ident($($argument:ident: $type:ty),*) -> $answer:ty, or $refusal:expr $(, if $valid:expr)?;
    )*) => {$(
        unsafe fn $name(&self, $($argument: $type),*) -> $answer {
            $(if !$valid { return $refusal; })?
            // SAFETY: the host's call, with the host's arguments.
            let call = || unsafe { $interface::$name(&self.framework, $($argument),*) };
            self.instance.shielded(call).unwrap_or($refusal)
        }
    )*};
}
pub(super) use pass_on;

impl IPluginBaseTrait for Component {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        self.perform(|| {
            // SAFETY: the context is null, or valid for this call.
            let context = unsafe { ComRef::from_raw(context) };
            if let Some(host) =
                context.and_then(|it: ComRef<FUnknown>| it.cast::<IHostApplication>())
            {
                self.edits.meet(host.as_com_ref());
            }
        })
    }

    unsafe fn terminate(&self) -> tresult {
        self.perform(|| self.edits.send_to(None))
    }
}

impl IComponentTrait for Component {
    pass_on! { IComponentTrait:
        fn getControllerClassId(id: *mut TUID) -> tresult, or kNoInterface;
        fn setIoMode(mode: IoMode) -> tresult, or kResultFalse;
        fn getBusCount(media: MediaType, way: BusDirection) -> int32, or 0;
        fn getBusInfo(media: MediaType, way: BusDirection, bus: int32, info: *mut BusInfo) -> tresult,
            or kInvalidArgument, if bus >= 0;
        fn getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult, or kResultFalse;
        fn activateBus(media: MediaType, way: BusDirection, bus: int32, on: TBool) -> tresult,
            or kResultFalse;
    }

    unsafe fn setActive(&self, on: TBool) -> tresult {
        self.perform(|| match on {
            0 => {
                self.echoes.forget();
                self.instance.deactivate()
            }
            _ => self.instance.activate(self.sample_rate.load(Relaxed), self.layout()),
        })
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        self.attempt(|| {
            // SAFETY: the stream is null, or valid for this call.
            let stream = unsafe { ComRef::from_raw(stream) }?;
            // The stream's own result is not read, since some hosts call a short read a failure.
            let read = |room: &mut [u8]| {
                let mut count: int32 = 0;
                // SAFETY: the stream fills only the slice, whose length `take` keeps in range.
                unsafe { stream.read(room.as_mut_ptr().cast(), room.len() as int32, &mut count) };
                count.max(0).into()
            };
            let mut json: Vec<u8> = Vec::new();
            Reader(read).take(state::MAX_BYTES).read_to_end(&mut json).ok()?;
            state::load(&self.instance.params, &json).then(|| self.edits.values_changed())
        })
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        self.attempt(|| {
            // SAFETY: the stream is null, or valid for this call.
            let stream = unsafe { ComRef::from_raw(stream) }?;
            let write = |bytes: &[u8]| {
                let (start, length) = (bytes.as_ptr().cast_mut().cast(), bytes.len() as int32);
                // A host that succeeds without giving a count has taken all the bytes.
                let mut count: int32 = length;
                // SAFETY: the stream only reads the slice.
                let outcome: tresult = unsafe { stream.write(start, length, &mut count) };
                if outcome == kResultOk { count.into() } else { -1 }
            };
            Writer(write).write_all(&state::save(&self.instance.params).ok()?).ok()
        })
    }
}
