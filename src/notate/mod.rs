//! A reference that has no notation, written out as MusicXML the way that a copyist would.
//!
//! The passes, in order: `beat` finds whether there is one, `staves` deals out the notes, `feel` finds how exactly they were entered,
//! `graces` and `simultaneities` find what sounds together, `voices` makes at most two lines of a staff,
//! `onsets` and `lengths` put each line on the metre's `tree`, `values`, `beams`, `clefs` and
//! `accidentals` choose
//! the signs, and `xml` writes them. Time is linear in the notes and in what is written.

mod accidentals;
mod beams;
mod beat;
mod chord;
mod clefs;
mod drums;
mod feel;
mod graces;
mod lengths;
mod measures;
mod onsets;
mod simultaneities;
mod staves;
mod tempo;
#[cfg(test)]
mod tests;
mod tree;
mod values;
mod voices;
mod xml;

use crate::music::{Quarters, Reference};
use beat::Lags;
use chord::{Note, Voice};
use feel::Feel;
use measures::Measures;
use staves::Staff;

/// Staves times bars, far above any real score. A longer one is not written out.
const MAX_STAFF_BARS: usize = 200_000;

/// A reference as notation.
#[derive(Debug, Clone)]
pub(crate) struct Notated {
    /// Partwise MusicXML 4, whose measures have the reference's bar numbers.
    pub xml: String,
    /// For each `<note>` that is no rest, in the document's order, its index in the reference's
    /// notes. A note is missing only if another of the same key and onset stands for it.
    pub sources: Vec<usize>,
    /// Where each `<measure>` starts in the reference.
    pub bar_starts: Vec<Quarters>,
}

/// `None` if the piece was played freely, so that its bars mean nothing, or is beyond all bounds.
pub(crate) fn notate(reference: &Reference) -> Option<Notated> {
    let lags = Lags::of(reference)?;
    let mut measures = Measures::of(reference)?;
    let players = staves::deal(reference);
    let staves: Vec<&Staff> = players.iter().flat_map(|player| &player.staves).collect();
    if staves.len() * measures.len() > MAX_STAFF_BARS {
        return None;
    }
    let lines: Vec<[Voice; 2]> =
        staves.iter().map(|staff| lines_of(reference, staff, &measures, &lags)).collect();
    let all = || lines.iter().flatten();
    let start = all().filter_map(Voice::start).min()?;
    let end = all().filter_map(|line| line.chords.last()).map(|chord| chord.end).max()?;
    measures.trim(start..end);

    let mut budget = values::MAX_SIGNS;
    let mut written = Vec::with_capacity(staves.len());
    for (staff, lines) in staves.iter().zip(&lines) {
        let mut bars = values::write(lines, &measures, &mut budget)?;
        for (bar, measure) in bars.iter_mut().zip(measures.iter()) {
            bar.iter_mut().for_each(|voice| beams::join(voice, measure));
        }
        clefs::choose(reference, staff.clefs, &mut bars, &measures);
        written.push(bars);
    }
    let (xml, sources) = xml::document(reference, &players, &written, &measures);
    Some(Notated { xml, sources, bar_starts: measures.iter().map(|measure| measure.written_at).collect() })
}

/// The upper and the lower voice of a staff, in strict time.
fn lines_of(reference: &Reference, staff: &Staff, measures: &Measures, lags: &Lags) -> [Voice; 2] {
    let note = |&index: &usize| Note::new(reference, index, measures, lags.at(reference.notes[index].onset));
    let mut notes: Vec<Note> = staff.notes.iter().map(note).collect();
    notes.sort_by_key(|note| note.start);
    let feel = Feel::of(&notes, staff.is_drums());
    let graces = graces::take_from(&mut notes, &feel);
    let simultaneities = simultaneities::gather(notes, graces, measures, &feel);
    let feel = feel.with_lengths_of(&simultaneities);
    voices::separate(simultaneities, measures, &feel).map(|chords| {
        let mut line = onsets::settle(chords, measures, &feel);
        lengths::settle(&mut line, measures, &feel);
        line
    })
}
