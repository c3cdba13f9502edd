//! What the plugin tells a VST3 host through its component handler.

use std::sync::{Mutex, MutexGuard};

use vst3::Steinberg::Vst::{IComponentHandler, IComponentHandlerTrait, RestartFlags_};
use vst3::Steinberg::Vst::{IHostApplication, IHostApplicationTrait, String128};
use vst3::{ComPtr, ComRef};

use crate::editor::Edit;
use crate::plugin::parameters::number;

/// Ardour 7.3 loads a preset while it holds the lock that its `restartComponent` takes, so that
/// call would hang it. Ardour and the hosts that are built on it read the values again unasked.
const HOSTS_THAT_REREAD: [&str; 3] = ["Ardour", "Mixbus", "LiveTrax"];

#[derive(Default)]
pub struct Edits(Mutex<Outbox>);

#[derive(Default)]
struct Outbox {
    handler: Option<ComPtr<IComponentHandler>>,
    /// Whether the host reads every parameter again by itself once it has set the state.
    host_rereads: bool,
    /// While there is a timer to send them.
    waiting: Option<Vec<Edit>>,
}

impl Edits {
    pub fn send_to(&self, handler: Option<ComPtr<IComponentHandler>>) {
        self.lock().handler = handler;
    }

    /// Takes note of which host this is.
    pub fn meet(&self, host: ComRef<'_, IHostApplication>) {
        let mut name: String128 = [0; 128];
        // SAFETY: the array is the room that the method asks for.
        unsafe { host.getName(&mut name) };
        let name: String = String::from_utf16_lossy(&name);
        self.lock().host_rereads =
            HOSTS_THAT_REREAD.iter().any(|known: &&str| name.starts_with(known));
    }

    pub fn tell(&self, edit: Edit) {
        let kept = self.lock().waiting.as_mut().map(|waiting| waiting.push(edit));
        kept.unwrap_or_else(|| self.send(edit));
    }

    /// Sends those that wait, and says whether later ones are to wait too.
    pub fn flush(&self, keep_waiting: bool) {
        let waiting = std::mem::replace(&mut self.lock().waiting, keep_waiting.then(Vec::new));
        waiting.into_iter().flatten().for_each(|edit| self.send(edit));
    }

    /// Has the host read every parameter again. Otherwise some hosts write their old values back.
    pub fn values_changed(&self) {
        if self.lock().host_rereads {
            return;
        }
        let Some(handler) = self.lock().handler.clone() else { return };
        // SAFETY: the reference is counted.
        unsafe { handler.restartComponent(RestartFlags_::kParamValuesChanged) };
    }

    fn send(&self, edit: Edit) {
        let Some(handler) = self.lock().handler.clone() else { return };
        // SAFETY: the reference is counted.
        unsafe {
            match edit {
                Edit::Begin(id) => handler.beginEdit(number(id)),
                Edit::Set(id, travel) => handler.performEdit(number(id), travel.into()),
                Edit::End(id) => handler.endEdit(number(id)),
            };
        }
    }

    fn lock(&self) -> MutexGuard<'_, Outbox> {
        crate::sync::lock(&self.0)
    }
}
