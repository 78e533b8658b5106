//! Results as text for a terminal, and as CSV and JSON for programs.

pub(super) mod class;
pub(super) mod csv;
pub(super) mod report;
mod style;

pub(super) use crate::render::json;
pub(super) use style::{Paint, padded};
