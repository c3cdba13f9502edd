//! The window inside a CLAP host's frame. It never floats.

use std::error::Error;
use std::ffi::{CStr, c_char};
use std::ptr::NonNull;
use std::rc::Rc;

use clap_sys::ext::gui::*;
use clap_sys::plugin::clap_plugin;
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{
    Editor, EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle,
};

use super::host::Host;
use super::plugin::Plugin;
use crate::plugin::guard::{c_text, write_answer};
use crate::plugin::window::{Open, Window};

pub static GUI: clap_plugin_gui = clap_plugin_gui {
    is_api_supported: Some(is_api_supported),
    get_preferred_api: Some(get_preferred_api),
    create: Some(create),
    destroy: Some(destroy),
    set_scale: Some(set_scale),
    get_size: Some(get_size),
    can_resize: Some(can_resize),
    get_resize_hints: Some(get_resize_hints),
    adjust_size: Some(adjust_size),
    set_size: Some(set_size),
    set_parent: Some(set_parent),
    set_transient: Some(set_transient),
    suggest_title: Some(suggest_title),
    show: Some(show),
    hide: Some(hide),
};

/// This system's kind of window.
const API: &CStr = if cfg!(windows) {
    CLAP_WINDOW_API_WIN32
} else if cfg!(target_os = "macos") {
    CLAP_WINDOW_API_COCOA
} else {
    CLAP_WINDOW_API_X11
};

impl HostCallbacks for Host {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        let NativeSize { width, height } = NativeSize::from_size(size, scale);
        let agreed: bool = Host::request_resize(*self, width, height).unwrap_or(false);
        if agreed { Ok(()) } else { Err("the host refused".into()) }
    }

    fn destroyed(&mut self) {}
}

impl HostMainThreadCaller for Host {
    fn call_main_thread(&mut self) {
        self.request_callback();
    }
}

/// Whether a window is open and `call` succeeded on it. No borrow is held while the host may be
/// called, since it may call back.
///
/// # Safety
/// As for [`Plugin::enter`].
unsafe fn with_open(
    this: *const clap_plugin,
    call: impl FnOnce(&Window, &Open) -> Option<()>,
) -> bool {
    let find = |plugin: &Plugin| {
        let open: Rc<Open> = plugin.open.borrow().clone()?;
        call(plugin.window.as_ref()?, &open)
    };
    // SAFETY: the caller's promise.
    unsafe { Plugin::attempt(this, find) }
}

/// `None` for a size that no window can have.
fn native_size(width: u32, height: u32) -> Option<NativeSize<u32>> {
    let is_possible = |side: u32| (1..=u32::from(u16::MAX)).contains(&side);
    (is_possible(width) && is_possible(height)).then(|| NativeSize::new(width, height))
}

unsafe extern "C" fn is_api_supported(
    _: *const clap_plugin,
    api: *const c_char,
    is_floating: bool,
) -> bool {
    // SAFETY: the name is null or a C string.
    !is_floating && unsafe { c_text(api) } == Some(API)
}

unsafe extern "C" fn get_preferred_api(
    _: *const clap_plugin,
    api: *mut *const c_char,
    is_floating: *mut bool,
) -> bool {
    // SAFETY: both are the host's room for the answer.
    unsafe { write_answer(api, API.as_ptr()).and(write_answer(is_floating, false)) }.is_some()
}

unsafe extern "C" fn create(
    this: *const clap_plugin,
    api: *const c_char,
    is_floating: bool,
) -> bool {
    let open = |plugin: &Plugin| {
        (plugin.host.has_windows() && plugin.open.borrow().is_none()).then_some(())?;
        let methods = HostMethods {
            callbacks: Box::new(plugin.host),
            main_thread_caller: Box::new(plugin.host),
        };
        let open: Open = plugin.window.as_ref()?.open(None, true, Some(methods)).ok()?;
        plugin.open.replace(Some(Rc::new(open)));
        Some(())
    };
    // SAFETY: the plugin is ours, and the name is null or a C string.
    unsafe { is_api_supported(this, api, is_floating) && Plugin::attempt(this, open) }
}

