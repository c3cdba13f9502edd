//! Presets in a host's own browser.
#![allow(unsafe_code, reason = "the test is a host's indexer")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "each is a call as CLAP specifies it")]

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::ptr::null;

use clap_sys::ext::preset_load::*;
use clap_sys::factory::preset_discovery::*;
use clap_sys::universal_plugin_id::clap_universal_plugin_id;

use crate::apart::*;
use crate::host::*;
use crate::measure::*;
use crate::vst3_host::Vst3;

const FILE: u32 = CLAP_PRESET_DISCOVERY_LOCATION_FILE;
const PLUGIN: u32 = CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN;

type Receiver = clap_preset_discovery_metadata_receiver;

thread_local!(static TOLD: RefCell<Vec<String>> = RefCell::default());

fn note(what: &str, texts: &[*const c_char]) -> bool {
    let text = |&text: &*const c_char| {
        if text.is_null() { "-".into() } else { unsafe { CStr::from_ptr(text) }.to_string_lossy() }
    };
    TOLD.with_borrow_mut(|told| {
        told.push(format!("{what} {}", texts.iter().map(text).collect::<Vec<_>>().join("|")))
    });
    true
}

unsafe extern "C" fn filetype(
    _: *const clap_preset_discovery_indexer,
    it: *const clap_preset_discovery_filetype,
) -> bool {
    note("type", &[unsafe { (*it).file_extension }])
}

unsafe extern "C" fn location(
    _: *const clap_preset_discovery_indexer,
    it: *const clap_preset_discovery_location,
) -> bool {
    note("place", &unsafe { [(*it).name, (*it).location] })
}

extern "C" fn begin(_: *const Receiver, name: *const c_char, key: *const c_char) -> bool {
    note("preset", &[name, key])
}

unsafe extern "C" fn plugin(_: *const Receiver, it: *const clap_universal_plugin_id) {
    note("for", &unsafe { [(*it).abi, (*it).id] });
}

extern "C" fn failure(_: *const Receiver, _: i32, cause: *const c_char) {
    note("error", &[cause]);
}

fn load(host: &mut Host, kind: u32, location: *const c_char, key: *const c_char) -> bool {
    let plugin = host.instance.raw_instance();
    unsafe {
        let loader = plugin.get_extension.unwrap()(plugin, CLAP_EXT_PRESET_LOAD.as_ptr());
        (*loader.cast::<clap_plugin_preset_load>()).from_location.unwrap()(
            plugin, kind, location, key,
        )
    }
}

#[test]
fn clap_lists_and_loads_the_factorys_and_the_users() {
    if !is_apart() {
        let folder = tempfile::tempdir().unwrap();
        let mine = "format = 2\n[parameters]\nmode = 'drone'\nfrequency = '1k'\nlevel = 0";
        std::fs::write(folder.path().join("моя.toml"), mine).unwrap();
        std::fs::write(folder.path().join("bad.toml"), "[package]").unwrap();
        return run_apart(&[("SINEWRIGHT_PRESETS", folder.path().to_str().unwrap())]);
    }
    let folder = std::env::var("SINEWRIGHT_PRESETS").unwrap();
    let [mine, bad] =
        ["моя", "bad"].map(|name| CString::new(format!("{folder}/{name}.toml")).unwrap());
    unsafe {
        let factory =
            BUILT.raw_entry().get_factory.unwrap()(CLAP_PRESET_DISCOVERY_FACTORY_ID.as_ptr());
        let factory = &*factory.cast::<clap_preset_discovery_factory>();
        let indexer = clap_preset_discovery_indexer {
            declare_filetype: Some(filetype),
            declare_location: Some(location),
            ..std::mem::zeroed()
        };
        let receiver = Receiver {
            begin_preset: Some(begin),
            add_plugin_id: Some(plugin),
            on_error: Some(failure),
            ..std::mem::zeroed()
        };
        assert!(factory.create.unwrap()(factory, &indexer, c"other".as_ptr()).is_null());
        let provider = &*factory.create.unwrap()(
            factory,
            &indexer,
            (*factory.get_descriptor.unwrap()(factory, 0)).id,
        );
        assert!(provider.init.unwrap()(provider));
        assert_eq!(TOLD.take(), ["type toml", "place Factory|-", &format!("place User|{folder}")]);

        let crawl = |kind, location| {
            (provider.get_metadata.unwrap()(provider, kind, location, &receiver), TOLD.take())
        };
        let (found, told) = crawl(PLUGIN, null());
        assert!(
            found && told.len() == 2 * 90 && told.contains(&"preset A440 Fork|A440 Fork".into())
        );
        assert_eq!(
            crawl(FILE, mine.as_ptr()).1,
            ["preset моя|-", "for clap|sinewright.oscillator"]
        );
        let (found, told) = crawl(FILE, bad.as_ptr());
        assert!(!found && told[0].contains("bad.toml: it is not a preset"), "{told:?}");
        provider.destroy.unwrap()(provider);
    }

    let mut host = Host::new(&[]);
    assert!(load(&mut host, PLUGIN, null(), c"A440 Fork".as_ptr()));
    assert_near(db(level(&host.settled(), 440.0)), -18.0, 1e-3);
    assert!(load(&mut host, FILE, mine.as_ptr(), null()));
    for (kind, location, key) in [
        (FILE, bad.as_ptr(), null()),
        (FILE, null(), null()),
        (PLUGIN, null(), null()),
        (7, null(), null()),
    ] {
        assert!(!load(&mut host, kind, location, key));
    }
    assert_near(level(&host.settled(), 1000.0), 1.0, 1e-5);
}

