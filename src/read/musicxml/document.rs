//! Bytes to an XML tree, in any encoding and within bounds. Nothing is ever fetched.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::{memchr, memchr3, memmem};
use roxmltree::{Document, ParsingOptions};

use super::entities;
use super::node::{DECODED_QUOTE, Element, Span, Tree};
use super::scan::{self, Limits};
use crate::base::{Error, ErrorKind};
use crate::read::limits::too_large;

/// MusicXML nests about ten deep. The parser recurses, so depth is checked first.
const MAX_DEPTH: usize = 100;
const MAX_ATTRIBUTES: usize = 100;
const MAX_NODES: u32 = 6_000_000;
const MAX_ENTITIES: usize = 100;
const MAX_EXPANSION_BYTES: usize = 1 << 20;

/// An element is at most two nodes besides itself, with the text in it and after it.
const PLAIN: Limits =
    Limits { depth: MAX_DEPTH, attributes: MAX_ATTRIBUTES, elements: MAX_NODES as usize / 3 };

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

pub(super) fn parse(text: &str) -> Result<Tree<'_>, Error> {
    // Blank lines before the declaration and padding after the end are harmless, though not legal.
    let trimmed = text.trim_start().trim_end_matches(['\0', '\x1a']);
    scan::tree(trimmed, PLAIN).map_or_else(|| Ok(flattened(&parse_in_full(trimmed, text)?)), Ok)
}

fn flattened<'a>(document: &Document<'a>) -> Tree<'a> {
    let mut tree = Tree {
        source: document.input_text(),
        decoded: String::new(),
        elements: Vec::new(),
        ranges: Vec::new(),
    };
    add(&mut tree, document.root_element());
    tree
}

fn add(tree: &mut Tree, node: roxmltree::Node) {
    let (index, name) = (tree.elements.len(), node.tag_name().name());
    let mut tag = name.to_owned();
    for attribute in node.attributes().filter(|attribute| attribute.namespace().is_none()) {
        tag += &format!(" {}={DECODED_QUOTE}{}{DECODED_QUOTE}", attribute.name(), attribute.value());
    }
    let mut texts =
        node.children().filter(roxmltree::Node::is_text).filter_map(|node| node.text()).map(str::trim);
    let (tag, text) = (tree.keep(&tag), tree.keep(texts.find(|text| !text.is_empty()).unwrap_or_default()));
    tree.elements.push(Element { tag, name_length: name.len() as u32, text, next: 0 });
    tree.ranges.push(Span { start: node.range().start as u32, end: node.range().end as u32 });
    node.children().filter(roxmltree::Node::is_element).for_each(|child| add(tree, child));
    tree.elements[index].next = tree.elements.len() as u32;
}

/// `trimmed` is the part of `text` that is to be read.
fn parse_in_full<'a>(trimmed: &'a str, text: &str) -> Result<Document<'a>, Error> {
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

#[cfg(test)]
mod tests {
    use super::*;

    const SCORE: &str = "<?xml version='1.0'?>\n<!DOCTYPE score PUBLIC \"-//a//b\" \"c.dtd\">\n<!-- made -->\n\
        <score version=\"4\">\r\n          <title xml:lang='de' say=\"it's\"> F&#252;r &amp; \u{a0}</title><?pi?>\n\
        <note a='1' b=\"x=y\"><chord/><step>C</step><!-- no --><rest b='2' /></note>one\r\ntwo</score>\n";

    /// Everything that a reader can ask of each element.
    fn contents(tree: &Tree) -> Vec<String> {
        let described = tree.root().descendants().map(|node| {
            let attributes = ["version", "say", "a", "b", "lang"].map(|name| node.attribute(name));
            format!(
                "{:?}",
                (node.name(), node.trimmed_text(), node.range(), node.children().count(), attributes)
            )
        });
        described.collect()
    }

    #[test]
    fn the_quick_reader_agrees_with_the_full_one_or_gives_up() {
        let full =
            |text: &str| parse_in_full(text, text).ok().map(|document| contents(&flattened(&document)));
        assert_eq!(scan::tree(SCORE, PLAIN).map(|tree| contents(&tree)), Some(full(SCORE).unwrap()));

        let (mut random, body) = (fastrand::Rng::with_seed(1), SCORE.find("<score").unwrap());
        let mut accepted = 0;
        for _ in 0..4_000 {
            let mut text: Vec<char> = SCORE.chars().collect();
            let (at, other) = (
                random.usize(body..text.len()),
                random.choice("<>/&;'\"= \n\t:!x#é\0".chars().collect::<Vec<_>>()).unwrap(),
            );
            let end = at + random.usize(0..2);
            text.splice(at..end, random.bool().then_some(other));
            let text = String::from_iter(text);
            if let Some((quick, full)) = scan::tree(&text, PLAIN).zip(full(&text)) {
                assert_eq!(contents(&quick), full, "{text}");
                accepted += 1;
            }
        }
        assert!(accepted > 1_000);
    }

    #[test]
    fn the_quick_reader_accepts_no_document_that_is_cut_or_mismatched() {
        let ends = (0..SCORE.trim_end().len()).filter(|&end| SCORE.is_char_boundary(end));
        assert!(ends.into_iter().all(|end| scan::tree(&SCORE[..end], PLAIN).is_none()));
        for text in ["<a><b></a></b>", "<a></ab>", "<a/><a/>", "<a b=c/>", "<a>&b;</a>", "<a b='1'c='2'/>"] {
            assert!(scan::tree(text, PLAIN).is_none(), "{text}");
        }
    }
}
