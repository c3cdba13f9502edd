//! Calls from a CLAP host that the framework would not survive, or would lose.

use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui};
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};

use crate::apart::*;
use crate::host::*;
use crate::measure::*;

const BARE: [(&str, &str); 3] = [("Level", "0"), ("Attack", "0"), ("Release", "0")];

#[test]
fn notes_without_samples_take_effect_at_the_next_sample() {
    let empty_block: fn(&mut Host) = |host| _ = host.deck().process(0);
    let between_runs: fn(&mut Host) = |host| {
        host.deck().processor.ensure_processing_stopped();
        host.flush();
    };
    for deliver in [empty_block, Host::flush, between_runs] {
        let mut host = Host::new(&BARE);
        host.play(100);
        host.deck().push(0, Message::On(note(0, 69, 5), 1.0));
        deliver(&mut host);
        assert_near(error(&host.play(500), |n| sine(440.0 * n as f64 / 48_000.0)), 0.0, 1e-6);
        host.deck().push(0, Message::Off(note(0, 69, 5)));
        deliver(&mut host);
        assert_eq!(peak(&host.play(500)), 0.0);
    }
}

#[test]
fn events_at_or_past_the_end_or_out_of_order_are_clamped_and_none_is_lost() {
    for late in [64, 65, 100_000, u32::MAX as usize] {
        let mut host = Host::new(&BARE);
        host.play(1);
        let (octave, quiet) = (host.setting("Frequency", "880"), host.setting("Level", "-20"));
        let deck = host.deck();
        deck.channels.iter_mut().for_each(|channel| channel.fill(7.0));
        deck.push(late, octave);
        deck.push(late, Message::On(note(0, 69, -1), 1.0));
        deck.push(3, quiet);
        deck.process(64);
        assert!(
            deck.channels[0][64..].iter().all(|&sample| sample == 7.0),
            "it wrote past the end"
        );
        assert_eq!(peak(&deck.channels[0][..64]), 0.0);
        let expected = |n: usize| 0.1 * sine(880.0 * (n + 1) as f64 / 48_000.0);
        assert_near(error(&host.play(500), expected), 0.0, 1e-6);
    }
}

#[test]
fn a_host_without_windows_is_refused_one_only_when_it_asks_and_is_played_to() {
    let mut host = Host::serving(&BUILT, Easygoing { has_gui: false, ..Easygoing::default() });
    if !is_apart() {
        // The display is never reached.
        return run_apart(&[("DISPLAY", ":no-such-display")]);
    }
    let api_type = GuiApiType::default_for_current_platform().unwrap();
    let (gui, embedded) =
        (host.extension::<PluginGui>(), GuiConfiguration { api_type, is_floating: false });
    assert!(gui.is_api_supported(&host.instance.plugin_handle(), embedded));
    assert!(gui.create(&host.instance.plugin_handle(), embedded).is_err());
    assert_near(db(level(&host.activate(48_000.0).on(0, 69).settled(), 440.0)), -12.0, 1e-4);
}

#[test]
fn there_is_no_parameter_past_the_last() {
    let mut host = Host::new(&[]);
    let (params, plugin) = (host.extension::<PluginParams>(), host.instance.plugin_handle());
    for index in [params.count(&plugin), params.count(&plugin) + 1, u32::MAX] {
        assert!(params.get_info(&plugin, index, &mut ParamInfoBuffer::new()).is_none());
    }
}

#[test]
fn a_value_is_kept_while_modulation_holds_it_at_the_end_of_its_range() {
    let mut host = Host::new(&[]);
    let (id, all) = (host.id("Level"), note(-1, -1, -1));
    host.on(0, 69).send(0, Message::Modulate(id, all, 1.0)).set(10, "Level", "-20");
    assert_near(level(&host.settled(), 440.0), 1.0, 1e-6);
    assert_eq!(host.shown("Level"), "-20 dB");
    assert_near(level(&host.send(0, Message::Modulate(id, all, 0.0)).settled(), 440.0), 0.1, 1e-6);
}

#[test]
fn a_song_that_jumps_in_mid_block_is_followed_from_that_sample() {
    let mut host = Host::new(&[BARE[0], BARE[1], ("Mode", "drone"), ("Sync", "1/4")]);
    let song = Song { playing: true, beats: 0.0, tempo: 120.0, metre: (4, 4) };
    (host.deck().song, host.block) = (Some(song), 4000);
    let played = host.send(1000, Message::Song(Song { beats: 8.25, ..song })).play(4000);
    assert_near(error(&played[1500..], |n| sine(0.25 + (n + 500) as f64 / 24_000.0)), 0.0, 1e-6);
}

