//! The colours and signs that the rows and the legend share.

use plotters::style::RGBColor;

use crate::render::picture::Colour;

pub(super) const WRITTEN: Colour = RGBColor(200, 208, 218);
pub(super) const PLAYED: Colour = RGBColor(100, 116, 139);
pub(super) const ORNAMENT: Colour = RGBColor(0, 158, 115);
pub(super) const UNPLAYED: Colour = RGBColor(228, 216, 186);

pub(super) const CURVE: Colour = RGBColor(31, 41, 51);

pub(super) const DOUBT_SIGN: &str = "?";
pub(super) const RESTART_SIGN: &str = "↺";
pub(super) const SKIP_SIGN: &str = "→";
pub(super) const PAUSE_SIGN: &str = "‖";
