//! Measures cut in two where a sign stands inside them, so that every return is to a bar line.

use super::measure::{Instrument, Measure};
use super::signs::{Signpost, Signs};
use crate::music::notation::Score;
use crate::music::notation::barlines::Barlines;
use crate::music::{Bar, Quarters};

/// No bar has more signs inside it than a segno, a Fine and a coda sign or two.
const MAX_CUTS: usize = 4;

/// Cuts the instruments' measures, and gives the bars that there then are, with their signs.
/// `whole` has the signs of each of the score's measures.
pub(super) fn at_signs(
    score: &Score,
    instruments: &mut [Instrument],
    whole: Vec<Signs>,
) -> (Vec<Bar>, Vec<Signs>) {
    let count = score.measures.len();
    let mut last_onset = vec![0.0f64; count];
    for (index, measure) in instruments.iter().flat_map(|part| part.measures.iter().enumerate()) {
        let onsets = measure.notes.iter().filter(|note| note.grace.is_none()).map(|note| note.offset.0);
        last_onset[index] = onsets.fold(last_onset[index], f64::max);
    }
    let (mut bars, mut signs, mut cuts) = (Vec::new(), Vec::with_capacity(count), Vec::with_capacity(count));
    for ((measure, mut whole), last_onset) in score.measures.iter().zip(whole).zip(last_onset) {
        let at = cuts_in(&mut whole, &measure.inner_barlines, last_onset);
        share_signs(whole, &measure.inner_barlines, &at, &mut signs);
        bars.extend(cut_bar(measure.bar(), &at));
        cuts.push(at);
    }
    if bars.len() > count {
        for instrument in instruments {
            let measures = std::mem::take(&mut instrument.measures).into_iter().zip(&cuts);
            instrument.measures = measures.flat_map(|(measure, cuts)| cut_up(measure, cuts)).collect();
        }
    }
    (bars, signs)
}

/// The offsets of the signs that have notes after them, in order.
fn cuts_in(whole: &mut Signs, inner: &[(f64, Barlines)], last_onset: f64) -> Vec<Quarters> {
    // A Fine near a final bar line means that line.
    if let Some(fine) = whole.fine.as_mut().filter(|_| whole.final_line) {
        fine.offset = None;
    }
    let posts = whole.posts().into_iter().filter_map(|post| post.as_ref()?.offset);
    let repeats = inner.iter().filter(|(_, line)| line.ends_repeat.is_some() || line.starts_repeat);
    let mut cuts: Vec<Quarters> = posts
        .chain(repeats.map(|line| Quarters(line.0)))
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
fn share_signs(mut whole: Signs, inner: &[(f64, Barlines)], cuts: &[Quarters], all: &mut Vec<Signs>) {
    let first = all.len();
    all.push(whole.take_opening());
    all.extend(cuts.iter().map(|_| Signs { is_remainder: true, ..Signs::default() }));
    let pieces = &mut all[first..];
    for (slot, post) in whole.posts().into_iter().enumerate() {
        if let Some(post @ Signpost { offset: Some(offset), .. }) = post.take_if(|post| post.offset.is_some())
        {
            let piece = piece_at(cuts, offset);
            let from_cut = offset.0 - cuts[..piece].last().map_or(0.0, |cut| cut.0);
            let offset = Some(Quarters(if from_cut < 1e-6 { 0.0 } else { from_cut }));
            *pieces[piece].posts()[slot] = Some(Signpost { offset, ..post });
        }
    }
    for (offset, line) in inner {
        let (offset, mut before) = (Quarters(*offset), Signs::of(line));
        let after = before.take_opening();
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

/// The pieces share the bar's number, and count their beats on from each other.
fn cut_bar(bar: Bar, cuts: &[Quarters]) -> impl Iterator<Item = Bar> {
    let starts = std::iter::once(Quarters(0.0)).chain(cuts.iter().copied());
    starts.zip(cuts.iter().copied().chain([bar.length])).map(move |(from, to)| Bar {
        start: bar.start + from,
        length: Quarters((to - from).0.max(0.0)),
        lead: bar.lead + from,
        ..bar
    })
}

fn cut_up(mut measure: Measure, cuts: &[Quarters]) -> Vec<Measure> {
    let mut pieces = Vec::with_capacity(cuts.len() + 1);
    for &cut in cuts.iter().rev() {
        let is_after = |offset: Quarters| offset.0 >= cut.0 - 1e-6;
        let moved = |offset: Quarters| Quarters((offset - cut).0.max(0.0));
        let mut notes: Vec<_> = measure.notes.extract_if(.., |note| is_after(note.offset)).collect();
        notes.iter_mut().for_each(|note| note.offset = moved(note.offset));
        let chords = measure.chords.extract_if(.., |chord| is_after(chord.0));
        let chords = chords.map(|(offset, chord)| (moved(offset), chord)).collect();
        pieces.push(Measure { notes, chords, has_slashes: measure.has_slashes });
    }
    pieces.push(measure);
    pieces.reverse();
    pieces
}