#[test]
fn a_note_off_for_a_key_that_does_not_exist_ends_nothing() {
    let mut host = Host::new(&BARE);
    host.on(0, 69).send(5, Message::Off(note(0, 300, -1))).send(5, Message::Off(note(17, 69, -1)));
    assert_near(level(&host.settled(), 440.0), 1.0, 1e-6);
}

#[test]
fn a_note_that_is_out_of_order_among_dense_automation_is_played() {
    let mut host = Host::new(&[BARE[0], BARE[1], ("Unison", "7"), ("Detune", "0")]);
    host.on(0, 40).on(0, 41).on(0, 42).on(0, 43).play(256);
    let width = host.id("Width");
    let deck = host.deck();
    (0..20).for_each(|at| deck.push(at, Message::Set(width, at as f64 / 20.0)));
    deck.push(0, Message::On(note(0, 93, -1), 1.0));
    deck.process(256);
    assert!(level(&host.settled(), 1760.0) > 0.1);
}

#[test]
fn a_pause_ends_notes_and_bends_but_keeps_zones_and_registered_parameters() {
    let mut host = Host::new(&BARE);
    let set_up = [[0xbf, 101, 0], [0xbf, 100, 6], [0xbf, 6, 7], [0xbf, 100, 2], [0xbf, 6, 67]];
    set_up.into_iter().for_each(|bytes| _ = host.send(0, Message::Midi(bytes)));
    host.send(0, Message::Midi([0xef, 0, 0])).on(0, 60).play(100);
    host.deck().processor.ensure_processing_stopped();
    assert_eq!(peak(&host.play(100)), 0.0);
    host.send(0, Message::Midi([0xee, 0, 0x30])).send(0, Message::Midi([0x9e, 66, 127]));
    assert_near(cents(&host.settled(), 220.0), 0.0, 0.005);
}

#[test]
fn notes_that_a_pause_ends_are_reported_whether_they_sound_or_wait_for_the_voice() {
    for mode in ["poly", "mono"] {
        let mut host = Host::new(&[("Mode", mode)]);
        let notes = [note(0, 60, 1), note(0, 64, 2), note(3, 67, -7)];
        notes.into_iter().for_each(|note| _ = host.send(0, Message::On(note, 1.0)));
        host.play(100);
        host.deck().processor.ensure_processing_stopped();
        host.play(100);
        host.ended.sort_by_key(|(_, note)| note.raw_key());
        assert_eq!(host.ended, notes.map(|note| (100, note)), "{mode}");
    }
}

#[test]
fn a_notes_own_modulation_takes_the_place_of_the_global_one() {
    let octave = 1.0 / (20_000.0f64 / 0.01).log2();
    for global_first in [true, false] {
        let mut host = Host::new(&[]);
        let (frequency, loudness) = (host.id("Frequency"), host.id("Level"));
        let (all, first) = (note(-1, -1, -1), note(-1, -1, 1));
        host.send(0, Message::On(note(0, 69, 1), 1.0)).send(0, Message::On(note(0, 60, 2), 1.0));
        let (global, own) = if global_first { (10, 500) } else { (500, 10) };
        for (id, amount) in [(frequency, octave), (loudness, 6.0 / 97.0)] {
            host.send(global, Message::Modulate(id, all, amount));
            host.send(own, Message::Modulate(id, first, amount));
        }
        let played = host.settled();
        [880.0, key_hz(72)]
            .into_iter()
            .for_each(|hz| assert_near(db(level(&played, hz)), -6.0, 1e-3));

        // The global modulation now holds Level at its top, and the first note stays as it was.
        host.send(0, Message::Modulate(loudness, all, 0.5));
        let played = host.send(0, Message::Modulate(frequency, all, -octave)).settled();
        assert_near(db(level(&played, 880.0)), -6.0, 1e-3);
        assert_near(db(level(&played, key_hz(48))), 0.0, 1e-3);
    }
}

#[test]
fn parameters_are_in_groups_and_lists_say_that_they_are_lists() {
    let mut host = Host::new(&[]);
    let names: Vec<String> = host.parameters().into_iter().map(|(name, ..)| name).collect();
    let (params, plugin) = (host.extension::<PluginParams>(), host.instance.plugin_handle());
    for (name, group, is_list) in
        [("Waveform", "Oscillator", true), ("Cutoff", "Filter", false), ("Voices", "Voice", false)]
    {
        let (index, mut buffer) =
            (names.iter().position(|it| it == name).unwrap(), ParamInfoBuffer::new());
        let info = params.get_info(&plugin, index as u32, &mut buffer).unwrap();
        assert_eq!(
            (info.module, info.flags.contains(ParamInfoFlags::IS_ENUM)),
            (group.as_bytes(), is_list)
        );
    }
}
