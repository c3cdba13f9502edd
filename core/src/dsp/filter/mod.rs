//! A cascade of two-pole state-variable filters, integrated by the trapezoid rule: the analogue
//! prototype under the bilinear transform, and stable however fast it is swept.
//!
//! Each sample maps the state by `x' = A·x + b·input`, which is one long chain. To break it, a
//! vector's lanes lie across eight segments of the run:
//!
//! 1. Each segment is run from silence, and its maps are composed.
//! 2. A prefix scan of those gives the state in which each segment really starts.
//! 3. Each segment is run again from there.

pub mod cascade;
pub mod section;
mod segments;
