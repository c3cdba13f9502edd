//! What passes between the audio thread and the window, without locks on the audio thread's side.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex};

use atomic_float::{AtomicF32, AtomicF64};
use rtrb::{Consumer, Producer, RingBuffer};
use triple_buffer::{Input, Output, TripleBuffer};

use crate::engine::internal::Reading;
use crate::engine::{Engine, Event, Note, Notes};
use crate::sync::lock;

/// The id of notes played on the window's keys, which the host knows nothing of.
pub const OWN_NOTE_ID: i32 = i32::MIN;

/// In seconds: how long the window can be kept from reading before samples are lost.
const BUFFERED: f64 = 0.2;

/// The samples that the spectrum analyses at once: about a third of a second.
pub fn analysis_length(sample_rate: f64) -> usize {
    ((sample_rate / 3.0) as usize).next_power_of_two()
}

/// A sample of the output, with both channels mixed.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub sample: f32,
    /// Of the lowest voice, in cycles from 0 to 1.
    pub phase: f32,
}

#[derive(Default)]
pub struct Link {
    /// Whether the window has something new to draw.
    pub(crate) news: AtomicBool,
    /// Counted, since a closed window can be dropped after the next has opened.
    pub(crate) windows: AtomicUsize,
    /// Since the window last took them.
    pub(crate) peaks: [AtomicF32; 2],
    pub(crate) voices: AtomicUsize,
    /// Whether the bound on work is holding back part of the sound.
    pub(crate) is_at_bound: AtomicBool,
    pub(crate) sample_rate: AtomicF64,
    /// Of the lowest voice, in cycles per sample.
    pub(crate) rate: AtomicF64,
    pub(crate) panic: AtomicBool,
    /// Whether the instance has stopped after an internal error.
    fault: AtomicBool,
    keys_down: [AtomicU64; 2],
    /// A [`Finger`]. It is a state and not a queue, so a release can never be lost.
    finger: AtomicU32,
    probes: Mutex<Option<Consumer<Probe>>>,
    reading: Mutex<Option<Output<Option<Reading>>>>,
    /// Gives the name of a tuning master's scale, while there is a master.
    pub(crate) master: Option<fn() -> Option<String>>,
}

/// The mouse on the window's keys.
#[derive(Clone, Copy, Default)]
struct Finger {
    strikes: u8,
    key: u8,
    velocity: u8,
    down: bool,
}

impl Link {
    pub fn new(master: fn() -> Option<String>) -> Self {
        Self { master: Some(master), ..Self::default() }
    }

    /// Records that the instance has stopped after an internal error, so that the window says so.
    /// Any thread may call this method, which neither locks nor allocates.
    pub fn report_fault(&self) {
        self.fault.store(true, Relaxed);
        self.news.store(true, Relaxed);
    }

    /// Whether a fault has been reported, and not cleared since.
    pub fn has_fault(&self) -> bool {
        self.fault.load(Relaxed)
    }

    /// Records that the instance has started again, so that the window takes its notice down.
    pub fn clear_fault(&self) {
        if self.fault.swap(false, Relaxed) {
            self.news.store(true, Relaxed);
        }
    }

    /// The audio thread's end, for a new engine.
    pub fn tap(self: &Arc<Self>, sample_rate: f64) -> Tap {
        let (probes, reader) = RingBuffer::new((BUFFERED * sample_rate.clamp(8e3, 384e3)) as usize);
        *lock(&self.probes) = Some(reader);
        let (reading, latest) = TripleBuffer::new(&None).split();
        *lock(&self.reading) = Some(latest);
        self.sample_rate.store(sample_rate, Relaxed);
        Tap {
            link: self.clone(),
            reading,
            probes,
            strikes: self.finger().strikes,
            holding: false,
            tail: 0,
            phase: 0.0,
        }
    }

    pub(crate) fn take_probes(&self, into: &mut Vec<Probe>) {
        into.clear();
        if let Some(reader) = &mut *lock(&self.probes) {
            into.extend(reader.read_chunk(reader.slots()).into_iter().flatten());
        }
    }

    /// Of the newest voice, while one sounds.
    pub(crate) fn reading(&self) -> Option<Reading> {
        *lock(&self.reading).as_mut()?.read()
    }

    pub(crate) fn keys_down(&self) -> u128 {
        u128::from(self.keys_down[0].load(Relaxed))
            | u128::from(self.keys_down[1].load(Relaxed)) << 64
    }

