//! MusicXML, partwise or timewise, compressed or not, to the model of the page.
//!
//! `archive`, `document` and `parse` make a tree of the file. `part` walks each part's measures with the
//! one cursor, and the other modules each read one kind of element. Only a duration or a pitch that makes
//! no sense is refused; any other such thing is left out.

mod archive;
mod attributes;
mod barlines;
mod directions;
mod document;
mod entities;
mod harmony;
mod heading;
mod node;
mod notes;
mod parse;
mod part;
mod parts;
mod signs;
mod values;

use std::ops::Range;

use parse::parse;
use part::PartReader;
use parts::{instrument, listed_parts, measures_by_part, staves_of};

use crate::base::Error;
use crate::music::notation::Score;
use crate::music::notation::build::Builder;
use crate::music::{Reference, playback};

/// A score, and where its document has each head.
pub(crate) struct Sourced {
    pub score: Score,
    /// By head: the bytes of its `<note>`. One that was written out from a repeat sign has none.
    #[cfg_attr(not(feature = "render"), allow(dead_code))]
    pub sources: Vec<Range<usize>>,
}

pub(super) fn read_compressed(bytes: &[u8]) -> Result<Reference, Error> {
    read(&archive::score_in(bytes)?)
}

pub(super) fn read(bytes: &[u8]) -> Result<Reference, Error> {
    playback::reference(&read_score(&document::decode(bytes)?)?.score)
}

/// The text of a MusicXML file, compressed or not.
#[cfg(feature = "render")]
pub(crate) fn text_of(bytes: &[u8]) -> Result<String, Error> {
    let unpacked = super::detect::is_zip(bytes).then(|| archive::score_in(bytes)).transpose()?;
    let text = document::decode(unpacked.as_deref().unwrap_or(bytes))?;
    Ok(document::trimmed(&text).to_owned())
}

pub(crate) fn read_score(text: &str) -> Result<Sourced, Error> {
    let tree = parse(text)?;
    let root = tree.root();
    let (listed, parts) = (listed_parts(root), measures_by_part(root)?);
    let brackets = heading::brackets(root, &parts.iter().map(|part| part.id).collect::<Vec<_>>());
    let count = parts.iter().map(|part| part.measures.len()).max().unwrap_or(0);
    let mut builder = Builder::new(Score { brackets, ..heading::read(root) }, count)?;
    let notes =
        parts.iter().flat_map(|part| &part.measures).flat_map(|it| it.node.elements_named("note")).count();
    let mut sources = Vec::with_capacity(notes);
    builder.score.events.reserve(notes);
    builder.score.heads.reserve(notes);
    for part in &parts {
        builder.start_instrument(instrument(listed.get(part.id).copied()), staves_of(part))?;
        let mut reader = PartReader::new(&mut builder, &mut sources);
        part.measures.iter().enumerate().try_for_each(|(index, &measure)| reader.measure(index, measure))?;
    }
    Ok(Sourced { score: builder.finish(), sources })
}
