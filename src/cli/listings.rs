//! The commands that list things.

use anyhow::Result;

use crate::patch::Id;

pub fn params() -> Result<()> {
    let row = |flag: &str, default: &str, range: &str| format!("{flag:<17}{default:<9}{range}\n");
    let rows =
        Id::ALL.map(|id| row(&format!("--{}", id.id), &id.show(id.default), &id.range_text()));
    super::print(&(row("FLAG", "DEFAULT", "RANGE") + &rows.concat()))
}
