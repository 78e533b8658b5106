//! The kinds of image, and the error of failing to make one.

use crate::base::{Error, ErrorKind};

/// The kinds of image that a chart can be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImageFormat {
    /// Pixels.
    Png,
    /// Vectors, as UTF-8 text.
    Svg,
}

pub(crate) fn cannot_draw(cause: impl std::fmt::Display) -> Error {
    Error::new(
        ErrorKind::Io,
        format!("cannot draw the chart or page ({cause})"),
        "try another format, and report this as a fault",
    )
}
