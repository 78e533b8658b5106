//! The text of an XML document to its tree, within bounds. Nothing is ever fetched.
//!
//! quick-xml reads the markup. It passes over a prefix that was never declared, as scanners write
//! them, and leaves to its caller the checks of names, characters and the root, which are made here.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::BufRead;
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::escape::{EscapeError, resolve_xml_entity, unescape, unescape_with};
use quick_xml::events::{BytesStart, Event};

use super::node::{Attribute, Element, Span, Tree, line_and_column};
use super::{document, entities};
use crate::base::{Error, ErrorKind};
use crate::music::limits::too_large;

/// MusicXML nests about ten deep.
const MAX_DEPTH: usize = 100;
const MAX_ATTRIBUTES: usize = 100;
/// Elements, and the texts in them that are not blank.
const MAX_NODES: usize = 6_000_000;

/// The bytes for each element in a typical score, a little low.
const ELEMENT_BYTES: usize = 28;

const EXPORT_AGAIN: &str = "export the score again from the notation program";

struct Parser<'a> {
    tree: Tree<'a>,
    /// Where the document starts in the source, after any blank lines.
    start: usize,
    open: Vec<Open<'a>>,
    /// The document's own entities, each with its text.
    entities: Vec<(&'a str, Cow<'a, str>)>,
    nodes: usize,
}

/// An element that is not closed yet.
#[derive(Clone, Copy)]
struct Open<'a> {
    index: usize,
    /// With its prefix.
    name: &'a str,
}

pub(super) fn parse(source: &str) -> Result<Tree<'_>, Error> {
    let document = document::trimmed(source);
    let elements = Vec::with_capacity((source.len() / ELEMENT_BYTES).min(MAX_NODES));
    let tree = Tree { source, decoded: String::new(), elements, attributes: Vec::new() };
    let start = offset_in(source, document);
    let mut parser = Parser { tree, start, open: Vec::new(), entities: Vec::new(), nodes: 0 };
    parser.read(document)?;
    match parser.open.last() {
        Some(Open { name, .. }) => Err(parser.malformed(source.len(), format!("it ends inside <{name}>"))),
        None if parser.tree.elements.is_empty() => Err(parser.malformed(source.len(), "it has no elements")),
        None => Ok(parser.tree),
    }
}

/// Where `part`, which is borrowed from `whole`, starts in it.
fn offset_in(whole: &str, part: &str) -> usize {
    part.as_ptr().addr() - whole.as_ptr().addr()
}

fn span(bytes: Range<usize>) -> Span {
    Span { start: bytes.start as u32, end: bytes.end as u32 }
}

/// Whether a byte may be in a name, apart from the colon after a prefix.
const IS_IN_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < table.len() {
        table[byte] =
            matches!(byte as u8, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'_' | b'.' | 128..);
        byte += 1;
    }
    table
};

/// The name without its prefix, or `None` if it is no name.
#[inline]
fn local_name(name: &str) -> Option<&str> {
    let is_plain = |name: &str| {
        name.bytes().next() >= Some(b'A') && name.bytes().all(|byte| IS_IN_NAME[usize::from(byte)])
    };
    if is_plain(name) {
        return Some(name);
    }
    name.split_once(':').filter(|(prefix, local)| is_plain(prefix) && is_plain(local)).map(|parts| parts.1)
}

/// Whether text stands for itself, as nearly all does.
#[inline]
fn is_literal(text: &str) -> bool {
    text.bytes().all(|byte| byte >= b' ' && byte != b'&' && byte != b'<')
}

