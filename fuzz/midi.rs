//! Standard MIDI Files.
#![no_main]

use sinewright::harness;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    harness::song(bytes);
});
