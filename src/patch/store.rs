//! What an instance holds besides its parameters, and how that reaches the audio thread.
//!
//! Any other thread may lock the [`Store`]. The audio thread has only an [`Inbox`], which it reads
//! without waiting, and it never holds the last reference to a wave or a recording: the store keeps each one that
//! it has sent until nobody else has it.

use std::sync::{Arc, Mutex, MutexGuard};

use triple_buffer::{Input, Output, TripleBuffer};

use super::assets::{Assets, Waves};
use super::origin::Origin;
use super::parameters::list::Id;
use super::wiring::Wiring;
use crate::dsp::{Recording, Wave};
use crate::engine::{Engine, Tuning};

#[derive(Default)]
pub struct Store(Mutex<Contents>);

pub struct Contents {
    assets: Assets,
    waves: Waves,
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
    /// Counts the times that the host or the editor has loaded a whole sound.
    loads: u32,
    outbox: Option<Input<Option<Delivery>>>,
    retired: Vec<Arc<Wave>>,
    retired_recordings: Vec<Arc<[Recording]>>,
}

/// All that loading a preset replaces.
pub struct Sound {
    pub travels: [(Id, f32); Id::COUNT],
    pub assets: Assets,
    pub origin: Option<Origin>,
}

#[derive(Clone)]
struct Delivery {
    waves: Waves,
    recordings: Arc<[Recording]>,
    wiring: Wiring,
    tuning: Tuning,
    loads: u32,
}

pub struct Inbox {
    deliveries: Output<Option<Delivery>>,
    /// For the caller to put into the engine's settings.
    pub wiring: Wiring,
    tuning: Tuning,
    /// Whether the engine has that tuning, and not a master's.
    is_heard: bool,
    loads: u32,
}

impl Inbox {
    /// Gives the engine whatever has been installed since the last call, and returns whether
    /// `wiring` has changed. While there is a tuning master, the sound's own tuning is held back.
    pub fn deliver(&mut self, engine: &mut Engine, has_master: bool) -> bool {
        let mut is_rewired = false;
        if self.deliveries.update()
            && let Some(Delivery { waves: [first, second], recordings, wiring, tuning, loads }) =
                self.deliveries.output_buffer_mut().take()
        {
            engine.set_wave(first);
            engine.set_osc2_wave(second);
            engine.set_recordings(recordings);
            engine.set_lfo_curves(&wiring.curves);
            if std::mem::replace(&mut self.loads, loads) != loads {
                engine.cut_tails();
            }
            is_rewired = wiring != self.wiring;
            (self.wiring, self.tuning, self.is_heard) = (wiring, tuning, false);
        }
        if !std::mem::replace(&mut self.is_heard, !has_master) && !has_master {
            engine.set_tuning(&self.tuning);
        }
        is_rewired
    }
}

impl Store {
    pub fn lock(&self) -> MutexGuard<'_, Contents> {
        crate::sync::lock(&self.0)
    }

    /// Makes these the assets that are heard. It takes a while if the wave is large and new.
    pub fn install(&self, assets: Assets) {
        let waves: Waves = self.waves_for(&assets);
        self.lock().install(assets, waves);
    }

    pub fn holds(&self, assets: &Assets) -> bool {
        self.lock().assets == *assets
    }

    /// The slow part of installing, which holds no lock.
    pub fn waves_for(&self, assets: &Assets) -> Waves {
        std::array::from_fn(|osc: usize| {
            let same = Some(self.lock())
                .filter(|now| now.assets.customs[osc].sounds_like(&assets.customs[osc]))
                .map(|now| now.waves[osc].clone());
            same.unwrap_or_else(|| assets.customs[osc].build())
        })
    }

    /// An inbox for a new engine, with the present assets in it.
    pub fn connect(&self) -> Inbox {
        let (outbox, inbox) = TripleBuffer::new(&None).split();
        let mut contents = self.lock();
        contents.outbox = Some(outbox);
        contents.send();
        Inbox {
            deliveries: inbox,
            wiring: Wiring::default(),
            tuning: Tuning::default(),
            is_heard: false,
            loads: contents.loads,
        }
    }
}

impl Default for Contents {
    fn default() -> Self {
        Self {
            assets: Assets::default(),
            waves: [Wave::sine(), Wave::sine()],
            packed: None,
            origin: None,
            window: None,
            complaint: None,
            restored: 0,
            displaced: None,
            loads: 0,
            outbox: None,
            retired: Vec::new(),
            retired_recordings: Vec::new(),
        }
    }
}

impl Contents {
    pub fn assets(&self) -> &Assets {
        &self.assets
    }

    pub fn waves(&self) -> &Waves {
        &self.waves
    }

    /// `waves` come from [`Store::waves_for`].
    pub fn install(&mut self, assets: Assets, waves: Waves) {
        for old in std::mem::replace(&mut self.waves, waves) {
            // The process keeps the sine. A wave that was kept twice would never be freed.
            let sine: Arc<Wave> = Wave::sine();
            if !self
                .waves
                .iter()
                .chain(&self.retired)
                .chain([&sine])
                .any(|kept| Arc::ptr_eq(kept, &old))
            {
                self.retired.push(old);
            }
        }
        // Those that come back are no longer retired, or they could later be kept twice.
        let (old, new) = (self.assets.recordings.zones(), assets.recordings.zones());
        self.retired_recordings.push(old.clone());
        self.retired_recordings.retain(|kept: &Arc<[Recording]>| !Arc::ptr_eq(kept, new));
        (self.assets, self.packed) = (assets, None);
        self.send();
    }

    /// Has the engine cut the last sound's tails.
    pub fn announce_load(&mut self) {
        self.loads = self.loads.wrapping_add(1);
        self.send();
    }

    /// Frees the waves and recordings that the audio thread has let go of.
    pub fn collect(&mut self) {
        self.retired.retain(|wave| Arc::strong_count(wave) > 1);
        self.retired_recordings.retain(|recordings| Arc::strong_count(recordings) > 1);
    }

    fn send(&mut self) {
        if let Some(outbox) = &mut self.outbox {
            outbox.write(Some(Delivery {
                waves: self.waves.clone(),
                recordings: self.assets.recordings.zones().clone(),
                wiring: self.assets.wiring,
                tuning: self.assets.tuning().clone(),
                loads: self.loads,
            }));
            // This one was never read, if it is there at all.
            *outbox.input_buffer_mut() = None;
        }
        self.collect();
    }
}
