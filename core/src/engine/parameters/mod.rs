//! The continuous parameters: their one table, their scales, and collections of them.

mod collections;
pub mod scale;
mod table;

pub(crate) use collections::{ParameterSet, PerParameter};
pub(crate) use table::Smoothing;
pub use table::{Parameter, Scope};
