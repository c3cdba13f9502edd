//! Host glue: events in, audio and events out.

mod formats;
mod translate;

use std::ops::Range;
use std::sync::Arc;

use nice_plug::prelude::*;

use crate::editor::{Link, OWN_NOTE_ID, Tap, Window};
use crate::engine::{Engine, Layout, Note, Report};
use crate::patch::{self, Follower, HostParams, Inbox};

#[derive(Default)]
pub struct Sinewright {
    params: Arc<HostParams>,
    link: Arc<Link>,
    /// Made on activation, so that a host's scan costs nothing.
    player: Option<Player>,
}

struct Player {
    engine: Engine,
    follower: Follower,
    inbox: Inbox,
    tap: Tap,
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
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    // Past this many events in a block, the framework allocates on the audio thread.
    const INPUT_EVENT_CAPACITY: usize = 10_240;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Window> {
        // Without a window, `sinewright play` still plays on a machine that has no display.
        let x11 = cfg!(all(unix, not(target_os = "macos")));
        (!x11 || std::env::var_os("DISPLAY").is_some())
            .then(|| Window::new(self.params.clone(), self.link.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        patch::mend(state);
    }

    fn activate(
        &mut self,
        io: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let layout = if io.main_output_channels == NonZeroU32::new(1) {
            Layout::Mono
        } else {
            Layout::Stereo
        };
        let mut player = Player {
            engine: Engine::new(config.sample_rate.into(), layout),
            follower: Follower::default(),
            inbox: self.params.store.connect(),
            tap: self.link.tap(config.sample_rate.into()),
        };
        player.follow(&self.params, |voices| context.set_current_voice_capacity(voices));
        self.player = Some(player);
        true
    }

    fn deactivate(&mut self) {
        self.player = None;
        self.params.store.lock().collect();
    }

    fn reset(&mut self) {
        if let Some(player) = &mut self.player {
            player.engine.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(player) = &mut self.player else { return ProcessStatus::Error("not activated") };
        player.follow(&self.params, |voices| context.set_current_voice_capacity(voices));
        // The framework's standalone host activates at 48 kHz whatever rate JACK runs at.
        player.engine.set_sample_rate(context.transport().sample_rate.into());
        player.engine.follow(&translate::transport(context.transport()));
        player.tap.play(&mut player.engine);

        // An event can be timed at the very end, and any that is left unread is lost.
        let mut done = 0;
        while let Some(event) = context.next_event() {
            let due = (event.timing() as usize).min(buffer.samples());
            if due > done {
                player.render(buffer, done..due, context);
                done = due;
            }
            if let Some(event) = translate::event(event, context.plugin_api()) {
                player.engine.handle(event);
            }
        }
        player.render(buffer, done..buffer.samples(), context);
        if let (Some(left), Some(right)) =
            (buffer.as_slice_immutable().first(), buffer.as_slice_immutable().last())
        {
            player.tap.feed(&player.engine, left, right);
        }

        // Even in silence: Mode can turn it into a drone without any note to wake it.
        ProcessStatus::KeepAlive
    }
}

impl Player {
    fn follow(&mut self, params: &HostParams, announce_voices: impl FnOnce(u32)) {
        self.inbox.deliver(&mut self.engine);
        if self.follower.update(params) {
            let settings = self.follower.values.settings();
            self.engine.set(&settings);
            announce_voices(if settings.mode == crate::engine::Mode::Poly {
                settings.voices as u32
            } else {
                1
            });
        }
    }

    fn render(
        &mut self,
        buffer: &mut Buffer,
        range: Range<usize>,
        context: &mut impl ProcessContext<Sinewright>,
    ) {
        let (start, last) = (range.start, buffer.samples().saturating_sub(1));
        let send = |offset: usize, report: Report| {
            if let Report::Ended(Note { id: Some(OWN_NOTE_ID), .. }) = report {
                return;
            }
            // A host that takes no events, or no more of them, has lost nothing that it wanted.
            let _ = context
                .try_send_event(translate::report(report, (start + offset).min(last) as u32));
        };
        match buffer.as_slice() {
            [left, right, ..] => {
                self.engine.render(&mut [&mut left[range.clone()], &mut right[range]], send)
            }
            [mono] => self.engine.render(&mut [&mut mono[range]], send),
            [] => {}
        }
    }
}
