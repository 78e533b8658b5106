//! A MusicXML score as it is printed, for the engraver. The rest of the reader gives it as it sounds.
//!
//! The document has been accepted for grading by then, so whatever makes no sense is left out.

mod attributes;
mod directions;
mod draft;
mod groups;
mod harmony;
mod heading;
mod notes;
mod pairing;
mod part;
mod signs;

use super::assemble::ROUNDING;
use super::node::Node;
use super::parse::parse;
use super::parts::{listed_parts, measures_by_part};
use super::{archive, document};
use crate::base::Error;
use crate::base::text::tidy_name;
use crate::music::notation::signatures::Barline;
use crate::music::notation::{Instrument, Measure, Score, Staff};
use crate::read::detect::is_zip;
use crate::read::limits::too_large;
use part::PartReader;

/// Bars times staves: several symphonies.
const MAX_CELLS: usize = 200_000;

/// The text of a MusicXML file, compressed or not.
pub(crate) fn text_of(bytes: &[u8]) -> Result<String, Error> {
    let unpacked = is_zip(bytes).then(|| archive::score_in(bytes)).transpose()?;
    let text = document::decode(unpacked.as_deref().unwrap_or(bytes))?;
    Ok(document::trimmed(&text).to_owned())
}

pub(crate) fn read(text: &str) -> Result<Score, Error> {
    let document = parse(text)?;
    let root = document.root();
    let (listed, parts) = (listed_parts(root), measures_by_part(root)?);
    let mut score = heading::read(root);
    for (id, measures) in &parts {
        add_instrument(
            &mut score,
            listed.get(id).copied(),
            staves_of(measures.iter().map(|measure| measure.1)),
        );
    }
    score.brackets = heading::brackets(root, &parts.iter().map(|part| part.0).collect::<Vec<_>>());
    let count = parts.iter().map(|(_, measures)| measures.len()).max().unwrap_or(0).max(1);
    if count * score.staves.len() > MAX_CELLS {
        return Err(too_large("it has too many bars and staves to engrave"));
    }
    let settings = vec![Default::default(); score.staves.len()];
    score.measures = vec![Measure { settings, ..Measure::default() }; count];
    let mut full_lengths = vec![None; count];
    for (instrument, (_, measures)) in parts.iter().enumerate() {
        let mut reader = PartReader::new(&mut score, instrument);
        for (index, full_length) in full_lengths.iter_mut().enumerate() {
            let stated = reader.measure(index, measures.get(index).map(|measure| measure.1));
            *full_length = full_length.or(stated);
        }
        reader.finish();
    }
    let label = |index: usize| {
        parts.iter().filter_map(|part| Some(part.1.get(index)?.0.trim())).find(|label| !label.is_empty())
    };
    lay_measures(&mut score.measures, &full_lengths, label);
    Ok(score)
}

/// Some files number their notes' staves without saying how many there are.
fn staves_of<'a>(measures: impl Iterator<Item = Node<'a>> + Clone) -> usize {
    let highest = |parent, name| {
        let parents = measures.clone().flat_map(|measure| measure.elements_named(parent));
        parents.filter_map(|node| node.number_of::<u8>(name)).max()
    };
    highest("attributes", "staves")
        .filter(|&count| count > 1)
        .or_else(|| highest("note", "staff"))
        .unwrap_or(1)
        .max(1)
        .into()
}

fn add_instrument(score: &mut Score, entry: Option<Node>, staves: usize) {
    let printed = |name| {
        let node = entry?.child(name).filter(|node| node.attribute("print-object") != Some("no"))?;
        tidy_name(node.trimmed_text()?)
    };
    let (first, instrument) = (score.staves.len(), score.instruments.len());
    score.staves.resize(first + staves, Staff { instrument, has_one_line: false, has_lyrics: false });
    score.instruments.push(Instrument {
        name: printed("part-name"),
        abbreviation: printed("part-abbreviation"),
        staves: first..first + staves,
        is_hidden: false,
    });
}

/// Gives the measures the starts and numbers that they have in grading.
fn lay_measures<'a>(
    measures: &mut [Measure],
    full_lengths: &[Option<f64>],
    label_of: impl Fn(usize) -> Option<&'a str>,
) {
    let (mut start, mut full, mut last_number) = (0.0, 4.0, None::<u32>);
    let mut last_time = None;
    for (index, measure) in measures.iter_mut().enumerate() {
        // Some programs state the metre again on every page.
        measure.time =
            measure.time.take().filter(|time| last_time.replace(time.clone()).as_ref() != Some(time));
        full = full_lengths[index].unwrap_or(full);
        if measure.length == 0.0 || (measure.length - full).abs() <= ROUNDING {
            measure.length = full;
        }
        let label = label_of(index);
        let printed = label.and_then(|label| label.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok());
        let first = u32::from(measure.length >= full);
        let counted = last_number.map_or(first, |last| last.saturating_add(u32::from(label.is_none())));
        (measure.number, measure.start) = (printed.unwrap_or(counted), start);
        (start, last_number) = (start + measure.length, Some(measure.number));
    }
    if let Some(last) = measures.last_mut().filter(|last| last.barline == Barline::Plain) {
        last.barline = Barline::Final;
    }
}
