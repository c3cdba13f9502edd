//! The plugin as the framework knows it. The two ids are in users' songs for good.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::prelude::*;

use super::instance::Instance;
use super::parameters::{Described, Descriptions};
use super::standalone::HAS_PLAYED;
use super::translate::standalone;
use super::window::Window;
use crate::engine::Layout;
use crate::patch::Page;

pub struct Sinewright {
    instance: Arc<Instance>,
    descriptions: Arc<Descriptions>,
    /// One block's MIDI under `sinewright play`.
    midi: standalone::Inbox,
}

thread_local! {
    static LENT: Cell<Option<Arc<Instance>>> = const { Cell::new(None) };
}

/// Makes one of the framework's wrappers around this instance. They take no arguments for that.
pub fn wrap<T>(instance: &Arc<Instance>, wrapper: impl FnOnce() -> T) -> T {
    LENT.set(Some(instance.clone()));
    wrapper()
}

impl Default for Sinewright {
    fn default() -> Self {
        let (instance, midi) = match LENT.take() {
            Some(instance) => (instance, standalone::Inbox::default()),
            None => (Instance::new(|_| {}), standalone::Inbox::with_room()),
        };
        Self { instance, descriptions: Arc::default(), midi }
    }
}

const fn output(channels: u32, name: &'static str) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: None,
        main_output_channels: NonZeroU32::new(channels),
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for Sinewright {
    const NAME: &str = "Sinewright";
    const VENDOR: &str = "Sinewright";
    const URL: &str = "";
    const EMAIL: &str = "";
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    // No auxiliary ports: the framework's VST3 wrapper mishandles them.
    const AUDIO_IO_LAYOUTS: &[AudioIOLayout] = &[output(2, "Stereo"), output(1, "Mono")];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.descriptions.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Window> {
        Window::new(self.instance.clone())
    }

    /// Only for `sinewright play`, as are `editor`, `deactivate` and `process`.
    fn activate(
        &mut self,
        io: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let mono = io.main_output_channels == NonZeroU32::new(1);
        let layout = if mono { Layout::Mono } else { Layout::Stereo };
        self.instance.activate(config.sample_rate.into(), layout);
        true
    }

    fn deactivate(&mut self) {
        self.instance.deactivate();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        HAS_PLAYED.store(true, Relaxed);
        // The framework activates at 48 kHz whatever rate JACK runs at.
        self.instance.set_sample_rate(context.transport().sample_rate.into());
        let cues = self.midi.gather(context);
        self.instance
            .process(buffer.as_slice(), cues, |at, report| standalone::send(context, at, report));
        ProcessStatus::KeepAlive
    }
}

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

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        context.add_section(Self::NAME, |section| {
            for (knobs, name) in Page::NAMED {
                section.add_page(name, |page| {
                    knobs.parameters().for_each(|id| match self.descriptions.get(id) {
                        Described::Continuous(param) => page.add_param(param),
                        Described::Stepped(param) => page.add_param(param),
                    });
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
