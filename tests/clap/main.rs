//! The built CLAP plugin, in a real host.

#[path = "../support/host.rs"]
mod host;
#[path = "../support/measure.rs"]
mod measure;
#[path = "../support/wavetables.rs"]
mod wavetables;

mod assets;
mod contract;
mod lifetime;
mod misbehaviour;
mod notes;
mod realtime;
mod state;
#[cfg(target_os = "linux")]
mod window;
