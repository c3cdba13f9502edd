//! Routes 7 to 24: a route must sound like moving its target's knob by as much, whatever the target.

use crate::custom::wave;
use crate::resynth::{BREATHY, SOFT};
use crate::rig::*;
use sinewright_core::engine::internal::Scope;
use {Parameter as P, RouteSource as S};

/// Plays a sound in which `target` is heard. `touch` is given each note as it starts.
fn play(target: P, edit: impl FnOnce(&mut Settings), touch: impl Fn(&mut Rig, Note)) -> Vec<f32> {
    let mut rig = Rig::new(|s| {
        let waveform = if matches!(target, P::Width | P::Osc2Width | P::Osc2HardSync) {
            Waveform::Square
        } else {
            Waveform::Custom
        };
        (s.waveform, s.osc2.waveform, s.unison, s.osc2.unison, s.filter) =
            (waveform, waveform, 2, 2, FilterType::Low12);
        (s.mode, s.lfo_shape, s.mpe, s.spread_mode) =
            (Mode::Poly, LfoShape::Triangle, true, SpreadMode::Sides);
        // Each parameter stands a little way along its knob.
        for parameter in P::ALL {
            parameter.assign(s, parameter.scale().value_at(0.2));
        }
        (s.frequency, s.level, s.transpose, s.osc2.transpose, s.cutoff) =
            (440.0, -12.0, 0.0, 0.0, 1500.0);
        (s.stretch, s.sine2_offset, s.sine2_ratio, s.fm, s.lfo_rate, s.lfo2.rate, s.lfo3.rate) =
            (0.01, 3.0, 0.7, 0.5, 9.0, 8.0, 7.0);
        (s.effects.reverb.predelay, s.effects.delay.time) = (0.01, 0.01);
        (s.resynth.transpose, s.resynth.partials) = (0.0, 6.0);
        if matches!(target, P::ResynthLoopStart | P::ResynthLoopEnd) {
            (s.resynth.looping, s.resynth.loop_start, s.resynth.loop_end) = (true, 0.03, 0.15);
        }
        if target == P::DriveMix {
            s.effects.drive.amount = 30.0;
        }
        if target == P::Level {
            // Drive follows Level's knob, but not one note's own modulation of it.
            s.effects.drive.amount = 0.0;
        }
        // Every route is in use, and those from here on make each source heard.
        s.routes = [Route::new(S::Velocity, RouteTarget::Resonance, 0.01); ROUTES];
        s.free_routes = [FreeRoute::new(S::Velocity, P::Resonance, 0.01); FREE_ROUTES];
        for (route, source) in s.free_routes.iter_mut().zip([
            S::Env2,
            S::Lfo2,
            S::Lfo3,
            S::Macro1,
            S::Macro2,
            S::Macro3,
            S::Macro4,
        ]) {
            *route = FreeRoute::new(source, P::Cutoff, 0.05);
        }
        s.free_routes[tested_slot(target)] = FreeRoute::default();
        edit(s);
    });
    let table = wave(&[&[0.5, 0.2, 0.1, 0.1, 0.1, 0.1], &[0.1, 0.4, 0.3, 0.0, 0.2, 0.1]]);
    rig.engine.set_wave(table.clone());
    rig.engine.set_osc2_wave(table);
    if is_resynths(target) {
        rig.engine.set_recordings([BREATHY.clone()].into());
    }
    rig.cc(0, 1, 127).cc(0, 2, 64).cc(0, 74, 80);
    for key in [48, 55] {
        touch(rig.send(Event::NoteOn(Note::key(key), 0.5)), Note::key(key));
        rig.wait(1800).off(key).wait(400);
    }
    [rig.left, rig.right].concat()
}

fn is_resynths(target: P) -> bool {
    format!("{target:?}").starts_with("Resynth")
}

/// No route can bring in its own amount.
fn tested_slot(target: P) -> usize {
    if target == P::Route24Amount { 16 } else { 17 }
}

fn moved(target: P, travel: f64) -> impl FnOnce(&mut Settings) {
    move |s| match target {
        P::Pitch => s.frequency *= (4.0 * travel).exp2(),
        _ => target
            .assign(s, target.scale().value_at(target.scale().travel_of(target.of(s)) + travel)),
    }
}

