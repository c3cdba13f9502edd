//! Asking the host to resize the frame that holds the window.
//!
//! On X11 the window library resizes its own window, and tells the host once that has happened.
//! A frame may intercept the resize, as Ardour's does, and then the host is never told. So there
//! the window leaves its request here, and the main thread takes the request to the host.

use std::cell::RefCell;
use std::sync::{Arc, Mutex};

use baseview::host::Host;
use baseview::{HandlerError, WindowSize};
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods};

use crate::sync::lock;

/// The ways to a host, of which a window uses either the first two or the last.
#[derive(Default)]
pub struct Frame {
    pub requests: Option<SizeRequests>,
    pub courier: Option<Courier>,
    /// For a window on the host's own thread, whose library calls the host itself.
    pub direct: Option<Host>,
}

impl Frame {
    pub fn new(host: HostMethods, window_has_own_thread: bool) -> Self {
        let HostMethods { callbacks, main_thread_caller } = host;
        if !window_has_own_thread {
            let direct = Some(Host::new().with_callbacks(Resizer(callbacks)));
            return Self { direct, ..Self::default() };
        }
        let wanted = Arc::<Mutex<Option<WindowSize>>>::default();
        Self {
            courier: Some(Courier { wanted: wanted.clone(), host: RefCell::new(callbacks) }),
            requests: Some(SizeRequests { wanted, main_thread: RefCell::new(main_thread_caller) }),
            direct: None,
        }
    }
}

/// The end that the window's own thread holds.
pub struct SizeRequests {
    wanted: Arc<Mutex<Option<WindowSize>>>,
    main_thread: RefCell<Box<dyn HostMainThreadCaller>>,
}

impl SizeRequests {
    /// Replaces any request that the host has not had yet.
    pub fn post(&self, size: WindowSize) {
        *lock(&self.wanted) = Some(size);
        self.main_thread.borrow_mut().call_main_thread();
    }
}

/// The end that the host's main thread holds.
pub struct Courier {
    wanted: Arc<Mutex<Option<WindowSize>>>,
    host: RefCell<Box<dyn HostCallbacks>>,
}

impl Courier {
    /// Asks the host for the size that is wanted, and returns that size if the host agrees.
    /// A host may turn its event loop before it answers, and a call from within does nothing.
    pub fn deliver(&self) -> Option<WindowSize> {
        let mut host = self.host.try_borrow_mut().ok()?;
        let size = lock(&self.wanted).take()?;
        host.request_resize(size.physical.into(), size.scale_factor).ok().map(|()| size)
    }
}

struct Resizer(Box<dyn HostCallbacks>);

impl baseview::host::HostCallbacks for Resizer {
    fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
        self.0
            .request_resize(size.physical.into(), size.scale_factor)
            .map_err(HandlerError::from_boxed)
    }

    /// The host is not told. It would destroy the window from within a call that has borrowed it.
    fn destroyed(&mut self) {}
}
