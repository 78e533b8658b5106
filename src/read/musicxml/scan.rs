//! The plain XML that notation programs write, read in one pass.
//!
//! This is several times faster than a full parser because it may give up: at an error, a prefix,
//! an entity of the document's own, or anything else that is rare. The full parser then decides.

use memchr::memmem;

use super::node::{Element, Span, Tree};

/// Kinds of byte, as bits.
const NAME: u8 = 1;
const SPACE: u8 = 2;
/// It stands for itself in text, or in an attribute's value.
const TEXT: u8 = 4;
const VALUE: u8 = 8;

const KINDS: [u8; 256] = {
    let (mut kinds, mut byte) = ([0; 256], 0);
    while byte < kinds.len() {
        kinds[byte] = match byte as u8 {
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'_' | b'.' => NAME | TEXT | VALUE,
            b' ' => SPACE | TEXT | VALUE,
            b'\n' | b'\t' => SPACE | TEXT,
            b'\r' => SPACE,
            b'"' | b'\'' => TEXT,
            ..b' ' | b'<' | b'&' => 0,
            _ => TEXT | VALUE,
        };
        byte += 1;
    }
    kinds
};

/// The bytes for each element in a typical score, a little low.
const ELEMENT_BYTES: usize = 28;

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub depth: usize,
    pub attributes: usize,
    pub elements: usize,
}

struct Scanner<'a> {
    bytes: &'a [u8],
    at: usize,
    tree: Tree<'a>,
    /// The elements that are not closed yet.
    open: Vec<usize>,
    limits: Limits,
}

/// The tree of `source`, if that is plain, well formed and within the limits.
pub(super) fn tree(source: &str, limits: Limits) -> Option<Tree<'_>> {
    let expected = (source.len() / ELEMENT_BYTES).min(limits.elements);
    let (elements, ranges) = (Vec::with_capacity(expected), Vec::with_capacity(expected));
    let tree = Tree { source, decoded: String::new(), elements, ranges };
    let mut scanner = Scanner { bytes: source.as_bytes(), at: 0, tree, open: Vec::new(), limits };
    scanner.pass_asides(true)?;
    scanner.start_tag()?;
    while let Some(&parent) = scanner.open.last() {
        scanner.text(parent)?;
        match scanner.bytes.get(scanner.at + 1)? {
            b'/' => scanner.end_tag(parent)?,
            b'!' | b'?' => scanner.pass_aside(false)?,
            _ => scanner.start_tag()?,
        }
    }
    scanner.pass_asides(false)?;
    (scanner.at == source.len()).then_some(scanner.tree)
}

fn span(start: usize, end: usize) -> Span {
    Span { start: start as u32, end: end as u32 }
}

