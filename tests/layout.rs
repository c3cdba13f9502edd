//! Imports point down the list of layers, and no files import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const LAYERS: [&str; 7] = ["cli", "plugin", "editor", "patch", "formats", "engine", "dsp"];

/// The same for the parts of the engine.
const ENGINE_PARTS: [&str; 11] = [
    "instrument",
    "reading",
    "render",
    "cc_out",
    "effects",
    "cost",
    "notes",
    "voice",
    "modulation",
    "parameters",
    "api",
];

type Module = Vec<String>;

/// Each file's text, without its tests.
fn read(folder: &Path, module: &Module, files: &mut BTreeMap<Module, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let inner = [&module[..], &[name.to_owned()]].concat();
        if path.is_file() {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned();
            files.insert(if name == "mod" { module.clone() } else { inner }, code);
        } else if name != "tests" {
            read(&path, &inner, files);
        }
    }
}

/// The files that each one names in a `use`.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut files = BTreeMap::new();
    for layer in LAYERS {
        let root = if matches!(layer, "engine" | "dsp") { "core/src" } else { "src" };
        read(&Path::new(root).join(layer), &vec![layer.into()], &mut files);
    }
    let used = |(module, code): (&Module, &String)| {
        let mut found = BTreeSet::new();
        for statement in code.split("\nuse ").skip(1).map(|rest| rest.split(';').next().unwrap()) {
            let (stem, leaves) = statement.split_once('{').unwrap_or((statement, ""));
            for leaf in leaves
                .split([',', '}'])
                .map(str::trim)
                .filter(|leaf| leaves.is_empty() || !leaf.is_empty())
            {
                let path = format!("{stem}{leaf}");
                let mut target = match path.split("::").next() {
                    Some("crate") => vec![],
                    Some("super") => module[..module.len() - 1].to_vec(),
                    _ => continue,
                };
                target.extend(path.split("::").skip(1).map(String::from));
                let file = (1..=target.len())
                    .rev()
                    .map(|end| &target[..end])
                    .find(|it| files.contains_key(*it));
                found.extend(file.map(<[_]>::to_vec));
            }
        }
        (module.clone(), found)
    };
    files.iter().map(used).collect()
}

#[test]
fn imports_point_down() {
    let depth = |module: &Module| LAYERS.iter().position(|layer| *layer == module[0]);
    for (file, used) in imports() {
        assert!(used.iter().all(|other| depth(other) >= depth(&file)), "{file:?} imports {used:?}");
    }
}

#[test]
fn the_engines_parts_import_one_way() {
    let depth = |module: &Module| match &module[..] {
        [layer, part, ..] if layer == "engine" => {
            Some(ENGINE_PARTS.iter().position(|it| it == part).expect(part))
        }
        _ => None,
    };
    let mut crossings = 0;
    for (file, used) in imports().into_iter().filter(|(file, _)| depth(file).is_some()) {
        for other in used.iter().filter(|other| depth(other).is_some()) {
            assert!(depth(other) >= depth(&file), "{file:?} imports {other:?}");
            crossings += usize::from(depth(other) > depth(&file));
        }
    }
    assert!(crossings > 80, "{crossings}");
}

#[test]
fn the_engine_alone_needs_fewer_than_20_crates() {
    let mut tree = std::process::Command::new(env!("CARGO"));
    tree.args("tree --offline -p sinewright-core -e normal,build --prefix none".split(' '));
    let listing = String::from_utf8(tree.output().unwrap().stdout).unwrap();
    let crates: BTreeSet<&str> =
        listing.lines().filter_map(|line| line.split(' ').next()).collect();
    assert!(crates.contains("realfft") && crates.len() < 20, "{crates:?}");
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut left = imports();
    assert!(left.values().flatten().count() > 300);
    loop {
        let before = left.clone();
        let is_imported = |file: &Module| before.values().any(|used| used.contains(file));
        left.retain(|file, used| {
            is_imported(file) && used.iter().any(|other| before.contains_key(other))
        });
        if left.len() == before.len() {
            break;
        }
    }
    assert!(left.is_empty(), "{:?}", left.keys().map(|file| file.join("/")).collect::<Vec<_>>());
}
