//! A small CLAP host with a tape running.
#![allow(dead_code, reason = "each program uses its own part")]
#![allow(unsafe_code, reason = "loading a plugin runs its code")]

#[path = "deck.rs"]
mod deck;

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ffi::CString;
use std::path::PathBuf;
use std::sync::{LazyLock, Mutex};

use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::state::PluginState;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::extensions::{Extension, PluginExtensionSide};
pub use clack_host::prelude::*;

pub use deck::*;

/// The library that Cargo built for this test, or the bundle that `SINEWRIGHT_CLAP` names.
pub fn library() -> PathBuf {
    std::env::var_os("SINEWRIGHT_CLAP").map_or_else(built_library, PathBuf::from)
}

/// Cargo's old layout puts the library beside the test, in `deps`. Its new layout gives the library
/// and the test each a folder `build/sinewright/HASH/out`, with a hash for each set of features.
/// Cargo has just brought this test's library up to date, so the newest is of today's source.
fn built_library() -> PathBuf {
    let name = format!("{DLL_PREFIX}sinewright{DLL_SUFFIX}");
    let beside = std::env::current_exe().unwrap().with_file_name(&name);
    if beside.exists() {
        return beside;
    }
    let package = beside.ancestors().nth(3).unwrap();
    let builds = package.read_dir().unwrap().map(|build| build.unwrap().path());
    let libraries = builds.map(|build| build.join("out").join(&name)).filter(|path| path.exists());
    libraries
        .max_by_key(|path| path.metadata().unwrap().modified().unwrap())
        .unwrap_or_else(|| panic!("{name} is not beside the test or in {}", package.display()))
}

pub static BUILT: LazyLock<PluginEntry> = LazyLock::new(|| {
    let path = library();
    // SAFETY: it is this project's own plugin.
    unsafe { PluginEntry::load(&path) }
        .unwrap_or_else(|error| panic!("{}: {error}", path.display()))
});

/// The same code linked into this program, where its allocations can be counted.
pub static LINKED: LazyLock<PluginEntry> = LazyLock::new(|| {
    // SAFETY: it is this project's own plugin.
    unsafe { PluginEntry::load_from_raw(&sinewright::entry::clap_entry, c"") }.unwrap()
});

/// Agrees to whatever the plugin asks.
pub struct Easygoing {
    pub has_gui: bool,
    /// The size that the window last asked for.
    pub wanted: Mutex<Option<GuiSize>>,
}

impl Default for Easygoing {
    fn default() -> Self {
        Self { has_gui: true, wanted: Mutex::default() }
    }
}

impl HostHandlers for Easygoing {
    type Shared<'a> = Self;
    type MainThread<'a> = ();
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, host: &Self) {
        if host.has_gui {
            builder.register::<HostGui>();
        }
    }
}

impl SharedHandler<'_> for Easygoing {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

impl HostGuiImpl for Easygoing {
    fn resize_hints_changed(&self) {}
    fn closed(&self, _: bool) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.wanted.lock().unwrap() = Some(size);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }
}

pub struct Host {
    pub deck: Option<Deck>,
    pub instance: PluginInstance<Easygoing>,
    pub block: usize,
    pub left: Vec<f32>,
    pub right: Vec<f32>,
    /// What the plugin sent, and at which sample.
    pub ended: Vec<(usize, Pckn)>,
    pub midi: Vec<(usize, [u8; 3])>,
    queue: Vec<(usize, Message)>,
    channels: usize,
}

pub const MAX_BLOCK: usize = 8192;

impl Host {
    /// The built plugin, active at 48 kHz in stereo, with these parameters as they would be typed.
    pub fn new(values: &[(&str, &str)]) -> Self {
        let mut host = Self::inactive(&BUILT);
        host.activate(48_000.0);
        for (name, text) in values {
            host.set(0, name, text);
        }
        host
    }

