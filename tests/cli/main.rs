//! The built command, run as a user runs it.

#[path = "../support/measure.rs"]
mod measure;
mod shell;
#[path = "../support/wavetables.rs"]
mod wavetables;

mod errors;
mod factory;
mod faults;
mod midi;
mod mutations;
mod outputs;
mod pasted;
mod playing;
mod presets;
mod recordings;
mod repeats;
mod samples;
mod scale_formats;
mod songs;
mod tables;
mod tones;
mod tunings;
mod vital;
mod whole_voice;
