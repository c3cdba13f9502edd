//! The way in to the parsers for `fuzz/`, `benches/` and `tests/`. It is not a supported API.

use std::sync::Arc;

use crate::dsp::{Recording, Wave};
use crate::engine::{Engine, Event, Layout, Note, Settings};
use crate::formats::table::Table;
use crate::formats::tuning::{Reading, tune};
use crate::formats::{audio, midi, text};
use crate::patch::{Id, Preset};

/// A WAV, `.wt` or `.vitaltable` file, ready to play.
pub fn table(bytes: &[u8]) -> Option<Arc<Wave>> {
    Some(Arc::new(Wave::new(Table::parse(bytes, None, &mut Vec::new()).ok()?.spectra())))
}

/// The start of an audio file of any kind, analysed.
pub fn analysed(bytes: &[u8]) -> Option<Recording> {
    let audio::Audio { samples, sample_rate, .. } =
        audio::parse(bytes, 0.02, &mut Vec::new()).ok()?;
    Recording::analyse(&samples, sample_rate).ok()
}

/// A recording as a high note and a low one play it, with all that Resynth can do to it.
pub fn played(recording: Recording) -> [f32; 2048] {
    let (mut engine, mut settings) = (Engine::new(48_000.0, Layout::Mono), Settings::default());
    (settings.resynth.speed, settings.resynth.formants, settings.resynth.looping) =
        (4.0, 0.5, true);
    (settings.osc1_level, settings.stretch, settings.damping) = (0.0, 0.1, 3.0);
    engine.set(&settings);
    engine.set_recordings([recording].into());
    [5, 100].into_iter().for_each(|key: u8| engine.handle(Event::NoteOn(Note::key(key), 1.0)));
    let mut samples: [f32; 2048] = [0.0; 2048];
    engine.render(&mut [&mut samples], |_, _| {});
    samples
}

/// Whether a scale of any kind and a key map make a tuning, as they are read now and in format 1.
/// An empty one is left out.
pub fn tuning(scale: &[u8], keymap: &[u8]) -> [bool; 2] {
    let [scale, keymap] =
        [scale, keymap].map(|bytes: &[u8]| (!bytes.is_empty()).then(|| text::decode(bytes)));
    [Reading::Format2, Reading::Format1].map(|reading: Reading| {
        tune(scale.as_deref(), reading, keymap.as_deref(), &mut Vec::new()).is_ok()
    })
}

/// A preset, as it would be saved again.
pub fn preset(bytes: &[u8]) -> Option<String> {
    Preset::parse(bytes, &mut Vec::new()).ok()?.to_text().ok()
}

/// How many cues a MIDI file comes to, its length in seconds, and whether it mixes its channels.
pub fn song(bytes: &[u8]) -> Option<(usize, f64, bool)> {
    let midi::Song { cues, last_release, mixes_channels } = midi::parse(bytes, false).ok()?;
    Some((cues.len(), last_release, mixes_channels))
}

/// What a parameter shows after text is typed into it.
pub fn typed(parameter: usize, text: &str) -> Option<String> {
    let id = Id::ALL[parameter % Id::COUNT];
    Some(id.show(id.parse_clamped(text).ok()?))
}

/// A preset's name, its settings and Osc 1's Custom wave.
pub fn sound(text: &str) -> Option<(String, Settings, Arc<Wave>)> {
    let preset: Preset = Preset::parse(text.as_bytes(), &mut Vec::new()).ok()?;
    Some((preset.label.name.clone(), preset.settings(), preset.assets.customs[0].build()))
}
