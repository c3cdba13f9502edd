//! Which controls do nothing in the present setting, and so are dimmed.

use crate::dsp::{Algorithm, Waveform};
use crate::engine::{FilterType, Mode, Route, RouteSource, RouteTarget, Settings};
use crate::patch::Id;

/// `frames` is the number that the Custom wave has.
pub fn has_effect(id: Id, settings: &Settings, frames: usize) -> bool {
    let Settings { waveform, algorithm, mode, .. } = *settings;
    let (periodic, drone) = (!waveform.is_noise(), mode == Mode::Drone);
    let filtered = settings.filter != FilterType::Off;
    let sine2 = settings.hears_sine2();
    let tonal = periodic || sine2 || filtered && settings.key_track > 0.0;
    let pitched = tonal && !(drone && settings.sync.is_some());
    let (pulse, morphs) =
        (waveform == Waveform::Square, waveform == Waveform::Custom && frames > 1);
    let copies = !settings.is_control_signal() && settings.unison > 1;
    let listed = Id::ROUTES.into_iter().zip(settings.routes).find(|(ids, _)| ids.contains(&id));
    if let Some(([source, target, _], route)) = listed {
        let on = route.source != RouteSource::Off;
        return id == source || on && (id == target || can_move(route, settings, frames));
    }
    match id {
        Id::Frequency | Id::Transpose | Id::Tune | Id::BendRange => pitched,
        Id::Vibrato | Id::WheelVibrato => pitched,
        Id::BrightnessDepth => waveform.has_partials(algorithm) || morphs,
        Id::Algorithm | Id::Phase | Id::Fm => periodic,
        Id::Interpolation => periodic && algorithm == Algorithm::Wavetable,
        Id::Harmonics | Id::EnvHarmonics | Id::Stretch | Id::Damping => {
            waveform.has_partials(algorithm)
        }
        Id::Width => pulse,
        Id::Position => morphs,
        Id::LfoMorph => pulse || morphs,
        Id::Decay => settings.sustain < 1.0,
        Id::Release => !drone || settings.with_transport,
        Id::Velocity => !drone,
        Id::Voices | Id::Restrike => mode == Mode::Poly,
        Id::Glide => tonal && !drone,
        Id::Unison => !settings.is_control_signal(),
        Id::Detune => copies && (periodic || sine2),
        Id::Spread => copies,
        Id::Run | Id::Sync | Id::Polarity | Id::CcOut => drone,
        Id::LfoRate => settings.lfo_sync.is_none(),
        Id::Sine2Ratio | Id::Sine2Offset => sine2,
        Id::Cutoff | Id::Resonance | Id::KeyTrack => filtered,
        Id::Env2Attack | Id::Env2Decay | Id::Env2Sustain | Id::Env2Release | Id::Env2Velocity => {
            settings.listens_to(RouteSource::Env2)
        }
        // LFO Shape and Sync too: the mod wheel can bring in the LFO at any time.
        _ => true,
    }
}

/// Whether a route's source ever moves, at a time when its target can be heard.
fn can_move(Route { source, target, .. }: Route, settings: &Settings, frames: usize) -> bool {
    use RouteTarget::{Attack, Decay};
    let too_early =
        matches!(source, RouteSource::Env1 | RouteSource::Env2) && matches!(target, Attack | Decay);
    let rests = settings.mode == Mode::Drone && source.needs_a_note();
    !too_early && !rests && has_effect(Id::moved_by(target), settings, frames)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Engine, Event, Layout, Note, Notes};
    use crate::patch::Values;

    fn play(engine: &mut Engine, values: &Values) -> [[f32; 600]; 2] {
        let [mut left, mut right] = [[0.0; 600]; 2];
        engine.set(&values.settings());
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
        for _ in 0..150 {
            let mut values = Values::default();
            Id::ALL
                .into_iter()
                .filter(|_| random.bool())
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|id| values[id] = id.kind.value(random.f32()));
            let heard = play(&mut engine, &values);
            for id in Id::ALL.into_iter().filter(|&id| !has_effect(id, &values.settings(), 1)) {
                let mut moved = values.clone();
                moved[id] = id.kind.value(random.f32());
                let again = play(&mut engine, &moved);
                let same = heard
                    .as_flattened()
                    .iter()
                    .zip(again.as_flattened())
                    .all(|(a, b)| (a - b).abs() < 1e-5);
                assert!(same, "{id:?} is heard in {:?}", values.settings());
            }
        }
    }
}