impl<'a> Parser<'a> {
    fn read(&mut self, document: &'a str) -> Result<(), Error> {
        let mut reader = Reader::from_str(document);
        let config = reader.config_mut();
        // A comment that has lost its end would take in the music up to the next one's.
        config.check_comments = true;
        // It does not see the end tags of plain values, so it cannot match the others.
        (config.trim_text_start, config.check_end_names, config.allow_unmatched_ends) = (true, false, true);
        // Text comes in pieces, between its references and CDATA sections.
        let mut text: Option<Range<usize>> = None;
        loop {
            let before = self.start + reader.buffer_position() as usize;
            let event = reader.read_event();
            let end = self.start + reader.buffer_position() as usize;
            if let Ok(Event::Text(_) | Event::GeneralRef(_) | Event::CData(_)) = event {
                text.get_or_insert(before..end).end = end;
                continue;
            }
            if let Some(bytes) = text.take() {
                self.add_text(bytes)?;
            }
            match &event {
                Ok(Event::Start(tag)) => {
                    let element = self.add_element(tag)?;
                    match self.take_plain_value(element, end)? {
                        Some(length) => reader.stream().consume(length),
                        None => self.open.push(element),
                    }
                }
                Ok(Event::Empty(tag)) => {
                    let element = self.add_element(tag)?;
                    self.close(element, end);
                }
                Ok(Event::End(tag)) => match self.open.pop() {
                    Some(element) if element.name == tag.name().0 => self.close(element, end),
                    open => {
                        let due = open.map_or("none".to_owned(), |open| format!("</{}>", open.name));
                        let detail = format!("</{}> stands where {due} is due", tag.name().0);
                        return Err(self.malformed(offset_in(self.tree.source, tag) - "</".len(), detail));
                    }
                },
                Ok(Event::DocType(_)) => self.declare_entities(before..end)?,
                Ok(Event::Eof) => return Ok(()),
                Ok(_) => {}
                Err(error) => {
                    let detail: &dyn Display = std::error::Error::source(error).map_or(error, |inner| inner);
                    return Err(self.malformed(self.start + reader.error_position() as usize, detail));
                }
            }
        }
    }

