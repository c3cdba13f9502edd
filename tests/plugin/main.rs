//! The built plugin, in a CLAP host and a VST3 host.

#[path = "../support/host.rs"]
mod host;
#[path = "../support/measure.rs"]
mod measure;
#[path = "../support/vst3/mod.rs"]
mod vst3_host;
#[path = "../support/wavetables.rs"]
mod wavetables;

mod apart;
mod assets;
mod contract;
mod effects;
mod guard;
mod lifetime;
mod misbehaviour;
mod mts;
mod notes;
mod presets;
mod realtime;
mod sloppy;
mod state;
mod vst3;
mod vst3_parameters;
#[cfg(windows)]
mod win32;
#[cfg(target_os = "linux")]
mod window;
