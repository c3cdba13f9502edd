//! Assets as TOML, which is how both presets and songs hold them.

use std::str::FromStr;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize};

use super::assets::Assets;
use super::custom::{CustomWave, DRAWN_HARMONICS, DRAWN_SINE, Named};
use super::generators;
use super::recordings::{self, Recordings};
use super::root::parse_root;
use crate::dsp::{Recording, RecordingError};
use crate::formats::packed;
use crate::formats::table::{MAX_SAMPLES, Table};
use crate::formats::text::excerpt;
use crate::formats::tuning::Reading;

/// The version of presets and of the state in songs. A release that raises it must still read
/// every earlier one: `tests/fixtures` holds them.
pub const FORMAT: u32 = 3;

/// In bytes. Each number of the longest recording could take four.
const LARGEST_ANALYSIS: usize = 5 << 20;

#[derive(Default, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub struct Stored {
    pub drawn: Option<Drawn>,
    pub scale: Option<Text>,
    pub keymap: Option<Text>,
    pub table: Option<Samples>,
    pub osc2_drawn: Option<Drawn>,
    pub osc2_table: Option<Samples>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub recording: Vec<Analysis>,
}

#[derive(Deserialize, Serialize)]
pub struct Analysis {
    #[serde(default)]
    name: String,
    /// A number, or text as it would be typed.
    root: toml::Value,
    analysis: String,
}

#[derive(Deserialize, Serialize)]
pub struct Drawn {
    harmonics: Vec<Number<f32>>,
}

#[derive(Deserialize, Serialize)]
pub struct Text {
    #[serde(default)]
    name: String,
    /// For a scale, the format whose rules it is read by. Format 1 stored none.
    reading: Option<Number<u32>>,
    text: String,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub struct Samples {
    #[serde(default)]
    name: String,
    frame_size: Option<Number<usize>>,
    /// Without them, the name is that of a table that Sinewright generates.
    samples: Option<String>,
}

/// A number, which may have been typed in quotes as the parameters' values are.
#[derive(Clone, Copy, Serialize)]
#[serde(transparent)]
pub struct Number<T>(pub T);

impl<'de, T: DeserializeOwned + FromStr> Deserialize<'de> for Number<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = toml::Value::deserialize(deserializer)?;
        let quoted = value.as_str().and_then(|text: &str| text.trim().parse().ok());
        let number = quoted.map_or_else(|| value.try_into(), Ok);
        number.map(Self).map_err(|error: toml::de::Error| D::Error::custom(error.message()))
    }
}

impl From<&Assets> for Stored {
    fn from(assets: &Assets) -> Self {
        let text = |file: &Named<Arc<str>>, reading: Option<Number<u32>>| Text {
            reading,
            name: file.name.clone(),
            text: file.content.to_string(),
        };
        let reading = match assets.reading() {
            Reading::Format1 => None,
            Reading::Format2 => Some(Number(2)),
        };
        let [(drawn, table), (osc2_drawn, osc2_table)] =
            assets.customs.each_ref().map(store_custom);
        let scale = assets.scale().map(|file: &Named<Arc<str>>| text(file, reading));
        let keymap = assets.keymap().map(|file: &Named<Arc<str>>| text(file, None));
        let recording = assets.recordings.to_vec().into_iter().map(Analysis::from).collect();
        Self { drawn, scale, keymap, table, osc2_drawn, osc2_table, recording }
    }
}

fn store_custom(custom: &CustomWave) -> (Option<Drawn>, Option<Samples>) {
    let drawn = (custom.drawn != DRAWN_SINE).then(|| Drawn {
        harmonics: custom.heard_harmonics().iter().copied().map(Number).collect(),
    });
    let table = custom.table.as_ref().map(|Named { name, content }| Samples {
        name: name.clone(),
        frame_size: Some(Number(content.frame_size())),
        samples: Some(packed::pack(content.samples())),
    });
    (drawn, table)
}

fn restore_custom(drawn: Option<Drawn>, table: Option<Samples>) -> Result<CustomWave> {
    let mut custom = CustomWave::default();
    if let Some(Drawn { harmonics }) = drawn {
        let harmonics: Vec<f32> = harmonics.iter().map(|bar: &Number<f32>| bar.0).collect();
        ensure!(
            harmonics.len() <= DRAWN_HARMONICS
                && harmonics.iter().all(|bar| (0.0..=1.0).contains(bar)),
            "its harmonics are not up to {DRAWN_HARMONICS} numbers from 0 to 1"
        );
        custom.drawn = std::array::from_fn(|index| harmonics.get(index).copied().unwrap_or(0.0));
    }
    custom.table = table.map(Samples::into_table).transpose().context("in its table")?;
    Ok(custom)
}

impl Stored {
    /// The fields are stored beside the parameters, and are at their defaults here.
    pub fn into_assets(self) -> Result<Assets> {
        let mut assets = Assets::default();
        assets.customs = [
            restore_custom(self.drawn, self.table)?,
            restore_custom(self.osc2_drawn, self.osc2_table).context("in Osc 2")?,
        ];
        recordings::check_count(self.recording.len())?;
        let recordings = self.recording.into_iter().map(Analysis::into_recording);
        assets.recordings = Recordings::new(recordings.collect::<Result<_>>()?)?;
        let named = |Text { name, text, .. }: Text| Named { name, content: text.into() };
        let reading = match self.scale {
            Some(Text { reading: None | Some(Number(..=1)), .. }) => Reading::Format1,
            _ => Reading::Format2,
        };
        assets
            .retune_as(reading, self.scale.map(named), self.keymap.map(named))
            .context("in its tuning")?;
        Ok(assets)
    }
}

impl Samples {
    fn into_table(self) -> Result<Named<Table>> {
        let content = match (self.samples, self.frame_size) {
            (Some(samples), Some(Number(size))) => {
                Table::new(packed::unpack(&samples, MAX_SAMPLES)?.into(), size)?
            }
            (None, None) => generators::table(&self.name)?,
            _ => bail!("it needs both frame-size and samples"),
        };
        Ok(Named { name: self.name, content })
    }
}

impl From<Named<Recording>> for Analysis {
    fn from(Named { name, content }: Named<Recording>) -> Self {
        Self { name, root: content.root().into(), analysis: packed::pack_bytes(content.bytes()) }
    }
}

impl Analysis {
    fn into_recording(self) -> Result<Named<Recording>> {
        let read = || -> Result<Recording> {
            let root: f64 =
                parse_root(&self.root.as_str().map_or(self.root.to_string(), String::from))?;
            let bytes = packed::unpack_bytes(&self.analysis, LARGEST_ANALYSIS)
                .ok_or(RecordingError::Damaged)?;
            Ok(Recording::from_bytes(&bytes, root)?)
        };
        let content: Recording =
            read().with_context(|| format!("in its recording {}", excerpt(&self.name)))?;
        Ok(Named { name: self.name, content })
    }
}

/// Reads TOML, with errors of one line.
pub fn from_toml<T: DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error: toml::de::Error| one_line(&error, text))
}

/// An error in this text, as its line's number and its cause.
pub fn one_line(error: &toml::de::Error, text: &str) -> anyhow::Error {
    let before = text.bytes().take(error.span().unwrap_or_default().start);
    let cause: String = error.message().chars().take(160).collect();
    anyhow!("line {}: {}", 1 + before.filter(|&byte: &u8| byte == b'\n').count(), cause.trim())
}
