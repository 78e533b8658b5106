//! Where chord symbols and slashes leave the accompaniment to the player.

use super::measure::{Instrument, Measure};
use super::note::Print;
use crate::music::notation::harmony::ChordTones;
use crate::music::{Bar, Ornament, Quarters};

/// Chords lie under the tune, or under this key, C5, where the tune is lower.
const CEILING: u8 = 72;

/// The keys that may be struck freely under each chord symbol. Where a left hand is written out,
/// the symbols are for another player and excuse nothing.
pub(super) fn free_chords(instruments: &[Instrument], bars: &[Bar]) -> Vec<Ornament> {
    let mut all = instruments.iter().flat_map(|instrument| &instrument.measures);
    if all.all(|measure| measure.chords.is_empty() && !measure.has_slashes) {
        return Vec::new();
    }
    let mut stacks: Vec<Vec<&Measure>> = vec![Vec::new(); bars.len()];
    let mut has_left_hand = vec![false; bars.len()];
    for instrument in instruments {
        for (index, measure) in instrument.measures.iter().enumerate() {
            let lower = instrument.staves.get(1..).unwrap_or_default();
            let mut printed = measure.notes.iter().filter(|note| note.print == Print::Normal);
            has_left_hand[index] |= printed.any(|note| lower.contains(&note.staff));
            stacks[index].push(measure);
        }
    }
    let (mut free, mut current) = (Vec::new(), None);
    for (index, (bar, stack)) in bars.iter().zip(&stacks).enumerate() {
        let has_slashes = stack.iter().any(|measure| measure.has_slashes);
        // One bar's rest in a written left hand is a rest.
        let mut neighbours =
            [index.wrapping_sub(1), index + 1].into_iter().filter_map(|at| has_left_hand.get(at));
        let is_open = has_slashes || !has_left_hand[index] && (bars.len() == 1 || neighbours.any(|has| !has));
        let tune = stack.iter().flat_map(|measure| &measure.notes).map(|note| note.pitch.number()).max();
        let highest = tune.filter(|_| !has_slashes).map_or(127, |tune| tune.max(CEILING));

        let mut changes: Vec<_> = stack.iter().flat_map(|measure| &measure.chords).copied().collect();
        changes.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let mut from = Quarters(0.0);
        for (to, next) in changes.into_iter().map(|(at, chord)| (at, Some(chord))).chain([(bar.length, None)])
        {
            // Slashes with no chord at all ask for improvising.
            let tones = current.or(has_slashes.then_some(ChordTones::ANY)).filter(|_| is_open && to > from);
            free.extend(tones.map(|tones| Ornament {
                keys: tones.keys_up_to(highest),
                onset: bar.start + from,
                duration: to - from,
                bar: index,
                sustained: true,
                is_accompaniment: true,
            }));
            (from, current) = (to, next.or(current));
        }
    }
    free
}