#[track_caller]
fn assert_like_the_knob(target: P, modulated: &[f32], travel: f64) {
    let [by_knob, unmoved] =
        [travel, 0.0].map(|travel| play(target, moved(target, travel), |_, _| {}));
    let (change, miss) = (difference(&by_knob, &unmoved), difference(modulated, &by_knob));
    assert!(change > 2e-5, "{target:?} does nothing: {change}");
    assert!(miss <= 0.01 * change, "{target:?} misses by {miss}, of {change}");
}

#[test]
fn a_route_moves_every_parameter_as_its_knob_does() {
    for (index, target) in sparse(9, P::ALL.into_iter().enumerate()) {
        let route = match index % 3 {
            0 => FreeRoute::new(S::Velocity, target, 0.2),
            1 => FreeRoute::new(S::Wheel, target, 0.2).via(S::Velocity),
            _ => FreeRoute::new(S::Breath, target, 0.1 * 127.0 / 64.0).via(S::Expression),
        };
        assert_like_the_knob(
            target,
            &play(target, |s| s.free_routes[tested_slot(target)] = route, |_, _| {}),
            0.1,
        );
    }
}

#[test]
fn a_notes_own_modulation_reaches_every_parameter_that_a_voice_has() {
    for target in sparse(9, P::ALL) {
        let played =
            play(target, |_| {}, |rig, note| rig.engine.modulate(note.into(), target, 0.1));
        if target.scope() == Scope::Global {
            assert_eq!(played, play(target, |_| {}, |_, _| {}), "{target:?}");
        } else {
            assert_like_the_knob(target, &played, 0.1);
        }
    }
}

#[test]
fn every_source_can_be_a_source_and_a_via() {
    let sources = [
        (S::Env1, 1.0),
        (S::Env2, 0.8),
        (S::Lfo, 1.0),
        (S::Velocity, 0.5),
        (S::Key, 0.15),
        (S::Pressure, 90.0 / 127.0),
        (S::Brightness, -0.5),
        (S::Wheel, 1.0),
        (S::Breath, 100.0 / 127.0),
        (S::Expression, 50.0 / 127.0),
        (S::Lfo2, -1.0),
        (S::Lfo3, 1.0),
        (S::Macro1, 0.1),
        (S::Macro2, 0.2),
        (S::Macro3, 0.3),
        (S::Macro4, 0.4),
    ];
    for ((source, value), (via, scale)) in
        sources.into_iter().zip(sources.into_iter().cycle().skip(5))
    {
        let mut rig = Rig::new(|s| {
            (s.osc1_level, s.velocity, s.wheel_vibrato, s.macros, s.env2_sustain, s.env2_decay) =
                (0.5, 0.0, 0.0, [0.1, 0.2, 0.3, 0.4], 0.8, 0.0);
            (s.lfo_shape, s.lfo_rate, s.lfo2.phase) = (LfoShape::Square, 0.1, 0.5);
            [&mut s.lfo2, &mut s.lfo3]
                .into_iter()
                .for_each(|lfo| (lfo.shape, lfo.rate) = (VoiceLfoShape::Square, 0.1));
            s.free_routes[3] = FreeRoute::new(source, P::Osc1Level, 0.4).via(via);
        });
        rig.cc(0, 1, 127)
            .cc(0, 2, 100)
            .cc(0, 11, 50)
            .cc(0, 74, 32)
            .send(Event::Pressure { channel: 0, value: 90 });
        let played = rig.send(Event::NoteOn(Note::key(69), 0.5)).settled();
        assert!(
            (level(&played, 440.0) - (0.5 + 0.4 * value * scale)).abs() < 1e-5,
            "{source:?} via {via:?}"
        );
    }
}

#[test]
fn a_target_that_all_voices_share_follows_the_newest_note() {
    let mut rig = Rig::new(|s| {
        (s.osc1_level, s.velocity) = (0.0, 0.0);
        s.free_routes[0] = FreeRoute::new(S::Velocity, P::Macro1, 1.0);
        s.free_routes[1] = FreeRoute::new(S::Macro1, P::Osc1Level, 1.0);
    });
    assert_near(level(&rig.send(Event::NoteOn(Note::key(69), 0.8)).settled(), 440.0), 0.8, 1e-5);
    assert_near(level(&rig.send(Event::NoteOn(Note::key(81), 0.3)).settled(), 440.0), 0.3, 1e-5);
    assert_near(level(&rig.off(81).wait(1000).settled(), 440.0), 0.8, 1e-5);
    assert_figure("click of a newer note", click(&rig.left[600..], 1.0), -50.0);
}

