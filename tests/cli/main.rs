//! The built command, run as a user runs it.

#[path = "../support/measure.rs"]
mod measure;
mod shell;

mod errors;
mod midi;
mod tones;
