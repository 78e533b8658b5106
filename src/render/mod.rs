//! A [`Report`] as a chart or a page. Nothing here needs a system font or any other file.
//!
//! ```
//! use notegrade::render::{self, ImageFormat};
//! use notegrade::{Options, Performance, Reference};
//!
//! let piece = Reference::open("samples/ode-to-joy.mid")?;
//! let take = Performance::open("samples/ode-to-joy-take.mid")?;
//! let report = notegrade::grade(&piece, &take, &Options::default())?;
//!
//! assert!(render::roll(&report, ImageFormat::Png)?.starts_with(b"\x89PNG"));
//! assert!(render::html(&report)?.contains("played F#4, expected F4"));
//! # Ok::<(), notegrade::Error>(())
//! ```

pub mod export;
mod format;
pub(crate) mod heard;
mod identify;
#[cfg(feature = "app")]
pub(crate) mod json;
pub(crate) mod manner;
mod marks;
mod matrix;
mod note_matrix;
pub(crate) mod page;
mod picture;
pub(crate) mod remedies;
mod roll;
pub(crate) mod score;
pub(crate) mod time_spent;
pub(crate) mod words;

#[cfg(feature = "cli")]
pub(crate) use matrix::{Axis, MatrixChart, Move, sample_lines};

use crate::base::Error;
use crate::grade::Report;
use crate::music::Performance;
pub use format::ImageFormat;

/// The cost matrix with its path: the reference down the side and the take along the top.
///
/// # Errors
/// If the image cannot be encoded.
pub fn matrix(report: &Report, format: ImageFormat) -> Result<Vec<u8>, Error> {
    note_matrix::chart(report, format).draw().encode(format)
}

/// The reference and the take as piano rolls on one axis of bars, wrapped into rows.
///
/// # Errors
/// If the image cannot be encoded.
pub fn roll(report: &Report, format: ImageFormat) -> Result<Vec<u8>, Error> {
    roll::draw(report).encode(format)
}

/// The piece engraved, with the mistakes marked. Where the report has no notation, or its MIDI
/// reference was played freely and has no beat, this is the [`roll`].
///
/// # Errors
/// If the image cannot be encoded.
pub fn score(report: &Report, format: ImageFormat) -> Result<Vec<u8>, Error> {
    score::Sheet::of_report(report)
        .map_or_else(|_| roll(report, format), |sheet| sheet.picture(report, format))
}

/// One page that shows and plays the report, and uses no network. The take is played from its notes.
///
/// # Errors
/// If its chart cannot be encoded.
pub fn html(report: &Report) -> Result<String, Error> {
    page::report_page(report, None, None, None)
}

/// The same page, given the take that the report is of. If that is a recording, the page holds its
/// sound and plays that.
///
/// # Errors
/// If its chart cannot be encoded.
pub fn html_with_take(report: &Report, take: &Performance) -> Result<String, Error> {
    page::report_page(report, Some(take), None, None)
}

/// The page of a whole class: a sortable table, the spread of scores, and which bars are hard.
///
/// # Errors
/// If the page cannot be put together.
#[cfg(feature = "app")]
pub fn class_html(gradebook: &crate::grade::gradebook::Gradebook) -> Result<String, Error> {
    page::class::class_page(gradebook)
}
