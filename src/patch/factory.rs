//! The factory presets, in the order in which they are browsed.

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        [$(include_str!(concat!("../../presets/", $name, ".toml"))),*]
    };
}

#[rustfmt::skip]
pub const PRESETS: [&str; 90] = embed![
    "init", "sub-bass", "reese-bass", "rubber-bass", "fm-bass", "acid-bass", "ladder-bass",
    "finger-bass", "upright-bass", "wobble-bass", "boom-bass", "hollow-bass", "notch-growl",
    "folded-lead", "lead", "soft-flute", "wide-saw", "brass-lead", "square-solo", "reed-lead",
    "air-whistle", "theremin", "fifths-lead", "tearing-lead", "bowed-lead", "chip-pulse", "organ",
    "tine-piano", "fm-piano", "reed-piano", "stretched-piano", "funk-clav", "harpsichord",
    "jazz-organ", "pipe-organ", "poly-brass", "pluck", "nylon-guitar", "steel-string",
    "concert-harp", "koto", "pizzicato", "dance-pluck", "kalimba", "drone-lute", "bell", "marimba",
    "vibraphone", "glockenspiel", "church-bell", "fm-chime", "music-box", "singing-bowl",
    "ring-gong", "glass-pad", "morphing-pad", "pwm-pad", "resonant-sweep", "warm-pad",
    "string-machine", "choir-pad", "phase-pad", "ice-pad", "fm-bloom", "pulsing-pad", "vapour-pad",
    "kick", "snare", "closed-hat", "ride-cymbal", "tom", "cowbell", "hand-clap", "riser",
    "laser-zap", "wind", "computer-talk", "mpe-saws", "mpe-glass", "mpe-string", "mpe-reed",
    "1-khz-reference", "a440-fork", "pink-noise", "white-noise", "smpte-imd", "ccif-imd",
    "cc-wobble", "cv-ramp", "synced-lfo",
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Engine, Event, Layout, Mode, Note};
    use crate::patch::Preset;

    #[test]
    fn each_has_room_for_16_notes_with_every_controller_moving() {
        let mut engine = Engine::new(48_000.0, Layout::Stereo);
        for text in PRESETS {
            let preset = Preset::parse(text.as_bytes(), &mut vec![]).unwrap();
            let mut settings = preset.settings();
            (settings.mode, settings.voices) = (Mode::Poly, 16);
            engine.reset();
            preset.assets.load_into(&mut engine);
            engine.set(&settings);
            (0..16).for_each(|n| engine.handle(Event::NoteOn(Note::key(36 + 3 * n), 1.0)));
            engine.render(&mut [&mut [0.0; 16]], |_, _| {});
            for controller in [1, 2, 11, 74] {
                engine.handle(Event::Control { channel: 0, controller, value: 100 });
            }
            engine.handle(Event::Bend { channel: 0, value: 0 });
            engine.handle(Event::Pressure { channel: 0, value: 100 });
            assert!(!engine.is_at_its_bound(), "{}", preset.label.name);
        }
    }
}
