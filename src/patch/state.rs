//! The state that a host saves with a song.

use std::collections::BTreeMap;

use nice_plug::plugin::{ParamValue, PluginState};

use super::parameter::{Id, Kind};

const FORMAT_FIELD: &str = "format";
const FORMAT: u32 = 1;

/// What is saved beside the parameters.
pub fn fields() -> BTreeMap<String, String> {
    BTreeMap::from([(FORMAT_FIELD.into(), FORMAT.to_string())])
}

/// Makes state safe for the framework, which would load values out of range as they are, and leave
/// a missing parameter as the last song had it.
pub fn mend(state: &mut PluginState) {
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
