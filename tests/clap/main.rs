//! The built CLAP plugin, in a real host.

#[path = "../support/host.rs"]
mod host;
#[path = "../support/measure.rs"]
mod measure;

mod contract;
mod notes;
mod realtime;
mod state;
