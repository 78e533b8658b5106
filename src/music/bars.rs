//! Bar lines and note names for notes that come without them.

use super::expression::{Expression, Touch};
use super::form::Form;
use super::ids::{NoteId, NoteIds};
use super::keys;
use super::part::Part;
use super::pitch::{Key, Pitch};
use super::players::settle_parts;
use super::reference::{Bar, Metre, Reference, Role, ScoreNote, Times};
use super::spelling::{self, Unnamed};
use super::tempo::TempoMap;
use super::units::Quarters;

/// Empty bars kept after a bar with notes. The rest of a silence is counted but not stored, so
/// years of rests cost nothing.
const MAX_EMPTY_BARS: f64 = 4.0;

/// Allowance for rounding when a place is compared with a bar line.
const HAIR: f64 = 1e-6;

/// A note that has no bar or name yet.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LooseNote {
    pub pitch: Pitch,
    pub onset: Quarters,
    pub duration: Quarters,
    pub part: usize,
}

/// Time and key signatures, each with its place, in any order.
#[derive(Debug, Clone, Default)]
pub(crate) struct Signatures {
    pub metres: Vec<(Quarters, Metre)>,
    pub keys: Vec<(Quarters, Key)>,
}

/// Bars of one metre, of which the last may be cut short by the next.
struct Stretch {
    start: f64,
    end: f64,
    metre: Metre,
    first_number: f64,
}

impl Stretch {
    fn index_of(&self, position: Quarters) -> f64 {
        ((position.0 - self.start) / self.metre.bar().0 + HAIR).floor()
    }

    /// The bar of `position`, and before it the first few empty ones after `last_end`.
    fn bars_up_to(&self, position: Quarters, last_end: Option<f64>, key: Key) -> impl Iterator<Item = Bar> {
        let index = self.index_of(position).max(0.0);
        let first_empty = last_end.map_or(index, |end| self.index_of(Quarters(end)).max(0.0));
        let empty = (0..(index - first_empty).min(MAX_EMPTY_BARS) as u32)
            .map(move |later| first_empty + f64::from(later));
        empty.chain([index]).filter_map(move |index| self.bar(index, key))
    }

    fn bar(&self, index: f64, key: Key) -> Option<Bar> {
        let start = self.start + index * self.metre.bar().0;
        (start < self.end - HAIR).then(|| Bar {
            number: (self.first_number + index) as u32,
            start: Quarters(start),
            length: Quarters(self.metre.bar().0.min(self.end - start)),
            lead: Quarters(0.0),
            metre: self.metre,
            key,
        })
    }
}

/// In order and starting at zero, the last given for each place.
fn settled<T: Copy>(mut marks: Vec<(Quarters, T)>, default: T) -> Vec<(Quarters, T)> {
    marks.insert(0, (Quarters(0.0), default));
    marks.reverse();
    marks.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    marks.dedup_by_key(|mark| mark.0);
    marks
}

/// A double bar line inside a bar is exported as two short bars, each with a signature of its own.
/// They are made one again, as they are printed.
fn joined(metres: &[(Quarters, Metre)]) -> Vec<(Quarters, Metre)> {
    let is = |a: Quarters, b: Quarters| (a - b).0.abs() < HAIR;
    let mut kept: Vec<(Quarters, Metre)> = Vec::with_capacity(metres.len());
    for (index, &(at, metre)) in metres.iter().enumerate() {
        let end = metres.get(index + 1).map(|next| next.0).filter(|&end| is(end - at, metre.bar()));
        match (&kept[..], end) {
            ([.., (since, full), (start, short)], Some(end))
                if is(at - *start, short.bar())
                    && is(end - *start, full.bar())
                    && *start - *since >= full.bar() =>
            {
                let (start, full) = (*start, *full);
                kept.pop();
                kept.push((start, full));
            }
            // The first half may also be a full bar that the next signature cuts short.
            ([.., (since, full)], Some(end))
                if metre.bar() < full.bar()
                    && end - *since > full.bar()
                    && is(Quarters(((end - *since).0 + HAIR / 2.0) % full.bar().0), Quarters(0.0)) => {}
            _ => kept.push((at, metre)),
        }
    }
    kept
}

