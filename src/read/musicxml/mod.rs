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
#[cfg(feature = "render")]
pub(crate) mod notation;
mod note;
mod ornaments;
mod ossias;
mod parse;
mod parts;
mod sections;
mod signs;
mod similes;
mod split;
mod staves;
mod ties;
mod touch;
mod unfold;
mod wording;

use super::limits::{MAX_BARS, MAX_NOTES, too_large, too_many_notes};
use crate::base::text::tidy_name;
use crate::base::{Error, ErrorKind};
use crate::music::Reference;
use measure::{Instrument, InstrumentReader};
use parse::parse;
use parts::{listed_parts, measures_by_part};

pub(super) fn read_compressed(bytes: &[u8]) -> Result<Reference, Error> {
    read(&archive::score_in(bytes)?)
}

pub(super) fn read(bytes: &[u8]) -> Result<Reference, Error> {
    let text = document::decode(bytes)?;
    let document = parse(&text)?;
    let root = document.root();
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
