//! The modulation that hosts have no parameters for, and the ids by which it is stored.

use anyhow::{Result, bail};

use super::parameters::list::Id;
use super::parameters::setting::SOURCE_NAMES;
use super::parameters::text::{bare, nearest};
use crate::engine::{FREE_ROUTES, FreeRoute, LfoCurve, Parameter, RouteSource, Settings};
use crate::formats::text::excerpt;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Wiring {
    /// Routes 7 to 24. Their amounts are parameters, and are 0 here.
    pub routes: [FreeRoute; FREE_ROUTES],
    /// The Drawn shapes of LFO 2 and LFO 3.
    pub curves: [LfoCurve; 2],
}

impl Wiring {
    /// The settings, with their routes' sources, targets and vias.
    pub fn wired(&self, mut settings: Settings) -> Settings {
        for (route, wired) in settings.free_routes.iter_mut().zip(&self.routes) {
            (route.source, route.target, route.via) = (wired.source, wired.target, wired.via);
        }
        settings
    }
}

pub fn source_name(source: RouteSource) -> &'static str {
    SOURCE_NAMES[source as usize]
}

pub fn source_id(source: RouteSource) -> String {
    bare(source_name(source))
}

/// Pitch, and then the rest in the order that hosts show.
pub fn targets() -> impl Iterator<Item = Parameter> {
    [Parameter::Pitch].into_iter().chain(Id::ALL.into_iter().filter_map(|id: Id| id.engine))
}

pub fn target_name(target: Parameter) -> &'static str {
    if target == Parameter::Pitch { "Pitch" } else { Id::moved_by(target).row().name }
}

pub fn target_id(target: Parameter) -> &'static str {
    if target == Parameter::Pitch { "pitch" } else { Id::moved_by(target).row().id }
}

/// Takes an id or a name, in any case and spacing.
pub fn parse_source(text: &str) -> Result<RouteSource> {
    match RouteSource::ALL.into_iter().find(|&source: &RouteSource| source_id(source) == bare(text))
    {
        Some(source) => Ok(source),
        None => {
            let ids = RouteSource::ALL.map(source_id);
            bail!(
                "there is no source {}; {}",
                excerpt(text),
                nearest(text, ids.iter().map(String::as_str))
            )
        }
    }
}

/// The same for a target.
pub fn parse_target(text: &str) -> Result<Parameter> {
    let is_named = |id: &str, name: &str| [bare(id), bare(name)].contains(&bare(text));
    if let Some(target) = targets().find(|&it: &Parameter| is_named(target_id(it), target_name(it)))
    {
        return Ok(target);
    }
    let others: String = nearest(text, targets().map(target_id));
    match Id::ALL.into_iter().find(|id: &Id| is_named(id.id, id.name)) {
        Some(id) => bail!("{} does not move by degrees, and so is no target; {others}", id.name),
        None => bail!("there is no target {}; {others}", excerpt(text)),
    }
}