    /// The built plugin with a preset's sound. A preset has the same sections as a song's assets.
    pub fn with_preset(text: &str) -> Self {
        let mut host = Self::new(&[]);
        assert!(host.load(&framed(
            &serde_json::json!({"params": {}, "fields": {"assets": text}}).to_string()
        )));
        let preset: toml::Table = text.parse().unwrap();
        for (name, ..) in host.parameters() {
            if let Some(value) = preset["parameters"].get(name.to_lowercase().replace(' ', "-")) {
                host.set(0, &name, value.as_str().unwrap());
            }
        }
        host.play(1);
        host
    }

    /// The bytes that one more active instance allocates, whether or not it ever touches them.
    pub fn footprint() -> i64 {
        let config = PluginAudioConfiguration {
            sample_rate: 48_000.0,
            min_frames_count: 1,
            max_frames_count: 256,
        };
        let _first = Self::inactive(&LINKED).activate(48_000.0).play(1);
        let mut kept = None;
        let counted = allocation_counter::measure(|| {
            let mut host = Self::inactive(&LINKED);
            kept = Some((host.instance.activate(|_, _| (), config).unwrap(), host));
        });
        kept.into_iter().for_each(|(processor, mut host)| host.instance.deactivate(processor));
        counted.bytes_current
    }

    pub fn inactive(entry: &PluginEntry) -> Self {
        Self::serving(entry, Easygoing::default())
    }

