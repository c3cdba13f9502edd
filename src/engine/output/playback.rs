//! Turning what is sounding into samples, run by run.
//!
//! Voices may have been rendered ahead, and must be wound back before anything about them changes.
//! They are private to this file, and [`Playback::change`], which does that, is the only way to
//! have them mutably.

use std::ops::Range;

use super::cc_out::CcOut;
use super::lookahead::{Lookahead, Stage};
use super::mix::Mix;
use super::pan::StereoGain;
use crate::dsp::{Isa, Run, Workspace};
use crate::engine::input::event::{Note, Report, Transport};
use crate::engine::modulation::clock::Clock;
use crate::engine::modulation::ramp::{Moment, Span};
use crate::engine::route::RouteTarget;
use crate::engine::voice::context::Setup;
use crate::engine::voice::drone::Drone;
use crate::engine::voice::renderer::Renderer;
use crate::engine::voice::sounding::Sounding;

#[derive(Debug)]
pub(crate) struct Playback {
    sounding: Box<Sounding>,
    isa: Isa,
    clock: Clock,
    cc_out: CcOut,
    renderer: Box<Renderer>,
    lookahead: Box<Lookahead>,
    mix: Box<Mix>,
}

impl Playback {
    pub fn new(sample_rate: f64, isa: Isa) -> Self {
        Self {
            sounding: Box::new(Sounding::new(sample_rate)),
            isa,
            clock: Clock::default(),
            cc_out: CcOut::default(),
            renderer: Box::new(Renderer::new(sample_rate)),
            lookahead: Box::new(Lookahead::new()),
            mix: Box::default(),
        }
    }

    pub fn sounding(&self) -> &Sounding {
        &self.sounding
    }

    /// What is sounding, as it stands at the next sample.
    pub fn change(&mut self) -> &mut Sounding {
        let Sounding { at, globals, pool, .. } = &mut *self.sounding;
        pool.next_end = 0;
        self.lookahead.rewind(*at, &mut pool.voices, globals);
        &mut self.sounding
    }

    /// Reports the end of a note that never had a voice.
    pub fn refuse(&mut self, note: Note) {
        self.sounding.pool.end(note);
    }

    /// Whether the song is playing.
    pub fn is_running(&self) -> bool {
        self.clock.playing
    }

    /// In quarter notes, while the song is playing.
    pub fn position(&self) -> Option<f64> {
        self.clock.playing.then(|| self.clock.expected(self.sounding.at))
    }

    pub fn follow(&mut self, transport: &Transport) {
        self.clock.follow(transport, self.sounding.at);
    }

    /// Silences it, and starts its time again at this sample rate.
    pub fn reset(&mut self, sample_rate: f64, setup: &Setup) {
        if sample_rate != self.sounding.at.sample_rate {
            self.renderer.bank.workspace = Workspace::new(sample_rate);
        }
        self.renderer.bank.modulation.leads.reset();
        self.renderer.bank.workspace.clear_budget();
        self.clock.reset();
        self.cc_out = CcOut::default();
        let Sounding { at, globals, pool, drone, .. } = &mut *self.sounding;
        (*at, *drone) = (Moment::new(0, sample_rate), Drone::default());
        globals.reset(sample_rate);
        pool.reset();
        self.change().retarget_globals(setup);
    }

    pub fn render(
        &mut self,
        setup: &Setup,
        outputs: &mut [&mut [f32]],
        Range { start: mut done, end }: Range<usize>,
        report: &mut impl FnMut(usize, Report),
    ) {
        self.sounding.pool.ended.drain(..).for_each(|note| report(done, Report::Ended(note)));
        while done < end {
            let span = self.begin_run(setup, end - done);
            let range = done..done + span.run.samples();
            let sounded = self.mix_run(setup, span, |n, control| report(done + n, control));
            let Sounding { at, globals, pool, .. } = &mut *self.sounding;
            for (side, output) in outputs.iter_mut().enumerate() {
                let output = &mut output[range.clone()];
                if sounded {
                    // A route to Pan adds to it before it turns a side down.
                    let routed = globals.routes.reach(RouteTarget::Pan);
                    let pan = if routed { &StereoGain::new(1.0) } else { &globals.pan };
                    self.mix.write(span, side, pan, &globals.signals.tremolo, output);
                } else {
                    output.fill(0.0);
                }
            }
            (done, at.now) = (range.end, span.end());
            if span.end() >= pool.next_end {
                pool.free_finished(span.end());
            }
            pool.ended.drain(..).for_each(|note| report(done - 1, Report::Ended(note)));
        }
    }

    /// Settles what starts now, and how long it can go on before something changes by itself.
    fn begin_run(&mut self, setup: &Setup, wanted: usize) -> Span {
        let Sounding { at, globals, pool, drone, .. } = &mut *self.sounding;
        drone.follow(&self.clock, pool, &setup.context(*at, globals));
        let at = self.sounding.shared_moment();
        let Sounding { globals, drone, .. } = &mut *self.sounding;
        globals.sound.follow(at);
        globals.filter.follow(at);
        let deadlines =
            [globals.sound.deadline(), globals.filter.deadline(), self.clock.deadline()];
        let ahead =
            deadlines.into_iter().chain(drone.deadlines()).filter(|&deadline| deadline > at.now);
        let samples = ahead.map(|deadline| (deadline - at.now) as usize).fold(wanted, usize::min);
        Span { run: Run::new(self.isa, samples), now: at.now }
    }

    /// Sums the voices into the mix, if there are any.
    fn mix_run(&mut self, setup: &Setup, span: Span, report: impl FnMut(usize, Report)) -> bool {
        let (Sounding { at, globals, pool, drone, .. }, settings) =
            (&mut *self.sounding, &setup.settings);
        if pool.voices.is_empty() && drone.voice.is_none() {
            globals.lfo.step(span, settings, &self.clock, *at, None);
            self.renderer.bank.workspace.clear_budget();
            return false;
        }
        let stage = &mut Stage {
            at: *at,
            settings,
            clock: &self.clock,
            globals,
            renderer: &mut self.renderer,
        };
        self.lookahead.render(span, &mut pool.voices, stage);
        stage.prepare(span);
        self.mix.clear(span.run);
        if let Some(drone) = &mut drone.voice {
            if let Some(controller) = settings.cc_out {
                self.cc_out.send(
                    controller,
                    self.renderer.shape(span, drone, globals),
                    *at,
                    report,
                );
            }
            self.renderer.render(span, drone, globals, &mut self.mix);
        }
        for voice in pool.voices.iter_mut().filter(|voice| voice.rendered <= span.now) {
            self.renderer.render(span, voice, globals, &mut self.mix);
        }
        self.renderer.finish(span.run, &mut self.mix);
        self.lookahead.serve(span, &mut self.mix);
        true
    }
}
