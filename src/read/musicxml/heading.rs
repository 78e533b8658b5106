//! What a score says of itself before the music: its title, its composer, and its groups of instruments.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::node::Node;
use crate::base::text::tidy_name;
use crate::music::notation::{Heading, Score};

/// A score with only its titles.
pub(super) fn read(root: Node) -> Score {
    let credit = |kind: &str| {
        let mut credits = root.elements_named("credit");
        credits.find(|credit| credit.text_of("credit-type") == Some(kind))?.text_of("credit-words")
    };
    // Older files do not say what a credit is, but set the title large in the middle and the composer at the right.
    let largest = |place: &str| {
        let credits =
            root.elements_named("credit").filter(|it| it.attribute("page").is_none_or(|page| page == "1"));
        let words =
            credits.filter(|it| it.child("credit-type").is_none()).filter_map(|it| it.child("credit-words"));
        let words =
            words.filter(|it| it.attribute("justify") == Some(place) && it.attribute("font-size").is_some());
        let size = |words: &Node| {
            words.attribute("font-size").and_then(|size| size.parse::<f64>().ok()).unwrap_or(0.0)
        };
        words.filter(|it| size(it) >= 10.0).max_by(|a, b| size(a).total_cmp(&size(b)))?.trimmed_text()
    };
    let work = root.child("work").and_then(|work| work.text_of("work-title"));
    let mut titles = [work, root.text_of("movement-title")].into_iter().flatten().filter_map(tidy_name);
    let stated = titles.next();
    let title = stated.clone().or_else(|| tidy_name(credit("title").or_else(|| largest("center"))?));
    let subtitle = titles.next().or_else(|| tidy_name(credit("subtitle")?));
    let mut creators = root.elements_named("identification").flat_map(|node| node.elements_named("creator"));
    let composer =
        creators.find(|creator| creator.attribute("type") == Some("composer")).and_then(Node::trimmed_text);
    let heading = Heading {
        subtitle: subtitle.filter(|subtitle| Some(subtitle) != title.as_ref()),
        title,
        composer: composer.or_else(|| credit("composer")).or_else(|| largest("right")).and_then(tidy_name),
    };
    Score { stated_title: stated, heading, ..Score::default() }
}

/// The outermost groups that have a bracket, as indexes into `parts`, which are the parts' ids.
pub(super) fn brackets(root: Node, parts: &[&str]) -> Vec<RangeInclusive<usize>> {
    let (mut open, mut closed) = (BTreeMap::new(), Vec::<RangeInclusive<usize>>::new());
    let mut listed = 0;
    for entry in root.elements_named("part-list").flat_map(|list| list.children()) {
        let number = entry.attribute("number").unwrap_or("1");
        match (entry.name(), entry.attribute("type")) {
            ("score-part", _) => listed += usize::from(parts.get(listed).copied() == entry.attribute("id")),
            ("part-group", Some("start")) if entry.text_of("group-symbol") == Some("bracket") => {
                open.insert(number, listed);
            }
            ("part-group", Some("stop")) => {
                if let Some(first) = open.remove(number).filter(|first| first + 1 < listed) {
                    closed.retain(|inner| *inner.end() < first);
                    closed.push(first..=listed - 1);
                }
            }
            _ => {}
        }
    }
    closed
}
