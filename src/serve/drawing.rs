//! A piece as the app shows it: engraved, or else as a piano roll.

use serde::Serialize;

use super::roll;
use crate::music::Reference;
use crate::render::score::{Sheet, Width};

#[derive(Serialize)]
pub(super) struct Drawing {
    /// One `<svg class="system">` for each line.
    html: String,
    /// Why it is a roll.
    remark: Option<String>,
}

impl Drawing {
    pub fn of(reference: &Reference, width: Width) -> Self {
        match Sheet::of_reference(reference) {
            Ok(sheet) => Self { html: sheet.html(width), remark: None },
            Err(remark) => Self { html: roll::html(reference, width), remark: Some(remark) },
        }
    }

    /// Only the first line.
    pub fn opening(mut self) -> Self {
        let second_line = self.html.match_indices(r#"<svg class="system"#).nth(1);
        self.html.truncate(second_line.map_or(self.html.len(), |(start, _)| start));
        self
    }
}
