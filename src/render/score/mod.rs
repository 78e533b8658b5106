//! The piece engraved, with a take's mistakes marked on it.

mod finder;
mod labels;
mod legend;
pub(crate) mod look;
pub(crate) mod marked;
mod outlines;
mod paper;
mod passages;
mod png;
pub(crate) mod sheet;
mod spot;
mod svg;
#[cfg(test)]
mod tests;
#[cfg(feature = "app")]
mod trouble;
mod verdicts;

use super::format::ImageFormat;
use super::words;
use crate::base::Error;
use crate::base::text::gzipped_base64;
use crate::engrave::Engraver;
use crate::engrave::shapes::{Role, System};
use crate::grade::Report;
use marked::Marked;
pub(crate) use sheet::Sheet;

/// The width that systems are made for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Width {
    /// Paper, or a computer's screen.
    Wide,
    /// A phone.
    Narrow,
    /// So many staff spaces, for the size of music that a player chose.
    #[cfg(feature = "app")]
    Spaces(u16),
}

impl Width {
    pub fn spaces(self) -> f64 {
        match self {
            Self::Wide => 104.0,
            Self::Narrow => 50.0,
            #[cfg(feature = "app")]
            Self::Spaces(spaces) => f64::from(spaces),
        }
    }
}

impl Sheet {
    /// The unmarked score for a page: one `<svg>` for each system, styled by `score.css`.
    #[cfg(feature = "app")]
    pub fn html(&self, width: Width) -> String {
        let marked = Marked::plain(self);
        marked.html(&Engraver::new(&marked.score), width)
    }

    pub fn marked(&self, report: &Report) -> Marked<'_> {
        verdicts::mark(self, report)
    }

    /// The marked score as one picture, with its title and a legend.
    pub fn picture(&self, report: &Report, format: ImageFormat) -> Result<Vec<u8>, Error> {
        let mut marked = self.marked(report);
        marked.score.heading.title.get_or_insert_with(|| words::piece(report).to_owned());
        let (engraver, width) = (Engraver::new(&marked.score), Width::Wide.spaces());
        let caption = format!("{}: {}", words::file_name(&report.performance), words::headline(report));
        let legend = legend::draw(&marked, Some(caption.trim_start_matches(": ")), width);
        let has_notes = |system: &System| {
            system
                .items
                .iter()
                .any(|it| matches!(it.role, Role::Head(head) if !marked.notes[head].is_empty()))
        };
        // Of a passage, only its own systems are wanted.
        let music =
            engraver.systems(width).into_iter().filter(|system| report.has_all_bars() || has_notes(system));
        let systems: Vec<System> = engraver.heading(width).into_iter().chain(legend).chain(music).collect();
        match format {
            ImageFormat::Svg => Ok(svg::document(&marked, &systems).into_bytes()),
            ImageFormat::Png => png::encode(&marked, &systems),
        }
    }
}

impl Marked<'_> {
    fn html(&self, engraver: &Engraver, width: Width) -> String {
        svg::fragment(
            self,
            legend::draw(self, None, width.spaces()).as_ref(),
            &engraver.systems(width.spaces()),
        )
    }

    /// What a `.sheet` on a page holds: the wide engraving, and the narrow one packed for `sheet.js`.
    pub fn for_page(&self) -> String {
        /// Up to so many systems simply stand on the page.
        const MAX_SHORT: usize = 6;
        let engraver = Engraver::new(&self.score);
        let [wide, narrow] = [Width::Wide, Width::Narrow].map(|width| self.html(&engraver, width));
        let long = if wide.matches("<svg class=\"system\"").count() > MAX_SHORT { " is-long" } else { "" };
        let packed = gzipped_base64(narrow.as_bytes());
        format!(r#"<div class="wide{long}">{wide}</div><div class="narrow" data-packed="{packed}"></div>"#)
    }
}
