//! A document's parts and their measures.

use super::node::Node;
use crate::base::text::tidy_name;
use crate::base::{Error, ErrorKind};
use crate::read::detect::musescore_project;
use crate::read::limits::{MAX_NOTES, too_large};

/// Each `<score-part>`, by its id.
pub(super) fn listed_parts<'a>(root: Node<'a>) -> std::collections::HashMap<&'a str, Node<'a>> {
    let listed = root.elements_named("part-list").flat_map(|list| list.elements_named("score-part"));
    listed.filter_map(|part| Some((part.attribute("id")?, part))).collect()
}

/// A measure's printed number, and the element that holds one part's music in it.
type MeasureNode<'a> = (&'a str, Node<'a>);

/// Each part's id and measures, whichever way round the document nests them.
pub(super) fn measures_by_part<'a>(root: Node<'a>) -> Result<Vec<(&'a str, Vec<MeasureNode<'a>>)>, Error> {
    let id = |part: Node<'a>| part.attribute("id").unwrap_or_default();
    let label = |measure: Node<'a>| {
        let printed =
            measure.attribute("text").filter(|text| text.trim().starts_with(|c: char| c.is_ascii_digit()));
        printed.or(measure.attribute("number")).unwrap_or_default()
    };
    match root.name() {
        "score-partwise" => {
            let measures = |part: Node<'a>| part.elements_named("measure").map(|m| (label(m), m)).collect();
            Ok(root.elements_named("part").map(|part| (id(part), measures(part))).collect())
        }
        "score-timewise" => {
            let mut parts: Vec<(&str, Vec<MeasureNode>)> = Vec::new();
            let mut index_of = std::collections::HashMap::new();
            for (bar, measure) in root.elements_named("measure").enumerate() {
                for part in measure.elements_named("part") {
                    let index = *index_of.entry(id(part)).or_insert(parts.len());
                    if index == parts.len() {
                        parts.push((id(part), Vec::new()));
                    }
                    if parts.len() * bar > MAX_NOTES {
                        return Err(too_large(&format!("past the limit of {MAX_NOTES} bars in all parts")));
                    }
                    // Where a part was absent, the measure itself stands in: it holds no music directly.
                    parts[index].1.resize(bar, ("", measure));
                    parts[index].1.push((label(measure), part));
                }
            }
            Ok(parts)
        }
        "museScore" => Err(musescore_project()),
        other => Err(Error::new(
            ErrorKind::WrongFormat,
            format!(
                "this is XML of another kind (<{}>), not a MIDI or MusicXML file",
                tidy_name(other).unwrap_or_default()
            ),
            "export the score as MusicXML",
        )),
    }
}
