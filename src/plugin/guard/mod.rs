//! What stands between a host and the framework, and holds the `unsafe` that this takes.
//!
//! The framework is handed only the calls that describe the plugin. The rest are answered here,
//! because the framework
//!
//! - drops notes that come without samples, and runs past the buffer for a late event;
//! - aborts on a parameter index past the last, and on a CLAP host that lacks an extension or a
//!   function. A panic inside its C functions cannot be caught;
//! - posts a task for every change of a parameter or of state. On Linux, VST3 gives those to a
//!   worker that panics when a window opens, and aborts the host when the last instance goes;
//! - never unregisters a VST3 view from the host's run loop, or closes its sockets.
//!
//! No value that a host hands over is trusted, and every call that does any work runs inside
//! `Instance::shielded` or [`caught`], so that no panic reaches the host.
//!
//! Every function here does trust what both specifications promise: that a pointer is null or valid
//! for the call, and that calls come on the threads named for them.

pub mod accessibility;
pub mod clap;
#[cfg(windows)]
pub mod dpi;
pub mod gl;
#[cfg(windows)]
pub mod keys;
pub mod mts;
mod stream;
pub mod vst3;

use std::ffi::{CStr, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use ::vst3::Steinberg::{kResultFalse, kResultOk, tresult};

/// Runs `action` with a host's output channels. Any past the second are silenced.
///
/// # Safety
/// `channels` is null or has `count` pointers, each null or to `length` samples.
unsafe fn with_outputs(
    channels: *mut *mut f32,
    count: usize,
    length: usize,
    action: impl FnOnce(&mut [&mut [f32]]),
) {
    let count = if channels.is_null() { 0 } else { count };
    // SAFETY: the index is in range.
    let pointer = |index: usize| unsafe { *channels.add(index) };
    let usable = |&index: &usize| {
        !pointer(index).is_null()
            && pointer(index).is_aligned()
            && (0..index).all(|earlier: usize| pointer(earlier) != pointer(index))
    };
    let mut outputs = (0..count).filter(usable).map(|index| {
        // SAFETY: it is not null, and no other slice is made of it.
        unsafe { std::slice::from_raw_parts_mut(pointer(index), length) }
    });
    let pair = (outputs.next(), outputs.next());
    outputs.for_each(|output| output.fill(0.0));
    match pair {
        (Some(left), Some(right)) => action(&mut [left, right]),
        (Some(mono), None) => action(&mut [mono]),
        _ => action(&mut []),
    }
}

/// What `attempt` gives, or `None` if it panics. A panic that reached the host would abort it.
fn caught<T>(attempt: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(attempt)).ok()?
}

/// Whether `attempt` succeeded without a panic.
fn succeeds(attempt: impl FnOnce() -> Option<()>) -> bool {
    caught(attempt).is_some()
}

/// Writes an answer where the host asked for it, unless that is nowhere.
///
/// # Safety
/// `room` is null, or valid for a write.
unsafe fn write_answer<T>(room: *mut T, answer: T) -> Option<()> {
    // SAFETY: it is not null.
    (!room.is_null()).then(|| unsafe { room.write_unaligned(answer) })
}

/// # Safety
/// `pointer` is null, or a C string that lasts for `'a`.
unsafe fn c_text<'a>(pointer: *const c_char) -> Option<&'a CStr> {
    // SAFETY: it is not null.
    (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) })
}

/// Fills `room` with a C string: as many whole characters of `text` as fit.
fn write_text(room: &mut [c_char], text: &str) {
    let fitting: &str = &text[..text.floor_char_boundary(room.len().saturating_sub(1))];
    for (slot, byte) in room.iter_mut().zip(fitting.bytes().chain([0])) {
        *slot = byte as c_char;
    }
}

/// Success or failure, as VST3 says it.
fn result(succeeded: bool) -> tresult {
    if succeeded { kResultOk } else { kResultFalse }
}
