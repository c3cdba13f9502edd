//! Following an MTS-ESP master, through a stand-in for its library.
#![allow(unsafe_code, reason = "the test plays the master")]

use std::process::Command;

use crate::apart::*;
use crate::host::*;
use crate::measure::*;

const VARIABLE: &str = "SINEWRIGHT_MTS_LIBRARY";

#[test]
fn held_notes_follow_a_master_and_filtered_keys_are_silent() {
    if !is_apart() {
        let folder = tempfile::tempdir().unwrap();
        let library = folder.path().join(libloading::library_filename("stand_in"));
        let build = "--edition 2024 --crate-type cdylib tests/support/mts_library.rs -o".split(' ');
        assert!(Command::new("rustc").args(build).arg(&library).status().unwrap().success());
        return run_apart(&[(VARIABLE, library.to_str().unwrap())]);
    }
    // SAFETY: it is the stand-in, whose function this is.
    let tune: extern "C" fn(f64) -> i32 = unsafe {
        let library = libloading::Library::new(std::env::var_os(VARIABLE).unwrap()).unwrap();
        *Box::leak(Box::new(library)).get(b"stand_in_tune").unwrap()
    };
    let in_tune = |host: &mut Host, hz: f64| assert_near(cents(&host.settled(), hz), 0.0, 0.005);

    let mut host = Host::inactive(&LINKED);
    in_tune(host.activate(48_000.0).on(0, 73), key_hz(73));
    assert_eq!(tune(300.0), 1);
    assert_eq!(allocation_counter::measure(|| _ = host.deck().process(64)).count_total, 0);
    in_tune(&mut host, 864.0);
    tune(-300.0);
    in_tune(&mut host, 216.0);
    in_tune(host.set(0, "MTS-ESP", "off"), key_hz(73));
    assert_eq!(peak(&host.set(0, "MTS-ESP", "on").off(0, 73).on(0, 61).settled()), 0.0);
    in_tune(host.on(0, 69), 432.0);
    tune(0.0);
    in_tune(&mut host, 440.0);

    // Each note goes by its own channel's filter and tuning.
    tune(100.0);
    let mut other = Host::new(&[]);
    for (channel, key, hz) in [
        (0, 62, Some(432.0 * key_hz(62) / 440.0)),
        (5, 62, None),
        (7, 62, Some(500.0)),
        (7, 69, None),
    ] {
        other
            .send(0, Message::Off(note(-1, -1, -1)))
            .send(0, Message::On(note(channel, key, -1), 1.0));
        match hz {
            Some(hz) => in_tune(&mut other, hz),
            None => assert_eq!(peak(&other.settled()), 0.0),
        }
    }
    drop(other);

    // A song of format 1 keeps its own tuning.
    tune(100.0);
    assert!(host.load(&framed(r#"{"params":{},"fields":{"format":"1"}}"#)));
    in_tune(&mut host, 440.0);
    drop(host);
    assert_eq!(tune(0.0), 0);

    let out = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    for (switch, hz) in [("on", 432.0), ("off", 440.0)] {
        let mut render = Command::new(env!("CARGO_BIN_EXE_sinewright"));
        render.arg("render").arg(&out).args([
            "--note",
            "69",
            "--channels",
            "1",
            "--mts-esp",
            switch,
        ]);
        let said =
            String::from_utf8(render.env("STAND_IN_STEP", "100").output().unwrap().stderr).unwrap();
        let played: Vec<f32> = hound::WavReader::open(&out).unwrap().samples().flatten().collect();
        assert_near(cents(&played[1000..20_000], hz), 0.0, 0.005);
        assert_eq!(said.contains("Equal steps"), switch == "on");
    }
}
