//! The ways in which each preset is played. They keep clear of release 2's known faults, which
//! have tests of their own, and within its limits on work.

use std::sync::Arc;

use sinewright::dsp::Wave;
use sinewright::engine::*;

pub type Performance = fn(&mut Stage);

pub const PERFORMANCES: [(&str, Performance); 6] = [
    ("chords", chords),
    ("automation", automation),
    ("stealing", stealing),
    ("mono", mono),
    ("controllers", controllers),
    ("expression", expression),
];

pub struct Stage {
    engine: Engine,
    settings: Settings,
    pub tape: [Vec<f32>; 2],
}

impl Stage {
    pub fn new(sample_rate: f64, settings: Settings, wave: Arc<Wave>) -> Self {
        let mut engine = Engine::new(sample_rate, Layout::Stereo);
        engine.set_wave(wave);
        engine.set(&settings);
        engine.follow(&Transport { playing: true, beats: Some(0.0), ..Transport::default() });
        Self { engine, settings, tape: Default::default() }
    }

    fn set(&mut self, edit: impl FnOnce(&mut Settings)) -> &mut Self {
        edit(&mut self.settings);
        self.engine.set(&self.settings);
        self
    }

    /// A drone stays one.
    fn mode(&mut self, mode: Mode) -> &mut Self {
        self.set(|s| s.mode = if s.mode == Mode::Drone { s.mode } else { mode })
    }

    /// Release 2 had no room for more while stretched partials moved.
    fn keep_16_harmonics(&mut self) -> &mut Self {
        self.set(|s| s.harmonics = s.harmonics.min(16.0))
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.engine.handle(event);
        self
    }

    /// On the second channel, which is a member of the zone under MPE.
    fn on(&mut self, key: u8, velocity: f64) -> &mut Self {
        self.send(Event::NoteOn(Note { id: None, channel: 1, key }, velocity))
    }

    fn off(&mut self, key: u8) -> &mut Self {
        self.send(Event::NoteOff(Notes { key: Some(key), ..Notes::default() }))
    }

    fn cc(&mut self, controller: u8, value: u8) -> &mut Self {
        // A drone hears the first channel's wheel. In release 2 it heard every channel's.
        if self.settings.mode == Mode::Drone && matches!(controller, 1 | 121) {
            self.send(Event::Control { channel: 0, controller, value });
        }
        self.send(Event::Control { channel: 1, controller, value })
    }

    fn wait(&mut self, milliseconds: f64) -> &mut Self {
        let [left, right] = &mut self.tape;
        let start = left.len();
        let end = start + (milliseconds * self.engine.sample_rate() / 1000.0) as usize;
        left.resize(end, 0.0);
        right.resize(end, 0.0);
        self.engine.render(&mut [&mut left[start..], &mut right[start..]], |_, _| {});
        self
    }
}

fn chords(stage: &mut Stage) {
    stage.mode(Mode::Poly).on(41, 0.9).on(60, 0.5).wait(7.0).on(67, 1.0).wait(60.0).cc(64, 127);
    stage.off(60).on(88, 0.3).wait(120.0).off(41).off(88).wait(40.0).cc(64, 0).wait(100.0);
}

fn automation(stage: &mut Stage) {
    if stage.settings.stretch != 0.0 && stage.settings.unison > 1 {
        stage.keep_16_harmonics();
    }
    let preset = stage.mode(Mode::Poly).on(48, 0.8).wait(15.0).settings;
    for step in 0..80 {
        let lane = (f64::from(step) / 9.0).sin();
        stage.set(|s| {
            let factor = 1.0 + 0.3 * lane;
            (s.frequency, s.level) =
                (preset.frequency * factor.sqrt(), preset.level - 3.0 + 3.0 * lane);
            (s.cutoff, s.resonance) = (preset.cutoff * factor, preset.resonance * factor);
            (s.harmonics, s.width) = (preset.harmonics * factor, preset.width * factor);
            (s.position, s.pan) = (preset.position + 0.2 * lane, 0.6 * lane);
            (s.stretch, s.damping, s.fm) =
                (preset.stretch * factor, preset.damping * factor, preset.fm * factor);
            (s.sine2_mix, s.sine2_ratio) = (preset.sine2_mix * factor, preset.sine2_ratio * factor);
            (s.detune, s.spread, s.sustain) =
                (preset.detune * factor, preset.spread * factor, preset.sustain * factor);
            (s.vibrato, s.tremolo, s.lfo_rate) =
                (0.1 * factor, 0.2 * factor, preset.lfo_rate * factor);
            (0..ROUTES)
                .for_each(|route| s.routes[route].amount = preset.routes[route].amount * factor);
        });
        match step {
            25 => stage.on(64, 0.6),
            60 => stage.off(48),
            _ => stage,
        }
        .wait(2.9);
    }
    stage.wait(40.0);
}

