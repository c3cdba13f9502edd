//! The built VST3's parameters: ramps, descriptions, and what a host is told after loading state.
#![allow(unsafe_code, reason = "VST3 is a C++ interface")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "each is a call as VST3 specifies it")]

use crate::measure::*;
use crate::vst3_host::*;

const BARE: [(&str, &str); 3] = [("Level", "0"), ("Attack", "0"), ("Release", "0")];

/// Plays a second and a half of a lane, with a point on these samples of each block, from its end.
fn lane(
    values: &[(&str, &str)],
    name: &str,
    block: usize,
    points: &[usize],
    travel: impl Fn(f64) -> f64,
) -> Vec<f32> {
    let (plugin, mut audio) = Vst3::new(values);
    let (id, mut played) = (plugin.id(name), vec![]);
    audio.on(0, 69, -1);
    while played.len() < 72_000 {
        for at in points.iter().filter_map(|back| (block - 1).checked_sub(*back)) {
            audio.set(at as i32, id, travel((played.len() + at + 1) as f64 / 48_000.0));
        }
        played.extend(audio.play(block));
    }
    played
}

/// The times at which a wave rises through 0, in seconds.
fn rises(samples: &[f32]) -> Vec<f64> {
    let pairs = samples.windows(2).enumerate().filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
    let angle = |sample: f32| f64::from(sample).asin();
    pairs
        .map(|(n, pair)| (n as f64 + angle(pair[0]) / (angle(pair[0]) - angle(pair[1]))) / 48_000.0)
        .collect()
}

#[test]
fn a_glide_of_an_octave_a_second_is_a_straight_line_at_every_block_size() {
    let travel = |seconds: f64| ((440.0f64 / 0.01).log2() + seconds) / (20_000.0f64 / 0.01).log2();
    let mut worst: f64 = 0.0;
    for block in [1, 32, 100, 256, 1000, 2048, 4096, 8192] {
        for points in [&[0][..], &[block - 1, 0], &[block / 2, block / 3, 0]] {
            for cycle in rises(&lane(&BARE, "Frequency", block, points, travel)).windows(2) {
                let ideal = 440.0 * ((cycle[0] + cycle[1]) / 2.0).exp2();
                let miss = 1200.0 * (ideal * (cycle[1] - cycle[0])).log2().abs();
                assert!(
                    miss < 0.5,
                    "blocks of {block}, {points:?}: {miss} cents at {} s",
                    cycle[0]
                );
                worst = worst.max(miss);
            }
        }
    }
    assert_figure("cents from a straight glide", worst, 0.5);
}

#[test]
fn a_fade_is_a_straight_line_in_decibels_in_long_blocks() {
    let played = lane(&BARE, "Level", 8192, &[0], |seconds| 1.0 - 24.0 * seconds / 97.0);
    for (index, part) in played.chunks_exact(1200).enumerate().skip(4) {
        let seconds = (index as f64 + 0.5) / 40.0;
        assert_near(db(rms(part) * 2f64.sqrt()), -24.0 * seconds, 0.55);
    }
}

#[test]
fn jumps_and_steep_lines_do_not_click_even_when_a_gentle_line_follows_at_once() {
    for (name, from, to) in [("Pan", 0.5, 1.0), ("Level", 1.0, 0.3), ("Tremolo", 0.0, 1.0)] {
        for steep in [0, 1, 2, 20] {
            let (plugin, mut audio) = Vst3::new(&[BARE[0], ("Frequency", "220")]);
            let id = plugin.id(name);
            let mut played = audio.on(0, 69, -1).play(7000);
            audio.set(50, id, from).set(50 + steep, id, to);
            (1..20).for_each(|step| {
                _ = audio.set(50 + steep + 3 * step, id, to - 1e-5 * f64::from(step))
            });
            played.extend(audio.play(9000));
            assert!(click(&played[2000..], 1.0) < -50.0, "{name} over {steep} samples");
            assert_near(unsafe { plugin.controller.getParamNormalized(id) }, to - 19e-5, 1e-7);
        }
    }
}

#[test]
fn a_value_given_to_the_controller_is_heard_unless_it_echoes_automation() {
    let (plugin, mut audio) = Vst3::new(&BARE);
    audio.on(0, 69, -1).play(100);
    plugin.set("Frequency", "880");
    assert_near(cents(&audio.settled(), 880.0), 0.0, 0.005);

    audio.set(0, plugin.id("Frequency"), plugin.travel("Frequency", "220")).play(256);
    plugin.set("Frequency", "880");
    assert_near(cents(&audio.settled(), 220.0), 0.0, 0.005);
    plugin.set("Frequency", "660");
    assert_near(cents(&audio.settled(), 660.0), 0.0, 0.005);
}

