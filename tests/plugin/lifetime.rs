//! Many instances, and long hours.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::assets::with_table;
use crate::host::*;
use crate::measure::*;
use crate::wavetables::{frames, two_frames};

#[test]
fn a_hundred_instances_each_play_their_own_key() {
    let mut hosts: Vec<Host> =
        (0..100).map(|_| Host::new(&[("Level", "0"), ("Attack", "0")])).collect();
    (21..).zip(&mut hosts).for_each(|(key, host)| _ = host.on(0, key));
    (0..10).for_each(|_| hosts.iter_mut().for_each(|host| _ = host.play(100)));
    for (key, host) in (21..).zip(&hosts) {
        assert_near(error(&host.left, |n| sine(key_hz(key) * n as f64 / 48_000.0)), 0.0, 1e-6);
    }
}

#[test]
fn an_instance_takes_under_12_mib() {
    assert!(Host::footprint() < 12 << 20, "{} bytes", Host::footprint());
}

fn create_automate_destroy(entry: &PluginEntry, state: &[u8]) {
    let mut host = Host::inactive(entry);
    let width = host.id("Width");
    assert!(host.load(state));
    host.activate(48_000.0).on(0, 60);
    (0..20u8)
        .for_each(|step| _ = host.send(step.into(), Message::Set(width, f64::from(step) / 20.0)));
    assert!(peak(&host.play(300)) > 0.1);
}

#[test]
fn a_thousand_instances_come_and_go_beside_a_live_one_on_a_busy_processor() {
    let (state, mut live) = (
        framed(&with_table(&two_frames(64), 64).to_string()),
        Host::new(&[("Level", "0"), ("Attack", "0")]),
    );
    let (width, busy) = (live.id("Width"), AtomicBool::new(true));
    live.on(0, 69);
    std::thread::scope(|scope| {
        for round in 0..1000 {
            if round == 500 {
                for _ in 0..2 * std::thread::available_parallelism().unwrap().get() {
                    // Each gives up in the end, in case the test has failed.
                    scope.spawn(|| {
                        (0..1u64 << 35).take_while(|_| busy.load(Ordering::Relaxed)).count()
                    });
                }
            }
            create_automate_destroy(&BUILT, &state);
            live.send(3, Message::Set(width, f64::from(round % 2))).play(64);
        }
        busy.store(false, Ordering::Relaxed);
    });
    assert_near(error(&live.left, |n| sine(440.0 * n as f64 / 48_000.0)), 0.0, 1e-6);
}

#[test]
fn neither_instances_nor_tables_leak() {
    let states = [1.0, 2.0]
        .map(|k| framed(&with_table(&frames(4, 2048, |_, x| (k * x).sin()), 2048).to_string()));
    let mut live = Host::inactive(&LINKED);
    live.activate(48_000.0).on(0, 60);
    let mut churn = |rounds: usize| {
        allocation_counter::measure(|| {
            for state in states.iter().cycle().take(rounds) {
                create_automate_destroy(&LINKED, state);
                assert!(live.load(state));
                live.deck().process(2000);
                live.instance.call_on_main_thread_callback();
            }
        })
    };
    churn(4);
    // A table here is over 1 MiB, and an instance too.
    assert_eq!(churn(20).bytes_current, 0);
}

/// With A4 held for one block of 8,000 samples.
fn holding(entry: &PluginEntry) -> Host {
    let mut host = Host::inactive(entry);
    host.activate(48_000.0).set(0, "Level", "0").set(0, "Attack", "0").on(0, 69);
    // Room for the events of `play_until`.
    (0..8).for_each(|_| _ = host.off(0, 1));
    host.play(8000);
    host.deck().song = Some(Song { playing: true, beats: 0.0, tempo: 133.0, metre: (7, 8) });
    host
}

/// Other notes come and go beside the held one, until the last second.
fn play_until(hours: usize, host: &mut Host) {
    let (deck, blocks) = (host.deck(), hours * 3600 * 48_000 / 8000);
    for block in 1..blocks {
        if block < blocks - 6 {
            deck.push(10, Message::On(note(0, 70 + (block % 30) as i16, block as i32), 0.5));
            deck.push(500, Message::Off(note(-1, -1, block as i32)));
        }
        deck.process(8000);
    }
}

#[test]
#[ignore = "is long"]
fn an_hour_of_notes_allocates_nothing() {
    let mut host = holding(&LINKED);
    assert_eq!(allocation_counter::measure(|| play_until(1, &mut host)).count_total, 0);
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "takes minutes without the release bundle, and needs the process to itself"]
fn after_24_hours_pitch_level_and_memory_are_unchanged() {
    let data_kib = || -> i64 {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let mut words = status.split_whitespace().skip_while(|&word| word != "VmData:");
        words.nth(1).unwrap().parse().unwrap()
    };
    let (mut host, before) = (holding(&BUILT), data_kib());
    play_until(24, &mut host);
    // One byte for each note would be 506 KiB.
    assert!(data_kib() - before < 64, "{before} KiB became {}", data_kib());
    // A whole number of cycles has passed.
    let played = host.play(65_536);
    assert_figure(
        "error after 24 hours",
        db(error(&played, |n| sine(440.0 * n as f64 / 48_000.0))),
        -120.0,
    );
    assert_figure(
        "THD+N after 24 hours",
        Analyser::new(65_536, 48_000.0).thd_n(&played, 440.0),
        -140.0,
    );
}
