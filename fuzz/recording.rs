//! A stored analysis, from under its checksum, which random bytes in a preset would never pass.
#![no_main]

use sinewright::dsp::Recording;
use sinewright::harness;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(recording) = Recording::from_bytes(bytes, (bytes.len() % 128) as f64) {
        assert!(harness::played(recording).iter().all(|sample| sample.is_finite()));
    }
});
