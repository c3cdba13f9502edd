//! The commands that list things.

use anyhow::Result;

use crate::patch::library::{Entry, Library};
use crate::patch::{Assets, Field, Id, Label};

pub fn params() -> Result<()> {
    let row = |flag: &str, default: &str, range: &str| format!("{flag:<25}{default:<9}{range}\n");
    let rows =
        Id::ALL.map(|id| row(&format!("--{}", id.id), &id.show(id.default), &id.range_text()));
    let defaults = Assets::default();
    let field = |field: Field| {
        let default: String =
            if let Field::LfoPoints(_) = field { String::new() } else { field.read(&defaults) };
        row(&format!("--{}", field.id()), &default, field.help())
    };
    let fields: String = Field::all().map(field).collect();
    super::print(&(row("FLAG", "DEFAULT", "RANGE") + &rows.concat() + &fields))
}

pub fn presets() -> Result<()> {
    let (library, mut notices) = (Library::default(), Vec::new());
    let row = |name: &str, category: &str, about: &str| {
        format!("{name:<21} {category:<10} {about}")
            .replace(char::is_control, " ")
            .trim_end()
            .to_owned()
            + "\n"
    };
    let entries = library.list(&mut notices);
    let rows = entries
        .iter()
        .map(|Entry { label: Label { name, category, about }, .. }| row(name, category, about));
    super::print(&(row("NAME", "CATEGORY", "ABOUT") + &rows.collect::<String>()))?;
    notices.iter().for_each(|notice| super::tell("warning", notice));
    library.folder.inspect(|folder| {
        super::tell("note", format_args!("your own presets go in {}", folder.display()))
    });
    Ok(())
}
