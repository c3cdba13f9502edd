//! The audio thread's side of an active instance: it plays a block's cues on the engine.

use std::ops::Range;
use std::sync::Arc;

use super::cue::Cue;
use super::guard::mts;
use super::note_modulation::NoteModulation;
use super::throttle::Throttle;
use crate::dsp::Isa;
use crate::editor::{Link, OWN_NOTE_ID, Tap};
use crate::engine::{Engine, Event, Layout, Note, Report};
use crate::patch::{Follower, Id, Inbox, LiveParams};

pub struct Player {
    pub engine: Engine,
    follower: Follower,
    inbox: Inbox,
    tap: Tap,
    master: mts::Client,
    /// A bit for each channel that has had a note. Only their tunings are read from a master.
    played_channels: u16,
    note_modulation: NoteModulation,
    /// The ramps that start on this sample, at most one for each parameter.
    ramps: Vec<(Id, f64, u32)>,
    throttle: Throttle,
}

/// Writes a cue to the parameters, if it is for them.
pub fn store(params: &LiveParams, cue: Cue) {
    match cue {
        Cue::Set(id, travel) | Cue::Ramp(id, travel, _) => params.set(id, travel),
        Cue::Modulate(id, offset) => params.modulate(id, offset),
        Cue::Play(_) | Cue::ModulateNote(..) | Cue::Follow(_) => {}
    }
}

impl Player {
    pub fn new(sample_rate: f64, layout: Layout, params: &LiveParams, link: &Arc<Link>) -> Self {
        let engine = Engine::with_isa(sample_rate, layout, Isa::chosen());
        let mut player = Self {
            follower: Follower::default(),
            inbox: params.store.connect(),
            tap: link.tap(engine.sample_rate()),
            master: mts::Client::new(),
            // The window's keys play on the first channel.
            played_channels: 1,
            note_modulation: NoteModulation::new(),
            ramps: Vec::with_capacity(Id::COUNT),
            throttle: Throttle::default(),
            engine,
        };
        player.take_assets(params);
        player.follow(params, None);
        player
    }

    pub fn polyphony(&self) -> usize {
        self.follower.settings.polyphony()
    }

    pub fn reset(&mut self) {
        self.note_modulation.clear();
        self.engine.reset();
    }

    /// Plays one block. The cues are in order, and none is past the block's last sample.
    pub fn process(
        &mut self,
        params: &LiveParams,
        outputs: &mut [&mut [f32]],
        cues: impl Iterator<Item = (usize, Cue)> + Clone,
        mut report: impl FnMut(usize, Report),
    ) {
        let length: usize = outputs.first().map_or(0, |output: &&mut [f32]| output.len());
        let (mut cues, mut now) = (cues.peekable(), 0);
        loop {
            let is_due = |&(at, _): &(usize, Cue)| at <= now;
            // Parameters come first, so that a note starts with those that are set on its sample.
            self.automate(
                params,
                cues.clone().take_while(is_due).map(|(_, cue): (usize, Cue)| cue),
            );
            if now == 0 {
                self.take_assets(params);
            }
            self.tap.play(&mut self.engine);
            let mut is_automated = false;
            while let Some((_, cue)) = cues.next_if(is_due) {
                is_automated |= cue.can_wait();
                self.play(params, cue);
            }
            if is_automated {
                self.throttle.cut(self.engine.overhead());
            }
            let earliest: usize = length.min(now + self.throttle.wait());
            let urgent =
                cues.clone().find(|&(at, cue): &(usize, Cue)| at >= earliest || !cue.can_wait());
            let is_held_back = cues.peek().is_some_and(|&(at, _): &(usize, Cue)| at < earliest);
            let latest: usize = if is_held_back { earliest } else { length };
            let next: usize = urgent.map_or(length, |(at, _): (usize, Cue)| at).min(latest);
            self.render(outputs, now..next, &mut report);
            self.throttle.pass(next - now);
            now = next;
            if now == length && cues.peek().is_none() {
                break;
            }
        }
        if let (Some(left), Some(right), 1..) = (outputs.first(), outputs.last(), length) {
            self.tap.feed(&mut self.engine, left, right);
        }
    }

    fn take_assets(&mut self, params: &LiveParams) {
        let has_master: bool = params.follows_master() && self.master.has_master();
        if self.inbox.deliver(&mut self.engine, has_master) {
            self.follower.settings = self.inbox.wiring.wired(self.follower.settings);
            self.engine.set(&self.follower.settings);
        }
        if has_master {
            self.master.tune(&mut self.engine, self.played_channels);
        }
    }

    /// Applies the last cue for each parameter: all the jumps together, then each ramp.
    fn automate(&mut self, params: &LiveParams, cues: impl Iterator<Item = Cue>) {
        for cue in cues {
            if let Cue::Set(id, _) | Cue::Ramp(id, ..) = cue {
                self.ramps.retain(|&(earlier, ..): &(Id, f64, u32)| earlier != id);
            }
            match cue {
                Cue::Ramp(id, travel, samples) => self.ramps.push((id, travel, samples)),
                _ => store(params, cue),
            }
        }
        self.follow(params, None);
        while let Some((id, travel, samples)) = self.ramps.pop() {
            params.set(id, travel);
            self.follow(params, Some(samples));
        }
    }

    /// Gives the engine the parameters that have changed: over `ramp` samples, or else smoothed.
    fn follow(&mut self, params: &LiveParams, ramp: Option<u32>) {
        if self.follower.update(params) {
            match ramp {
                Some(samples) => self.engine.ramp(&self.follower.settings, samples.into()),
                None => self.engine.set(&self.follower.settings),
            }
            self.note_modulation.follow(params, &mut self.engine);
        }
    }

    fn play(&mut self, params: &LiveParams, cue: Cue) {
        match cue {
            Cue::Play(event) => {
                if let Event::NoteOn(note, _) = event {
                    self.prepare_for(note, params);
                }
                self.engine.handle(event)
            }
            Cue::ModulateNote(note_id, id, offset) => {
                self.note_modulation.set(note_id, id, offset, params, &mut self.engine)
            }
            Cue::Follow(transport) => self.engine.follow(&transport),
            Cue::Set(..) | Cue::Ramp(..) | Cue::Modulate(..) => {}
        }
    }

    fn prepare_for(&mut self, note: Note, params: &LiveParams) {
        self.note_modulation.forget(note.id);
        let channel: u16 = 1u16.checked_shl(note.channel.into()).unwrap_or(0);
        if channel & !self.played_channels != 0 {
            self.played_channels |= channel;
            self.take_assets(params);
        }
    }

    fn render(
        &mut self,
        outputs: &mut [&mut [f32]],
        range: Range<usize>,
        report: &mut impl FnMut(usize, Report),
    ) {
        let start: usize = range.start;
        let report = |offset: usize, news: Report| {
            if let Report::Ended(Note { id, .. }) = news {
                self.note_modulation.forget(id);
            }
            if !matches!(news, Report::Ended(Note { id: Some(OWN_NOTE_ID), .. })) {
                report(start + offset, news);
            }
        };
        match outputs {
            _ if range.is_empty() => {}
            [left, right, ..] => {
                self.engine.render(&mut [&mut left[range.clone()], &mut right[range]], report)
            }
            [mono] => self.engine.render(&mut [&mut mono[range]], report),
            [] => {}
        }
    }
}
