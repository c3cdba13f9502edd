//! From pitch to phase: a rate, the accumulator that sums it, and its value at each sample.

pub mod accumulator;
pub mod banks;
pub mod carriers;
pub mod pitch;
pub mod tiles;
