//! A document's elements in one flat list, and short ways to ask them for their children.
//!
//! A score is megabytes of small elements, so each is small and borrows from the text.

use std::ops::Range;
use std::str::FromStr;

/// Bytes of the source or, past its end, of the decoded text.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    /// Without any prefix.
    pub name: &'a str,
    /// Its first text that is not blank, trimmed.
    pub text: Span,
    /// Where in the source it lies, with both tags.
    pub extent: Span,
    /// Its attributes start here, and end where the next element's start.
    pub first_attribute: u32,
    /// The index after its last descendant.
    pub next: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Attribute {
    pub name: Span,
    pub value: Span,
}

pub(super) struct Tree<'a> {
    pub source: &'a str,
    /// Whatever the source does not hold as it is meant.
    pub decoded: String,
    /// In the order of the document. Never empty.
    pub elements: Vec<Element<'a>>,
    pub attributes: Vec<Attribute>,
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

/// The line and the column of a byte, whatever the text's line ends.
pub(super) fn line_and_column(text: &str, byte: usize) -> (usize, usize) {
    let before = text[..text.floor_char_boundary(byte)].replace("\r\n", "\n");
    let mut lines = before.split(['\n', '\r']);
    (lines.clone().count(), lines.next_back().map_or(0, |line| line.chars().count()) + 1)
}

impl<'a> Node<'a> {
    #[inline]
    fn element(self) -> &'a Element<'a> {
        &self.tree.elements[self.index as usize]
    }

    /// Without any prefix.
    #[inline]
    pub fn name(self) -> &'a str {
        self.element().name
    }

    #[inline]
    fn own_attributes(self) -> &'a [Attribute] {
        let next = self.tree.elements.get(self.index as usize + 1);
        let end = next.map_or(self.tree.attributes.len(), |next| next.first_attribute as usize);
        &self.tree.attributes[self.element().first_attribute as usize..end]
    }

    #[inline]
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        let is_named =
            |span: Span| (span.end - span.start) as usize == name.len() && self.tree.text(span) == name;
        self.own_attributes().iter().find(|it| is_named(it.name)).map(|it| self.tree.text(it.value))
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
        self.name() == name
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
        let Span { start, end } = self.element().extent;
        start as usize..end as usize
    }

    /// The line and the column where it starts.
    pub fn place(self) -> (usize, usize) {
        line_and_column(self.tree.source, self.range().start)
    }
}
