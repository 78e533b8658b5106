//! Small helpers for text that people read.

/// Makes text from a file or a file name safe to show: line breaks and tabs become spaces, and
/// whatever could steer a terminal, reorder a line or break XML becomes `U+FFFD`.
pub(crate) fn printable(text: &str) -> String {
    text.chars()
        .map(|c| match c {
            '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => {
                char::REPLACEMENT_CHARACTER
            }
            c if c.is_control() => char::REPLACEMENT_CHARACTER,
            c => c,
        })
        .collect()
}

/// A title or a part's name from a file: printable, on one line and not too long. `None` if blank.
pub(crate) fn tidy_name(name: &str) -> Option<String> {
    const MAX_CHARS: usize = 120;
    let words = name
        .split(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{feff}'))
        .filter(|word| !word.is_empty());
    let name: String = words.collect::<Vec<_>>().join(" ").chars().take(MAX_CHARS).collect();
    (!name.is_empty()).then(|| printable(&name))
}

/// "1 note", "2 notes".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_direction_overrides_never_survive() {
        assert_eq!(printable("a\x1b[31m\u{202e}\u{9b}b\nc"), "a�[31m��b c");
    }

    #[test]
    fn other_scripts_are_kept() {
        assert_eq!(printable("Zoë 右手 שיר"), "Zoë 右手 שיר");
    }
}
