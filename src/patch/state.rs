//! The state that a host saves with a song: JSON of the parameters, and text fields beside them.
//!
//! A continuous parameter is saved as its travel, and any other as its value.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, Result};
use nice_plug::plugin::{ParamValue, PluginState};

use super::assets::Assets;
use super::live::LiveParams;
use super::parameters::kind::Kind;
use super::parameters::list::Id;
use super::parameters::values::Values;
use super::preset::{Label, Preset};
use super::store::{Contents, Origin, Sound};
use super::stored::{FORMAT, Stored, from_toml};
use crate::dsp::Wave;

type Fields = BTreeMap<String, String>;

/// No state that Sinewright saves comes near this.
pub const MAX_BYTES: u64 = 256 << 20;

mod field {
    pub const FORMAT: &str = "format";
    pub const ASSETS: &str = "assets";
    pub const PRESET: &str = "preset";
    pub const EDITED: &str = "edited";
    pub const WINDOW: &str = "window";
}

pub fn save(params: &LiveParams) -> Result<Vec<u8>> {
    let values = params.values();
    let saved = |id: Id| match id.kind {
        Kind::Continuous(..) => ParamValue::F32(params.travel(id)),
        _ => ParamValue::I32(values[id] as i32),
    };
    let contents = &mut *params.store.lock();
    contents.collect();
    if contents.packed.is_none() {
        contents.packed = Some(toml::to_string(&Stored::from(contents.assets()))?);
    }
    let origin = contents.origin.as_ref();
    let edited = origin.map(|origin| origin.differs(&values, contents.assets()));
    let fields = [
        (field::FORMAT, Some(FORMAT.to_string())),
        (field::ASSETS, contents.packed.clone()),
        (field::PRESET, origin.map(|origin| origin.preset.label.name.clone())),
        (field::EDITED, edited.map(|edited| edited.to_string())),
        (field::WINDOW, contents.window.map(|[width, height]| format!("{width}x{height}"))),
    ];
    let fields = fields.into_iter().filter_map(|(name, value)| Some((name.into(), value?)));
    Ok(serde_json::to_vec(&PluginState {
        version: env!("CARGO_PKG_VERSION").into(),
        params: Id::ALL.map(|id| (id.id.into(), saved(id))).into(),
        fields: fields.collect(),
    })?)
}

/// Whether it was loaded. Damaged state changes nothing, and leaves its cause for the window.
pub fn load(params: &LiveParams, json: &[u8]) -> bool {
    let outcome = restore(params, json);
    if let Err(cause) = &outcome {
        params.store.lock().complaint =
            Some(format!("The sound saved with the song was not loaded: {cause:#}."));
    }
    outcome.is_ok()
}

/// Replaces the whole sound, as a host's own browser asks.
pub fn adopt(params: &LiveParams, mut preset: Preset) {
    let (travels, wave) = (preset.settle(), params.store.wave_for(&preset.assets));
    let mut contents = params.store.lock();
    let travels = travels.map(|(id, travel)| (id, travel.into()));
    replace(params, &mut contents, travels, preset.assets.clone(), wave);
    contents.origin = Some(Origin { preset, edited: false });
}

fn restore(params: &LiveParams, json: &[u8]) -> Result<()> {
    let state: PluginState = serde_json::from_slice(json).ok().context("it is damaged")?;
    let (fields, format) = (&state.fields, format(&state.fields)?);
    let assets = assets(fields)?;
    let wave = params.store.wave_for(&assets);

    let mut contents = params.store.lock();
    // A song that was made before a master could retune it stays in its own tuning.
    let own_tuning = (format < 2).then_some((Id::MtsEsp, 0.0));
    let defaults: Values = Values::default_in(format);
    let saved = Id::ALL.map(|id: Id| (id, travel(id, state.params.get(id.id), defaults[id])));
    replace(params, &mut contents, saved.into_iter().chain(own_tuning), assets.clone(), wave);
    contents.origin = fields.get(field::PRESET).map(|name| {
        let label = Label { name: name.clone(), ..Label::default() };
        let edited = fields.get(field::EDITED).is_some_and(|edited| edited == "true");
        Origin { preset: Preset { label, values: params.values(), assets }, edited }
    });
    let size = fields.get(field::WINDOW).and_then(|size| size.split_once('x'));
    contents.window =
        size.and_then(|(width, height)| Some([width.parse().ok()?, height.parse().ok()?]));
    contents.complaint = (format > FORMAT).then(|| {
        "This song was saved by a newer Sinewright. Whatever that added is not heard, and saving here drops it.".into()
    });
    Ok(())
}

/// An edited sound is kept for the editor to offer, since a host's browser has no way back to it.
fn replace(
    params: &LiveParams,
    contents: &mut Contents,
    travels: impl IntoIterator<Item = (Id, f64)>,
    assets: Assets,
    wave: Arc<Wave>,
) {
    let values = params.values();
    let old = Sound {
        travels: Id::ALL.map(|id| (id, params.travel(id))),
        assets: contents.assets().clone(),
        origin: contents.origin.take(),
    };
    contents.install(assets, wave);
    contents.restored = contents.restored.wrapping_add(1);
    params.set_together(travels);
    let changed = params.values() != values || *contents.assets() != old.assets;
    if changed && Origin::is_edited(old.origin.as_ref(), &values, &old.assets) {
        contents.displaced.get_or_insert(old);
    }
}

fn format(fields: &Fields) -> Result<u32> {
    fields
        .get(field::FORMAT)
        .map_or(Ok(FORMAT), |format| format.parse().context("its format is unreadable"))
}

fn assets(fields: &Fields) -> Result<Assets> {
    from_toml::<Stored>(fields.get(field::ASSETS).map_or("", String::as_str))?.into_assets()
}

/// A value out of range is clamped, and a missing one is the default.
fn travel(id: Id, saved: Option<&ParamValue>, default: f64) -> f64 {
    let number = match saved {
        Some(&ParamValue::F32(value)) if !value.is_nan() => f64::from(value),
        Some(&ParamValue::I32(value)) => f64::from(value),
        _ => return id.kind.travel(default).into(),
    };
    match id.kind {
        Kind::Continuous(..) => number.clamp(0.0, 1.0),
        stepped => stepped.travel(number).into(),
    }
}
