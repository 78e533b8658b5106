//! MusicXML scores, partwise or timewise, compressed or not.

mod accompaniment;
mod archive;
mod assemble;
mod crossing;
mod cues;
mod directions;
mod document;
mod entities;
mod harmony;
mod jumps;
mod measure;
mod node;
mod note;
mod ornaments;
mod ossias;
mod sections;
mod signs;
mod similes;
mod split;
mod staves;
mod ties;
mod touch;
mod unfold;
mod wording;

use roxmltree::Node;

use super::detect::musescore_project;
use super::limits::{MAX_BARS, MAX_NOTES, too_large, too_many_notes};
use crate::text::tidy_name;
use crate::{Error, ErrorKind, Reference};
use measure::{Instrument, InstrumentReader};
use node::NodeExt;

pub(super) fn read_compressed(bytes: &[u8]) -> Result<Reference, Error> {
    read(&archive::score_in(bytes)?)
}

pub(super) fn read(bytes: &[u8]) -> Result<Reference, Error> {
    let text = document::decode(bytes)?;
    let document = document::parse(&text)?;
    let root = document.root_element();
    let mut instruments = Vec::new();
    let mut notes = 0;
    let listed = listed_parts(root);
    for (index, (id, measures)) in measures_by_part(root)?.into_iter().enumerate() {
        if measures.len() > MAX_BARS {
            return Err(too_large(&format!("past the limit of {MAX_BARS} bars")));
        }
        let entry = listed.get(id);
        let name = entry.and_then(|part| tidy_name(part.text_of("part-name")?));
        let name = name.unwrap_or_else(|| format!("Part {}", index + 1));
        let program = entry
            .and_then(|part| part.child("midi-instrument")?.number_of::<u8>("midi-program")?.checked_sub(1));
        let mut reader = InstrumentReader::new(&name);
        let mut measures = measures
            .into_iter()
            .map(|(label, content)| reader.measure(label, content))
            .collect::<Result<Vec<_>, _>>()?;
        notes += measures.iter().map(|measure| measure.notes.len()).sum::<usize>();
        if notes > MAX_NOTES {
            return Err(too_many_notes());
        }
        similes::write_out(&mut measures, &mut notes)?;
        let mut instrument = Instrument { name, program, staves: reader.played_staves(&measures), measures };
        crossing::return_to_their_hands(&mut instrument);
        instruments.push(instrument);
    }
    ossias::move_to_their_staves(&mut instruments);
    if notes == 0 {
        let next_step = "export the score with the part that is to be played";
        return Err(Error::new(ErrorKind::NoNotes, "the score has no notes with a pitch", next_step));
    }
    let titles =
        [root.child("work").and_then(|work| work.text_of("work-title")), root.text_of("movement-title")];
    let title = titles.into_iter().flatten().find_map(tidy_name);
    Ok(Reference { title, ..assemble::reference(&mut instruments)? })
}

/// Each `<score-part>`, by its id.
fn listed_parts<'a, 'input>(root: Node<'a, 'input>) -> std::collections::HashMap<&'a str, Node<'a, 'input>> {
    let listed = root.elements_named("part-list").flat_map(|list| list.elements_named("score-part"));
    listed.filter_map(|part| Some((part.attribute("id")?, part))).collect()
}

/// A measure's printed number, and the element that holds one part's music in it.
type MeasureNode<'a, 'input> = (&'a str, Node<'a, 'input>);

/// Each part's id and measures, whichever way round the document nests them.
fn measures_by_part<'a, 'input>(
    root: Node<'a, 'input>,
) -> Result<Vec<(&'a str, Vec<MeasureNode<'a, 'input>>)>, Error> {
    let id = |part: Node<'a, 'input>| part.attribute("id").unwrap_or_default();
    let label = |measure: Node<'a, 'input>| {
        let printed =
            measure.attribute("text").filter(|text| text.trim().starts_with(|c: char| c.is_ascii_digit()));
        printed.or(measure.attribute("number")).unwrap_or_default()
    };
    match root.tag_name().name() {
        "score-partwise" => {
            let measures =
                |part: Node<'a, 'input>| part.elements_named("measure").map(|m| (label(m), m)).collect();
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
