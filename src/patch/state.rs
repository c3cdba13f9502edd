//! The state that a host saves with a song: the framework's parameters, and text fields beside them.
//!
//! The framework loads in three steps: [`mend`], which has no instance; the parameters; [`restore`].

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use nice_plug::plugin::{ParamValue, PluginState};

use super::assets::Assets;
use super::parameter::{Id, Kind};
use super::preset::{Label, Preset};
use super::store::{Origin, Store};
use super::stored::{FORMAT, Stored, from_toml};
use super::values::Values;

type Fields = BTreeMap<String, String>;

mod field {
    pub const FORMAT: &str = "format";
    pub const ASSETS: &str = "assets";
    pub const PRESET: &str = "preset";
    pub const EDITED: &str = "edited";
    pub const WINDOW: &str = "window";
    /// Never saved: it takes the place of damaged state, and holds the cause.
    pub const REFUSED: &str = "refused";
}

/// What is saved beside the parameters.
pub fn fields(store: &Store, values: &Values) -> Fields {
    let contents = &mut *store.lock();
    contents.collect();
    if contents.packed.is_none() {
        contents.packed = toml::to_string(&Stored::from(contents.assets())).ok();
    }
    let origin = contents.origin.as_ref();
    let fields = [
        (field::FORMAT, Some(FORMAT.to_string())),
        (field::ASSETS, contents.packed.clone()),
        (field::PRESET, origin.map(|origin| origin.preset.label.name.clone())),
        (field::EDITED, origin.map(|origin| origin.differs(values, contents.assets()).to_string())),
        (field::WINDOW, contents.window.map(|[width, height]| format!("{width}x{height}"))),
    ];
    fields.into_iter().filter_map(|(name, value)| Some((name.into(), value?))).collect()
}

/// Empties state that is damaged, so that none of it is loaded, and makes the rest safe.
pub fn mend(state: &mut PluginState) {
    match format(&state.fields).and_then(|_| assets(&state.fields)) {
        Ok(_) => mend_parameters(state),
        Err(error) => {
            state.params.clear();
            state.fields = Fields::from([(field::REFUSED.into(), format!("{error:#}"))]);
        }
    }
}

/// Takes in the fields, once the parameters have been set to `values`.
pub fn restore(store: &Store, fields: &Fields, values: Values) {
    if let Some(cause) = fields.get(field::REFUSED) {
        store.lock().complaint =
            Some(format!("The sound saved with the song was not loaded: {cause}."));
        return;
    }
    let Ok(assets) = assets(fields) else { return };
    store.install(assets.clone());
    let mut contents = store.lock();
    contents.origin = fields.get(field::PRESET).map(|name| Origin {
        preset: Preset { label: Label { name: name.clone(), ..Label::default() }, values, assets },
        edited: fields.get(field::EDITED).is_some_and(|edited| edited == "true"),
    });
    let size = fields.get(field::WINDOW).and_then(|size| size.split_once('x'));
    contents.window =
        size.and_then(|(width, height)| Some([width.parse().ok()?, height.parse().ok()?]));
    contents.complaint = format(fields).is_ok_and(|format| format > FORMAT).then(|| {
        "This song was saved by a newer Sinewright. Whatever that added is not heard, and saving here drops it.".into()
    });
}

fn format(fields: &Fields) -> Result<u32> {
    fields
        .get(field::FORMAT)
        .map_or(Ok(FORMAT), |format| format.parse().context("its format is unreadable"))
}

fn assets(fields: &Fields) -> Result<Assets> {
    from_toml::<Stored>(fields.get(field::ASSETS).map_or("", String::as_str))?.into_assets()
}

/// The framework would load values out of range as they are, and leave a missing parameter as the
/// last song had it.
fn mend_parameters(state: &mut PluginState) {
    let mended = |id: Id| {
        let saved = match state.params.get(id.id) {
            Some(&ParamValue::F32(value)) if !value.is_nan() => Some(f64::from(value)),
            Some(&ParamValue::I32(value)) => Some(f64::from(value)),
            _ => None,
        };
        let (least, most) = id.kind.range();
        let value = match id.kind {
            Kind::Continuous(..) => ParamValue::F32(
                saved.map_or(id.kind.travel(id.default), |travel| travel.clamp(0.0, 1.0) as f32),
            ),
            _ => ParamValue::I32(saved.unwrap_or(id.default).clamp(least, most).round() as i32),
        };
        (id.id.to_owned(), value)
    };
    state.params = Id::ALL.map(mended).into();
}
