//! The oscillator, which chooses kernels and tables for a timbre, and fades between them.

pub mod controls;
pub mod hard_sync;
pub mod layers;
pub mod modulated;
pub mod periodic;
pub mod plain;
pub mod state;
pub mod steady_fm;
pub mod synthesiser;
pub mod take;
pub mod timbre;
