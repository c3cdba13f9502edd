//! Typed values. What is then shown must parse back to itself.
#![no_main]

use sinewright::harness;

libfuzzer_sys::fuzz_target!(|input: (u8, &str)| {
    let (parameter, text) = (usize::from(input.0), input.1);
    if let Some(shown) = harness::typed(parameter, text) {
        assert_eq!(harness::typed(parameter, &shown), Some(shown));
    }
});