fn stealing(stage: &mut Stage) {
    stage.mode(Mode::Poly).set(|s| s.voices = 2);
    for key in [50, 57, 62, 69, 74, 45] {
        stage.on(key, f64::from(key) / 80.0).wait(if key == 62 { 4.0 } else { 25.0 });
    }
    stage.wait(40.0);
}

fn mono(stage: &mut Stage) {
    stage.set(|s| {
        (s.glide, s.env_harmonics) = (0.03, 0.0);
        s.routes
            .iter_mut()
            .filter(|route| route.source == RouteSource::Key)
            .for_each(|route| route.amount = 0.0);
    });
    stage.mode(Mode::Mono).on(52, 0.6).wait(50.0).on(59, 1.0).wait(50.0).on(71, 0.3).wait(20.0);
    stage
        .off(71)
        .wait(50.0)
        .mode(Mode::Legato)
        .on(47, 0.7)
        .wait(50.0)
        .off(47)
        .off(59)
        .off(52)
        .wait(40.0);
}

fn controllers(stage: &mut Stage) {
    if stage.settings.stretch != 0.0 && stage.settings.unison > 1 {
        stage.keep_16_harmonics();
    }
    stage.mode(Mode::Poly).on(55, 0.8).on(62, 0.7).wait(20.0);
    for step in 0..24u8 {
        stage.send(Event::Bend { channel: 1, value: 8192 + 40 * u16::from(step) });
        stage.send(Event::Pressure { channel: 1, value: 5 * step }).cc(1, 4 * step).cc(2, 5 * step);
        stage.cc(11, 127 - 2 * step).cc(74, 90 - 3 * step).wait(5.0);
    }
    stage.on(72, 0.9).wait(60.0).cc(121, 0).wait(50.0);
}

fn expression(stage: &mut Stage) {
    stage.mode(Mode::Poly).on(53, 0.8).on(69, 0.7).wait(10.0);
    let first = Notes { key: Some(53), ..Notes::default() };
    let steps: [&[(Expression, f64)]; 6] = [
        &[(Expression::Tuning, 0.7), (Expression::Volume, 0.6), (Expression::Cutoff, -0.0625)],
        &[(Expression::Pan, -0.8), (Expression::Brightness, 0.7), (Expression::Sine2Mix, 0.125)],
        &[(Expression::Pressure, 0.5), (Expression::Width, 0.2), (Expression::Resonance, 0.0625)],
        &[(Expression::Level, -5.0), (Expression::Position, 0.3), (Expression::Ring, 0.25)],
        &[
            (Expression::Frequency, 0.25),
            (Expression::Harmonics, -2.0),
            (Expression::Sine2Ratio, 0.015625),
        ],
        &[(Expression::Fm, 0.03125), (Expression::Stretch, 0.03125), (Expression::Damping, 0.25)],
    ];
    for step in steps {
        if step[0].0 == Expression::Fm {
            stage
                .send(Event::Express(first, Expression::Brightness, 0.5))
                .keep_16_harmonics()
                .wait(30.0);
        }
        step.iter().for_each(|&(kind, value)| _ = stage.send(Event::Express(first, kind, value)));
        stage.wait(30.0);
    }
}
