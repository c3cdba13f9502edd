//! The settings that are stored as text by id, beside the parameters, and that are flags too.
//!
//! A host stores a choice as its place in a list, so a list that may grow cannot be a parameter.

use anyhow::{Context, Result, ensure};

use super::assets::Assets;
use super::wiring::{parse_source, parse_target, source_id, target_id};
use crate::engine::{FREE_ROUTES, FreeRoute, LfoCurve, LfoPoint, ROUTES};
use crate::formats::text::excerpt;

/// In letters.
const LONGEST_NAME: usize = 32;

/// Each has its index among the free routes, the LFOs of a voice, or the macros.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    RouteSource(usize),
    RouteTarget(usize),
    RouteVia(usize),
    LfoPoints(usize),
    MacroName(usize),
}

impl Field {
    pub fn all() -> impl Iterator<Item = Self> {
        let of_route = |index: usize| {
            [Self::RouteSource, Self::RouteTarget, Self::RouteVia].map(|part| part(index))
        };
        (0..2)
            .map(Self::LfoPoints)
            .chain((0..4).map(Self::MacroName))
            .chain((0..FREE_ROUTES).flat_map(of_route))
    }

    pub fn id(self) -> String {
        match self {
            Self::RouteSource(index) => format!("route{}-source", ROUTES + 1 + index),
            Self::RouteTarget(index) => format!("route{}-target", ROUTES + 1 + index),
            Self::RouteVia(index) => format!("route{}-via", ROUTES + 1 + index),
            Self::LfoPoints(index) => format!("lfo{}-points", index + 2),
            Self::MacroName(index) => format!("macro{}-name", index + 1),
        }
    }

    /// What the field takes, in one line.
    pub fn help(self) -> &'static str {
        match self {
            Self::RouteSource(_) => "A source's id, such as env2, wheel, lfo2 or macro1",
            Self::RouteTarget(_) => "pitch, or the id of any continuous parameter",
            Self::RouteVia(_) => "The id of a second source, which scales the route",
            Self::LfoPoints(_) => {
                "The Drawn shape: up to 32 points such as \"0:-1 0.5:1:0.3\", each PHASE:LEVEL or PHASE:LEVEL:BEND"
            }
            Self::MacroName(_) => "The name that the window shows",
        }
    }

    pub fn read(self, Assets { wiring, macro_names, .. }: &Assets) -> String {
        match self {
            Self::RouteSource(index) => source_id(wiring.routes[index].source),
            Self::RouteTarget(index) => target_id(wiring.routes[index].target).into(),
            Self::RouteVia(index) => source_id(wiring.routes[index].via),
            Self::LfoPoints(index) => {
                let text = |&LfoPoint { phase, level, bend, .. }: &LfoPoint| match bend {
                    0.0 => format!("{phase}:{level}"),
                    _ => format!("{phase}:{level}:{bend}"),
                };
                wiring.curves[index].points().iter().map(text).collect::<Vec<String>>().join(" ")
            }
            Self::MacroName(index) => macro_names[index].clone(),
        }
    }

    pub fn write(self, text: &str, Assets { wiring, macro_names, .. }: &mut Assets) -> Result<()> {
        let routes: &mut [FreeRoute] = &mut wiring.routes;
        match self {
            Self::RouteSource(index) => routes[index].source = parse_source(text)?,
            Self::RouteTarget(index) => routes[index].target = parse_target(text)?,
            Self::RouteVia(index) => routes[index].via = parse_source(text)?,
            Self::LfoPoints(index) => wiring.curves[index] = parse_curve(text)?,
            Self::MacroName(index) => {
                let name: String = text.replace(char::is_control, " ").trim().into();
                ensure!(
                    name.chars().count() <= LONGEST_NAME,
                    "a macro's name has at most {LONGEST_NAME} letters"
                );
                macro_names[index] = name;
            }
        }
        Ok(())
    }

    /// The ids and texts of the fields that are not at their defaults.
    pub fn to_store(assets: &Assets) -> impl Iterator<Item = (String, String)> {
        let defaults = Assets::default();
        let changed =
            Self::all().filter(move |field: &Self| field.read(assets) != field.read(&defaults));
        changed.map(|field: Self| (field.id(), field.read(assets)))
    }
}

fn parse_curve(text: &str) -> Result<LfoCurve> {
    let point = |word: &str| {
        let numbers: Option<Vec<f32>> = word.split(':').map(|it: &str| it.parse().ok()).collect();
        let point: Option<[f32; 3]> = match numbers.as_deref() {
            Some(&[phase, level]) => Some([phase, level, 0.0]),
            Some(&[phase, level, bend]) => Some([phase, level, bend]),
            _ => None,
        };
        let is_in_range = |numbers: &[f32; 3]| {
            numbers[0] >= 0.0 && numbers.iter().all(|it: &f32| it.abs() <= 1.0)
        };
        let [phase, level, bend] = point.filter(is_in_range).with_context(|| {
            format!("{} is not a point: write a phase from 0 to 1, a level from -1 to 1, and perhaps a bend from -1 to 1, as in 0.5:1:0.3", excerpt(word))
        })?;
        Ok(LfoPoint::new(phase, level, bend))
    };
    let words =
        text.split(|it: char| it.is_whitespace() || it == ',').filter(|it: &&str| !it.is_empty());
    let points: Vec<LfoPoint> = words.map(point).collect::<Result<_>>()?;
    LfoCurve::new(&points).with_context(|| {
        format!(
            "a drawn shape has 1 to {} points, and this has {}",
            LfoCurve::MAX_POINTS,
            points.len()
        )
    })
}
