//! The music font, Leland. Each glyph is a constant under its SMuFL name, made by `build.rs`.

pub(crate) type Glyph = &'static Design;

/// Measures are in staff spaces from the glyph's origin, with y growing downwards.
pub(crate) struct Design {
    /// Its SMuFL code point.
    pub code: u16,
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
    pub advance: f64,
    /// An SVG path in [`OUTLINE_UNITS`], with y growing upwards.
    pub outline: &'static str,
}

/// An outline's units in one staff space.
pub(crate) const OUTLINE_UNITS: f64 = 250.0;

impl Design {
    pub fn width(&self) -> f64 {
        self.right - self.left
    }
}

impl PartialEq for Design {
    fn eq(&self, other: &Self) -> bool {
        self.code == other.code
    }
}

// The table has the whole font, and some of its measures happen to be near famous constants.
#[allow(dead_code, clippy::approx_constant)]
mod table {
    use crate::engrave::glyphs::{Design, Glyph};
    include!(concat!(env!("OUT_DIR"), "/glyphs.rs"));
}

pub(crate) use table::*;
