//! Files to and from plain data. Every error is a sentence for the user that names its cause.

pub mod file;
pub mod midi;
pub mod recording;
