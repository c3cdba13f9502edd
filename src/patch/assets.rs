//! What a sound has besides its parameters: the Custom wave and the tuning.

use std::f32::consts::TAU;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};

use crate::dsp::{Spectrum, Wave};
use crate::engine::Tuning;
use crate::formats::table::Table;
use crate::formats::tuning::{self, Reading};
use crate::formats::{file, text};

pub const DRAWN_HARMONICS: usize = 64;

/// The drawn harmonics of a new sound: the fundamental alone.
pub const DRAWN_SINE: [f32; DRAWN_HARMONICS] = {
    let mut bars = [0.0; DRAWN_HARMONICS];
    bars[0] = 1.0;
    bars
};

/// What was read from a file, with that file's name.
#[derive(Clone, Debug, PartialEq)]
pub struct Named<T> {
    pub name: String,
    pub content: T,
}

/// Cheap to clone. A method that fails leaves it as it was.
#[derive(Clone, Debug, PartialEq)]
pub struct Assets {
    /// Amplitudes from 0 to 1. They are kept, unheard, while there is a table.
    pub drawn: [f32; DRAWN_HARMONICS],
    pub table: Option<Named<Table>>,
    /// The text of the tuning files, which is what is saved, and what they come to.
    scale: Option<Named<Arc<str>>>,
    keymap: Option<Named<Arc<str>>>,
    reading: Reading,
    tuning: Tuning,
}

impl Default for Assets {
    fn default() -> Self {
        Self {
            drawn: DRAWN_SINE,
            table: None,
            scale: None,
            keymap: None,
            reading: Reading::default(),
            tuning: Tuning::default(),
        }
    }
}

impl Assets {
    pub fn load_table(
        &mut self,
        path: &Path,
        frame_size: Option<usize>,
        notices: &mut Vec<String>,
    ) -> Result<()> {
        let content = file::parse(path, |bytes| Table::parse(bytes, frame_size, notices))?;
        self.table = Some(Named { name: file::name(path), content });
        Ok(())
    }

    pub fn set_frame_size(&mut self, frame_size: usize, notices: &mut Vec<String>) -> Result<()> {
        let table = self.table.as_mut().context("a frame size needs a table")?;
        table.content = table.content.with_frame_size(frame_size, notices)?;
        Ok(())
    }

    /// A `.tun` file gives each key its pitch, and so takes the place of the key map too.
    pub fn load_scale(&mut self, path: &Path) -> Result<()> {
        file::parse(path, |bytes: &[u8]| {
            let scale = named_text(path, bytes);
            let keymap = tuning::takes_keymap(&scale.content).then(|| self.keymap.clone());
            self.retune_as(Reading::default(), Some(scale), keymap.flatten())
        })
    }

    pub fn load_keymap(&mut self, path: &Path) -> Result<()> {
        file::parse(path, |bytes| self.retune(self.scale.clone(), Some(named_text(path, bytes))))
    }

    /// A scale that stays is read as it was before.
    pub fn retune(
        &mut self,
        scale: Option<Named<Arc<str>>>,
        keymap: Option<Named<Arc<str>>>,
    ) -> Result<()> {
        let reading = if scale == self.scale { self.reading } else { Reading::default() };
        self.retune_as(reading, scale, keymap)
    }

    pub(super) fn retune_as(
        &mut self,
        reading: Reading,
        scale: Option<Named<Arc<str>>>,
        keymap: Option<Named<Arc<str>>>,
    ) -> Result<()> {
        self.tuning = tuning::tune(content(&scale), reading, content(&keymap), &mut Vec::new())?;
        (self.reading, self.scale, self.keymap) = (reading, scale, keymap);
        Ok(())
    }

    /// The same wave, with the other's scale and key map.
    pub fn tuned_like(self, other: &Self) -> Self {
        Self { drawn: self.drawn, table: self.table, ..other.clone() }
    }

    /// Whatever the scale says that is not heard.
    pub fn tuning_notices(&self) -> Vec<String> {
        let mut notices = Vec::new();
        // It was read once already, so it cannot fail.
        let _ =
            tuning::tune(content(&self.scale), self.reading, content(&self.keymap), &mut notices);
        notices
    }

    pub(super) fn reading(&self) -> Reading {
        self.reading
    }

    pub fn scale(&self) -> Option<&Named<Arc<str>>> {
        self.scale.as_ref()
    }

    pub fn keymap(&self) -> Option<&Named<Arc<str>>> {
        self.keymap.as_ref()
    }

    pub fn tuning(&self) -> &Tuning {
        &self.tuning
    }

    pub fn has_same_wave(&self, other: &Self) -> bool {
        self.table == other.table && (self.table.is_some() || self.drawn == other.drawn)
    }

    /// Builds the Custom wave, which takes a while for a large table.
    pub fn wave(&self) -> Arc<Wave> {
        match &self.table {
            Some(table) => Arc::new(Wave::new(table.content.spectra())),
            None if self.drawn == DRAWN_SINE => Wave::sine(),
            None => Arc::new(Wave::new(vec![self.drawn_spectrum()])),
        }
    }

    /// The harmonics up to the last that is drawn.
    pub fn heard_harmonics(&self) -> &[f32] {
        &self.drawn[..self.drawn.iter().rposition(|&bar| bar > 0.0).map_or(1, |last| last + 1)]
    }

    /// Turned down, if need be, to peak at 1 as the built-in shapes do.
    fn drawn_spectrum(&self) -> Spectrum {
        // A sum of sines is odd, so half a cycle holds its peak.
        const STEPS: u16 = 1024;
        let bars = self.heard_harmonics();
        let at = |step: u16| {
            let angle = TAU * f32::from(step) / f32::from(2 * STEPS);
            (1u8..).zip(bars).map(|(k, bar)| bar * (f32::from(k) * angle).sin()).sum::<f32>().abs()
        };
        let peak = (0..STEPS).map(at).fold(1.0, f32::max);
        Spectrum::from_sines(bars.iter().map(|bar| bar / peak))
    }
}

fn content(file: &Option<Named<Arc<str>>>) -> Option<&str> {
    Some(&file.as_ref()?.content)
}

fn named_text(path: &Path, bytes: &[u8]) -> Named<Arc<str>> {
    Named { name: file::name(path), content: text::decode(bytes).into() }
}
