//! The window as a VST3 view.
//!
//! On X11 the window has a thread of its own, while the host must be called on its main thread.
//! A timer on the host's run loop carries edits and resizes across, for as long as it is attached.

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::ffi::{CStr, c_void};
use std::ptr::{NonNull, null_mut};
use std::rc::Rc;
use std::sync::Arc;

use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{
    Editor, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle,
};
use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::handler::Edits;
use crate::plugin::guard::{result, succeeds};
use crate::plugin::window::{Open, Window, offered};

const TIMER_MS: u64 = 15;

/// No borrow is held while the host is called, since it may call back.
pub struct View {
    window: Rc<Window>,
    edits: Arc<Edits>,
    frame: Frame,
    open: RefCell<Option<Rc<Open>>>,
    /// This view as a timer, and the loop that is running it.
    timer: Cell<*mut ITimerHandler>,
    run_loop: RefCell<Option<ComPtr<IRunLoop>>>,
    /// The size that the host last asked after.
    told: Cell<Option<NativeSize<u32>>>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport, ITimerHandler);
}

/// The host's frame, and the view in it for as long as that lives.
#[derive(Clone, Default)]
struct Frame {
    host: Rc<RefCell<Option<ComPtr<IPlugFrame>>>>,
    view: Rc<Cell<*mut IPlugView>>,
}

impl HostCallbacks for Frame {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        let host = self.host.borrow().clone().ok_or("there is no frame")?;
        let mut rect = rect_of(NativeSize::from_size(size, scale));
        // SAFETY: the reference is counted, and the view lets go of it before it is dropped.
        let outcome = unsafe { host.resizeView(self.view.get(), &mut rect) };
        if outcome == kResultOk { Ok(()) } else { Err("the host refused".into()) }
    }

    fn destroyed(&mut self) {}
}

/// The timer comes round without being asked.
struct Polled;

impl HostMainThreadCaller for Polled {
    fn call_main_thread(&mut self) {}
}

impl View {
    pub fn create(window: Rc<Window>, edits: Arc<Edits>) -> *mut IPlugView {
        let view = ComWrapper::new(Self {
            window,
            edits,
            frame: Frame::default(),
            open: RefCell::default(),
            timer: Cell::new(null_mut()),
            run_loop: RefCell::default(),
            told: Cell::default(),
        });
        view.timer.set(view.as_com_ref::<ITimerHandler>().map_or(null_mut(), |it| it.as_ptr()));
        view.frame.view.set(view.to_com_ptr::<IPlugView>().map_or(null_mut(), ComPtr::into_raw));
        view.frame.view.get()
    }

    fn open(&self) -> Option<Rc<Open>> {
        self.open.borrow().clone()
    }

    fn attach(&self, parent: ParentWindowHandle) -> Option<()> {
        if self.open().is_some() {
            return None;
        }
        let methods = HostMethods {
            callbacks: Box::new(self.frame.clone()),
            main_thread_caller: Box::new(Polled),
        };
        let open = Rc::new(self.window.open(Some(parent), false, Some(methods)).ok()?);
        open.show().ok()?;
        self.open.replace(Some(open));

        let host = self.frame.host.borrow().clone();
        let run_loop = host.and_then(|host| host.cast::<IRunLoop>()).filter(|run_loop| {
            // SAFETY: the timer is unregistered before the view is gone.
            cfg!(target_os = "linux")
                && unsafe { run_loop.registerTimer(self.timer.get(), TIMER_MS) } == kResultOk
        });
        self.edits.flush(run_loop.is_some());
        self.run_loop.replace(run_loop);
        self.fit_frame();
        Some(())
    }

    fn detach(&self) -> Option<()> {
        let open = self.open.take().map(drop);
        if let Some(run_loop) = self.run_loop.take() {
            // SAFETY: the reference is counted, and the timer is the one that was registered.
            unsafe { run_loop.unregisterTimer(self.timer.get()) };
            self.edits.flush(false);
        }
        open
    }

    /// A screen's scale may be known only once the window is on it, or the host has given it.
    fn fit_frame(&self) {
        let size = self.window.size();
        if self.told.replace(Some(size)) != Some(size) {
            // If the host refuses, it gives the window the size that it will allow.
            let _ = self.frame.clone().request_resize(size.into(), 1.0);
        }
    }
}

impl Drop for View {
    fn drop(&mut self) {
        succeeds(|| {
            self.frame.host.take();
            self.detach()
        });
    }
}

