//! What an instance holds besides its parameters, and how that reaches the audio thread.
//!
//! Any other thread may lock the [`Store`]. The audio thread has only an [`Inbox`], which it reads
//! without waiting, and it never holds the last reference to a wave: the store keeps each one that
//! it has sent until nobody else has it.

use std::sync::{Arc, Mutex, MutexGuard};

use triple_buffer::{Input, Output, TripleBuffer};

use super::assets::Assets;
use super::origin::Origin;
use super::parameters::list::Id;
use crate::dsp::Wave;
use crate::engine::{Engine, Tuning};

#[derive(Default)]
pub struct Store(Mutex<Contents>);

pub struct Contents {
    assets: Assets,
    wave: Arc<Wave>,
    /// The assets as a song holds them. Hosts save often, and packing a table takes a while.
    pub(super) packed: Option<String>,
    /// The preset that was last loaded or saved.
    pub origin: Option<Origin>,
    /// The editor's size, in logical pixels.
    pub window: Option<[u32; 2]>,
    /// What went wrong with a song's state, for the editor to show.
    pub complaint: Option<String>,
    /// Counts the times that the host has replaced the whole sound.
    pub restored: u32,
    /// The first edited sound that it has replaced since the editor last took one.
    pub displaced: Option<Sound>,
    outbox: Option<Input<Option<Delivery>>>,
    retired: Vec<Arc<Wave>>,
}

/// All that loading a preset replaces.
pub struct Sound {
    pub travels: [(Id, f32); Id::COUNT],
    pub assets: Assets,
    pub origin: Option<Origin>,
}

#[derive(Clone)]
struct Delivery {
    wave: Arc<Wave>,
    tuning: Tuning,
}

pub struct Inbox {
    deliveries: Output<Option<Delivery>>,
    tuning: Tuning,
    /// Whether the engine has that tuning, and not a master's.
    is_heard: bool,
}

impl Inbox {
    /// Gives the engine whatever has been installed since the last call. While there is a
    /// tuning master, the sound's own tuning is held back.
    pub fn deliver(&mut self, engine: &mut Engine, has_master: bool) {
        if self.deliveries.update()
            && let Some(Delivery { wave, tuning }) = self.deliveries.output_buffer_mut().take()
        {
            engine.set_wave(wave);
            (self.tuning, self.is_heard) = (tuning, false);
        }
        if !std::mem::replace(&mut self.is_heard, !has_master) && !has_master {
            engine.set_tuning(&self.tuning);
        }
    }
}

impl Store {
    pub fn lock(&self) -> MutexGuard<'_, Contents> {
        crate::sync::lock(&self.0)
    }

    /// Makes these the assets that are heard. It takes a while if the wave is large and new.
    pub fn install(&self, assets: Assets) {
        let wave = self.wave_for(&assets);
        self.lock().install(assets, wave);
    }

    pub fn holds(&self, assets: &Assets) -> bool {
        self.lock().assets == *assets
    }

    /// The slow part of installing, which holds no lock.
    pub fn wave_for(&self, assets: &Assets) -> Arc<Wave> {
        let same = Some(self.lock())
            .filter(|now| now.assets.has_same_wave(assets))
            .map(|now| now.wave.clone());
        same.unwrap_or_else(|| assets.wave())
    }

    /// An inbox for a new engine, with the present assets in it.
    pub fn connect(&self) -> Inbox {
        let (outbox, inbox) = TripleBuffer::new(&None).split();
        let mut contents = self.lock();
        contents.outbox = Some(outbox);
        contents.send();
        Inbox { deliveries: inbox, tuning: Tuning::default(), is_heard: false }
    }
}

impl Default for Contents {
    fn default() -> Self {
        Self {
            assets: Assets::default(),
            wave: Wave::sine(),
            packed: None,
            origin: None,
            window: None,
            complaint: None,
            restored: 0,
            displaced: None,
            outbox: None,
            retired: Vec::new(),
        }
    }
}

impl Contents {
    pub fn assets(&self) -> &Assets {
        &self.assets
    }

    pub fn wave(&self) -> &Arc<Wave> {
        &self.wave
    }

    /// `wave` comes from [`Store::wave_for`].
    pub fn install(&mut self, assets: Assets, wave: Arc<Wave>) {
        let old = std::mem::replace(&mut self.wave, wave);
        // The process keeps the sine. A wave that was kept twice would never be freed.
        let kept = [&self.wave, &Wave::sine()]
            .into_iter()
            .chain(&self.retired)
            .any(|kept| Arc::ptr_eq(kept, &old));
        if !kept {
            self.retired.push(old);
        }
        (self.assets, self.packed) = (assets, None);
        self.send();
    }

    /// Frees the waves that the audio thread has let go of.
    pub fn collect(&mut self) {
        self.retired.retain(|wave| Arc::strong_count(wave) > 1);
    }

    fn send(&mut self) {
        if let Some(outbox) = &mut self.outbox {
            outbox.write(Some(Delivery {
                wave: self.wave.clone(),
                tuning: self.assets.tuning().clone(),
            }));
            // This one was never read, if it is there at all.
            *outbox.input_buffer_mut() = None;
        }
        self.collect();
    }
}
