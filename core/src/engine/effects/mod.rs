//! The effects, which the sum of all voices passes through.

pub mod chain;
mod chorus;
mod delay;
mod drive;
mod equaliser;
mod limiter;
mod makeup;
mod moving_filter;
mod read_head;
mod reverb;
pub mod slot;
mod tail;
