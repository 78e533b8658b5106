//! A report's written notes in bars that follow one another as they were played, with no repeat left.

use std::collections::HashMap;

use crate::grade::{GradedNote, Report};
use crate::music::{Bar, DEFAULT_TEMPO, Hand, Key, Metre, Quarters, Reference};
use crate::render::identify::Identifier;

/// What a report's rounding may have taken off a place, in quarters or seconds.
const ROUNDING: f64 = 1e-3;

/// One time through a bar.
pub(super) struct Visit {
    /// Counted on from the printed number of the first.
    pub number: u32,
    /// From the first bar line, in the note values of the time signatures' lower numbers.
    pub beats: f64,
    /// What a pickup lacks of a full bar, in quarters.
    pub lead: f64,
    pub metre: Metre,
    pub key: Key,
    pub notes: Vec<Placed>,
}

pub(super) struct Placed {
    /// Index into the report's notes.
    pub index: usize,
    /// Its id in the piece, if that is known.
    pub id: Option<String>,
    /// In quarters, from the start of the bar. A grace note has its main note's, and no length.
    pub offset: f64,
    pub length: f64,
    pub is_left_hand: bool,
}

/// The notes of one pass through a bar, and the seconds that repeats put before them.
struct Pass {
    bar: Bar,
    shift: f64,
    notes: Vec<Placed>,
}

/// What a report does not say of its piece. Without the piece's file, that is taken to be in 4/4.
struct Piece {
    reference: Option<Reference>,
    /// By note of the report: its index among the reference's.
    sources: Vec<Option<usize>>,
    tempo: f64,
}

fn place_of(onset: f64) -> i64 {
    (onset * 1e4).round() as i64
}

impl Piece {
    fn of(report: &Report) -> Self {
        let reference =
            report.notation.as_ref().and_then(|file| Reference::from_bytes("", file.bytes()).ok());
        let sources = reference.as_ref().map(|piece| Identifier::new(piece).notes_of(report));
        let sources = sources.unwrap_or_else(|| vec![None; report.notes.len()]);
        Self { reference, sources, tempo: report.written_tempo.unwrap_or(DEFAULT_TEMPO) }
    }

    fn onset(&self, note: &GradedNote) -> f64 {
        if self.reference.is_some() { note.written_at } else { note.position * self.tempo / 60.0 }
    }

    fn bar_at(&self, onset: f64) -> Bar {
        let bars = self.reference.as_ref().map_or(&[][..], |reference| &reference.bars);
        let found =
            bars.get(bars.partition_point(|bar| bar.start.0 <= onset + ROUNDING / 10.0).saturating_sub(1));
        found.copied().unwrap_or_else(|| {
            let (index, metre) = (((onset + ROUNDING) / 4.0).floor().max(0.0), Metre::COMMON);
            let (start, lead) = (Quarters(4.0 * index), Quarters(0.0));
            Bar { number: (index + 1.0) as u32, start, length: metre.bar(), lead, metre, key: Key::default() }
        })
    }

    fn time_of(&self, at: Quarters) -> f64 {
        self.reference.as_ref().map_or(at.0 * 60.0 / self.tempo, |reference| reference.tempo.time_of(at).0)
    }

    fn tempo_at(&self, at: Quarters) -> f64 {
        self.reference.as_ref().map_or(self.tempo, |reference| reference.tempo.tempo_at(at))
    }

    fn passes(&self, report: &Report) -> Vec<Pass> {
        let (mut passes, mut indexes) = (Vec::new(), HashMap::new());
        for (index, note) in report.notes.iter().enumerate() {
            let Some(written) = &note.expected else { continue };
            let onset = self.onset(note);
            let bar = self.bar_at(onset);
            let at = *indexes
                .entry((place_of(bar.start.0), self.reference.as_ref().and(note.pass)))
                .or_insert_with(|| {
                    passes.push(Pass { bar, shift: f64::NEG_INFINITY, notes: Vec::new() });
                    passes.len() - 1
                });
            // Only a grace note comes before its written time.
            let shift = note.position - self.time_of(Quarters(onset));
            let is_grace = written.duration <= 0.05 && shift < passes[at].shift - ROUNDING;
            let timed = written.duration * self.tempo_at(Quarters(onset)) / 60.0;
            let source = self
                .reference
                .as_ref()
                .zip(self.sources[index])
                .map(|(piece, note)| (piece, &piece.notes[note]));
            let length = source.map_or(if is_grace { 0.0 } else { timed }, |(_, note)| note.duration.0);
            let part =
                self.reference.as_ref().and_then(|piece| piece.parts.get(written.part.checked_sub(1)?));
            passes[at].shift = passes[at].shift.max(shift);
            passes[at].notes.push(Placed {
                index,
                id: source.map(|(piece, note)| piece.ids.text(note.id)).or_else(|| written.id.clone()),
                offset: (onset - bar.start.0).max(0.0),
                length,
                is_left_hand: part.is_some_and(|part| part.hand == Some(Hand::Left)),
            });
        }
        let time = |pass: &Pass| self.time_of(pass.bar.start) + pass.shift;
        passes.sort_by(|a, b| time(a).total_cmp(&time(b)));
        passes
    }

    /// The quarters between two passes, which are bars with nothing to be graded.
    fn gap(&self, before: &Pass, after: &Pass) -> f64 {
        let end = before.bar.start + before.bar.length;
        if (after.shift - before.shift).abs() < 0.5 {
            return (after.bar.start - end).0.max(0.0);
        }
        let seconds = self.time_of(after.bar.start) + after.shift - self.time_of(end) - before.shift;
        (seconds * self.tempo_at(end) / 60.0 * 4.0).round().max(0.0) / 4.0
    }
}

pub(super) fn visits(report: &Report) -> Vec<Visit> {
    let piece = Piece::of(report);
    let passes = piece.passes(report);
    let gaps: Vec<f64> = passes.windows(2).map(|pair| piece.gap(&pair[0], &pair[1])).chain([0.0]).collect();
    let Some(first) = passes.first().map(|pass| pass.bar) else { return Vec::new() };
    let mut beats = if first.lead.0 > 0.0 { -first.length.0 / first.metre.beat().0 } else { 0.0 };
    let (mut number, mut lead) = (first.number, first.lead.0);
    let visits = passes.into_iter().zip(gaps).map(|(Pass { bar, notes, .. }, gap)| {
        let visit =
            Visit { number, beats, lead: std::mem::take(&mut lead), metre: bar.metre, key: bar.key, notes };
        number = number.saturating_add((1.0 + (gap / bar.metre.bar().0).round()) as u32);
        beats += (bar.length.0 + gap) / bar.metre.beat().0;
        visit
    });
    visits.collect()
}
