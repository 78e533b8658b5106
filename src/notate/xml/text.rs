//! The text of a document as it grows.

use std::fmt::{self, Write};

use crate::notate::tree::{QUARTER, Ticks, Value};

pub(super) struct Text {
    pub xml: String,
    /// The reference's note for each head so far.
    pub sources: Vec<usize>,
    /// The ticks in one of the document's divisions.
    pub division: Ticks,
}

impl Text {
    /// Lets `write!` add to it, which cannot fail.
    pub fn write_fmt(&mut self, arguments: fmt::Arguments) {
        let _ = self.xml.write_fmt(arguments);
    }

    pub fn push(&mut self, text: &str) {
        self.xml.push_str(text);
    }

    pub fn duration(&mut self, length: Ticks) {
        let divisions = length / self.division;
        write!(self, "<duration>{divisions}</duration>");
    }
}

pub(super) fn type_name(value: Value) -> &'static str {
    const NAMES: [&str; 9] = ["breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th"];
    NAMES[((8 * QUARTER / value.plain).max(1).ilog2() as usize).min(NAMES.len() - 1)]
}
