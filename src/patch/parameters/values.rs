//! A value for every parameter, and the engine settings that they come to.

use std::ops::{Index, IndexMut};

use super::list::Id;
use crate::dsp::Waveform;
use crate::engine::internal::Osc;
use crate::engine::{Restrike, Settings};

/// Each in the unit that its parameter shows.
#[derive(Clone, Debug, PartialEq)]
pub struct Values([f64; Id::COUNT]);

impl Default for Values {
    fn default() -> Self {
        Self::from_fn(|id| id.default)
    }
}

impl Index<Id> for Values {
    type Output = f64;

    fn index(&self, id: Id) -> &f64 {
        &self.0[id as usize]
    }
}

impl IndexMut<Id> for Values {
    fn index_mut(&mut self, id: Id) -> &mut f64 {
        &mut self.0[id as usize]
    }
}

impl Values {
    pub fn from_fn(value: impl FnMut(Id) -> f64) -> Self {
        Self(Id::ALL.map(value))
    }

    /// What a sound that was stored in this format has for the parameters that it does not name.
    pub fn default_in(format: u32) -> Self {
        let mut values = Self::default();
        if format < 3 {
            values[Id::Restrike] = f64::from(Restrike::Overlap as u8);
        }
        values
    }

    /// Routes 7 to 24 have only their amounts here.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        Id::ALL.into_iter().for_each(|id| id.apply(self[id], &mut settings));
        settings
    }

    /// Has Resynth heard in the place of Osc 1.
    pub fn choose_resynth(&mut self) {
        self[Id::Osc1Level] = 0.0;
        if self[Id::ResynthLevel] == 0.0 {
            self[Id::ResynthLevel] = 100.0;
        }
    }

    /// Has an oscillator play its Custom wave. Osc 2 is turned up, if it is silent.
    pub fn choose_custom(&mut self, osc: Osc) {
        self[Id::WAVEFORMS[osc]] = f64::from(Waveform::Custom as u8);
        if osc == Osc::Two && self[Id::Osc2Level] == 0.0 {
            self[Id::Osc2Level] = 100.0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::patch::parameters::kind::Kind;

    #[test]
    fn the_defaults_are_the_engines_own() {
        assert_eq!(Values::default().settings(), Settings::default());
    }

    #[test]
    fn each_list_entry_selects_what_it_names() {
        for id in [
            Id::Waveform,
            Id::Algorithm,
            Id::Interpolation,
            Id::Mode,
            Id::LfoShape,
            Id::Filter,
            Id::Route6Source,
            Id::Route6Target,
        ] {
            let Kind::List(names) = id.kind else { panic!("{id:?} is not a list") };
            for (index, name) in names.iter().enumerate() {
                let mut values = Values::default();
                values[id] = index as f64;
                let field = format!(
                    "{}: {},",
                    id.id.trim_start_matches("route6-").replace('-', "_"),
                    name.replace(' ', "")
                );
                assert!(
                    format!("{:?}", values.settings())
                        .to_lowercase()
                        .contains(&field.to_lowercase()),
                    "{field}"
                );
            }
        }
    }
}