    #[inline]
    fn add_element(&mut self, tag: &BytesStart) -> Result<Open<'a>, Error> {
        let (source, name_length) = (self.tree.source, tag.name().0.len());
        let start = offset_in(source, tag) - 1;
        let element =
            Open { index: self.tree.elements.len(), name: &source[start + 1..start + 1 + name_length] };
        let Some(name) = local_name(element.name) else {
            return Err(self.malformed(start, "a tag has no proper name"));
        };
        if self.open.is_empty() && !self.tree.elements.is_empty() {
            return Err(self.malformed(start, "more follows the end of the document"));
        }
        if self.open.len() >= MAX_DEPTH {
            return Err(beyond_any_score(&format!(
                "its elements are nested past the limit of {MAX_DEPTH} levels"
            )));
        }
        self.count_node()?;
        self.tree.elements.push(Element {
            name,
            text: Span::default(),
            extent: span(start..start),
            first_attribute: self.tree.attributes.len() as u32,
            next: 0,
        });
        if tag.len() > name_length {
            self.add_attributes(tag, start)?;
        }
        Ok(element)
    }

    /// Half of a score's elements hold one word or number, as `<step>C</step>` does. Taking that and the
    /// end tag at once spares quick-xml two events of three. Gives their length, if they are there at `start`.
    #[inline]
    fn take_plain_value(&mut self, element: Open, start: usize) -> Result<Option<usize>, Error> {
        let rest = &self.tree.source.as_bytes()[start..];
        let length =
            rest.iter().position(|&byte| !IS_IN_NAME[usize::from(byte)] || !byte.is_ascii()).unwrap_or(0);
        let after_name =
            rest[length..].strip_prefix(b"</").and_then(|tag| tag.strip_prefix(element.name.as_bytes()));
        let Some([b'>', after @ ..]) = after_name else { return Ok(None) };
        self.count_node()?;
        self.tree.elements[element.index].text = span(start..start + length);
        self.close(element, start + rest.len() - after.len());
        Ok(Some(rest.len() - after.len()))
    }

    fn add_attributes(&mut self, tag: &BytesStart, start: usize) -> Result<(), Error> {
        let source = self.tree.source;
        // Of an attribute that is given twice, the first holds.
        for (count, attribute) in tag.attributes().with_checks(false).enumerate() {
            if count == MAX_ATTRIBUTES {
                let cause = format!("an element is past the limit of {MAX_ATTRIBUTES} attributes");
                return Err(beyond_any_score(&cause));
            }
            let misshapen = || self.malformed(start, "a tag's attributes are not written as name=\"value\"");
            let attribute =
                attribute.ok().filter(|it| local_name(it.key.0).is_some()).ok_or_else(misshapen)?;
            let [name, value] = [attribute.key.0, &attribute.value].map(|part| {
                let start = offset_in(source, part);
                start..start + part.len()
            });
            let value = if is_literal(&attribute.value) {
                span(value)
            } else if attribute.value.contains('<') {
                return Err(misshapen());
            } else {
                let decoded = self.decoded(value)?.replace(['\n', '\t'], " ");
                self.tree.keep(&decoded)
            };
            self.tree.attributes.push(Attribute { name: span(name), value });
        }
        Ok(())
    }

    #[inline]
    fn close(&mut self, Open { index, .. }: Open, end: usize) {
        let next = self.tree.elements.len() as u32;
        let element = &mut self.tree.elements[index];
        (element.next, element.extent.end) = (next, end as u32);
    }

    /// Gives the open element these bytes as its text, if it has none yet.
    #[inline]
    fn add_text(&mut self, bytes: Range<usize>) -> Result<(), Error> {
        let text = self.tree.source[bytes].trim();
        let start = offset_in(self.tree.source, text);
        let Some(&Open { index: parent, .. }) = self.open.last() else {
            return Err(self.malformed(start, "there is text outside the document"));
        };
        self.count_node()?;
        let text = if is_literal(text) {
            span(start..start + text.len())
        } else {
            let decoded = self.decoded(start..start + text.len())?;
            self.tree.keep(decoded.trim())
        };
        let own = &mut self.tree.elements[parent].text;
        if own.start == own.end {
            *own = text;
        }
        Ok(())
    }

    /// These bytes with their line ends made one, and with their references and CDATA sections resolved.
    #[cold]
    fn decoded(&self, bytes: Range<usize>) -> Result<String, Error> {
        let raw = self.tree.source[bytes.clone()].replace("\r\n", "\n").replace('\r', "\n");
        let entity = |name: &str| {
            let own = || self.entities.iter().find(|entity| entity.0 == name).map(|entity| &*entity.1);
            resolve_xml_entity(name).or_else(own)
        };
        let (mut decoded, mut rest) = (String::new(), raw.as_str());
        while !rest.is_empty() {
            let (escaped, section) = rest.split_once("<![CDATA[").unwrap_or((rest, ""));
            let (literal, after) = section.split_once("]]>").unwrap_or((section, ""));
            let unknown = |error| match error {
                EscapeError::UnrecognizedEntity(_, name) => {
                    self.malformed(bytes.start, format!("&{name}; is unknown"))
                }
                _ => self.malformed(bytes.start, "a text has an & that names no character"),
            };
            decoded.extend([&unescape_with(escaped, entity).map_err(unknown)?, literal]);
            rest = after;
        }
        if decoded.chars().any(|c| c < ' ' && !matches!(c, '\n' | '\r' | '\t')) {
            return Err(self.malformed(bytes.start, "a text has a control character"));
        }
        Ok(decoded)
    }

    fn declare_entities(&mut self, doctype: Range<usize>) -> Result<(), Error> {
        let source = self.tree.source;
        let text = source[doctype].trim_start();
        if !self.tree.elements.is_empty() || !self.entities.is_empty() {
            return Err(self.malformed(offset_in(source, text), "a DOCTYPE is out of place"));
        }
        let declared = entities::declared(text, source)
            .ok_or_else(|| beyond_any_score("its entities are nested or expand past the limit of 1 MiB"))?;
        self.entities
            .extend(declared.into_iter().filter_map(|(name, value)| Some((name, unescape(value).ok()?))));
        Ok(())
    }

    #[inline]
    fn count_node(&mut self) -> Result<(), Error> {
        self.nodes += 1;
        if self.nodes > MAX_NODES {
            return Err(too_large(&format!("past the limit of {MAX_NODES} XML nodes")));
        }
        Ok(())
    }

    #[cold]
    fn malformed(&self, byte: usize, detail: impl Display) -> Error {
        let (line, column) = line_and_column(self.tree.source, byte);
        let detail = crate::base::text::tidy_name(&detail.to_string()).unwrap_or_default();
        let cause = format!("the XML is malformed at line {line}, column {column} ({detail})");
        Error::new(ErrorKind::Malformed, cause, EXPORT_AGAIN)
    }
}

