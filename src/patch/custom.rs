//! What one oscillator plays as its Custom waveform: drawn harmonics, or a table.

use std::f32::consts::TAU;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};

use crate::dsp::{Spectrum, Wave};
use crate::formats::file;
use crate::formats::table::Table;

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
pub struct CustomWave {
    /// Amplitudes from 0 to 1. They are kept, unheard, while there is a table.
    pub drawn: [f32; DRAWN_HARMONICS],
    pub table: Option<Named<Table>>,
}

impl Default for CustomWave {
    fn default() -> Self {
        Self { drawn: DRAWN_SINE, table: None }
    }
}

impl CustomWave {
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

    pub fn sounds_like(&self, other: &Self) -> bool {
        self.table == other.table && (self.table.is_some() || self.drawn == other.drawn)
    }

    /// Builds the wave, which takes a while for a large table.
    pub fn build(&self) -> Arc<Wave> {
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
