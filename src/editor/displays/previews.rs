//! Pictures of waves, envelopes and partials, made by the code that plays them.

use std::sync::Arc;

use crate::dsp::{
    Algorithm, Block, Controls, Isa, Oscillator, Phase, Pitch, Run, Spectrum, Timbre, Wave,
    Waveform, Workspace,
};
use crate::engine::{Engine, Event, Layout, Mode, Note, Notes, Settings};

pub const SAMPLE_RATE: f64 = 48_000.0;

pub struct Previews {
    workspace: Workspace,
    engine: Engine,
}

impl Previews {
    pub fn new() -> Self {
        Self {
            workspace: Workspace::new(SAMPLE_RATE),
            engine: Engine::new(SAMPLE_RATE, Layout::Mono),
        }
    }

    /// One cycle, with both its ends.
    pub fn cycle(
        &mut self,
        waveform: Waveform,
        custom: &Arc<Wave>,
        position: f32,
        points: usize,
    ) -> Vec<f32> {
        let timbre = Timbre { custom: custom.clone(), ..Timbre::new(waveform, Algorithm::Direct) };
        let (run, mut controls, mut out) =
            (Run::new(Isa::detect(), points), Controls::default(), Block::default());
        controls.position.hold(position);
        // From just before the start, so that a square shows its edge.
        let mut oscillator = Oscillator::new(Phase::from_cycles(-1e-6), 3);
        oscillator.add(
            run,
            &timbre,
            Pitch::steady(1.0 / (points - 1) as f64),
            &controls,
            &mut self.workspace,
            &mut out,
        );
        out[..run.samples()].into()
    }

    /// For each entry of Waveform, at full height. A few harmonics stand for Custom.
    pub fn waveforms(&mut self) -> [Vec<f32>; 7] {
        let custom = Arc::new(Wave::new(vec![Spectrum::from_sines([1.0, 0.5, 0.9])]));
        Waveform::ALL.map(|waveform| {
            let mut cycle =
                self.cycle(waveform, &custom, 0.0, if waveform.is_noise() { 36 } else { 65 });
            let peak = peak(&cycle);
            cycle.iter_mut().for_each(|sample| *sample /= peak);
            cycle
        })
    }

    /// The points of an envelope whose attack, decay and release, and whose hold, take these shares
    /// of a picture's width.
    pub fn envelope(&mut self, stages: [f32; 3], held: f32, sustain: f64) -> Vec<[f32; 2]> {
        const POINTS: f32 = 600.0;
        let [attack, decay, release] = stages.map(|share| f64::from((share * POINTS).round()));
        // A square this slow is a constant.
        let mut settings = Settings::default();
        (settings.waveform, settings.frequency, settings.level) = (Waveform::Square, 0.01, 0.0);
        [settings.attack, settings.decay, settings.release] =
            [attack, decay, release].map(|samples: f64| samples / SAMPLE_RATE);
        settings.sustain = sustain;
        self.start(&settings);

        let let_go = (attack + decay) as usize + (held * POINTS) as usize;
        let mut levels = vec![0.0; let_go + release as usize + 1];
        let (down, up) = levels.split_at_mut(let_go);
        for (event, levels) in
            [(Event::NoteOn(Note::key(69), 1.0), down), (Event::NoteOff(Notes::default()), up)]
        {
            self.engine.handle(event);
            self.engine.render(&mut [levels], |_, _| {});
        }
        (0u16..).zip(levels).map(|(n, level)| [f32::from(n) / POINTS, level]).collect()
    }

    /// A steady tone, from its start.
    pub fn tone(&mut self, settings: &Settings, wave: &Arc<Wave>, samples: &mut [f32]) {
        self.engine.set_wave(wave.clone());
        let mut drone: Settings = *settings;
        (drone.mode, drone.attack, drone.effects) = (Mode::Drone, 0.0, Default::default());
        self.start(&drone);
        self.engine.render(&mut [samples], |_, _| {});
    }

    fn start(&mut self, settings: &Settings) {
        self.engine.set(settings);
        self.engine.reset();
    }
}

/// Never zero, so that it can be divided by.
pub fn peak<'a>(samples: impl IntoIterator<Item = &'a f32>) -> f32 {
    samples.into_iter().fold(1e-6, |peak, sample| sample.abs().max(peak))
}
