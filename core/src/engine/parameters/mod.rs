//! The continuous parameters: their one table, their scales, and collections of them.

mod collections;
mod routing;
pub mod scale;
mod table;

pub(crate) use collections::{ParameterSet, PerNoteParameter, PerParameter};
pub use routing::Routing;
pub use table::Scope;
pub(crate) use table::Smoothing;

pub(crate) use super::api::parameter::Parameter;
