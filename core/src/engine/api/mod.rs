//! The types that a program hands to the engine, and gets back from it.

pub mod event;
pub mod route;
pub mod settings;
pub mod tuning;
