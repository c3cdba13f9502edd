//! The effects' tails, as a host meets them.

use crate::host::*;
use crate::measure::*;

/// A note has built up in the delay, which is hardly heard.
fn ringing() -> Host {
    let mut host =
        Host::new(&[("Delay Mix", "5"), ("Delay Time", "50 ms"), ("Delay Feedback", "99")]);
    host.on(0, 57).off(40_000, 57).play(48_000);
    host
}

#[test]
fn a_tail_outlasts_its_note_and_a_new_sound_fades_it_out_without_a_blast() {
    let mut wet = Host::new(&[("Delay Mix", "100"), ("Reverb Mix", "50")]);
    wet.play(1);
    let mut host = ringing();
    let before = host.play(4800);
    assert!(peak(&before) > 0.05 && host.load(&wet.save()));
    let after = host.play(48_000);
    assert_figure("rise of a tail under a new sound", db(peak(&after) / peak(&before)), 0.1);
    assert_eq!(peak(&after[600..]), 0.0);
    assert_figure(
        "click of a new sound",
        click(&[&before[..], &after].concat(), peak(&before)),
        -50.0,
    );
}

#[test]
fn all_sound_off_and_activating_again_clear_the_tail() {
    assert_eq!(peak(&ringing().send(0, Message::Midi([0xb0, 120, 0])).play(9000)[480..]), 0.0);
    let mut host = ringing();
    host.deactivate();
    assert_eq!(peak(&host.activate(48_000.0).play(9000)), 0.0);
}

#[test]
fn the_longest_delay_is_whole_at_192_khz() {
    let mut host =
        Host::new(&[("Delay Mix", "100"), ("Delay Time", "4"), ("Attack", "0"), ("Phase", "90")]);
    host.play(1);
    host.deactivate();
    let played = host.activate(192_000.0).on(0, 69).play(770_000);
    assert_eq!(played.iter().position(|&sample| sample != 0.0), Some(768_000));
}
