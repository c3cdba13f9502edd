//! The state that a host saves with a song: JSON of the parameters, and text fields beside them.
//!
//! A continuous parameter is saved as its travel, and any other as its value.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use nice_plug::plugin::{ParamValue, PluginState};

use super::assets::{Assets, Waves};
use super::fields::Field;
use super::live::LiveParams;
use super::origin::Origin;
use super::parameters::kind::Kind;
use super::parameters::list::Id;
use super::parameters::values::Values;
use super::preset::{Label, Preset};
use super::setup::{Choice, Part};
use super::store::{Contents, Sound};
use super::stored::{FORMAT, Stored, from_toml};

type Fields = BTreeMap<String, String>;

/// No state that Sinewright saves comes near this.
pub const MAX_BYTES: u64 = 256 << 20;

mod field {
    pub const FORMAT: &str = "format";
    pub const ASSETS: &str = "assets";
    pub const PRESET: &str = "preset";
    pub const EDITED: &str = "edited";
    pub const WINDOW: &str = "window";
    /// With a part's id after it: the player's own choice, which the loaded preset has put by.
    pub const OWN: &str = "own-";
    /// Marks state that is a preset and not a song. It lists the parts of the set-up that are named.
    pub const NAMED_SETUP: &str = "named-setup";
}

pub fn save(params: &LiveParams) -> Result<Vec<u8>> {
    Ok(serde_json::to_vec(&gather(params)?)?)
}

/// State for a host's preset file. Loading it leaves the player's set-up alone, as browsing does.
pub fn of_preset(preset: Preset) -> Result<Vec<u8>> {
    let named: Vec<&str> = preset.setup.iter().map(|part: &Part| part.id()).collect();
    let params = LiveParams::default();
    adopt(&params, preset);
    let mut state: PluginState = gather(&params)?;
    state.fields.retain(|name: &String, _| !name.starts_with(field::OWN));
    state.fields.insert(field::NAMED_SETUP.into(), named.join(" "));
    Ok(serde_json::to_vec(&state)?)
}

fn gather(params: &LiveParams) -> Result<PluginState> {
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
    let mut fields: Fields =
        fields.into_iter().filter_map(|(name, value)| Some((name.into(), value?))).collect();
    fields.extend(Field::to_store(contents.assets()));
    for choice in origin.iter().flat_map(|it: &&Origin| it.still_put_by(&values, contents.assets()))
    {
        let text: String = match &choice {
            Choice::Parameter(_, value) => value.to_string(),
            Choice::Tuning(assets) => toml::to_string(&Stored::from(&**assets))?,
        };
        fields.insert(format!("{}{}", field::OWN, choice.part().id()), text);
    }
    Ok(PluginState {
        version: env!("CARGO_PKG_VERSION").into(),
        params: Id::ALL.map(|id| (id.id.into(), saved(id))).into(),
        fields,
    })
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

/// Replaces the sound but for the player's set-up, as a host's own browser asks.
pub fn adopt(params: &LiveParams, preset: Preset) {
    let waves: Waves = params.store.waves_for(&preset.assets);
    let mut contents = params.store.lock();
    let mut origin =
        Origin::follow(preset, &params.values(), contents.assets(), contents.origin.as_ref());
    let travels = origin.preset.settle().map(|(id, travel)| (id, travel.into()));
    replace(params, &mut contents, travels, origin.preset.assets.clone(), waves);
    contents.origin = Some(origin);
}

fn restore(params: &LiveParams, json: &[u8]) -> Result<()> {
    let state: PluginState = serde_json::from_slice(json).ok().context("it is damaged")?;
    let (fields, format) = (&state.fields, format(&state.fields)?);
    let assets = assets(fields, format)?;
    // A song that was made before a master could retune it stays in its own tuning.
    let own_tuning = (format < 2).then_some((Id::MtsEsp, 0.0));
    let defaults: Values = Values::default_in(format);
    let saved = Id::ALL.map(|id: Id| (id, travel(id, state.params.get(id.id), defaults[id])));
    let label: Option<Label> = fields
        .get(field::PRESET)
        .map(|name: &String| Label { name: name.clone(), ..Label::default() });
    if let Some(named) = fields.get(field::NAMED_SETUP) {
        let is_named = |part: &Part| named.split(' ').any(|id: &str| id == part.id());
        let setup: Vec<Part> = Part::ALL.into_iter().filter(is_named).collect();
        let mut values: Values = defaults;
        saved.into_iter().for_each(|(id, travel)| values[id] = id.kind.value(travel as f32));
        adopt(params, Preset { label: label.unwrap_or_default(), values, assets, setup });
        return Ok(());
    }
    let put_by: Vec<Choice> = put_by(fields)?;
    let waves: Waves = params.store.waves_for(&assets);

    let mut contents = params.store.lock();
    replace(params, &mut contents, saved.into_iter().chain(own_tuning), assets.clone(), waves);
    contents.origin = label.map(|label: Label| {
        let edited = fields.get(field::EDITED).is_some_and(|edited| edited == "true");
        let setup: Vec<Part> = put_by.iter().map(Choice::part).collect();
        Origin { preset: Preset { label, values: params.values(), assets, setup }, edited, put_by }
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
    waves: Waves,
) {
    let values = params.values();
    let old = Sound {
        travels: Id::ALL.map(|id| (id, params.travel(id))),
        assets: contents.assets().clone(),
        origin: contents.origin.take(),
    };
    contents.install(assets, waves);
    contents.restored = contents.restored.wrapping_add(1);
    contents.announce_load();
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

/// A newer format may name sources and targets that this one lacks. Such a route stays off.
fn assets(fields: &Fields, format: u32) -> Result<Assets> {
    let stored: Stored = from_toml(fields.get(field::ASSETS).map_or("", String::as_str))?;
    let (mut assets, mut unknown_routes) = (stored.into_assets()?, Vec::<usize>::new());
    for field in Field::all() {
        let Some(text) = fields.get(&field.id()) else { continue };
        match (field.write(text, &mut assets), field) {
            (Err(error), _) if format <= FORMAT => {
                return Err(error.context(format!("in {}", field.id())));
            }
            (Err(_), Field::RouteTarget(index) | Field::RouteVia(index)) => {
                unknown_routes.push(index)
            }
            _ => {}
        }
    }
    unknown_routes
        .into_iter()
        .for_each(|index: usize| assets.wiring.routes[index] = Default::default());
    Ok(assets)
}

fn put_by(fields: &Fields) -> Result<Vec<Choice>> {
    let read = |part: Part, text: &str| match part {
        Part::Parameter(id) => {
            let value: Option<f64> = text.parse().ok().filter(|value: &f64| value.is_finite());
            let value: f64 = value.with_context(|| format!("its own {} is unreadable", id.name))?;
            Ok(Choice::Parameter(id, id.kind.value(id.kind.travel(value))))
        }
        Part::Tuning => Ok(Choice::Tuning(Box::new(from_toml::<Stored>(text)?.into_assets()?))),
    };
    let stored =
        |part: Part| Some(read(part, fields.get(&format!("{}{}", field::OWN, part.id()))?));
    Part::ALL.into_iter().filter_map(stored).collect()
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
