//! A piece as the app shows it: engraved, or else as a piano roll.

use serde::{Deserialize, Serialize};

use super::roll;
use crate::music::Reference;
use crate::render::score::{Sheet, Width};

/// How much of a piece to draw, and for what screen.
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default)]
pub struct Layout {
    /// For a phone.
    pub is_narrow: bool,
    pub is_first_system_only: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Drawing {
    /// One `<svg class="system">` for each system.
    html: String,
    /// Why it is a roll.
    remark: Option<String>,
}

impl Drawing {
    pub(super) fn of(reference: &Reference, layout: Layout) -> Self {
        let width = if layout.is_narrow { Width::Narrow } else { Width::Wide };
        let whole = match Sheet::of_reference(reference) {
            Ok(sheet) => Self { html: sheet.html(width), remark: None },
            Err(remark) => Self { html: roll::html(reference, width), remark: Some(remark) },
        };
        if layout.is_first_system_only { whole.first_system() } else { whole }
    }

    fn first_system(mut self) -> Self {
        let second = self.html.match_indices(r#"<svg class="system"#).nth(1);
        self.html.truncate(second.map_or(self.html.len(), |(start, _)| start));
        self
    }
}
