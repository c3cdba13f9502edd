//! What only a VST3 view is asked: keys that the host offers, and calls that make no sense.
#![allow(unsafe_code, reason = "the test calls the view as a host does")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "each pointer is null or valid")]

use std::ptr::{null, null_mut, without_provenance_mut};

use vst3::Steinberg::KeyModifier_::kCommandKey;
use vst3::Steinberg::VirtualKeyCodes_::{KEY_BACK, KEY_F5, KEY_NUMPAD2, KEY_RETURN, KEY_SPACE};
use vst3::Steinberg::*;

use super::formats::Vst;
use super::*;

#[test]
#[ignore = "needs a display"]
fn keys_that_the_host_offers_are_taken_only_while_a_text_field_is_open() {
    let mut track = Track::<Vst>::drone();
    track.open(0);
    let view = track.plugin.view.clone().unwrap();
    let takes = |letter: char, key: VirtualKeyCodes, held: KeyModifier| unsafe {
        view.onKeyDown(letter as u16, key as i16, held as i16) == kResultTrue
    };
    let takes_release = || unsafe { view.onKeyUp(32, KEY_SPACE as i16, 0) == kResultTrue };
    assert!(!takes(' ', KEY_SPACE, 0) && !takes('2', 0, 0) && !takes_release());
    start_typing(&mut track);
    assert!(takes_release() && !takes('\0', KEY_F5, 0));
    assert!(takes('7', 0, 0) && takes('a', 0, kCommandKey));
    for (letter, key) in [
        ('\0', KEY_NUMPAD2),
        ('9', 0),
        ('\0', KEY_BACK),
        ('\0', KEY_SPACE),
        ('k', 0),
        ('\r', KEY_RETURN),
    ] {
        assert!(takes(letter, key, 0));
    }
    track.hears(2000.0, 1.0);
    track.until("the field to close", |_| !takes_release());
    assert!(!takes(' ', KEY_SPACE, 0));
    assert_eq!(track.keys(), []);
}

/// A panic that the view catches is still a fault, and leaves its message on the standard error.
#[test]
#[ignore = "needs a display"]
fn no_argument_or_order_of_calls_makes_it_panic() {
    if !is_apart() {
        let name = std::thread::current().name().unwrap().to_owned();
        let mut again = Command::new(std::env::current_exe().unwrap());
        let output = again
            .args([&name, "--exact", "--ignored"])
            .env("SINEWRIGHT_APART", "1")
            .output()
            .unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        return assert!(output.status.success() && !errors.contains("panicked"), "{output:?}");
    }
    let (mut track, mut random) = (Track::<Vst>::drone(), fastrand::Rng::with_seed(21));
    track.open(0);
    let view = track.plugin.view.clone().unwrap();
    let scaled = view.cast::<IPlugViewContentScaleSupport>().unwrap();
    let edges = [i32::MIN, i32::MIN + 9, -1, 0, 1, 700, 1500, 70_000, i32::MAX - 9, i32::MAX];
    let kinds = [null(), c"".as_ptr(), c"HWND".as_ptr(), c"X11EmbedWindowID".as_ptr()];
    let parents = [0, 0x1fff_fff0, usize::MAX, track.frame as usize];
    let scales = [f32::NAN, f32::INFINITY, -1.0, 0.0, 1e-30, 0.25, 1.0, 1e30];
    for _ in 0..1500 {
        let [left, top] = [(); 2].map(|()| random.choice(edges).unwrap());
        let [right, bottom] = [left, top].map(|from| match random.bool() {
            true => from.saturating_add(random.i32(0..900)),
            false => random.choice(edges).unwrap(),
        });
        let mut rect = ViewRect { left, top, right, bottom };
        let rect = if random.u8(..8) == 0 { null_mut() } else { &raw mut rect };
        let parent = without_provenance_mut(random.choice(parents).unwrap());
        unsafe {
            match random.u8(..40) {
                0 => view.removed(),
                1 => view.setFrame(null_mut()),
                2..10 => view.attached(parent, random.choice(kinds).unwrap()),
                10..15 => view.onSize(rect),
                15..25 => view.checkSizeConstraint(rect),
                25..28 => view.getSize(rect),
                28..32 => scaled.setContentScaleFactor(random.choice(scales).unwrap()),
                32..36 => view.onKeyDown(random.u16(..), random.i16(..), random.i16(..)),
                36..38 => view.onKeyUp(random.u16(..), random.i16(-1..80), random.i16(..)),
                _ => view.onWheel(f32::NAN) | view.onFocus(random.u8(..)),
            };
        }
        track.plugin.idle();
    }
    unsafe { scaled.setContentScaleFactor(1.0) };
    track.close();
    track.open(0);
    track.hears(440.0, 1.0);
}
