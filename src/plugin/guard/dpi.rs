//! Screens of different densities, on Windows.

use std::cell::Cell;

use baseview::WindowContext;
use baseview::dpi::PhysicalSize;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::UI::HiDpi::{
    DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE_V2, GetDpiForWindow, SetProcessDpiAwarenessContext,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    GetParent, SendMessageW, USER_DEFAULT_SCREEN_DPI, WM_DPICHANGED,
};

/// Has Windows leave the scaling to the window, which is otherwise stretched and blurred. The
/// setting is the whole process's, so only `play` may ask for it.
pub fn scale_for_each_monitor() {
    // SAFETY: the function takes a constant, and fails if the process has chosen already.
    unsafe { SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE_V2) };
}

/// Rescales a window whose frame has moved to another monitor. The window library rescales on
/// `WM_DPICHANGED`, which Windows sends to the host's frame but not to the windows inside it.
pub struct MonitorWatch {
    window: HWND,
    /// The dots per inch and the window's size when last looked at. The size is kept because a host
    /// may already have scaled the window by the time that the new density is seen.
    last: Cell<(u32, PhysicalSize<u32>)>,
}

impl MonitorWatch {
    /// `None` for a window that is in no frame.
    pub fn new(context: &WindowContext) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = context.window_handle().ok()?.as_raw() else {
            return None;
        };
        let window = handle.hwnd.get() as HWND;
        // SAFETY: these take no pointers, and fail for a window that is gone.
        let (frame, dpi) = unsafe { (GetParent(window), GetDpiForWindow(window)) };
        (!frame.is_null()).then(|| Self { window, last: Cell::new((dpi, context.size().physical)) })
    }

    pub fn follow(&self, context: &WindowContext) {
        // SAFETY: the function takes no pointers, and gives 0 for a window that is gone.
        let dpi = unsafe { GetDpiForWindow(self.window) };
        let (last_dpi, size) = self.last.replace((dpi, context.size().physical));
        let dpi_in_use = (context.scale_factor() * f64::from(USER_DEFAULT_SCREEN_DPI)).round();
        if dpi == last_dpi || dpi == 0 || last_dpi == 0 || f64::from(dpi) == dpi_in_use {
            return;
        }
        let scaled = |side: u32| (f64::from(side) * f64::from(dpi) / f64::from(last_dpi)).round();
        let (right, bottom) = (scaled(size.width) as i32, scaled(size.height) as i32);
        let rect = RECT { left: 0, top: 0, right, bottom };
        let both_axes = (dpi << 16 | dpi) as usize;
        // SAFETY: the message is handled before the call returns, while the rectangle lives.
        unsafe { SendMessageW(self.window, WM_DPICHANGED, both_axes, &raw const rect as isize) };
    }
}
