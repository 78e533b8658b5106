//! A piece as the app shows it: engraved, or else as a piano roll.

use serde::{Deserialize, Serialize};

use super::roll;
use crate::music::Reference;
use crate::render::score::{Sheet, Width};

/// In staff spaces. A system needs room for a clef, a key and a few notes.
const NARROWEST: u16 = 24;
const WIDEST: u16 = 400;

/// How much of a piece to draw, and for what screen.
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default)]
pub struct Layout {
    /// For a phone.
    pub is_narrow: bool,
    pub is_first_system_only: bool,
    /// The width of a system in staff spaces, in place of the two usual ones.
    pub spaces: Option<u16>,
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
        let usual = if layout.is_narrow { Width::Narrow } else { Width::Wide };
        let width = layout.spaces.map_or(usual, |spaces| Width::Spaces(spaces.clamp(NARROWEST, WIDEST)));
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
