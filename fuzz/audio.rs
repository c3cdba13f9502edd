//! Audio files of every kind that Resynth reads, and their analysis. What is played must be finite.
#![no_main]

use sinewright::harness;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(recording) = harness::analysed(bytes) {
        assert!(harness::played(recording).iter().all(|sample| sample.is_finite()));
    }
});
