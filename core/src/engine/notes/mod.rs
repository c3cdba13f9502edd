//! From what a player does to voices: MIDI channels, expression, the keyboard, the pool, the drone.

pub mod cc;
pub mod channels;
pub mod drone;
pub mod expression;
pub mod keyboard;
pub mod open_notes;
pub mod played;
pub mod pool;
pub mod restrike;
pub mod routes;
pub mod zones;