fn exported_vstpresets() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let mut export = std::process::Command::new(env!("CARGO_BIN_EXE_sinewright"));
    assert!(
        export.args(["presets", "--vst3"]).arg(folder.path()).output().unwrap().status.success()
    );
    folder
}

#[test]
fn every_vstpreset_holds_a_state_that_the_vst3_takes() {
    let folder = exported_vstpresets();
    let (plugin, mut processor) = Vst3::new(&[]);
    let mut paths: Vec<_> =
        folder.path().read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.push(folder.path().join("Test - A440 Fork.vstpreset"));
    assert_eq!(paths.len(), 91);
    for path in paths {
        let bytes = std::fs::read(path).unwrap();
        let number = |at: usize| i64::from_le_bytes(bytes[at..at + 8].try_into().unwrap()) as usize;
        let list = number(40);
        assert_eq!(&bytes[..40], b"VST3\x01\0\0\x0053696E657772696768744F7363696C6C");
        assert_eq!(&bytes[list..list + 12], b"List\x01\0\0\0Comp");
        assert!(plugin.load(&bytes[number(list + 12)..][..number(list + 20)]));
    }
    assert_near(db(level(&processor.settled(), 440.0)), -18.0, 1e-3);
}

/// Browses factory presets by name, as one of the formats does, under a player's set-up.
fn assert_the_setup_is_kept(browse: impl Fn(&mut Host, &str)) {
    let own = [
        ("MPE", "Off"),
        ("Bend Range", "12 st"),
        ("Channel Mix", "On"),
        ("MTS-ESP", "Off"),
        ("Tune", "-30 ct"),
    ];
    let scale = r#"scale.text = "Five\n5\n240.0\n480.0\n720.0\n960.0\n2/1""#;
    let song = serde_json::json!({"params": {}, "fields": {"assets": scale}});
    let mut host = Host::new(&[]);
    assert!(host.load(&framed(&song.to_string())));
    own.iter().for_each(|(name, text)| drop(host.set(0, name, text).play(1)));

    browse(&mut host, "MPE - MPE Reed");
    assert_eq!([host.shown("MPE"), host.shown("Bend Range")], ["On", "12 st"]);
    browse(&mut host, "MPE - MPE Saws");
    // The song remembers that the player's own MPE is off.
    let mut reopened = Host::new(&[]);
    assert!(reopened.load(&host.save()));
    assert_eq!(reopened.shown("MPE"), "On");
    browse(&mut reopened, "Test - A440 Fork");
    assert_near(cents(&reopened.settled(), 440.0), 0.0, 0.005);
    browse(&mut reopened, "Basic - Init");
    own.iter().for_each(|(name, text)| assert_eq!(reopened.shown(name), *text, "{name}"));
    let channel_mix = 2.0 * db(100.0 / 127.0) + db(0.5_f64.sqrt());
    let hz = key_hz(72) * (-30.0_f64 / 1200.0).exp2();
    assert_near(db(level(&reopened.on(0, 65).settled(), hz)), -12.0 + channel_mix, 0.01);
}

#[test]
fn claps_browser_keeps_the_players_setup() {
    assert_the_setup_is_kept(|host, name| {
        let key = CString::new(name.split_once(" - ").unwrap().1).unwrap();
        assert!(load(host, PLUGIN, null(), key.as_ptr()));
    });
}

#[test]
fn the_state_in_a_vstpreset_keeps_the_players_setup() {
    let folder = exported_vstpresets();
    assert_the_setup_is_kept(|host, name| {
        let bytes = std::fs::read(folder.path().join(format!("{name}.vstpreset"))).unwrap();
        let list = i64::from_le_bytes(bytes[40..48].try_into().unwrap()) as usize;
        assert!(host.load(&framed(std::str::from_utf8(&bytes[48..list]).unwrap())));
    });
}