fn stretches(metres: Vec<(Quarters, Metre)>) -> Vec<Stretch> {
    let metres = joined(&settled(metres, Metre::COMMON));
    let has_pickup =
        matches!(metres[..], [(_, first), (at, next), ..] if at <= first.bar() && at < next.bar());
    let mut first_number = if has_pickup { 0.0 } else { 1.0 };
    let ends = metres.iter().skip(1).map(|mark| mark.0.0).chain([f64::INFINITY]);
    let stretches = metres.iter().zip(ends).map(|(&(start, metre), end)| {
        let stretch = Stretch { start: start.0, end, metre, first_number };
        first_number += ((end - start.0) / metre.bar().0 - HAIR).ceil();
        stretch
    });
    stretches.collect()
}

/// Gives the bars keys if the file has none, or only the C major that programs write unasked, and
/// then names the notes.
fn name_notes(notes: &mut [ScoreNote], bars: &mut [Bar], parts: &[Part], is_signed: bool) {
    let is_pitched = |note: &ScoreNote| !parts[note.part].percussion;
    let pitched = || notes.iter().filter(|note| is_pitched(note));
    if bars.iter().all(|bar| bar.key == Key::default()) {
        let pitches: Vec<Pitch> = pitched().map(|note| note.pitch).collect();
        let last_onset = pitched().next_back().map(|note| note.onset);
        let at_end = pitched().rev().take(16).filter(|note| Some(note.onset + note.duration) > last_onset);
        let home = keys::home_key(&pitches, at_end.map(|note| note.pitch).min());
        if !is_signed || keys::belies_plain_signature(&pitches, home) {
            let mut counts = vec![0; bars.len()];
            pitched().for_each(|note| counts[note.bar] += 1);
            let mut rest = &pitches[..];
            let found = keys::by_bar(counts.iter().filter_map(|&count| rest.split_off(..count)), home);
            bars.iter_mut().zip(found).for_each(|(bar, key)| bar.key = key);
        }
    }
    let unnamed: Vec<Unnamed> = pitched()
        .map(|note| Unnamed { pitch: note.pitch, onset: note.onset.0, key: bars[note.bar].key })
        .collect();
    let named = notes.iter_mut().filter(|note| is_pitched(note)).zip(spelling::spell(&unnamed));
    named.for_each(|(note, spelling)| note.spelling = spelling);
}

impl Reference {
    /// Bars the notes by their signatures. Without a key signature, the best fitting ones are assumed.
    pub(crate) fn barred(
        mut loose: Vec<LooseNote>,
        mut parts: Vec<Part>,
        signatures: Signatures,
        tempo: TempoMap,
    ) -> Self {
        loose.sort_by(|a, b| a.onset.0.total_cmp(&b.onset.0));
        let is_signed = !signatures.keys.is_empty();
        let opening = signatures.keys.iter().min_by(|a, b| a.0.0.total_cmp(&b.0.0)).map(|mark| mark.1);
        let keys = settled(signatures.keys, opening.unwrap_or_default());
        let key_at = |at: Quarters| keys[keys.partition_point(|mark| mark.0 <= at).max(1) - 1].1;
        let stretches = stretches(signatures.metres);

        let mut bars: Vec<Bar> = Vec::new();
        let mut notes = Vec::with_capacity(loose.len());
        for note in loose {
            let key = key_at(note.onset);
            let bar_end = bars.last().map(|bar| (bar.start + bar.length).0);
            if bar_end.is_none_or(|end| note.onset.0 >= end - HAIR) {
                let stretch = stretches.partition_point(|stretch| stretch.start <= note.onset.0 + HAIR);
                bars.extend(stretches[stretch.max(1) - 1].bars_up_to(note.onset, bar_end, key));
            }
            let LooseNote { pitch, onset, duration, part } = note;
            let (spelling, bar) = (key.spell(pitch), bars.len().saturating_sub(1));
            notes.push(ScoreNote {
                id: NoteId(notes.len() as u32),
                pitch,
                spelling,
                onset,
                duration,
                bar,
                part,
                role: Role::Main,
                times: Times::ALL,
                rolled: false,
                touch: Touch::default(),
            });
        }
        if let (Some(pickup), Some(next)) = (bars.first_mut().filter(|bar| bar.number == 0), stretches.get(1))
        {
            (pickup.metre, pickup.lead) = (next.metre, next.metre.bar() - pickup.length);
        }
        name_notes(&mut notes, &mut bars, &parts, is_signed);
        settle_parts(&mut parts, &notes);
        Self {
            name: String::new(),
            title: None,
            original: None,
            parts,
            form: Form::straight(bars.len()),
            looks_played: false,
            bars,
            notes,
            ids: NoteIds::default(),
            ornaments: Vec::new(),
            tempo,
            free_tempo: Vec::new(),
            fermatas: Vec::new(),
            expression: Expression::default(),
            warnings: Vec::new(),
        }
    }
}
