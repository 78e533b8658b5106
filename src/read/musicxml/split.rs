//! Measures cut in two where a sign stands inside them, so that every return is to a bar line.

use super::cues::PlacedCue;
use super::directions::Directions;
use super::measure::{Instrument, Measure};
use super::signs::{Post, Signs};
use crate::music::Quarters;

/// No bar has more signs inside it than a segno, a Fine and a coda sign or two.
const MAX_CUTS: usize = 4;

/// Cuts the measures, and returns the signs of each bar that there then is.
pub(super) fn at_signs(instruments: &mut [Instrument]) -> Vec<Signs> {
    let count = instruments.iter().map(|instrument| instrument.measures.len()).max().unwrap_or(0);
    let (mut whole, mut inner) = (vec![Signs::default(); count], vec![Vec::new(); count]);
    let mut last_onset = vec![0.0f64; count];
    for (index, measure) in instruments.iter_mut().flat_map(|part| part.measures.iter_mut().enumerate()) {
        let signs = std::mem::take(&mut measure.directions.signs);
        whole[index].add(signs.own);
        inner[index].extend(signs.inner);
        for (neighbour, signs) in [(index.wrapping_sub(1), signs.for_previous), (index + 1, signs.for_next)] {
            whole.get_mut(neighbour).into_iter().for_each(|bar| bar.add(signs.clone()));
        }
        let onsets = measure.notes.iter().filter(|note| note.grace.is_none()).map(|note| note.offset.0);
        last_onset[index] = onsets.fold(last_onset[index], f64::max);
    }
    let (mut signs, mut cuts) = (Vec::with_capacity(count), Vec::with_capacity(count));
    for ((mut whole, inner), last_onset) in whole.into_iter().zip(inner).zip(last_onset) {
        let at = cuts_in(&mut whole, &inner, last_onset);
        share_signs(whole, inner, &at, &mut signs);
        cuts.push(at);
    }
    if signs.len() > count {
        for instrument in instruments {
            let measures = std::mem::take(&mut instrument.measures).into_iter().zip(&cuts);
            instrument.measures = measures.flat_map(|(measure, cuts)| cut_up(measure, cuts)).collect();
        }
    }
    signs
}

/// The offsets of the signs that have notes after them, in order.
fn cuts_in(whole: &mut Signs, inner: &[(Quarters, Signs, Signs)], last_onset: f64) -> Vec<Quarters> {
    // A Fine near a final bar line means that line.
    if let Some(fine) = whole.fine.as_mut().filter(|_| whole.final_line) {
        fine.offset = None;
    }
    let posts = whole.posts().into_iter().filter_map(|post| post.as_ref()?.offset);
    let repeats = inner
        .iter()
        .filter(|(_, before, after)| before.closes.is_some() || after.opens || after.segno.is_some());
    let mut cuts: Vec<Quarters> = posts
        .chain(repeats.map(|line| line.0))
        .filter(|cut| cut.0 > 0.0 && cut.0 <= last_onset + 1e-6)
        .collect();
    cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
    cuts.dedup_by(|a, b| a.0 - b.0 < 1e-6);
    cuts.truncate(MAX_CUTS);
    cuts
}

/// How many of the cuts lie at or before `offset`.
fn piece_at(cuts: &[Quarters], offset: Quarters) -> usize {
    cuts.partition_point(|cut| cut.0 <= offset.0 + 1e-6)
}

/// Appends the signs of each piece of one bar.
fn share_signs(
    mut whole: Signs,
    inner: Vec<(Quarters, Signs, Signs)>,
    cuts: &[Quarters],
    all: &mut Vec<Signs>,
) {
    let first = all.len();
    all.push(whole.take_opening());
    all.extend(cuts.iter().map(|_| Signs { is_remainder: true, ..Signs::default() }));
    let pieces = &mut all[first..];
    for (slot, post) in whole.posts().into_iter().enumerate() {
        if let Some(post @ Post { offset: Some(offset), .. }) = post.take_if(|post| post.offset.is_some()) {
            let piece = piece_at(cuts, offset);
            let from_cut = offset.0 - cuts[..piece].last().map_or(0.0, |cut| cut.0);
            let offset = Some(Quarters(if from_cut < 1e-6 { 0.0 } else { from_cut }));
            *pieces[piece].posts()[slot] = Some(Post { offset, ..post });
        }
    }
    for (offset, before, after) in inner {
        let piece = piece_at(cuts, offset);
        if cuts[..piece].last().is_some_and(|cut| offset.0 - cut.0 < 1e-6) {
            pieces[piece - 1].add(before);
            pieces[piece].add(after);
        } else if before.closes.is_some() {
            pieces[piece].add(before);
        }
    }
    pieces[cuts.len()].add(whole);
}

fn cut_up<'a>(mut measure: Measure<'a>, cuts: &[Quarters]) -> Vec<Measure<'a>> {
    let mut pieces = Vec::with_capacity(cuts.len() + 1);
    for &cut in cuts.iter().rev() {
        let is_after = |offset: Quarters| offset.0 >= cut.0 - 1e-6;
        let moved = |offset: Quarters| Quarters((offset - cut).0.max(0.0));
        let mut notes: Vec<_> = measure.notes.extract_if(.., |note| is_after(note.offset)).collect();
        notes.iter_mut().for_each(|note| note.offset = moved(note.offset));
        let pace = measure.directions.pace.extract_if(.., |mark| mark.0.is_none_or(is_after));
        let pace = pace.map(|(offset, mark)| (offset.map(moved), mark)).collect();
        let cues = measure.directions.cues.extract_if(.., |cue| is_after(cue.offset));
        let cues = cues.map(|cue| PlacedCue { offset: moved(cue.offset), ..cue }).collect();
        let chords = measure.chords.extract_if(.., |chord| is_after(chord.0));
        pieces.push(Measure {
            label: measure.label,
            length: moved(measure.length),
            is_remainder: true,
            has_slashes: measure.has_slashes,
            notes,
            chords: chords.map(|(offset, chord)| (moved(offset), chord)).collect(),
            directions: Directions { pace, cues, ..Directions::default() },
            ..Measure::default()
        });
        measure.length = Quarters(measure.length.0.min(cut.0));
    }
    pieces.push(measure);
    pieces.reverse();
    pieces
}