impl Scanner<'_> {
    /// Moves past the bytes of this kind, and gives the one after them.
    #[inline]
    fn pass(&mut self, kind: u8) -> Option<u8> {
        let mut at = self.at;
        while self.bytes.get(at).is_some_and(|&byte| KINDS[usize::from(byte)] & kind != 0) {
            at += 1;
        }
        self.at = at;
        self.bytes.get(at).copied()
    }

    /// The same for white space. Half of a score is indentation, so that goes eight bytes at a time.
    #[inline]
    fn pass_space(&mut self) -> Option<u8> {
        self.at += usize::from(self.bytes.get(self.at) == Some(&b'\r'));
        self.at += usize::from(self.bytes.get(self.at) == Some(&b'\n'));
        while let Some(&word) = self.bytes[self.at..].first_chunk() {
            let spaces =
                (u64::from_le_bytes(word) ^ u64::from_le_bytes([b' '; 8])).trailing_zeros() as usize / 8;
            self.at += spaces;
            if spaces < 8 {
                break;
            }
        }
        self.pass(SPACE)
    }

    #[inline]
    fn expect(&mut self, byte: u8) -> Option<()> {
        (self.bytes.get(self.at) == Some(&byte)).then(|| self.at += 1)
    }

    #[inline]
    fn name(&mut self) -> Option<u8> {
        self.bytes.get(self.at)?.is_ascii_alphabetic().then(|| self.pass(NAME))?
    }

    /// Moves past what may stand before or after the root.
    fn pass_asides(&mut self, is_head: bool) -> Option<()> {
        while self.pass(SPACE) == Some(b'<') && matches!(self.bytes.get(self.at + 1), Some(b'!' | b'?')) {
            self.pass_aside(is_head)?;
        }
        Some(())
    }

    /// Moves past a comment, an instruction, or a DOCTYPE that declares nothing.
    #[cold]
    fn pass_aside(&mut self, is_head: bool) -> Option<()> {
        let rest = &self.bytes[self.at..];
        self.at += match rest {
            [_, b'!', b'-', b'-', inside @ ..] => {
                memmem::find(inside, b"--").filter(|&end| inside.get(end + 2) == Some(&b'>'))? + 7
            }
            [_, b'?', inside @ ..] if self.at == 0 || !inside.starts_with(b"xml ") => {
                memmem::find(inside, b"?>")? + 4
            }
            _ if is_head && rest.starts_with(b"<!DOCTYPE ") => {
                memchr::memchr2(b'>', b'[', rest).filter(|&end| rest[end] == b'>')? + 1
            }
            _ => return None,
        };
        Some(())
    }

    #[inline(always)]
    fn start_tag(&mut self) -> Option<()> {
        self.expect(b'<')?;
        let (start, index) = (self.at, self.tree.elements.len());
        let has_attributes = self.name()? != b'>';
        let name_length = (self.at - start) as u32;
        if has_attributes {
            self.attributes()?;
        }
        let (tag, is_empty) = (span(start, self.at), self.expect(b'/').is_some());
        self.expect(b'>')?;
        self.tree.elements.push(Element { tag, name_length, text: Span::default(), next: index as u32 + 1 });
        self.tree.ranges.push(span(start - 1, self.at));
        if !is_empty {
            self.open.push(index);
        }
        (index < self.limits.elements && self.open.len() <= self.limits.depth).then_some(())
    }

    #[inline]
    fn attributes(&mut self) -> Option<()> {
        for _ in 0..self.limits.attributes {
            let before = self.at;
            if matches!(self.pass(SPACE)?, b'>' | b'/') {
                return Some(());
            }
            // The one prefix that scores have needs no declaration.
            self.at += if self.bytes[self.at..].starts_with(b"xml:") { 4 } else { 0 };
            (self.at > before && self.name()? == b'=').then(|| self.at += 1)?;
            let quote = *self.bytes.get(self.at).filter(|quote| matches!(quote, b'"' | b'\''))?;
            self.at += 1;
            while self.pass(VALUE)? != quote {
                matches!(self.bytes[self.at], b'"' | b'\'').then(|| self.at += 1)?;
            }
            self.at += 1;
        }
        None
    }

    #[inline]
    fn end_tag(&mut self, index: usize) -> Option<()> {
        let next = self.tree.elements.len() as u32;
        let element = &mut self.tree.elements[index];
        let name = &self.bytes[element.tag.start as usize..][..element.name_length as usize];
        element.next = next;
        self.bytes[self.at + 2..].starts_with(name).then(|| self.at += 2 + name.len())?;
        self.expect(b'>')?;
        self.tree.ranges[index].end = self.at as u32;
        self.open.pop().map(drop)
    }

    /// Moves on to the next tag, and gives `parent` the text before it, if it has none yet.
    #[inline]
    fn text(&mut self, parent: usize) -> Option<()> {
        if self.pass_space()? == b'<' {
            return Some(());
        }
        let start = self.at;
        let text = if self.pass(TEXT)? == b'<' {
            let text = &self.tree.source[start..self.at];
            let is_trim = text
                .bytes()
                .next()
                .zip(text.bytes().next_back())
                .is_some_and(|ends| ends.0.is_ascii_graphic() && ends.1.is_ascii_graphic());
            if is_trim { span(start, self.at) } else { self.tree.keep(text.trim()) }
        } else {
            self.at += memchr::memchr(b'<', &self.bytes[self.at..])?;
            self.tree.keep(decode(&self.tree.source[start..self.at])?.trim())
        };
        let own = &mut self.tree.elements[parent].text;
        if own.start == own.end {
            *own = text;
        }
        Some(())
    }
}

/// The text with its line ends made one, and a character for each of XML's own references.
#[cold]
fn decode(text: &str) -> Option<String> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let mut pieces = text.split('&');
    let mut plain = pieces.next()?.to_owned();
    for piece in pieces {
        let (name, rest) = piece.split_once(';')?;
        plain.push(match name {
            "amp" => '&',
            "lt" => '<',
            "gt" => '>',
            "quot" => '"',
            "apos" => '\'',
            _ => {
                let digits = name.strip_prefix('#').filter(|digits| !digits.contains('+'))?;
                let (digits, radix) = digits.strip_prefix('x').map_or((digits, 10), |digits| (digits, 16));
                char::from_u32(u32::from_str_radix(digits, radix).ok()?)?
            }
        });
        plain.push_str(rest);
    }
    plain.chars().all(|c| c >= ' ' || matches!(c, '\n' | '\t')).then_some(plain)
}
