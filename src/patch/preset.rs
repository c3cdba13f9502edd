//! A whole sound as one TOML file, with its values written as they would be typed.

use anyhow::{Context, Result, bail, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use toml::Value;
use toml::de::{DeTable, DeValue, Deserializer, Error};

use super::assets::Assets;
use super::fields::Field;
use super::parameters::list::Id;
use super::parameters::text::nearest;
use super::parameters::values::Values;
use super::setup::Part;
use super::stored::{Analysis, Drawn, FORMAT, Number, Samples, Stored, Text, one_line};
use crate::engine::Settings;
use crate::formats::{pasted, text};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preset {
    pub label: Label,
    pub values: Values,
    pub assets: Assets,
    /// The parts of the player's set-up that the preset names. No other part is saved.
    pub setup: Vec<Part>,
}

/// What a list of presets shows.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct Label {
    pub name: String,
    pub category: String,
    pub about: String,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Document {
    format: Number<u32>,
    #[serde(default)]
    name: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    category: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    about: String,
    #[serde(default)]
    parameters: toml::Table,
    drawn: Option<Drawn>,
    scale: Option<Text>,
    keymap: Option<Text>,
    table: Option<Samples>,
    osc2_drawn: Option<Drawn>,
    osc2_table: Option<Samples>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    recording: Vec<Analysis>,
}

impl Label {
    /// Reads no more of a preset than this.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        read(bytes)
    }
}

impl Preset {
    /// A value out of range is clamped, with a notice.
    pub fn parse(bytes: &[u8], notices: &mut Vec<String>) -> Result<Self> {
        let Document {
            format,
            name,
            category,
            about,
            parameters,
            drawn,
            scale,
            keymap,
            table,
            osc2_drawn,
            osc2_table,
            recording,
        } = read(bytes)?;
        let mut values = Values::default_in(format.0);
        let is_named = |part: &Part| match part {
            Part::Parameter(id) => parameters.contains_key(id.id),
            Part::Tuning => scale.is_some() || keymap.is_some(),
        };
        let setup: Vec<Part> = Part::ALL.into_iter().filter(is_named).collect();
        let mut assets = Stored { drawn, scale, keymap, table, osc2_drawn, osc2_table, recording }
            .into_assets()?;
        for (key, value) in parameters {
            let typed = match value {
                Value::String(typed) => typed,
                Value::Boolean(on) => if on { "on" } else { "off" }.into(),
                other => other.to_string(),
            };
            if let Some(field) = Field::all().find(|field: &Field| field.id() == key) {
                let typed: String =
                    if let Field::MacroName(_) = field { typed } else { pasted::plain(&typed) };
                field.write(&typed, &mut assets).with_context(|| format!("in {key}"))?;
                continue;
            }
            let (id, typed) = (parameter_named(&key)?, pasted::plain(&typed));
            values[id] = id.parse_clamped(&typed)?;
            if let Err(beyond) = id.parse(&typed) {
                notices.push(format!("{beyond}, so it was set to {}.", id.show(values[id])));
            }
        }
        Ok(Self { label: Label { name, category, about }, values, assets, setup })
    }

    pub fn settings(&self) -> Settings {
        self.assets.wiring.wired(self.values.settings())
    }

    /// Each parameter's travel. The values become those that a host, which holds travels, gives back.
    pub fn settle(&mut self) -> [(Id, f32); Id::COUNT] {
        let travels = Id::ALL.map(|id| (id, id.kind.travel(self.values[id])));
        travels.iter().for_each(|&(id, travel)| self.values[id] = id.kind.value(travel));
        travels
    }

    pub fn to_text(&self) -> Result<String> {
        let Label { name, category, about } = self.label.clone();
        let is_saved = |part: Part| self.setup.contains(&part) || !Part::ALL.contains(&part);
        let tuned: &Assets = if is_saved(Part::Tuning) { &self.assets } else { &Assets::default() };
        let Stored { drawn, scale, keymap, table, osc2_drawn, osc2_table, recording } =
            Stored::from(&self.assets.clone().tuned_like(tuned));
        // Plain ASCII survives any editor.
        let parameter =
            |id: Id| (id.id.into(), id.write_exactly(self.values[id]).replace('°', " deg").into());
        let parameters = Id::ALL
            .into_iter()
            .filter(|&id: &Id| is_saved(Part::Parameter(id)))
            .map(parameter)
            .chain(
                Field::to_store(&self.assets).map(|(id, text): (String, String)| (id, text.into())),
            )
            .collect();
        let document = Document {
            format: Number(FORMAT),
            name,
            category,
            about,
            parameters,
            drawn,
            scale,
            keymap,
            table,
            osc2_drawn,
            osc2_table,
            recording,
        };
        Ok(toml::to_string(&document)?)
    }
}

