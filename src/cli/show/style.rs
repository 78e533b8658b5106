//! Colour and columns.

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

/// What a piece of text is, which decides its colour.
#[derive(Clone, Copy)]
pub(in crate::cli) enum Ink {
    Strong,
    Faint,
    Wrong,
    Missed,
    Extra,
}

/// Colours text, or leaves it plain.
#[derive(Clone, Copy)]
pub(in crate::cli) struct Paint {
    pub colour: bool,
}

impl Paint {
    pub fn with(self, ink: Ink, text: impl std::fmt::Display) -> String {
        let style = match ink {
            _ if !self.colour => Style::new(),
            Ink::Strong => Style::new().bold(),
            Ink::Faint => Style::new().dimmed(),
            Ink::Wrong => AnsiColor::Red.on_default(),
            Ink::Missed => AnsiColor::Cyan.on_default(),
            Ink::Extra => AnsiColor::Yellow.on_default(),
        };
        format!("{style}{text}{style:#}")
    }
}

/// `text` with spaces after it, up to so many columns of a terminal.
pub(in crate::cli) fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}
