//! A document's parts and their measures.

use super::node::Node;
use super::values::{is_hidden, staff_index};
use crate::base::text::tidy_name;
use crate::base::{Error, ErrorKind};
use crate::music::limits::{MAX_NOTES, too_large};
use crate::music::notation::Instrument;
use crate::read::detect::musescore_project;

/// Each `<score-part>`, by its id.
pub(super) fn listed_parts<'a>(root: Node<'a>) -> std::collections::HashMap<&'a str, Node<'a>> {
    let listed = root.elements_named("part-list").flat_map(|list| list.elements_named("score-part"));
    listed.filter_map(|part| Some((part.attribute("id")?, part))).collect()
}

/// One `<part>`, or in a timewise document all those with one id.
pub(super) struct PartElement<'a> {
    pub id: &'a str,
    pub measures: Vec<MeasureElement<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct MeasureElement<'a> {
    /// Its printed number.
    pub label: &'a str,
    /// The element that holds one part's music in it.
    pub node: Node<'a>,
}

/// What a `<score-part>` says, if there is one.
pub(super) fn instrument(listed: Option<Node>) -> Instrument {
    let (name, abbreviation) = ["part-name", "part-abbreviation"].map(|name| listed?.child(name)).into();
    let text = |node: Node| tidy_name(node.trimmed_text()?);
    let sound = listed.and_then(|part| part.child("midi-instrument"));
    Instrument {
        name: name.and_then(text),
        is_name_hidden: name.is_some_and(is_hidden),
        abbreviation: abbreviation.filter(|&node| !is_hidden(node)).and_then(text),
        program: sound.and_then(|sound| sound.number_of::<u8>("midi-program")?.checked_sub(1)),
        ..Instrument::default()
    }
}

/// Some files number their notes' staves without saying how many there are.
pub(super) fn staves_of(part: &PartElement) -> usize {
    let elements = part.measures.iter().flat_map(|measure| measure.node.children());
    let counts = elements.map(|node| match node.name() {
        "attributes" => node.number_of::<u8>("staves").map_or(1, usize::from),
        "note" => staff_index(node.child("staff")) + 1,
        _ => 1,
    });
    counts.fold(1, usize::max)
}

/// Each part, whichever way round the document nests parts and measures.
pub(super) fn measures_by_part<'a>(root: Node<'a>) -> Result<Vec<PartElement<'a>>, Error> {
    let id = |part: Node<'a>| part.attribute("id").unwrap_or_default();
    let label = |measure: Node<'a>| {
        let printed =
            measure.attribute("text").filter(|text| text.trim().starts_with(|c: char| c.is_ascii_digit()));
        printed.or(measure.attribute("number")).unwrap_or_default()
    };
    match root.name() {
        "score-partwise" => {
            let measures = |part: Node<'a>| {
                part.elements_named("measure")
                    .map(|node| MeasureElement { label: label(node), node })
                    .collect()
            };
            Ok(root
                .elements_named("part")
                .map(|part| PartElement { id: id(part), measures: measures(part) })
                .collect())
        }
        "score-timewise" => {
            let mut parts: Vec<PartElement> = Vec::new();
            let mut index_of = std::collections::HashMap::new();
            for (bar, measure) in root.elements_named("measure").enumerate() {
                for part in measure.elements_named("part") {
                    let index = *index_of.entry(id(part)).or_insert(parts.len());
                    if index == parts.len() {
                        parts.push(PartElement { id: id(part), measures: Vec::new() });
                    }
                    if parts.len() * bar > MAX_NOTES {
                        return Err(too_large(&format!("past the limit of {MAX_NOTES} bars in all parts")));
                    }
                    // Where a part was absent, the measure itself stands in: it holds no music directly.
                    parts[index].measures.resize(bar, MeasureElement { label: "", node: measure });
                    parts[index].measures.push(MeasureElement { label: label(measure), node: part });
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
