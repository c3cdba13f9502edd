//! A client of MTS-ESP, by which one plugin tunes all the others through a shared library.
//!
//! The `mts-client-rs` crate is not used. Its licence (0BSD) would do, and its reads are safe on an
//! audio thread, but it needs a C++ compiler and runtime, opens the library in every scan, and
//! looks only in a system folder, where no test can put a stand-in.

use std::ffi::{CStr, c_char};
use std::path::PathBuf;
use std::sync::LazyLock;

use libloading::Library;

use crate::engine::{Engine, Tuning};

/// Loaded by the first activation, and never unloaded.
static API: LazyLock<Option<Api>> = LazyLock::new(Api::load);

/// All but the first two only read memory that the master shares.
struct Api {
    register: extern "C" fn(),
    deregister: extern "C" fn(),
    has_master: extern "C" fn() -> bool,
    is_filtered: IsFiltered,
    frequencies: extern "C" fn() -> *const [f64; 128],
    /// The oldest libraries lack these.
    channels: Option<ChannelApi>,
    scale_name: extern "C" fn() -> *const c_char,
}

type IsFiltered = extern "C" fn(key: c_char, channel: i8) -> bool;

/// For the channels to which a master gives tunings of their own.
struct ChannelApi {
    has_own_tuning: extern "C" fn(channel: i8) -> bool,
    is_filtered: IsFiltered,
    frequencies: extern "C" fn(channel: i8) -> *const [f64; 128],
}

impl Api {
    fn load() -> Option<Self> {
        // SAFETY: the user has installed it for plugins to load, and these are its functions' types.
        unsafe {
            let library = Box::leak(Box::new(Library::new(path()?).ok()?));
            let channels = || {
                Some(ChannelApi {
                    has_own_tuning: *library.get(b"MTS_UseMultiChannelTuning").ok()?,
                    is_filtered: *library.get(b"MTS_ShouldFilterNoteMultiChannel").ok()?,
                    frequencies: *library.get(b"MTS_GetMultiChannelTuningTable").ok()?,
                })
            };
            Some(Self {
                channels: channels(),
                register: *library.get(b"MTS_RegisterClient").ok()?,
                deregister: *library.get(b"MTS_DeregisterClient").ok()?,
                has_master: *library.get(b"MTS_HasMaster").ok()?,
                is_filtered: *library.get(b"MTS_ShouldFilterNote").ok()?,
                frequencies: *library.get(b"MTS_GetTuningTable").ok()?,
                scale_name: *library.get(b"MTS_GetScaleName").ok()?,
            })
        }
    }

    fn tuning(&self, channel: i8) -> Option<Tuning> {
        let (table, is_filtered) = match &self.channels {
            Some(own) if (own.has_own_tuning)(channel) => {
                ((own.frequencies)(channel), own.is_filtered)
            }
            _ => ((self.frequencies)(), self.is_filtered),
        };
        // SAFETY: it is null, or the library's own table, which the master may be writing to.
        let table: [f64; 128] = (!table.is_null()).then(|| unsafe { table.read_volatile() })?;
        let hz = |key: u8| (!is_filtered(key as c_char, channel)).then(|| table[usize::from(key)]);
        Some(Tuning::new(hz))
    }

    fn with_master() -> Option<&'static Self> {
        API.as_ref().filter(|api| (api.has_master)())
    }
}

fn path() -> Option<PathBuf> {
    let usual = || match std::env::consts::OS {
        "windows" => {
            Some(PathBuf::from(std::env::var_os("CommonProgramFiles")?).join(r"MTS-ESP\LIBMTS.dll"))
        }
        "macos" => Some("/Library/Application Support/MTS-ESP/libMTS.dylib".into()),
        _ => Some("/usr/local/lib/libMTS.so".into()),
    };
    std::env::var_os("SINEWRIGHT_MTS_LIBRARY").map(PathBuf::from).or_else(usual)
}

/// The name of the master's scale, if there is a master. Not for the audio thread.
pub fn scale_name() -> Option<String> {
    let name = (Api::with_master()?.scale_name)();
    // SAFETY: it is null, or a C string in a buffer that the library keeps.
    let name = (!name.is_null()).then(|| unsafe { CStr::from_ptr(name) });
    Some(name.map(CStr::to_string_lossy).unwrap_or_default().into())
}

/// Make it and drop it off the audio thread.
pub struct Client(());

impl Client {
    pub fn new() -> Self {
        API.iter().for_each(|api: &Api| (api.register)());
        Self(())
    }

    pub fn has_master(&self) -> bool {
        Api::with_master().is_some()
    }

    /// Gives the master's tunings to the engine's channels, of which `channels` has a bit each.
    pub fn tune(&self, engine: &mut Engine, channels: u16) {
        for channel in (0..16).filter(|channel: &u8| channels >> channel & 1 == 1) {
            if let Some(tuning) = Api::with_master().and_then(|api: &Api| api.tuning(channel as i8))
            {
                engine.set_channel_tuning(channel, &tuning);
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        API.iter().for_each(|api| (api.deregister)());
    }
}
