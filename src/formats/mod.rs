//! Files to and from plain data. Every error is a sentence for the user that names its cause.

pub mod audio;
mod bytes;
mod channels;
pub mod file;
pub mod folder;
pub mod midi;
pub mod packed;
pub mod pasted;
pub mod recorder;
mod riff;
pub mod table;
pub mod text;
pub mod tuning;
pub mod vstpreset;
