//! Vector arithmetic: tiles and runs, control signals, and polynomials.

pub(crate) mod heap;
pub mod polynomial;
pub mod scan;
pub mod signal;
pub mod simd;
pub mod transpose;
pub mod wide;
