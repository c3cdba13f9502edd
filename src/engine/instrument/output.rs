//! What comes out of the engine: samples, run by run, and what a display wants to know.

use super::{Engine, Players, State};
use crate::dsp::{Phase, Run};
use crate::engine::event::Report;
use crate::engine::time::Span;
use crate::engine::tuning::A4_HZ;
use crate::engine::voice::{Hold, Voice};

impl Engine {
    /// Overwrites `outputs` with the next samples: left and right, or the one channel of
    /// [`Layout::Mono`](crate::engine::Layout::Mono). Each [`Report`] comes with the index of its sample, in order.
    pub fn render(&mut self, outputs: &mut [&mut [f32]], mut report: impl FnMut(usize, Report)) {
        let length = outputs.iter().map(|output| output.len()).min().unwrap_or(0);
        self.players.pool.ended.drain(..).for_each(|note| report(0, Report::Ended(note)));
        let mut done = 0;
        while done < length {
            let span = self.begin_run(length - done);
            let range = done..done + span.run.samples();
            let sounded = self.mix_run(span, |n, control| report(done + n, control));
            for (side, output) in outputs.iter_mut().enumerate() {
                let (common, output) = (&self.state.common, &mut output[range.clone()]);
                if sounded {
                    self.mix.write(span, side, &common.pan, &common.signals.tremolo, output);
                } else {
                    output.fill(0.0);
                }
            }
            done = range.end;
            self.state.at.now = span.end();
            if span.end() >= self.players.pool.next_end {
                self.players.pool.sweep(span.end());
            }
            self.players
                .pool
                .ended
                .drain(..)
                .for_each(|note| report(done - 1, Report::Ended(note)));
        }
    }

    /// How many voices are sounding, including those that are dying away.
    pub fn voices(&self) -> usize {
        self.players.pool.voices.len() + usize::from(self.players.drone.voice.is_some())
    }

    /// The rate that it renders at.
    pub fn sample_rate(&self) -> f64 {
        self.state.at.sample_rate
    }

    /// The frequency, without vibrato, and the phase at the next sample, of the lowest voice. Voices
    /// that are held come before those that are dying away. It is for triggering a display.
    pub fn lowest_voice(&self) -> Option<(f64, Phase)> {
        let State { at, common, .. } = &*self.state;
        let octaves = |voice: &Voice| voice.key.at(at.now) + voice.bend.at(at.now);
        let voices = self.players.pool.voices.iter().chain(&self.players.drone.voice);
        let voice =
            voices.min_by(|a, b| b.hold.cmp(&a.hold).then(octaves(a).total_cmp(&octaves(b))))?;
        let free = A4_HZ * (octaves(voice) + common.frequency.at(at.now)).exp2();
        let ahead =
            Phase::after(free / at.sample_rate, voice.rendered.saturating_sub(at.now) as usize);
        Some((voice.locked_rate.map_or(free, |rate| rate * at.sample_rate), voice.phase() - ahead))
    }

    /// The keys that are down, as one bit each.
    pub fn keys_down(&self) -> u128 {
        let held = self.players.pool.voices.iter().filter(|voice| voice.hold == Hold::Key);
        let notes = held.filter_map(|voice| voice.note).chain(self.players.keyboard.covered());
        notes.fold(0, |keys, note| keys | 1 << note.key)
    }

    /// Settles what starts now, and how long it can go on before something changes by itself.
    fn begin_run(&mut self, wanted: usize) -> Span {
        let Players { pool, drone, .. } = &mut *self.players;
        drone.follow(&self.clock, pool, &self.state.context());
        let at = self.shared_moment();
        self.state.common.timbre.follow(at);
        let deadlines = [
            self.state.common.timbre.deadline(),
            self.clock.deadline(),
            self.players.drone.deadline(),
        ];
        let ahead = deadlines.into_iter().filter(|&deadline| deadline > at.now);
        let samples = ahead.map(|deadline| (deadline - at.now) as usize).fold(wanted, usize::min);
        Span { run: Run::new(self.isa, samples), now: at.now }
    }

    /// Sums the voices into the mix, if there are any.
    fn mix_run(&mut self, span: Span, report: impl FnMut(usize, Report)) -> bool {
        let sounding = self.voices() > 0;
        let State { at, settings, common, .. } = &mut *self.state;
        if !sounding {
            common.lfo.step(span, settings, &self.clock, *at, None);
            return false;
        }
        common.prepare(span, settings, &self.clock, *at, &mut self.renderer.sounder.workspace);
        if let (Some(controller), Some(drone)) = (settings.cc_out, &mut self.players.drone.voice) {
            self.cc_out.send(controller, self.renderer.shape(span, drone, common), *at, report);
        }
        self.mix.clear(span.run);
        if let Some(drone) = &mut self.players.drone.voice {
            self.renderer.render(span, drone, common, &mut self.mix);
        }
        self.lookahead.render(
            span,
            &mut self.players.pool.voices,
            common,
            &mut self.renderer,
            &mut self.mix,
        );
        true
    }
}
