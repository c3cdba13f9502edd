//! What the plugin asks of a CLAP host. Any extension or function of the host's may be missing.

use std::ffi::CStr;

use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::ext::voice_info::{CLAP_EXT_VOICE_INFO, clap_host_voice_info};
use clap_sys::host::clap_host;

/// Each method returns `None` if the host lacks the function that it calls.
#[derive(Clone, Copy)]
pub struct Host(&'static clap_host);

impl Host {
    /// # Safety
    /// `host` and its functions stay valid for as long as any copy of the result is used.
    pub unsafe fn new(host: &'static clap_host) -> Self {
        Self(host)
    }

    pub fn raw(self) -> &'static clap_host {
        self.0
    }

    /// # Safety
    /// `T` is the extension that `name` names.
    pub unsafe fn extension<T>(self, name: &CStr) -> Option<&'static T> {
        // SAFETY: any thread may ask, and an extension lives as long as its host.
        unsafe { self.0.get_extension?(self.0, name.as_ptr()).cast::<T>().as_ref() }
    }

    /// Asks for a call of `on_main_thread`.
    pub fn request_callback(self) -> Option<()> {
        // SAFETY: any thread may call it.
        unsafe { self.0.request_callback?(self.0) };
        Some(())
    }

    /// Not for the audio thread.
    pub fn request_flush(self) -> Option<()> {
        // SAFETY: the name and the type agree.
        unsafe { self.extension::<clap_host_params>(CLAP_EXT_PARAMS)?.request_flush?(self.0) };
        Some(())
    }

    /// For the main thread.
    pub fn rescan_values(self) -> Option<()> {
        // SAFETY: the name and the type agree.
        unsafe {
            let params = self.extension::<clap_host_params>(CLAP_EXT_PARAMS)?;
            params.rescan?(self.0, CLAP_PARAM_RESCAN_VALUES);
        }
        Some(())
    }

    /// For the main thread.
    pub fn voice_count_changed(self) -> Option<()> {
        // SAFETY: the name and the type agree.
        unsafe { self.extension::<clap_host_voice_info>(CLAP_EXT_VOICE_INFO)?.changed?(self.0) };
        Some(())
    }

    pub fn has_windows(self) -> bool {
        self.gui().is_some()
    }

    /// Whether the host agreed to give the window this size.
    pub fn request_resize(self, width: u32, height: u32) -> Option<bool> {
        // SAFETY: any thread may call it.
        Some(unsafe { self.gui()?.request_resize?(self.0, width, height) })
    }

    fn gui(self) -> Option<&'static clap_host_gui> {
        // SAFETY: the name and the type agree.
        unsafe { self.extension(CLAP_EXT_GUI) }
    }
}
