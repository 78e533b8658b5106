//! `notegrade licenses`: the notices that must go wherever the program goes.

use std::io::Write;

use super::outcome::Outcome;
use super::output;
use crate::base::Error;

const NOTICES: [(&str, &str); 5] = [
    ("notegrade", include_str!("../../LICENSE")),
    ("The Leland music font", include_str!("../../licenses/Leland.txt")),
    ("The DejaVu fonts", include_str!("../../licenses/DejaVu.txt")),
    ("The piano model", include_str!("../../licenses/piano-model.txt")),
    ("Crates", include_str!("../../licenses/crates.txt")),
];

pub(super) fn run() -> Result<Outcome, Error> {
    output::print(|out| {
        NOTICES.iter().try_for_each(|(name, notice)| writeln!(out, "#### {name}\n\n{notice}"))
    })?;
    Ok(Outcome::Done)
}
