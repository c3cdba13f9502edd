//! One instance of the plugin, whatever its format: cues in, samples and reports out.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use super::cue::Cue;
use super::guard::mts;
use super::player::{Player, store};
use crate::editor::{Edit, History, Link, TellHost};
use crate::engine::{Layout, Report};
use crate::patch::LiveParams;
use crate::sync::{lock, try_lock};

pub struct Instance {
    pub params: Arc<LiveParams>,
    pub link: Arc<Link>,
    pub tell_host: TellHost,
    /// The undo history outlives the window.
    pub history: Arc<Mutex<History>>,
    /// How many notes can sound at once.
    pub polyphony: AtomicU32,
    /// Made on activation, so that a host's scan costs nothing. The audio thread never waits for it.
    player: Mutex<Option<Player>>,
}

impl Instance {
    pub fn new(tell_host: impl Fn(Edit) + Send + Sync + 'static) -> Arc<Self> {
        Arc::new(Self {
            params: Arc::default(),
            link: Arc::new(Link::new(mts::scale_name)),
            tell_host: Arc::new(tell_host),
            history: Arc::default(),
            polyphony: AtomicU32::new(1),
            player: Mutex::default(),
        })
    }

    /// Runs `action`, and gives `None` if it panics. A panic is a fault of ours, after which the
    /// engine cannot be trusted. So the instance is silent, and its window says why, until the host
    /// activates it again. Its parameters and state still work.
    pub fn shielded<T>(&self, action: impl FnOnce() -> T) -> Option<T> {
        catch_unwind(AssertUnwindSafe(action)).inspect_err(|_| self.link.report_fault()).ok()
    }

    pub fn activate(&self, sample_rate: f64, layout: Layout) {
        let player = Player::new(sample_rate, layout, &self.params, &self.link);
        self.polyphony.store(player.polyphony() as u32, Relaxed);
        *lock(&self.player) = Some(player);
        self.link.clear_fault();
    }

    pub fn deactivate(&self) {
        *lock(&self.player) = None;
        self.params.store.lock().collect();
    }

    pub fn reset(&self) {
        self.with_player(Player::reset);
    }

    pub fn pause(&self) {
        self.with_player(|player: &mut Player| player.engine.pause());
    }

    pub fn set_sample_rate(&self, sample_rate: f64) {
        self.with_player(|player: &mut Player| player.engine.set_sample_rate(sample_rate));
    }

    /// Plays one block. A cue that is out of order or past the end is clamped. Without samples to
    /// play, cues take effect at the next sample that there is.
    pub fn process(
        &self,
        outputs: &mut [&mut [f32]],
        cues: impl Iterator<Item = (usize, Cue)> + Clone,
        report: impl FnMut(usize, Report),
    ) {
        let length: usize = outputs.first().map_or(0, |output: &&mut [f32]| output.len());
        let clamp = |latest: &mut usize, (at, cue): (usize, Cue)| {
            *latest = at.clamp(*latest, length.saturating_sub(1));
            Some((*latest, cue))
        };
        let played = self.with_player(|player: &mut Player| {
            player.process(&self.params, outputs, cues.clone().scan(0, clamp), report);
            self.polyphony.store(player.polyphony() as u32, Relaxed);
        });
        if played.is_none() {
            outputs.iter_mut().for_each(|output: &mut &mut [f32]| output.fill(0.0));
            cues.for_each(|(_, cue): (usize, Cue)| store(&self.params, cue));
        }
    }

    /// `None` if there is no player, another thread has it, or there has been a panic.
    fn with_player(&self, action: impl FnOnce(&mut Player)) -> Option<()> {
        let mut slot = try_lock(&self.player).filter(|_| !self.link.has_fault())?;
        let player: &mut Player = slot.as_mut()?;
        self.shielded(|| action(player))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Event, Note};
    use crate::patch::{Id, state};

    #[test]
    fn after_a_panic_it_is_silent_and_says_so_and_saves_its_state_until_it_is_activated_again() {
        let key = |key| (0, Cue::Play(Event::NoteOn(Note::key(key), 1.0)));
        let while_playing = |instance: &Instance| {
            let mut out = [1.0; 64];
            instance.process(&mut [&mut out], [key(200)].into_iter(), |_, _| panic!("a fault"));
            assert_eq!(out, [0.0; 64]);
        };
        let elsewhere =
            |instance: &Instance| assert_eq!(instance.shielded(|| panic!("a fault")), None::<()>);
        for fail in [&while_playing as &dyn Fn(&Instance), &elsewhere] {
            let (instance, mut out) = (Instance::new(|_| {}), [1.0; 64]);
            instance.activate(48_000.0, Layout::Mono);
            fail(&instance);
            let cues = [key(69), (5, Cue::Set(Id::Width, 0.25))];
            instance.process(&mut [&mut out], cues.into_iter(), |_, _| {});
            assert_eq!((out, instance.link.has_fault()), ([0.0; 64], true));

            let reopened = LiveParams::default();
            assert!(state::load(&reopened, &state::save(&instance.params).unwrap()));
            assert_eq!(reopened.travel(Id::Width), 0.25);

            instance.activate(48_000.0, Layout::Mono);
            instance.process(&mut [&mut out], [key(69)].into_iter(), |_, _| {});
            assert!(out[63] < -0.01 && !instance.link.has_fault());
        }
    }

    /// Level falls at every sample, and a note comes at sample 301.
    fn automated(keys: u8, block: usize) -> Vec<f32> {
        let (instance, mut out) = (Instance::new(|_| {}), vec![0.0; 2048]);
        instance.activate(48_000.0, Layout::Mono);
        let on = |key| Cue::Play(Event::NoteOn(Note::key(key), 1.0));
        let mut cues: Vec<_> =
            (0..keys).map(|key| (0, on(30 + key))).chain([(301, on(100))]).collect();
        cues.extend((0..1000).map(|at| (at, Cue::Set(Id::Level, 0.9 - at as f64 / 8000.0))));
        cues.sort_by_key(|&(at, _)| at);
        for (start, out) in (0..).step_by(block).zip(out.chunks_mut(block)) {
            let here = cues.iter().filter(|(at, _)| (start..start + block).contains(at));
            instance.process(&mut [out], here.map(|&(at, cue)| (at - start, cue)), |_, _| {});
        }
        assert_eq!(instance.params.travel(Id::Level), (0.9 - 999.0 / 8000.0) as f32);
        out
    }

    #[test]
    fn dense_automation_is_exact_for_a_few_voices_and_hardly_late_for_many() {
        for (keys, allowed) in [(14, 0.0..1e-6), (62, 1e-6..4e-3)] {
            let (exact, throttled) = (automated(keys, 1), automated(keys, 256));
            let errors = exact.iter().zip(&throttled).map(|(a, b)| (a - b).abs());
            let error = errors.fold(0.0, f32::max) / exact.iter().copied().fold(0.0, f32::max);
            assert!(allowed.contains(&error), "{keys}: {error}");
        }
    }
}
