//! The parameters: their list, kinds, scales and text.

pub mod kind;
pub mod list;
pub mod page;
mod scale;
pub mod setting;
pub mod text;
pub mod unit;
pub mod values;
