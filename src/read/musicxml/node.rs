//! Short ways to ask an element for its children.

use std::str::FromStr;

use roxmltree::Node;

pub(super) trait NodeExt<'a>: Sized {
    fn elements_named(self, name: &'static str) -> impl Iterator<Item = Self>;

    fn trimmed_text(self) -> Option<&'a str>;

    fn child(self, name: &'static str) -> Option<Self> {
        self.elements_named(name).next()
    }

    fn text_of(self, name: &'static str) -> Option<&'a str> {
        self.child(name)?.trimmed_text()
    }

    fn number_of<N: FromStr>(self, name: &'static str) -> Option<N> {
        self.text_of(name)?.parse().ok()
    }
}

impl<'a> NodeExt<'a> for Node<'a, '_> {
    fn elements_named(self, name: &'static str) -> impl Iterator<Item = Self> {
        self.children().filter(move |node| node.tag_name().name() == name)
    }

    fn trimmed_text(self) -> Option<&'a str> {
        self.children()
            .filter(Node::is_text)
            .filter_map(|node| node.text())
            .map(str::trim)
            .find(|text| !text.is_empty())
    }
}
