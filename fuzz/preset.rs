//! Presets, and with them the assets in a song. What is read must survive being saved.
#![no_main]

use sinewright::harness;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(saved) = harness::preset(bytes) {
        assert_eq!(harness::preset(saved.as_bytes()), Some(saved));
    }
});
