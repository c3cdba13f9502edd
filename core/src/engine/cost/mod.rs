//! The bound on work: an `estimate` of what each note costs, and the one rule that keeps to it.

pub mod bound;
pub mod estimate;
mod excursion;
