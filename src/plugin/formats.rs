//! What CLAP and VST3 each ask a plugin to declare. The two ids are in users' songs for good.

use nice_plug::prelude::*;

use super::Sinewright;
use crate::engine::MAX_VOICES;
use crate::patch::{Id, with_param};

/// Pages of up to eight knobs for hardware controllers.
const PAGES: [(&str, &[Id]); 5] = {
    use Id::*;
    [
        (
            "Oscillator",
            &[Frequency, Level, Waveform, Harmonics, Width, Position, Algorithm, Interpolation],
        ),
        ("Envelope", &[Attack, Decay, Sustain, Release, Velocity, EnvHarmonics]),
        ("Voices", &[Mode, Voices, Glide, Unison, Detune, Spread, BendRange, Mpe]),
        ("LFO", &[LfoShape, LfoRate, LfoSync, Vibrato, Tremolo, LfoMorph]),
        ("Drone", &[Frequency, Level, Run, Sync, Phase, Polarity, CcOut, Pan]),
    ]
};

impl ClapPlugin for Sinewright {
    const CLAP_ID: &str = "sinewright.oscillator";
    const CLAP_DESCRIPTION: Option<&str> = Some("An oscillator instrument, LFO and test tone");
    const CLAP_MANUAL_URL: Option<&str> = None;
    const CLAP_SUPPORT_URL: Option<&str> = None;
    const CLAP_FEATURES: &[ClapFeature] = &[
        ClapFeature::Instrument,
        ClapFeature::Synthesizer,
        ClapFeature::Stereo,
        ClapFeature::Mono,
    ];
    const CLAP_POLY_MODULATION_CONFIG: Option<PolyModulationConfig> = Some(PolyModulationConfig {
        max_voice_capacity: MAX_VOICES as u32,
        supports_overlapping_voices: true,
    });

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        context.add_section(Self::NAME, |section| {
            for (name, ids) in PAGES {
                section.add_page(name, |page| {
                    ids.iter().for_each(
                        |&id| with_param!(self.params.get(id), param => page.add_param(param)),
                    );
                });
            }
        });
    }
}

impl Vst3Plugin for Sinewright {
    const VST3_CLASS_ID: [u8; 16] = *b"SinewrightOscill";
    const VST3_SUBCATEGORIES: &[Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth];
}