fn beyond_any_score(cause: &str) -> Error {
    Error::new(ErrorKind::TooLarge, cause, EXPORT_AGAIN)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SCORE: &str = "<?xml version='1.0'?>\n<!DOCTYPE score PUBLIC \"-//a//b\" \"c.dtd\" [<!ENTITY e '&#201;'>]>\n\
        <!-- made -->\n<score version=\"4\">\r\n    <title xml:lang='de' say=\"it's\t&e;\"> F&#252;r &amp; <![CDATA[<&>]]> \u{a0}</title>\
        <?pi?>\n<note a='1' b=\"x=y\"><chord/><step>C</step><!-- no --><rest b='2' /></note>one\r\ntwo</score>\n";
    const ATTRIBUTES: [&str; 4] = ["version", "say", "a", "b"];

    /// Everything that a reader can ask of each element.
    fn contents(text: &str) -> Option<Vec<String>> {
        let tree = parse(text).ok()?;
        let described = tree.root().descendants().map(|node| {
            let attributes = ATTRIBUTES.map(|name| node.attribute(name));
            format!(
                "{:?}",
                (node.name(), node.trimmed_text(), node.range(), node.children().count(), attributes)
            )
        });
        Some(described.collect())
    }

    /// The same, by a strict parser.
    fn strict_contents(text: &str) -> Option<Vec<String>> {
        let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        let document = roxmltree::Document::parse_with_options(text, options).ok()?;
        let described = document.descendants().filter(roxmltree::Node::is_element).map(|node| {
            let texts = node.children().filter(roxmltree::Node::is_text).filter_map(|node| node.text());
            let text = texts.map(str::trim).find(|text| !text.is_empty());
            let children = node.children().filter(roxmltree::Node::is_element).count();
            let attributes = ATTRIBUTES.map(|name| node.attribute(name));
            format!("{:?}", (node.tag_name().name(), text, node.range(), children, attributes))
        });
        Some(described.collect())
    }

    #[test]
    fn whatever_a_strict_parser_reads_is_read_the_same() {
        assert_eq!(contents(SCORE), Some(strict_contents(SCORE).unwrap()));
        let (mut random, body) = (fastrand::Rng::with_seed(1), SCORE.find("<score").unwrap());
        let mut accepted = 0;
        for _ in 0..4_000 {
            let mut text: Vec<char> = SCORE.chars().collect();
            let at = random.usize(body..text.len());
            let other = random.choice("<>/&;'\"= \n\t!x#é\0".chars().collect::<Vec<_>>()).unwrap();
            text.splice(at..at + random.usize(0..2), random.bool().then_some(other));
            let text = String::from_iter(text);
            let own = contents(&text);
            if let Some(strict) = strict_contents(&text) {
                assert_eq!(own, Some(strict), "{text}");
                accepted += 1;
            }
        }
        assert!(accepted > 1_000);
    }

    #[test]
    fn a_document_that_is_cut_or_damaged_is_refused() {
        let mut ends = (0..SCORE.trim_end().len()).filter(|&end| SCORE.is_char_boundary(end));
        assert!(ends.all(|end| parse(&SCORE[..end]).is_err()));
        for text in [
            "<a><b></a></b>",
            "<a></ab>",
            "<a/><a/>",
            "<a/>b",
            "<a b=c/>",
            "<a b/>",
            "<a b\0c='d'/>",
            "<a -b='c'/>",
            "<a><!-- b <c/> <!-- d --></a>",
            "<a b='<'/>",
            "<a><b/<c/></a>",
            "<a>< b/></a>",
            "<a>&b;</a>",
            "<a>b & c</a>",
            "<a>\0</a>",
            "<a>&#1;</a>",
            "<!DOCTYPE a [<!ENTITY b SYSTEM 'b.xml'>]><a>&b;</a>",
        ] {
            assert_eq!(parse(text).err().map(|error| error.kind()), Some(ErrorKind::Malformed), "{text}");
        }
    }

    #[test]
    fn a_prefix_needs_no_declaration() {
        let tree = parse("<m:a xsi:type='b' type='c'><m:d/></m:a>").unwrap();
        assert_eq!((tree.root().name(), tree.root().attribute("type")), ("a", Some("c")));
        assert!(tree.root().child("d").is_some());
    }
}
