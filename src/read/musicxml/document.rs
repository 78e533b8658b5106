//! Bytes to the text of an XML document, in any encoding.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::entities;
use crate::base::{Error, ErrorKind};

pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let (encoding, bytes) = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, mark)), _) => (encoding, &bytes[mark..]),
        (None, [_, 0, ..]) => (UTF_16LE, bytes),
        (None, [0, _, ..]) => (UTF_16BE, bytes),
        (None, _) => (declared_encoding(bytes)?, bytes),
    };
    let text = match encoding.decode_without_bom_handling(bytes) {
        // A file saved again in a Windows editor still claims to be UTF-8. Only names can suffer.
        (_, true) if encoding == UTF_8 => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        (text, _) => text,
    };
    Ok(if entities::has_names(&text) { entities::resolved(&text).into() } else { text })
}

fn declared_encoding(bytes: &[u8]) -> Result<&'static Encoding, Error> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split('>').next());
    let Some(label) = declaration.and_then(|text| text.split_once("encoding")?.1.split(['"', '\'']).nth(1))
    else {
        return Ok(UTF_8);
    };
    // A declaration that could be read a byte at a time is not in UTF-16, whatever it says.
    Encoding::for_label_no_replacement(label.as_bytes()).map(Encoding::output_encoding).ok_or_else(|| {
        Error::new(ErrorKind::Malformed, format!("its encoding, {label}, is unknown"), "save it as UTF-8")
    })
}

/// Blank lines before the declaration and padding after the end are harmless, though not legal.
pub(super) fn trimmed(text: &str) -> &str {
    text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}').trim_end_matches(['\0', '\x1a'])
}
