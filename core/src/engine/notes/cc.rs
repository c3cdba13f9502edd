//! The numbers of the MIDI controllers that are heard.
#![allow(missing_docs, reason = "these are the names that MIDI gives them")]

pub const MOD_WHEEL: u8 = 1;
pub const BREATH: u8 = 2;
pub const DATA_COARSE: u8 = 6;
pub const VOLUME: u8 = 7;
pub const PAN: u8 = 10;
pub const EXPRESSION: u8 = 11;
pub const DATA_FINE: u8 = 38;
pub const SUSTAIN: u8 = 64;
pub const SOSTENUTO: u8 = 66;
pub const SLIDE: u8 = 74;
pub const NRPN_FINE: u8 = 98;
pub const NRPN_COARSE: u8 = 99;
pub const RPN_FINE: u8 = 100;
pub const RPN_COARSE: u8 = 101;
pub const ALL_SOUND_OFF: u8 = 120;
pub const RESET_CONTROLLERS: u8 = 121;
/// The mode messages that follow it all imply it.
pub const ALL_NOTES_OFF: u8 = 123;