#[test]
fn a_loop_settles_where_its_equation_says() {
    // Macro 1 = 0.2 + Macro 2 / 2, and Macro 2 = Macro 1 / 2.
    let mut rig = Rig::new(|s| {
        (s.osc1_level, s.macros[0]) = (0.0, 0.2);
        s.free_routes[0] = FreeRoute::new(S::Macro2, P::Macro1, 0.5);
        s.free_routes[1] = FreeRoute::new(S::Macro1, P::Macro2, 0.5);
        s.free_routes[2] = FreeRoute::new(S::Macro1, P::Osc1Level, 1.0);
    });
    assert_near(level(&rig.on(69).wait(9000).settled(), 440.0), 0.2 / 0.75, 1e-5);
}

#[test]
fn loops_sound_alike_in_any_blocks_and_on_any_processor() {
    assert_portable("loops of routes", |rig| {
        rig.set(|s| {
            (s.lfo2.rate, s.lfo3.rate, s.sustain, s.decay, s.tremolo, s.unison) =
                (20.0, 31.0, 0.5, 0.01, 0.3, 3);
            let routes = [
                (S::Lfo2, P::Lfo2Rate, 0.1),
                (S::Lfo3, P::Lfo2Rate, 0.05),
                (S::Lfo2, P::Lfo3Rate, 0.1),
                (S::Env1, P::Sustain, 0.3),
                (S::Lfo3, P::Macro1, 1.0),
                (S::Macro1, P::LfoRate, 0.2),
                (S::Lfo, P::Route13Amount, 0.2),
                (S::Lfo2, P::Spread, -0.5),
                (S::Macro1, P::Detune, 0.5),
                (S::Lfo, P::Tremolo, 0.3),
                (S::Lfo2, P::Route14Amount, 0.1),
            ];
            s.free_routes.iter_mut().zip(routes).for_each(|(route, (source, target, amount))| {
                *route = FreeRoute::new(source, target, amount)
            });
        });
        rig.on(60)
            .wait(1000)
            .on(67)
            .wait(1500)
            .set(|s| s.free_routes[4].target = P::Osc1Level)
            .off(67)
            .wait(2500);
        rig.set(|s| s.free_routes = Default::default()).wait(2500);
    });
}

#[test]
fn no_route_clicks_as_it_comes_or_goes() {
    let mut worst = f64::MIN;
    for target in sparse(9, P::ALL) {
        // These would put the tone's own sound above 5 kHz.
        let amount = match target {
            P::NoiseLevel => continue,
            P::ResynthLevel | P::ResynthPartials | P::ResynthTranspose => -1.0,
            P::Frequency
            | P::Sine2Ratio
            | P::Sine2Offset
            | P::Fm
            | P::Transpose
            | P::Osc2Transpose
            | P::Pitch => 0.1,
            P::Level | P::Osc1Level | P::Cutoff | P::Sustain | P::Spread => -1.0,
            _ => 1.0,
        };
        let mut rig = Rig::new(|s| {
            (s.osc2.level, s.osc2.harmonics, s.filter, s.unison, s.lfo2.rate) =
                (0.3, 2.0, FilterType::Low12, 2, 5.0);
            s.free_routes[1] = FreeRoute::new(S::Lfo2, P::Tune, 0.1);
            s.free_routes[2] = FreeRoute::new(S::Macro1, P::Tune, 0.1);
        });
        if is_resynths(target) {
            rig.set(|s| (s.resynth.start, s.resynth.looping) = (0.7, true))
                .engine
                .set_recordings([SOFT.clone()].into());
        }
        let amount = if matches!(target, P::Osc2Harmonics | P::FilterDrive | P::Drive | P::Vibrato)
        {
            0.2
        } else {
            amount
        };
        rig.on(57)
            .wait(2027)
            .set(|s| s.free_routes[0] = FreeRoute::new(S::Velocity, target, amount))
            .wait(3000);
        rig.set(|s| s.free_routes[0].source = S::Off).wait(3000);
        let click = click(&rig.left[600..], peak(&rig.left));
        assert!(click <= -50.0, "{target:?} clicks at {click:.1} dB");
        worst = worst.max(click);
    }
    assert_figure("click of a route", worst, -50.0);
}
