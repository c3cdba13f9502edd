//! CLAP's preset discovery, by which a host's own browser lists the presets without an instance.
//!
//! The factory's are inside the plugin, each under its name as a key. The user's are files.

use std::ffi::{CStr, CString, c_char, c_void};
use std::path::PathBuf;
use std::ptr::null;

use anyhow::{Context, Result, bail};
use clap_sys::factory::preset_discovery::*;
use clap_sys::universal_plugin_id::clap_universal_plugin_id;
use nice_plug::prelude::ClapPlugin;
use nice_plug::wrapper::clap::CLAP_VERSION;

use crate::patch::Label;
use crate::patch::library::{self, Library, Source};
use crate::plugin::description::Sinewright;
use crate::plugin::guard::{c_text, succeeds};

pub static FACTORY: clap_preset_discovery_factory = clap_preset_discovery_factory {
    count: Some(count),
    get_descriptor: Some(get_descriptor),
    create: Some(create),
};

const ID: &CStr = c"sinewright.presets";

static DESCRIPTOR: clap_preset_discovery_provider_descriptor =
    clap_preset_discovery_provider_descriptor {
        clap_version: CLAP_VERSION,
        id: ID.as_ptr(),
        name: c"Sinewright presets".as_ptr(),
        vendor: c"Sinewright".as_ptr(),
    };

/// The preset that a host asks an instance to load.
///
/// # Safety
/// Each string is null or a C string.
pub unsafe fn find(kind: u32, location: *const c_char, key: *const c_char) -> Result<Source> {
    // SAFETY: the caller's promise.
    let (location, key) = unsafe { (text(location), text(key)) };
    match kind {
        CLAP_PRESET_DISCOVERY_LOCATION_FILE => {
            Ok(Source::File(location.context("no file was named")?.into()))
        }
        CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN => {
            let found = library::factory().find(|entry| Some(entry.label.name.as_str()) == key);
            let missing = || format!("the factory has no preset \"{}\"", key.unwrap_or_default());
            Ok(found.with_context(missing)?.source)
        }
        _ => bail!("presets are only in files and in the plugin"),
    }
}

/// Without the zero bytes that a user's text may hold.
pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// # Safety
/// It is null, or a C string that lasts for `'a`.
unsafe fn text<'a>(pointer: *const c_char) -> Option<&'a str> {
    // SAFETY: the caller's promise.
    unsafe { c_text(pointer) }?.to_str().ok()
}

extern "C" fn count(_: *const clap_preset_discovery_factory) -> u32 {
    1
}

extern "C" fn get_descriptor(
    _: *const clap_preset_discovery_factory,
    index: u32,
) -> *const clap_preset_discovery_provider_descriptor {
    if index == 0 { &DESCRIPTOR } else { null() }
}

unsafe extern "C" fn create(
    _: *const clap_preset_discovery_factory,
    indexer: *const clap_preset_discovery_indexer,
    id: *const c_char,
) -> *const clap_preset_discovery_provider {
    // SAFETY: it is a C string.
    if indexer.is_null() || unsafe { text(id) } != ID.to_str().ok() {
        return null();
    }
    Box::into_raw(Box::new(clap_preset_discovery_provider {
        desc: &DESCRIPTOR,
        provider_data: indexer.cast_mut().cast(),
        init: Some(init),
        destroy: Some(destroy),
        get_metadata: Some(get_metadata),
        get_extension: Some(get_extension),
    }))
}

/// A folder that is not there yet is not declared, since hosts take that for an error.
unsafe extern "C" fn init(provider: *const clap_preset_discovery_provider) -> bool {
    succeeds(|| {
        let folder = Library::default().folder.and_then(|folder| std::path::absolute(folder).ok());
        let folder = folder
            .filter(|folder| folder.is_dir())
            .and_then(|folder| folder.to_str().map(c_string));
        let extension = c_string(library::EXTENSION);
        let filetype = clap_preset_discovery_filetype {
            name: c"Sinewright preset".as_ptr(),
            description: null(),
            file_extension: extension.as_ptr(),
        };
        let factory = clap_preset_discovery_location {
            flags: CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT,
            name: c"Factory".as_ptr(),
            kind: CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN,
            location: null(),
        };
        let user = folder.as_ref().map(|folder| clap_preset_discovery_location {
            flags: CLAP_PRESET_DISCOVERY_IS_USER_CONTENT,
            name: c"User".as_ptr(),
            kind: CLAP_PRESET_DISCOVERY_LOCATION_FILE,
            location: folder.as_ptr(),
        });
        // SAFETY: the provider is from `create`, and its indexer outlives it and copies the strings.
        unsafe {
            let indexer =
                &*provider.as_ref()?.provider_data.cast::<clap_preset_discovery_indexer>();
            indexer.declare_filetype?(indexer, &filetype);
            for location in [factory].into_iter().chain(user) {
                indexer.declare_location?(indexer, &location);
            }
        }
        Some(())
    })
}

unsafe extern "C" fn destroy(provider: *const clap_preset_discovery_provider) {
    if !provider.is_null() {
        // SAFETY: it is the box from `create`, and the host is done with it.
        drop(unsafe { Box::from_raw(provider.cast_mut()) });
    }
}

extern "C" fn get_extension(
    _: *const clap_preset_discovery_provider,
    _: *const c_char,
) -> *const c_void {
    null()
}

unsafe extern "C" fn get_metadata(
    _: *const clap_preset_discovery_provider,
    kind: clap_preset_discovery_location_kind,
    location: *const c_char,
    receiver: *const clap_preset_discovery_metadata_receiver,
) -> bool {
    succeeds(|| {
        // SAFETY: both are null, or valid for this call.
        let (receiver, path) =
            unsafe { (Receiver(receiver.as_ref()?), text(location).map(PathBuf::from)) };
        if kind == CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN {
            // It stops where the host has had enough.
            let _ = library::factory().try_for_each(|entry| receiver.describe(&entry.label, true));
            return Some(());
        }
        let label = library::label_of(&path?).inspect_err(|error| receiver.complain(error)).ok()?;
        receiver.describe(&label, false);
        Some(())
    })
}

/// It copies whatever strings it is given.
struct Receiver<'a>(&'a clap_preset_discovery_metadata_receiver);

impl Receiver<'_> {
    /// `None` if the host wants no more.
    fn describe(&self, Label { name, category, about }: &Label, has_key: bool) -> Option<()> {
        let [name, about, feature, id] =
            [name, about, &category.to_lowercase(), Sinewright::CLAP_ID].map(c_string);
        let (host, plugin) =
            (self.0, clap_universal_plugin_id { abi: c"clap".as_ptr(), id: id.as_ptr() });
        // SAFETY: the receiver is valid, and the strings outlive the calls.
        unsafe {
            host.begin_preset?(host, name.as_ptr(), if has_key { name.as_ptr() } else { null() })
                .then_some(())?;
            host.add_plugin_id?(host, &plugin);
            host.add_feature.inspect(|add| add(host, feature.as_ptr()));
            host.set_description
                .filter(|_| !about.is_empty())
                .inspect(|set| set(host, about.as_ptr()));
        }
        Some(())
    }

    fn complain(&self, error: &anyhow::Error) {
        let cause = c_string(&format!("{error:#}"));
        // SAFETY: the receiver is valid, and the string outlives the call.
        self.0.on_error.inspect(|report| unsafe { report(self.0, 0, cause.as_ptr()) });
    }
}