    pub fn serving(entry: &PluginEntry, host: Easygoing) -> Self {
        let info = HostInfo::new("Test host", "Sinewright", "", "1").unwrap();
        let instance =
            PluginInstance::new(|_| host, |_| (), entry, c"sinewright.oscillator", &info).unwrap();
        Self {
            deck: None,
            instance,
            block: 256,
            left: vec![],
            right: vec![],
            ended: vec![],
            midi: vec![],
            queue: vec![],
            channels: 2,
        }
    }

    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&mut self) -> E {
        self.instance.plugin_handle().get_extension().unwrap()
    }

    pub fn choose_mono(&mut self) {
        self.extension::<PluginAudioPortsConfig>()
            .select(&self.instance.plugin_handle(), ClapId::new(1))
            .unwrap();
        self.channels = 1;
    }

    pub fn activate(&mut self, sample_rate: f64) -> &mut Self {
        self.deactivate();
        let config = PluginAudioConfiguration {
            sample_rate,
            min_frames_count: 1,
            max_frames_count: MAX_BLOCK as u32,
        };
        self.deck = Some(Deck {
            processor: self.instance.activate(|_, _| (), config).unwrap().into(),
            song: None,
            channels: vec![vec![0.0; MAX_BLOCK]; self.channels],
            sent: EventBuffer::with_capacity(40_000),
            sample_rate,
            received: EventBuffer::new(),
            ports: AudioPorts::with_capacity(2, 1),
        });
        self
    }

    pub fn deactivate(&mut self) {
        if let Some(deck) = self.deck.take() {
            self.instance.deactivate(deck.processor.into_stopped());
        }
    }

    pub fn deck(&mut self) -> &mut Deck {
        self.deck.as_mut().unwrap()
    }

    /// Gives the plugin what has been pushed, without a block.
    pub fn flush(&mut self) {
        let (params, deck) = (self.extension::<PluginParams>(), self.deck());
        let (input, output) = (deck.received.as_input(), &mut deck.sent.as_output());
        params.flush_active(&mut deck.processor.plugin_handle(), &input, output);
        deck.received.clear();
    }

    /// Each parameter's name, id and greatest value.
    pub fn parameters(&mut self) -> Vec<(String, ClapId, f64)> {
        let params: PluginParams = self.extension();
        let (plugin, mut buffer) = (self.instance.plugin_handle(), ParamInfoBuffer::new());
        let describe = |index| {
            let info = params.get_info(&plugin, index, &mut buffer).unwrap();
            (String::from_utf8_lossy(info.name).into(), info.id, info.max_value)
        };
        (0..params.count(&plugin)).map(describe).collect()
    }

    pub fn id(&mut self, name: &str) -> ClapId {
        self.parameters().into_iter().find(|parameter| parameter.0 == name).expect(name).1
    }

    pub fn text(&mut self, name: &str, value: f64) -> String {
        let (id, params, mut buffer) = (self.id(name), self.extension::<PluginParams>(), [0; 64]);
        String::from_utf8_lossy(
            params.value_to_text(&self.instance.plugin_handle(), id, value, &mut buffer).unwrap(),
        )
        .into()
    }

    /// What a parameter shows now.
    pub fn value(&mut self, name: &str) -> f64 {
        let (id, params) = (self.id(name), self.extension::<PluginParams>());
        params.get_value(&self.instance.plugin_handle(), id).unwrap()
    }

    pub fn shown(&mut self, name: &str) -> String {
        let value = self.value(name);
        self.text(name, value)
    }

    /// The message that sets a parameter to typed text.
    pub fn setting(&mut self, name: &str, text: &str) -> Message {
        let (id, params) = (self.id(name), self.extension::<PluginParams>());
        Message::Set(
            id,
            params
                .text_to_value(&self.instance.plugin_handle(), id, &CString::new(text).unwrap())
                .expect(text),
        )
    }

    /// Schedules a message this many samples from now.
    pub fn send(&mut self, delay: usize, message: Message) -> &mut Self {
        self.queue.push((self.left.len() + delay, message));
        self
    }

    pub fn set(&mut self, delay: usize, name: &str, text: &str) -> &mut Self {
        let message = self.setting(name, text);
        self.send(delay, message)
    }

    pub fn on(&mut self, delay: usize, key: i16) -> &mut Self {
        self.send(delay, Message::On(note(0, key, -1), 1.0))
    }

    pub fn off(&mut self, delay: usize, key: i16) -> &mut Self {
        self.send(delay, Message::Off(note(0, key, -1)))
    }

    /// Renders into dirty buffers, and returns the new part of the first channel.
    pub fn play(&mut self, samples: usize) -> Vec<f32> {
        let (start, deck) = (self.left.len(), self.deck.as_mut().unwrap());
        self.queue.sort_by_key(|&(at, _)| at);
        while self.left.len() < start + samples {
            let now = self.left.len();
            let len = self.block.min(start + samples - now);
            let due = self.queue.partition_point(|&(at, _)| at < now + len);
            self.queue.drain(..due).for_each(|(at, message)| deck.push(at - now, message));
            deck.channels.iter_mut().for_each(|channel| channel[..len].fill(f32::NAN));
            assert_eq!(deck.process(len), ProcessStatus::Continue);
            self.left.extend(&deck.channels[0][..len]);
            self.right.extend(&deck.channels[self.channels - 1][..len]);
            assert!(deck.sent.iter().map(|event| event.header().time()).is_sorted());
            for event in &deck.sent {
                let at = now + event.header().time() as usize;
                match event.as_core_event() {
                    Some(CoreEventSpace::NoteEnd(end)) => self.ended.push((at, end.pckn())),
                    Some(CoreEventSpace::Midi(midi)) => self.midi.push((at, midi.data())),
                    _ => {}
                }
            }
        }
        self.instance.call_on_main_thread_callback();
        self.left[start..].to_vec()
    }

    /// The sound once smoothing and the default release are over.
    pub fn settled(&mut self) -> Vec<f32> {
        self.play(2500);
        self.play(16_384)
    }

    pub fn save(&mut self) -> Vec<u8> {
        let mut bytes = vec![];
        self.extension::<PluginState>().save(&self.instance.plugin_handle(), &mut bytes).unwrap();
        bytes
    }

    /// Whether the plugin took it.
    pub fn load(&mut self, mut bytes: &[u8]) -> bool {
        self.extension::<PluginState>().load(&self.instance.plugin_handle(), &mut bytes).is_ok()
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.deactivate();
    }
}

/// State as the framework frames it for CLAP: a length, then JSON.
pub fn framed(json: &str) -> Vec<u8> {
    [&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat()
}
