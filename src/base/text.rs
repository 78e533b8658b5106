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

/// "a", "a and b", "a, b and c", and after a few how many more there are.
pub(crate) fn listed(items: impl IntoIterator<Item = String>) -> String {
    const MAX_NAMED: usize = 8;
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > MAX_NAMED + 1 {
        let more = items.split_off(MAX_NAMED).len();
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// "1 octave low", "3 semitones high".
pub(crate) fn describe_shift(semitones: i32) -> String {
    let size = semitones.unsigned_abs() as usize;
    let (count, unit) = if size.is_multiple_of(12) { (size / 12, "octave") } else { (size, "semitone") };
    format!("{} {}", counted(count, unit), if semitones < 0 { "low" } else { "high" })
}

/// Text as the content of an XML element.
#[cfg(feature = "render")]
pub(crate) fn xml_escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Bytes as text that can stand in JSON or in a page.
pub(crate) fn gzipped_base64(bytes: &[u8]) -> String {
    use std::io::Write;

    use base64::Engine;
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    // Writing to memory cannot fail.
    let gzipped = encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap_or_default();
    base64::engine::general_purpose::STANDARD.encode(gzipped)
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
