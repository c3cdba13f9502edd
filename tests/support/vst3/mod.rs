//! A small VST3 host, which loads the library, and unloads it when the last instance has gone.
#![allow(dead_code, reason = "each program uses its own part")]
#![allow(unsafe_code, reason = "VST3 is a C++ interface")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "each is a call as VST3 specifies it")]

mod processor;
mod services;

use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::{Arc, Mutex};

use libloading::Library;
pub use vst3::Steinberg::Vst::*;
pub use vst3::Steinberg::kResultOk;
use vst3::Steinberg::{IPluginBaseTrait, IPluginFactory, IPluginFactoryTrait};
use vst3::{Class, ComPtr, ComWrapper, Interface};

pub use processor::Processor;
pub use services::*;

pub struct Module {
    factory: ComPtr<IPluginFactory>,
    _library: Library,
}

impl Module {
    pub fn load() -> Arc<Self> {
        unsafe {
            let library = Library::new(crate::host::library()).unwrap();
            if let Ok(entry) = library.get::<extern "C" fn(*mut c_void) -> bool>(b"ModuleEntry") {
                assert!(entry(null_mut()));
            }
            let get =
                library.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory");
            Arc::new(Self { factory: ComPtr::from_raw(get.unwrap()()).unwrap(), _library: library })
        }
    }
}

pub fn pointer<C: Class, I: Interface>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref::<I>().unwrap().as_ptr()
}

pub struct Vst3 {
    pub component: ComPtr<IComponent>,
    pub controller: ComPtr<IEditController>,
    pub handler: ComWrapper<Handler>,
    _module: Arc<Module>,
}

impl Vst3 {
    pub fn inactive(module: &Arc<Module>) -> Self {
        unsafe {
            let (mut class, mut made) = (std::mem::zeroed(), null_mut());
            module.factory.getClassInfo(0, &mut class);
            module.factory.createInstance(class.cid.as_ptr(), IComponent_iid.as_ptr(), &mut made);
            let component = ComPtr::<IComponent>::from_raw(made.cast()).unwrap();
            let (controller, handler) =
                (component.cast::<IEditController>().unwrap(), ComWrapper::new(Handler::default()));
            component.initialize(null_mut());
            controller.setComponentHandler(pointer(&handler));
            Self { component, controller, handler, _module: module.clone() }
        }
    }

    /// Processing at 48 kHz, with these parameters as they would be typed.
    pub fn new(values: &[(&str, &str)]) -> (Self, Processor) {
        let plugin = Self::inactive(&Module::load());
        values.iter().for_each(|(name, text)| plugin.set(name, text));
        let processor = plugin.activate();
        (plugin, processor)
    }

    pub fn processor(&self) -> Processor {
        Processor::new(self.component.cast().unwrap())
    }

    pub fn activate(&self) -> Processor {
        let processor = self.processor();
        let mut setup = ProcessSetup {
            processMode: 0,
            symbolicSampleSize: 0,
            maxSamplesPerBlock: 1 << 17,
            sampleRate: 48_000.0,
        };
        unsafe {
            assert_eq!(processor.interface.setupProcessing(&mut setup), kResultOk);
            assert_eq!(self.component.setActive(1), kResultOk);
            processor.interface.setProcessing(1);
        }
        processor
    }

    pub fn id(&self, name: &str) -> ParamID {
        let mut infos = (0..).map(|index| unsafe {
            let mut info = std::mem::zeroed();
            assert_eq!(self.controller.getParameterInfo(index, &mut info), kResultOk, "{name}");
            info
        });
        infos.find(|info| text(&info.title) == name).unwrap().id
    }

    /// The parameter that stands for a MIDI controller.
    pub fn controller_id(&self, channel: i16, controller: i16) -> ParamID {
        let (mapping, mut id) = (self.controller.cast::<IMidiMapping>().unwrap(), 0);
        assert_eq!(
            unsafe { mapping.getMidiControllerAssignment(0, channel, controller, &mut id) },
            kResultOk
        );
        id
    }

    pub fn travel(&self, name: &str, text: &str) -> f64 {
        let (mut text, mut travel): (Vec<u16>, _) = (text.encode_utf16().chain([0]).collect(), 0.0);
        let found = unsafe {
            self.controller.getParamValueByString(self.id(name), text.as_mut_ptr(), &mut travel)
        };
        assert_eq!(found, kResultOk);
        travel
    }

    pub fn set(&self, name: &str, text: &str) {
        unsafe { self.controller.setParamNormalized(self.id(name), self.travel(name, text)) };
    }

    pub fn shown(&self, name: &str) -> String {
        let (id, mut shown) = (self.id(name), [0; 128]);
        unsafe {
            self.controller.getParamStringByValue(
                id,
                self.controller.getParamNormalized(id),
                &mut shown,
            )
        };
        text(&shown)
    }

    pub fn save(&self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream(Mutex::default()));
        assert_eq!(unsafe { self.component.getState(pointer(&stream)) }, kResultOk);
        stream.0.lock().unwrap().get_ref().clone()
    }

    pub fn load(&self, state: &[u8]) -> bool {
        let stream = ComWrapper::new(Stream(Mutex::new(std::io::Cursor::new(state.into()))));
        unsafe { self.component.setState(pointer(&stream)) == kResultOk }
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        unsafe {
            self.component.setActive(0);
            self.component.terminate();
        }
    }
}

pub fn text(letters: &[u16]) -> String {
    String::from_utf16_lossy(letters.split(|&letter| letter == 0).next().unwrap())
}
