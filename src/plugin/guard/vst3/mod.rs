//! The VST3 entry points, and the factory.

mod component;
mod controller;
mod handler;
mod midi;
mod process;
mod view;

use std::ffi::c_void;

use nice_plug::wrapper::vst3::PluginInfo;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use super::{caught, write_answer};
use crate::plugin::description::Sinewright;

/// What a VST3 host looks for in the library.
#[unsafe(no_mangle)]
pub extern "system" fn GetPluginFactory() -> *mut c_void {
    let factory = || ComWrapper::new(Factory(PluginInfo::for_plugin::<Sinewright>()));
    caught(|| factory().to_com_ptr::<IPluginFactory>())
        .map_or(std::ptr::null_mut(), |it| it.into_raw().cast())
}

/// Defines the functions that a system's hosts call on loading the library and before unloading it.
macro_rules! module {
    ($system:meta, $abi:literal, $entry:ident($($handle:ty)?), $exit:ident) => {
        /// The library has nothing to set up.
        #[cfg($system)]
        #[unsafe(no_mangle)]
        pub extern $abi fn $entry($(_: $handle)?) -> bool {
            true
        }

        /// It has nothing to clear away.
        #[cfg($system)]
        #[unsafe(no_mangle)]
        pub extern $abi fn $exit() -> bool {
            true
        }
    };
}
module!(target_os = "linux", "C", ModuleEntry(*mut c_void), ModuleExit);
module!(target_os = "macos", "C", bundleEntry(*mut c_void), bundleExit);
module!(windows, "system", InitDll(), ExitDll);

struct Factory(PluginInfo);

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

/// Writes the answer to a question about the one class that there is.
///
/// # Safety
/// `out` is null, or valid for a write.
unsafe fn answer<T>(index: int32, out: *mut T, value: impl FnOnce() -> T) -> tresult {
    // SAFETY: the caller's promise.
    let written = caught(|| unsafe { write_answer(out, (index == 0).then(value)?) });
    written.map_or(kInvalidArgument, |()| kResultOk)
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host's room for the answer.
        unsafe { answer(0, info, || self.0.create_factory_info()) }
    }

    unsafe fn countClasses(&self) -> int32 {
        1
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host's room for the answer.
        unsafe { answer(index, info, || self.0.create_class_info()) }
    }

    unsafe fn createInstance(
        &self,
        cid: FIDString,
        iid: FIDString,
        out: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: a class id has sixteen bytes.
        let class = unsafe { cid.cast::<[u8; 16]>().as_ref() };
        if iid.is_null() || out.is_null() || class != Some(self.0.cid) {
            return kInvalidArgument;
        }
        let Some(component) = caught(|| Some(ComWrapper::new(component::Component::new()))) else {
            return kInternalError;
        };
        let Some(unknown) = component.as_com_ref::<FUnknown>() else { return kNoInterface };
        let unknown = unknown.as_ptr();
        // SAFETY: `component` keeps it alive until the host has a reference of its own.
        unsafe { ((*(*unknown).vtbl).queryInterface)(unknown, iid.cast(), out) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host's room for the answer.
        unsafe { answer(index, info, || self.0.create_class_info_2()) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: the host's room for the answer.
        unsafe { answer(index, info, || self.0.create_class_info_unicode()) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}
