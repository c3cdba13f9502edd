//! Vector arithmetic: tiles and runs, control signals, and polynomials.

pub mod polynomial;
pub mod scan;
pub mod signal;
pub mod simd;
pub mod wide;