fn rect_of(size: NativeSize<u32>) -> ViewRect {
    ViewRect { left: 0, top: 0, right: size.width as i32, bottom: size.height as i32 }
}

fn size_of(rect: &ViewRect) -> Option<NativeSize<u32>> {
    let side =
        |from: i32, to: i32| u16::try_from(to.checked_sub(from)?).ok().filter(|&side| side > 0);
    Some(NativeSize::new(side(rect.left, rect.right)?.into(), side(rect.top, rect.bottom)?.into()))
}

/// This system's kind of window, as VST3 names it and as the window library takes it.
fn native(parent: NonNull<c_void>) -> Option<(&'static CStr, ParentWindowHandle)> {
    Some(if cfg!(windows) {
        (c"HWND", ParentWindowHandle::Win32Hwnd(parent.addr().try_into().ok()?))
    } else if cfg!(target_os = "macos") {
        (c"NSView", ParentWindowHandle::AppKitNsView(parent))
    } else {
        let window = parent.addr().try_into().ok()?;
        (c"X11EmbedWindowID", ParentWindowHandle::XcbWindow(window))
    })
}

/// Every method that does any work does it under `succeeds`, so that no panic reaches the host.
impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, kind: FIDString) -> tresult {
        result(succeeds(|| {
            // SAFETY: it is a C string.
            let asked = (!kind.is_null()).then(|| unsafe { CStr::from_ptr(kind) })?;
            (asked == native(NonNull::dangling())?.0).then_some(())
        }))
    }

    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        // SAFETY: the host's argument.
        let supported = unsafe { self.isPlatformTypeSupported(kind) } == kResultOk;
        result(supported && succeeds(|| self.attach(native(NonNull::new(parent)?)?.1)))
    }

    unsafe fn removed(&self) -> tresult {
        result(succeeds(|| self.detach()))
    }

    unsafe fn onWheel(&self, _: f32) -> tresult {
        kResultFalse
    }

    /// Some hosts ask here before they take a key as a shortcut of their own.
    unsafe fn onKeyDown(&self, character: char16, virtual_key: int16, held: int16) -> tresult {
        result(succeeds(|| {
            let press = offered::key_press(character, virtual_key, held)?;
            self.open()?.offer_key(press).then_some(())
        }))
    }

    /// The window lets go of an offered key by itself, so the release is only kept from the host.
    unsafe fn onKeyUp(&self, character: char16, virtual_key: int16, held: int16) -> tresult {
        result(succeeds(|| {
            offered::key_press(character, virtual_key, held)?;
            self.open()?.is_typing().then_some(())
        }))
    }

    unsafe fn onFocus(&self, _: TBool) -> tresult {
        kNotImplemented
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        result(succeeds(|| {
            // SAFETY: it is valid for this call, and is kept by a counted reference.
            self.frame.host.replace(unsafe { ComRef::from_raw(frame) }.map(|it| it.to_com_ptr()));
            Some(())
        }))
    }

    unsafe fn canResize(&self) -> tresult {
        kResultOk
    }

    unsafe fn getSize(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host's room for the answer.
        let Some(rect) = (unsafe { rect.as_mut() }) else { return kInvalidArgument };
        result(succeeds(|| {
            let size = self.window.size();
            self.told.set(Some(size));
            *rect = rect_of(size);
            Some(())
        }))
    }

    unsafe fn onSize(&self, rect: *mut ViewRect) -> tresult {
        result(succeeds(|| {
            // SAFETY: it is valid for this call.
            let size = unsafe { rect.as_ref() }.and_then(size_of);
            self.told.set(size);
            self.open()?.resize(size?).ok()
        }))
    }

    unsafe fn checkSizeConstraint(&self, rect: *mut ViewRect) -> tresult {
        result(succeeds(|| {
            // SAFETY: it is valid for this call.
            let rect = unsafe { rect.as_mut() }?;
            let ViewRect { right, bottom, .. } = rect_of(self.window.allowed(size_of(rect)?));
            (rect.right, rect.bottom) =
                (rect.left.checked_add(right)?, rect.top.checked_add(bottom)?);
            Some(())
        }))
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        result(succeeds(|| {
            self.window.suggest_scale(scale.into())?;
            if let Some(open) = self.open() {
                open.suggest_scale(scale.into()).ok()?;
                self.fit_frame();
            }
            Some(())
        }))
    }
}

impl ITimerHandlerTrait for View {
    unsafe fn onTimer(&self) {
        succeeds(|| {
            let open = self.open()?;
            self.edits.flush(true);
            open.serve_host();
            Some(())
        });
    }
}
