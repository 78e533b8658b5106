//! Names whose encoding nobody recorded.

use std::borrow::Cow;

use encoding_rs::{SHIFT_JIS, WINDOWS_1252};

/// No name needs more bytes, and a file may hold megabytes of one.
const MAX_NAME_BYTES: usize = 1024;

/// UTF-8 if it can be, Shift-JIS if it reads as Japanese, and otherwise Latin-1.
pub(super) fn decode_name(bytes: &[u8]) -> Cow<'_, str> {
    if bytes.len() > MAX_NAME_BYTES {
        return String::from_utf8_lossy(&bytes[..MAX_NAME_BYTES]);
    }
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    SHIFT_JIS
        .decode_without_bom_handling_and_without_replacement(bytes)
        .filter(|text| reads_as_japanese(bytes, text))
        .unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(bytes).0)
}

/// An accent and the letter after it can pass for a rare kanji. Kana and common kanji start with
/// bytes that are no letters in Latin-1, and come in runs.
fn reads_as_japanese(bytes: &[u8], text: &str) -> bool {
    let longest_run = text.split(|c: char| c.is_ascii()).map(|run| run.chars().count()).max().unwrap_or(0);
    let has_common = bytes.iter().any(|byte| (0x81..=0x9f).contains(byte));
    longest_run >= 3 || has_common && (longest_run == 2 || !text.contains(|c: char| c.is_ascii_alphabetic()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_encoding_is_told_from_the_others() {
        for name in ["Flûte", "Répétition", "Élève", "Zoë’s piano", "Übung"] {
            assert_eq!(decode_name(&WINDOWS_1252.encode(name).0), name);
            assert_eq!(decode_name(name.as_bytes()), name);
        }
        for name in ["右手", "ピアノ 1", "ﾋﾟｱﾉ", "左"] {
            assert_eq!(decode_name(&SHIFT_JIS.encode(name).0), name);
        }
    }
}
