//! Which controls do nothing in the present setting, and so are dimmed.

use crate::dsp::{Algorithm, Waveform};
use crate::editor::layout::VOICE_LFOS;
use crate::engine::internal::{Osc, Routing, Scope};
use crate::engine::{FilterType, FreeRoute, Mode, Parameter, RouteSource, Settings};
use crate::patch::Id;

pub struct Relevance {
    settings: Settings,
    routing: Routing,
    oscillators: [Oscillator; 2],
    has_recordings: bool,
}

/// What one oscillator has for controls to act on. If it is silent, it has none of these.
#[derive(Clone, Copy, Default)]
struct Oscillator {
    is_heard: bool,
    is_periodic: bool,
    has_partials: bool,
    is_pulse: bool,
    morphs: bool,
    has_copies: bool,
}

impl Relevance {
    /// `frames` is the number that each oscillator's Custom wave has.
    pub fn new(settings: Settings, frames: [usize; 2], has_recordings: bool) -> Self {
        let (routing, osc2) = (Routing::of(&settings), settings.osc2);
        let uses = |parameter: Parameter| settings.uses(parameter, &routing);
        let is_sent: bool = settings.mode == Mode::Drone && settings.cc_out.is_some();
        let is_synced: bool = uses(Parameter::Osc2HardSync) && osc2.waveform.can_sync();
        let oscillators = Osc::BOTH.map(|osc: Osc| {
            let waveform: Waveform = [settings.waveform, osc2.waveform][osc];
            let heard = Oscillator {
                is_heard: true,
                is_periodic: !waveform.is_noise(),
                has_partials: waveform.has_partials(settings.algorithm)
                    || osc == Osc::Two && is_synced,
                is_pulse: waveform == Waveform::Square,
                morphs: waveform == Waveform::Custom && frames[osc] > 1,
                has_copies: osc.copies_in(&settings) > 1,
            };
            let is_heard: bool =
                [uses(Parameter::Osc1Level) || is_sent, uses(Parameter::Osc2Level)][osc];
            if is_heard { heard } else { Oscillator::default() }
        });
        Self { settings, routing, oscillators, has_recordings }
    }

    pub fn has_effect(&self, id: Id) -> bool {
        let Self { settings, routing, oscillators: [one, two], has_recordings } = self;
        let uses = |parameter: Parameter| settings.uses(parameter, routing);
        let (drone, filtered) = (settings.mode == Mode::Drone, settings.filter != FilterType::Off);
        let (sine2, periodic) =
            (one.is_heard && settings.hears_sine2(routing), one.is_periodic || two.is_periodic);
        let resynth: bool = *has_recordings && uses(Parameter::ResynthLevel);
        let tonal: bool = periodic || resynth || sine2 || filtered && uses(Parameter::KeyTrack);
        let pitched: bool = tonal && !(drone && settings.sync.is_some());
        if let Some(slot) =
            Parameter::AMOUNTS.iter().position(|&it: &Parameter| id.engine == Some(it))
        {
            return self.can_move(settings.all_routes()[slot]);
        }
        if let Some(index) = VOICE_LFOS.iter().position(|ids: &[Id; 6]| ids.contains(&id)) {
            let is_overridden: bool = matches!(id, Id::Lfo2Rate | Id::Lfo3Rate)
                && settings.voice_lfos()[index].sync.is_some();
            return routing.listens_to(RouteSource::VOICE_LFOS[index]) && !is_overridden;
        }
        if let Some(index) = Id::MACROS.iter().position(|&it: &Id| it == id) {
            return routing.listens_to(RouteSource::MACROS[index]);
        }
        let effects: bool = !settings.is_control_signal();
        let effect = |switch: Parameter| effects && uses(switch);
        match id {
            Id::Drive => effect(Parameter::DriveMix),
            Id::DriveShape => effect(Parameter::Drive) && uses(Parameter::DriveMix),
            Id::DriveMix => effect(Parameter::Drive),
            Id::EqLow | Id::EqMid | Id::EqHigh | Id::Limiter => effects,
            Id::ChorusMix | Id::DelayMix | Id::ReverbMix => effects,
            Id::EqMidFrequency => effect(Parameter::EqMid),
            Id::ChorusRate | Id::ChorusDepth => effect(Parameter::ChorusMix),
            Id::DelayTime => effect(Parameter::DelayMix) && settings.effects.delay.sync.is_none(),
            Id::DelaySync | Id::DelayFeedback | Id::DelayTone | Id::DelayPingPong => {
                effect(Parameter::DelayMix)
            }
            Id::ReverbDecay
            | Id::ReverbSize
            | Id::ReverbDamping
            | Id::ReverbPredelay
            | Id::ReverbLowCut => effect(Parameter::ReverbMix),
            // They choose the recording even for a synced drone.
            Id::Frequency | Id::Transpose | Id::Tune => pitched || resynth,
            Id::BendRange | Id::Vibrato | Id::WheelVibrato => pitched,
            Id::BrightnessDepth => one.has_partials || one.morphs,
            Id::Waveform | Id::Sine2Mix | Id::Ring => one.is_heard,
            Id::Algorithm => periodic,
            Id::Interpolation => periodic && settings.algorithm == Algorithm::Wavetable,
            Id::Phase | Id::Fm => one.is_periodic,
            Id::RandomPhase => (periodic || sine2) && !settings.is_control_signal(),
            Id::Harmonics | Id::EnvHarmonics => one.has_partials,
            Id::Stretch | Id::Damping => one.has_partials || resynth,
            Id::Width => one.is_pulse,
            Id::Position => one.morphs,
            Id::LfoMorph => one.is_pulse || one.morphs,
            Id::Unison => one.is_heard && !settings.is_control_signal(),
            Id::Detune => one.has_copies && (one.is_periodic || sine2),
            Id::Spread => one.has_copies,
            Id::SpreadMode => one.has_copies || two.has_copies,
            Id::Sine2Ratio | Id::Sine2Offset => sine2,
            Id::Osc2Waveform => two.is_heard,
            Id::Osc2Transpose | Id::Osc2Fine | Id::Osc2Phase => two.is_periodic,
            Id::Osc2Harmonics => two.has_partials,
            Id::Osc2Width => two.is_pulse,
            Id::Osc2Position => two.morphs,
            Id::Osc2Unison => two.is_heard && !settings.is_control_signal(),
            Id::Osc2Detune => two.has_copies && two.is_periodic,
            Id::Osc2Spread => two.has_copies,
            Id::Osc2HardSync => two.is_heard && settings.osc2.waveform.can_sync(),
            Id::ResynthLevel => *has_recordings,
            Id::ResynthLoopStart | Id::ResynthLoopEnd => resynth && settings.resynth.looping,
            _ if id.group == Id::ResynthLevel.group => resynth,
            Id::NoiseColour => uses(Parameter::NoiseLevel),
            Id::Cutoff | Id::Resonance | Id::KeyTrack | Id::FilterDrive => filtered,
            Id::Decay => settings.sustain < 1.0 || routing.moves(Parameter::Sustain),
            Id::Release => !drone || settings.with_transport,
            Id::Velocity => !drone,
            Id::Voices | Id::Restrike => settings.mode == Mode::Poly,
            Id::Glide => !drone && (tonal || routing.listens_to(RouteSource::Key)),
            Id::Run | Id::Sync | Id::Polarity | Id::CcOut => drone,
            Id::LfoRate => settings.lfo_sync.is_none(),
            Id::Env2Attack
            | Id::Env2Decay
            | Id::Env2Sustain
            | Id::Env2Release
            | Id::Env2Velocity => routing.listens_to(RouteSource::Env2),
            // LFO Shape and Sync too: the mod wheel can bring in the LFO at any time.
            _ => true,
        }
    }

