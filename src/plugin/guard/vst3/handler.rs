//! What the plugin tells a VST3 host through its component handler.

use std::sync::{Mutex, MutexGuard};

use vst3::ComPtr;
use vst3::Steinberg::Vst::{IComponentHandler, IComponentHandlerTrait, RestartFlags_};

use crate::editor::Edit;
use crate::plugin::parameters::number;

#[derive(Default)]
pub struct Edits(Mutex<Outbox>);

#[derive(Default)]
struct Outbox {
    handler: Option<ComPtr<IComponentHandler>>,
    /// While there is a timer to send them.
    waiting: Option<Vec<Edit>>,
}

impl Edits {
    pub fn send_to(&self, handler: Option<ComPtr<IComponentHandler>>) {
        self.lock().handler = handler;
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