fn descriptions(plugin: &Vst3) -> Vec<ParameterInfo> {
    let describe = |index| unsafe {
        let mut info = std::mem::zeroed();
        assert_eq!(plugin.controller.getParameterInfo(index, &mut info), kResultOk);
        info
    };
    (0..unsafe { plugin.controller.getParameterCount() }).map(describe).collect()
}

#[test]
fn hidden_controllers_answer_their_defaults_and_those_change_no_sound() {
    let sound = [("MPE", "on"), ("Waveform", "saw"), ("Harmonics", "20"), ("Channel Mix", "on")];
    let [(plugin, mut audio), (_other, mut untouched)] = [(); 2].map(|()| Vst3::new(&sound));
    let is_hidden =
        |info: &ParameterInfo| info.flags & ParameterInfo_::ParameterFlags_::kIsHidden != 0;
    let hidden: Vec<ParameterInfo> = descriptions(&plugin).into_iter().filter(is_hidden).collect();
    assert_eq!((hidden.len(), hidden[0].id), (16 * 130, 0x7fff_f7e0));
    for info in hidden {
        assert!(text(&info.title).starts_with("MIDI CC "));
        assert_eq!(
            unsafe { plugin.controller.getParamNormalized(info.id) },
            info.defaultNormalizedValue
        );
        audio.set(0, info.id, info.defaultNormalizedValue);
    }
    assert_eq!(audio.on(9, 60, -1).settled(), untouched.on(9, 60, -1).settled());
}

#[test]
fn parameters_are_in_groups_and_lists_say_that_they_are_lists() {
    let plugin = Vst3::inactive(&Module::load());
    let (units, all) = (plugin.controller.cast::<IUnitInfo>().unwrap(), descriptions(&plugin));
    for (name, group, is_list) in
        [("Waveform", "Oscillator", true), ("Cutoff", "Filter", false), ("Voices", "Voice", false)]
    {
        let info = all.iter().find(|info| text(&info.title) == name).unwrap();
        let unit = (0..unsafe { units.getUnitCount() }).find_map(|index| unsafe {
            let mut unit = std::mem::zeroed();
            units.getUnitInfo(index, &mut unit);
            (unit.id == info.unitId).then(|| text(&unit.name))
        });
        let listed = info.flags & ParameterInfo_::ParameterFlags_::kIsList != 0;
        assert_eq!((unit.unwrap().as_str(), listed), (group, is_list));
    }
}

#[test]
fn each_note_expression_is_heard_and_changes_nothing_at_its_default_for_any_note_id() {
    let play = |expression: Option<(u32, f64)>, note_id| {
        let (_plugin, mut audio) = Vst3::new(&[("Waveform", "saw")]);
        audio.on(0, 60, note_id);
        expression.into_iter().for_each(|(kind, value)| _ = audio.express(0, note_id, kind, value));
        audio.play(2000)
    };
    let plugin = Vst3::inactive(&Module::load());
    let expressions = plugin.controller.cast::<INoteExpressionController>().unwrap();
    assert_eq!(unsafe { expressions.getNoteExpressionCount(0, 0) }, 4);
    for (index, note_id) in (0..4).flat_map(|index| [(index, 3), (index, -2000)]) {
        let mut info = unsafe { std::mem::zeroed() };
        unsafe { expressions.getNoteExpressionInfo(0, 0, index, &mut info) };
        let plain = play(None, note_id);
        assert_eq!(play(Some((info.typeId, info.valueDesc.defaultValue)), note_id), plain);
        let moved =
            [0.0, 1.0].map(|value| difference(&play(Some((info.typeId, value)), note_id), &plain));
        assert!(moved[0].max(moved[1]) > 0.05, "{} of note {note_id}", text(&info.title));
    }
}

#[test]
fn a_host_is_told_to_read_the_parameters_again_once_state_is_loaded() {
    let (state, plugin) = (Vst3::new(&[("Width", "10")]).0.save(), Vst3::inactive(&Module::load()));
    assert!(!plugin.load(b"{") && plugin.load(&state));
    assert_eq!(*plugin.handler.1.lock().unwrap(), [RestartFlags_::kParamValuesChanged]);
}