    /// Strikes a key, and lets go of the one before. `velocity` is from 0 to 1.
    pub(crate) fn strike(&self, key: u8, velocity: f32) {
        let strikes = self.finger().strikes.wrapping_add(1);
        self.set_finger(Finger { strikes, key, velocity: (255.0 * velocity) as u8, down: true });
    }

    pub(crate) fn release_key(&self) {
        self.set_finger(Finger { down: false, ..self.finger() });
    }

    fn finger(&self) -> Finger {
        let [strikes, key, velocity, down] = self.finger.load(Relaxed).to_le_bytes();
        Finger { strikes, key, velocity, down: down != 0 }
    }

    fn set_finger(&self, Finger { strikes, key, velocity, down }: Finger) {
        self.finger.store(u32::from_le_bytes([strikes, key, velocity, down.into()]), Relaxed);
    }
}

pub struct Tap {
    link: Arc<Link>,
    probes: Producer<Probe>,
    reading: Input<Option<Reading>>,
    strikes: u8,
    holding: bool,
    /// Samples of silence still to send before the displays have emptied.
    tail: usize,
    phase: f64,
}

impl Tap {
    /// Plays what was done in the window. A strike lasts until the next call at least.
    pub fn play(&mut self, engine: &mut Engine) {
        let finger = self.link.finger();
        let struck = std::mem::replace(&mut self.strikes, finger.strikes) != finger.strikes;
        if self.holding && (struck || !finger.down) {
            engine.handle(Event::NoteOff(Notes { id: Some(OWN_NOTE_ID), ..Notes::default() }));
            self.holding = false;
        }
        if struck {
            let note = Note { id: Some(OWN_NOTE_ID), ..Note::key(finger.key) };
            engine.handle(Event::NoteOn(note, f64::from(finger.velocity) / 255.0));
            self.holding = true;
        }
        if self.link.panic.load(Relaxed) && self.link.panic.swap(false, Relaxed) {
            const RESET_CONTROLLERS: u8 = 121;
            engine.handle(Event::Choke(Notes::default()));
            (0..16).for_each(|channel| {
                engine.handle(Event::Control { channel, controller: RESET_CONTROLLERS, value: 0 })
            });
        }
    }

    /// Shows the window what the engine has just rendered, if it is open and there is any news.
    pub fn feed(&mut self, engine: &mut Engine, left: &[f32], right: &[f32]) {
        let link = &*self.link;
        if link.windows.load(Relaxed) == 0 {
            return;
        }
        if engine.voices() > 0
            || link.voices.load(Relaxed) > 0
            || left.iter().chain(right).any(|&sample| sample != 0.0)
        {
            self.tail = 2 * analysis_length(engine.sample_rate());
        } else if self.tail == 0 {
            return;
        }
        self.tail = self.tail.saturating_sub(left.len());

        // Without a voice the scope runs free, fast enough to wipe itself.
        let free = 100.0 / engine.sample_rate();
        let (rate, end) = engine
            .lowest_voice()
            .map_or((free, self.phase + free * left.len() as f64), |(hz, phase)| {
                (hz / engine.sample_rate(), phase.cycles())
            });
        self.phase = end.rem_euclid(1.0);
        let probes = left.iter().zip(right).enumerate().map(|(n, (l, r))| {
            let phase = self.phase - rate * (left.len() - n) as f64;
            Probe { sample: (l + r) / 2.0, phase: (phase - phase.floor()) as f32 }
        });
        if let Ok(room) = self.probes.write_chunk_uninit(left.len().min(self.probes.slots())) {
            room.fill_from_iter(probes);
        }

        for (peak, side) in link.peaks.iter().zip([left, right]) {
            peak.fetch_max(side.iter().fold(0.0, |peak, sample| sample.abs().max(peak)), Relaxed);
        }
        self.reading.write(engine.reading());
        let keys = engine.keys_down();
        link.keys_down[0].store(keys as u64, Relaxed);
        link.keys_down[1].store((keys >> 64) as u64, Relaxed);
        link.voices.store(engine.voices(), Relaxed);
        link.is_at_bound.store(engine.is_at_its_bound() && engine.voices() > 0, Relaxed);
        link.rate.store(rate, Relaxed);
        link.sample_rate.store(engine.sample_rate(), Relaxed);
        link.news.store(true, Relaxed);
    }
}