fn parameter_named(key: &str) -> Result<Id> {
    Id::ALL.into_iter().find(|id: &Id| id.id == key).with_context(|| {
        let fields: Vec<String> = Field::all().map(Field::id).collect();
        let known = Id::ALL.iter().map(|id: &Id| id.id).chain(fields.iter().map(String::as_str));
        format!("there is no parameter {}; {}", text::excerpt(key), nearest(key, known))
    })
}

/// A preset's text with another name in it.
pub fn renamed(bytes: &[u8], name: &str) -> Result<String> {
    Label::parse(bytes)?;
    let mut text = text::decode(bytes).to_string();
    if DeTable::parse(&text).is_err() {
        text = pasted::retype(&text);
    }
    let old = DeTable::parse(&text)?.get_ref().get("name").map(toml::Spanned::span);
    match old {
        Some(old) => text.replace_range(old, &Value::from(name).to_string()),
        None => text.insert_str(0, &format!("name = {}\n", Value::from(name))),
    }
    Ok(text)
}

/// Parses the text once, for its format and then for the rest.
fn read<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let text = text::decode(bytes);
    let retyped;
    // Only what is not TOML as it stands is retyped, so that no valid preset is altered.
    let (text, root) = match DeTable::parse(&text) {
        Ok(root) => (&text, Ok(root)),
        Err(_) => {
            retyped = pasted::retype(&text);
            (&retyped, DeTable::parse(&retyped))
        }
    };
    let located = |error: Error| one_line(&error, text);
    let root = root.map_err(located).context("it is damaged, or is not a preset")?;
    check_format(root.get_ref())?;
    T::deserialize(Deserializer::from(root)).map_err(located)
}

/// Comes first, since a newer format may differ in anything else.
fn check_format(root: &DeTable) -> Result<()> {
    let format = match root.get("format").map(toml::Spanned::get_ref) {
        Some(DeValue::Integer(number)) => u32::from_str_radix(number.as_str(), number.radix()).ok(),
        Some(DeValue::String(quoted)) => quoted.trim().parse().ok(),
        _ => None,
    };
    let Some(format @ 1..) = format else {
        bail!("it is not a preset: it does not start with format = {FORMAT}");
    };
    ensure!(
        format <= FORMAT,
        "it is in format {format}, from a newer Sinewright; this one reads up to {FORMAT}"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{LfoCurve, LfoPoint, RouteSource};

    #[test]
    fn any_setting_of_the_knobs_is_saved_exactly() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..300 {
            let mut preset = Preset { setup: Part::ALL.into(), ..Preset::default() };
            Id::ALL.into_iter().for_each(|id| {
                preset.values[id] = id.kind.value(random.f32().powi(random.i32(1..5)))
            });
            for custom in &mut preset.assets.customs {
                custom.drawn = std::array::from_fn(|_| random.f32());
            }
            let targets: Vec<_> = crate::patch::wiring::targets().collect();
            for route in &mut preset.assets.wiring.routes {
                [route.source, route.via] = [(); 2].map(|()| RouteSource::ALL[random.usize(..18)]);
                route.target = targets[random.usize(..targets.len())];
            }
            let points = [(); 32]
                .map(|()| LfoPoint::new(random.f32(), random.f32() - 0.5, random.f32() - 0.5));
            preset.assets.wiring.curves[1] = LfoCurve::new(&points[random.usize(..32)..]).unwrap();
            preset.assets.macro_names[2] = "“Größe” = 'x'".into();
            let mut notices = vec![];
            let loaded = Preset::parse(preset.to_text().unwrap().as_bytes(), &mut notices).unwrap();
            for id in Id::ALL {
                let (saved, loaded) = (preset.values[id], loaded.values[id]);
                assert!(
                    loaded == saved || (loaded / saved - 1.0).abs() < 1e-13,
                    "{saved} {loaded}"
                );
            }
            assert_eq!(loaded.assets, preset.assets);
            assert!(notices.is_empty());
        }
    }
}
