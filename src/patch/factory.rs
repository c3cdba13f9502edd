//! The factory presets, in the order in which they are browsed.

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        [$(include_str!(concat!("../../presets/", $name, ".toml"))),*]
    };
}

pub const PRESETS: [&str; 24] = embed![
    "init",
    "sub-bass",
    "reese-bass",
    "rubber-bass",
    "organ",
    "tine-piano",
    "bell",
    "pluck",
    "chip-pulse",
    "wide-saw",
    "lead",
    "folded-lead",
    "soft-flute",
    "pwm-pad",
    "morphing-pad",
    "glass-pad",
    "resonant-sweep",
    "1-khz-reference",
    "a440-fork",
    "pink-noise",
    "white-noise",
    "synced-lfo",
    "cv-ramp",
    "cc-wobble"
];
