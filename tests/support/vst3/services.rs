//! What the plugin calls on the main thread: the edit handler, the window's frame and a stream.

use std::ffi::c_void;
use std::sync::Mutex;
use std::thread::ThreadId;

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::{IComponentHandler, IComponentHandlerTrait, ParamID};
use vst3::Steinberg::{IBStream, IBStreamTrait, IPlugFrame, IPlugFrameTrait};
use vst3::Steinberg::{IPlugView, IPlugViewTrait, ViewRect, kResultOk, tresult};
use vst3::{Class, ComPtr, ComRef};

/// What the plugin has said of its window's edits, and on which thread; and the flags of each
/// restart that it has asked for.
#[derive(Default)]
pub struct Handler(pub Mutex<Vec<(&'static str, ParamID, ThreadId)>>, pub Mutex<Vec<i32>>);

impl Class for Handler {
    type Interfaces = (IComponentHandler,);
}

impl Handler {
    fn note(&self, what: &'static str, id: ParamID) -> tresult {
        self.0.lock().unwrap().push((what, id, std::thread::current().id()));
        kResultOk
    }
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.note("begin", id)
    }
    unsafe fn performEdit(&self, id: ParamID, _: f64) -> tresult {
        self.note("set", id)
    }
    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.note("end", id)
    }
    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        self.1.lock().unwrap().push(flags);
        kResultOk
    }
}

/// A window's frame and run loop.
#[derive(Default)]
pub struct Frame {
    pub wanted: Mutex<Option<(u32, u32)>>,
    timers: Mutex<Vec<ComPtr<ITimerHandler>>>,
    sockets: Mutex<Vec<(ComPtr<IEventHandler>, i32)>>,
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl Frame {
    pub fn turn(&self) {
        let (timers, sockets) =
            (self.timers.lock().unwrap().clone(), self.sockets.lock().unwrap().clone());
        timers.iter().for_each(|timer| unsafe { timer.onTimer() });
        sockets.iter().for_each(|(handler, socket)| unsafe { handler.onFDIsSet(*socket) });
    }

    pub fn registered(&self) -> usize {
        self.timers.lock().unwrap().len() + self.sockets.lock().unwrap().len()
    }
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, view: *mut IPlugView, rect: *mut ViewRect) -> tresult {
        unsafe {
            *self.wanted.lock().unwrap() = Some(((*rect).right as u32, (*rect).bottom as u32));
            ComRef::from_raw(view).unwrap().onSize(rect)
        }
    }
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(&self, handler: *mut IEventHandler, socket: i32) -> tresult {
        let handler = unsafe { ComRef::from_raw(handler) }.unwrap().to_com_ptr();
        self.sockets.lock().unwrap().push((handler, socket));
        kResultOk
    }
    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.sockets.lock().unwrap().retain(|(known, _)| known.as_ptr() != handler);
        kResultOk
    }
    unsafe fn registerTimer(&self, timer: *mut ITimerHandler, _: u64) -> tresult {
        self.timers.lock().unwrap().push(unsafe { ComRef::from_raw(timer) }.unwrap().to_com_ptr());
        kResultOk
    }
    unsafe fn unregisterTimer(&self, timer: *mut ITimerHandler) -> tresult {
        self.timers.lock().unwrap().retain(|known| known.as_ptr() != timer);
        kResultOk
    }
}

pub struct Stream(pub Mutex<std::io::Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, into: *mut c_void, most: i32, count: *mut i32) -> tresult {
        let into = unsafe { std::slice::from_raw_parts_mut(into.cast(), most as usize) };
        unsafe { *count = std::io::Read::read(&mut *self.0.lock().unwrap(), into).unwrap() as i32 };
        kResultOk
    }
    unsafe fn write(&self, from: *mut c_void, length: i32, count: *mut i32) -> tresult {
        let from = unsafe { std::slice::from_raw_parts(from.cast::<u8>(), length as usize) };
        self.0.lock().unwrap().get_mut().extend(from);
        unsafe { *count = length };
        kResultOk
    }
    unsafe fn seek(&self, offset: i64, from: i32, now: *mut i64) -> tresult {
        let mut cursor = self.0.lock().unwrap();
        let to =
            [0, cursor.position(), cursor.get_ref().len() as u64][from as usize] as i64 + offset;
        cursor.set_position(to as u64);
        unsafe { now.as_mut() }.into_iter().for_each(|now| *now = to);
        kResultOk
    }
    unsafe fn tell(&self, now: *mut i64) -> tresult {
        unsafe { self.seek(0, 1, now) }
    }
}
