//! The ways out of the window: to the audio thread, to the host, and to the disk.

pub mod drops;
pub mod files;
pub mod gestures;
pub mod history;
pub mod link;
pub mod presets;
pub mod recordings;
pub mod routes;
pub mod session;
pub mod worker;