unsafe extern "C" fn destroy(this: *const clap_plugin) {
    // SAFETY: the plugin is ours.
    unsafe { Plugin::perform(this, |plugin: &Plugin| drop(plugin.open.take())) }
}

unsafe extern "C" fn set_scale(this: *const clap_plugin, scale: f64) -> bool {
    // SAFETY: the plugin is ours.
    unsafe { with_open(this, |_, open: &Open| open.suggest_scale(scale).ok()) }
}

unsafe extern "C" fn get_size(this: *const clap_plugin, width: *mut u32, height: *mut u32) -> bool {
    // SAFETY: the plugin is ours, and the others are the host's room for the answer.
    unsafe {
        Plugin::attempt(this, |plugin: &Plugin| {
            let size: NativeSize<u32> = plugin.window.as_ref()?.size();
            write_answer(width, size.width).and(write_answer(height, size.height))
        })
    }
}

extern "C" fn can_resize(_: *const clap_plugin) -> bool {
    true
}

unsafe extern "C" fn get_resize_hints(
    _: *const clap_plugin,
    hints: *mut clap_gui_resize_hints,
) -> bool {
    let any_shape = clap_gui_resize_hints {
        can_resize_horizontally: true,
        can_resize_vertically: true,
        preserve_aspect_ratio: false,
        aspect_ratio_width: 1,
        aspect_ratio_height: 1,
    };
    // SAFETY: `hints` is the host's room for the answer.
    unsafe { write_answer(hints, any_shape) }.is_some()
}

unsafe extern "C" fn adjust_size(
    this: *const clap_plugin,
    width: *mut u32,
    height: *mut u32,
) -> bool {
    // SAFETY: the plugin is ours, and the others are null or valid for this call.
    unsafe {
        with_open(this, |window: &Window, _| {
            let size = window.allowed(native_size(*width.as_ref()?, *height.as_ref()?)?);
            write_answer(width, size.width).and(write_answer(height, size.height))
        })
    }
}

unsafe extern "C" fn set_size(this: *const clap_plugin, width: u32, height: u32) -> bool {
    // SAFETY: the plugin is ours.
    unsafe { with_open(this, |_, open: &Open| open.resize(native_size(width, height)?).ok()) }
}

unsafe extern "C" fn set_parent(this: *const clap_plugin, parent: *const clap_window) -> bool {
    // SAFETY: the plugin is ours, and the parent is valid for this call. Its API names the field of
    // its union, and all fields are as wide as a pointer on the systems that use them.
    unsafe {
        with_open(this, |window: &Window, open: &Open| {
            let parent = parent.as_ref().filter(|parent| c_text(parent.api) == Some(API))?;
            let handle = NonNull::new(parent.specific.ptr)?;
            let handle = if cfg!(windows) {
                ParentWindowHandle::Win32Hwnd(handle.addr().try_into().ok()?)
            } else if cfg!(target_os = "macos") {
                ParentWindowHandle::AppKitNsView(handle)
            } else {
                ParentWindowHandle::XcbWindow(handle.addr().try_into().ok()?)
            };
            window.set_parent(handle, open).ok()
        })
    }
}

extern "C" fn set_transient(_: *const clap_plugin, _: *const clap_window) -> bool {
    false
}

extern "C" fn suggest_title(_: *const clap_plugin, _: *const c_char) {}

unsafe extern "C" fn show(this: *const clap_plugin) -> bool {
    // SAFETY: the plugin is ours.
    unsafe { with_open(this, |_, open: &Open| open.show().ok()) }
}

unsafe extern "C" fn hide(this: *const clap_plugin) -> bool {
    // SAFETY: the plugin is ours.
    unsafe { with_open(this, |window: &Window, open: &Open| window.hide(open).ok()) }
}