    /// Whether a route's sources ever move, at a time when its target can be heard.
    fn can_move(&self, FreeRoute { source, target, via, .. }: FreeRoute) -> bool {
        let is_idle = |it: RouteSource| {
            it.is_envelope() && target.scope() == Scope::NoteOn
                || it.needs_a_note() && self.settings.mode == Mode::Drone
        };
        let is_heard =
            || Parameter::AMOUNTS.contains(&target) || self.has_effect(Id::moved_by(target));
        source != RouteSource::Off && !is_idle(source) && !is_idle(via) && is_heard()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Engine, Event, Layout, Note, Notes};
    use crate::patch::wiring::{Wiring, targets};
    use crate::patch::{Instrument, Values};

    fn play(engine: &mut Engine, settings: &Settings) -> [[f32; 600]; 2] {
        let [mut left, mut right] = [[0.0; 600]; 2];
        engine.set(settings);
        engine.reset();
        let bend = Event::Bend { channel: 0, value: 12_000 };
        let events = [
            Event::NoteOn(Note::key(60), 0.5),
            bend,
            Event::NoteOn(Note::key(67), 0.5),
            Event::NoteOff(Notes::default()),
        ];
        for ((left, right), event) in left.chunks_mut(150).zip(right.chunks_mut(150)).zip(events) {
            engine.handle(event);
            engine.render(&mut [left, right], |_, _| {});
        }
        [left, right]
    }

    #[test]
    fn a_dimmed_control_is_not_heard() {
        let (mut engine, mut random) =
            (Engine::new(8000.0, Layout::Stereo), fastrand::Rng::with_seed(6));
        let targets: Vec<_> = targets().collect();
        let flute = Instrument::load("Flute").unwrap().recordings;
        for round in 0..150 {
            let has_recordings = round % 2 == 0;
            engine.set_recordings(if has_recordings { flute.zones().clone() } else { [].into() });
            let (mut values, mut wiring) = (Values::default(), Wiring::default());
            for id in Id::ALL {
                if random.bool() {
                    values[id] =
                        id.kind.value(if random.u8(..6) == 0 { 0.0 } else { random.f32() });
                }
            }
            for route in &mut wiring.routes[..random.usize(..6)] {
                (route.source, route.target) =
                    (RouteSource::ALL[random.usize(..18)], targets[random.usize(..targets.len())]);
            }
            let settings = wiring.wired(values.settings());
            let (heard, relevance) =
                (play(&mut engine, &settings), Relevance::new(settings, [1; 2], has_recordings));
            for id in Id::ALL.into_iter().filter(|&id| !relevance.has_effect(id)) {
                let mut moved = values.clone();
                moved[id] = id.kind.value(random.f32());
                let again = play(&mut engine, &wiring.wired(moved.settings()));
                let same = heard
                    .as_flattened()
                    .iter()
                    .zip(again.as_flattened())
                    .all(|(a, b)| (a - b).abs() < 1e-5);
                assert!(same, "{id:?} is heard in {settings:?}");
            }
        }
    }
}
