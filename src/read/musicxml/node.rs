//! A document's elements in one flat list, and short ways to ask them for their children.
//!
//! A score is megabytes of small elements, so each takes 24 bytes and borrows from the text.

use std::ops::Range;
use std::str::FromStr;

/// Stands on both sides of an attribute's value where that was decoded, as no value can hold it.
pub(super) const DECODED_QUOTE: char = '\u{1}';

/// Bytes of the source or, past its end, of the decoded text.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Element {
    /// Its name, and then its attributes as a tag has them.
    pub tag: Span,
    pub name_length: u32,
    /// Its first text that is not blank, trimmed.
    pub text: Span,
    /// The index after its last descendant.
    pub next: u32,
}

pub(super) struct Tree<'a> {
    pub source: &'a str,
    /// Whatever the source does not hold as it is meant.
    pub decoded: String,
    /// In the order of the document. Never empty.
    pub elements: Vec<Element>,
    /// For each element, where in the source it lies.
    pub ranges: Vec<Span>,
}

impl Tree<'_> {
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }

    pub fn keep(&mut self, decoded: &str) -> Span {
        let start = (self.source.len() + self.decoded.len()) as u32;
        self.decoded.push_str(decoded);
        Span { start, end: start + decoded.len() as u32 }
    }

    #[inline]
    fn text(&self, Span { start, end }: Span) -> &str {
        let (start, end) = (start as usize, end as usize);
        match start.checked_sub(self.source.len()) {
            None => &self.source[start..end],
            Some(start) => &self.decoded[start..end - self.source.len()],
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    tree: &'a Tree<'a>,
    index: u32,
}

impl<'a> Node<'a> {
    #[inline]
    fn element(self) -> &'a Element {
        &self.tree.elements[self.index as usize]
    }

    /// Without any prefix.
    #[inline]
    pub fn name(self) -> &'a str {
        let Element { tag: Span { start, .. }, name_length, .. } = *self.element();
        self.tree.text(Span { start, end: start + name_length })
    }

    /// Each one's name and value.
    #[inline]
    pub fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let Element { tag, name_length, .. } = *self.element();
        let mut rest = self.tree.text(Span { start: tag.start + name_length, ..tag });
        std::iter::from_fn(move || {
            let equals = rest.bytes().position(|byte| byte == b'=')?;
            let (&quote, after) = rest.as_bytes()[equals + 1..].split_first()?;
            let end = equals + 2 + after.iter().position(|&byte| byte == quote)?;
            let attribute = (rest[..equals].trim_ascii_start(), &rest[equals + 2..end]);
            rest = &rest[end + 1..];
            Some(attribute)
        })
    }

    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.attributes().find(|attribute| attribute.0 == name).map(|attribute| attribute.1)
    }

    pub fn has_attribute(self, name: &str) -> bool {
        self.attribute(name).is_some()
    }

    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let (mut next, end) = (Self { index: self.index + 1, ..self }, self.element().next);
        std::iter::from_fn(move || {
            let child = (next.index < end).then_some(next)?;
            next.index = child.element().next;
            Some(child)
        })
    }

    /// Itself first.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index..self.element().next).map(move |index| Self { index, ..self })
    }

    #[inline]
    pub fn elements_named(self, name: &'static str) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(move |node| node.is_named(name))
    }

    /// Inlined, the comparison with a known name is a few instructions.
    #[inline(always)]
    fn is_named(self, name: &'static str) -> bool {
        self.element().name_length as usize == name.len() && self.name() == name
    }

    #[inline(always)]
    pub fn child(self, name: &'static str) -> Option<Self> {
        self.children().find(|node| node.is_named(name))
    }

    #[inline]
    pub fn trimmed_text(self) -> Option<&'a str> {
        let text = self.element().text;
        (text.start < text.end).then(|| self.tree.text(text))
    }

    #[inline(always)]
    pub fn text_of(self, name: &'static str) -> Option<&'a str> {
        self.child(name)?.trimmed_text()
    }

    #[inline]
    pub fn number_of<N: FromStr>(self, name: &'static str) -> Option<N> {
        self.text_of(name)?.parse().ok()
    }

    /// Its bytes in the source, with both tags.
    pub fn range(self) -> Range<usize> {
        let Span { start, end } = self.tree.ranges[self.index as usize];
        start as usize..end as usize
    }

    /// The line and the column where it starts.
    pub fn place(self) -> (usize, usize) {
        let mut lines = self.tree.source[..self.range().start].split('\n');
        (lines.clone().count(), lines.next_back().map_or(0, |line| line.chars().count()) + 1)
    }
}
