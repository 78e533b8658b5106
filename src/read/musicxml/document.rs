//! Bytes to an XML tree, in any encoding and within bounds. Nothing is ever fetched.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::{memchr, memchr3, memmem};
use roxmltree::{Document, ParsingOptions};

use super::entities;
use crate::read::limits::too_large;
use crate::{Error, ErrorKind};

/// MusicXML nests about ten deep. The parser recurses, so depth is checked first.
const MAX_DEPTH: usize = 100;
const MAX_ATTRIBUTES: usize = 100;
const MAX_NODES: u32 = 6_000_000;
const MAX_ENTITIES: usize = 100;
const MAX_EXPANSION_BYTES: usize = 1 << 20;

const EXPORT_AGAIN: &str = "export the score again from the notation program";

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

pub(super) fn parse(text: &str) -> Result<Document<'_>, Error> {
    // Blank lines before the declaration and padding after the end are harmless, though not legal.
    let trimmed = text.trim_start().trim_end_matches(['\0', '\x1a']);
    check_nesting(trimmed.as_bytes())?;
    check_entities(trimmed)?;
    let options = ParsingOptions { allow_dtd: true, nodes_limit: MAX_NODES, ..ParsingOptions::default() };
    Document::parse_with_options(trimmed, options).map_err(|error| {
        if error == roxmltree::Error::NodesLimitReached {
            return too_large(&format!("past the limit of {MAX_NODES} XML nodes"));
        }
        let (line, column) = locate(&error, text);
        let detail = error.to_string().replace(&format!(" at {}", error.pos()), "");
        let cause = format!("the XML is malformed at line {line}, column {column} ({detail})");
        Error::new(ErrorKind::Malformed, cause, EXPORT_AGAIN)
    })
}

/// The line and column of `error` in the untrimmed text, whatever its line ends.
fn locate(error: &roxmltree::Error, text: &str) -> (usize, usize) {
    use roxmltree::Error::{NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
    let offset = if matches!(error, NoRootNode | UnclosedRootNode | UnexpectedEndOfStream) {
        text.len()
    } else {
        let blank = text.len() - text.trim_start().len();
        let lines = text[blank..].split_inclusive('\n').take(error.pos().row as usize - 1);
        let start = blank + lines.map(str::len).sum::<usize>();
        start + text[start..].chars().take(error.pos().col as usize - 1).map(char::len_utf8).sum::<usize>()
    };
    let before = text[..offset].replace("\r\n", "\n");
    let mut lines = before.split(['\n', '\r']);
    (lines.clone().count(), lines.next_back().map_or(0, |line| line.chars().count()) + 1)
}

fn check_nesting(mut rest: &[u8]) -> Result<(), Error> {
    let mut depth = 0usize;
    while let Some(open) = memchr(b'<', rest) {
        rest = &rest[open + 1..];
        let past = |end: &[u8]| memmem::find(rest, end).map_or(rest.len(), |at| at + end.len());
        let length = match rest {
            [b'!', b'-', b'-', ..] => past(b"-->"),
            [b'!', b'[', ..] => past(b"]]>"),
            [b'?', ..] => past(b"?>"),
            [b'!', ..] => tag_length(rest, b'[')?,
            [b'/', ..] => {
                depth = depth.saturating_sub(1);
                0
            }
            _ => {
                let length = tag_length(rest, b'>')?;
                depth += usize::from(!rest[..length].ends_with(b"/"));
                length
            }
        };
        if depth > MAX_DEPTH {
            return Err(beyond_any_score(&format!(
                "its elements are nested past the limit of {MAX_DEPTH} levels"
            )));
        }
        rest = &rest[length..];
    }
    Ok(())
}

/// The bytes up to the tag's `>`, or to `other_end`, passing over quoted values.
fn tag_length(tag: &[u8], other_end: u8) -> Result<usize, Error> {
    let mut at = 0;
    for _ in 0..=MAX_ATTRIBUTES {
        let next = memchr3(b'>', b'"', b'\'', &tag[at..]).map_or(tag.len(), |found| at + found);
        if let Some(found) = memchr(other_end, &tag[at..next]) {
            return Ok(at + found);
        }
        let Some(&quote @ (b'"' | b'\'')) = tag.get(next) else {
            return Ok(next);
        };
        // A stray quote ends at the next tag, so that the parser gets to say where it is.
        match memchr::memchr2(quote, if other_end == b'>' { b'<' } else { quote }, &tag[next + 1..]) {
            Some(length) if tag[next + 1 + length] == quote => at = next + length + 2,
            _ => return Ok(next),
        }
    }
    Err(beyond_any_score(&format!("an element is past the limit of {MAX_ATTRIBUTES} attributes")))
}

/// Entities may stand for a little plain text, but not for markup or for other entities.
fn check_entities(text: &str) -> Result<(), Error> {
    let mut longest = 0;
    for (count, at) in memmem::find_iter(text.as_bytes(), b"<!ENTITY").enumerate() {
        let quoted = text[at..].trim_start_matches(|c| c != '"' && c != '\'');
        let value = quoted.chars().next().and_then(|quote| quoted.split(quote).nth(1)).unwrap_or_default();
        let is_plain =
            !value.contains('<') && value.split('&').skip(1).all(|reference| reference.starts_with('#'));
        longest = longest.max(value.len());
        if count == MAX_ENTITIES
            || !is_plain
            || longest.saturating_mul(memchr::memchr_iter(b'&', text.as_bytes()).count())
                > MAX_EXPANSION_BYTES
        {
            return Err(beyond_any_score("its entities are nested or expand past the limit of 1 MiB"));
        }
    }
    Ok(())
}

fn beyond_any_score(cause: &str) -> Error {
    Error::new(ErrorKind::TooLarge, cause, EXPORT_AGAIN)
}
