//! One CLAP instance, and the only way from a host's pointer to it.

use std::cell::RefCell;
use std::ffi::{CStr, c_void};
use std::ptr::null;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;

use clap_sys::plugin::clap_plugin;
use crossbeam_queue::ArrayQueue;
use nice_plug::wrapper::clap::Wrapper;

use super::host::Host;
use crate::editor::Edit;
use crate::plugin::description::{Sinewright, wrap};
use crate::plugin::instance::Instance;
use crate::plugin::window::{Open, Window};

/// Edits that can wait for a host. Past them the knobs still move, but the host is not told.
const EDITS: usize = 2048;

#[repr(C)]
pub struct Plugin {
    /// This is first, so that the host's pointer to it is a pointer to the whole plugin. Its data
    /// is the framework's wrapper, so the framework's own extensions work on it.
    table: clap_plugin,
    framework: clap_plugin,
    /// The open window, which only the main thread touches. It closes before the rest is dropped.
    pub open: RefCell<Option<Rc<Open>>>,
    /// `None` on a system that has no windows.
    pub window: Option<Window>,
    _wrapper: Arc<Wrapper<Sinewright>>,
    pub instance: Arc<Instance>,
    pub host: Host,
    /// The window's edits, which the next block or flush takes to the host.
    pub edits: Arc<ArrayQueue<Edit>>,
    /// The polyphony that the host was last told of.
    pub announced_polyphony: AtomicU32,
}

impl Plugin {
    /// `table` makes the functions that the host calls out of the framework's.
    pub fn new(host: Host, table: impl FnOnce(clap_plugin) -> clap_plugin) -> Self {
        let edits: Arc<ArrayQueue<Edit>> = Arc::new(ArrayQueue::new(EDITS));
        let queue = edits.clone();
        let instance = Instance::new(move |edit: Edit| {
            let _ = queue.push(edit);
            host.request_flush();
        });
        // SAFETY: the host is not null, and outlives the wrapper.
        let wrapper = wrap(&instance, || unsafe { Wrapper::new(host.raw()) });
        let framework: clap_plugin = *wrapper.clap_plugin.borrow();
        Self {
            table: table(framework),
            framework,
            open: RefCell::default(),
            window: Window::new(instance.clone()),
            _wrapper: wrapper,
            instance,
            host,
            edits,
            announced_polyphony: AtomicU32::default(),
        }
    }

    /// Answers a call from the host. The answer is `None` if the pointer is null, if `call` gives
    /// none, or if `call` panics, which also silences the instance.
    ///
    /// # Safety
    /// `this` is null, or a plugin from the factory that has not been destroyed.
    pub unsafe fn enter<T>(
        this: *const clap_plugin,
        call: impl FnOnce(&Self) -> Option<T>,
    ) -> Option<T> {
        // SAFETY: see `table`.
        let plugin: &Self = unsafe { this.cast::<Self>().as_ref() }?;
        plugin.instance.shielded(|| call(plugin))?
    }

    /// The same, for a call whose answer is whether it succeeded.
    ///
    /// # Safety
    /// As for [`enter`](Self::enter).
    pub unsafe fn attempt(
        this: *const clap_plugin,
        call: impl FnOnce(&Self) -> Option<()>,
    ) -> bool {
        // SAFETY: the caller's promise.
        unsafe { Self::enter(this, call) }.is_some()
    }

    /// The same, for a call that has no answer.
    ///
    /// # Safety
    /// As for [`enter`](Self::enter).
    pub unsafe fn perform(this: *const clap_plugin, call: impl FnOnce(&Self)) {
        // SAFETY: the caller's promise.
        unsafe {
            Self::enter(this, |plugin: &Self| {
                call(plugin);
                Some(())
            })
        };
    }

    /// One of the framework's tables of functions, or null.
    pub fn framework_extension(&self, name: &CStr) -> *const c_void {
        // SAFETY: the framework only compares the name, and needs no `init` for that.
        self.framework
            .get_extension
            .map_or(null(), |get| unsafe { get(&self.table, name.as_ptr()) })
    }
}
