//! The parameters: their list, kinds, scales and text.

pub mod kind;
pub mod list;
mod scale;
pub mod setting;
pub mod text;
pub mod unit;
pub mod values;
