//! What a score says beside its notes: tempo, fermatas, markings, repeat signs and jumps.

use super::markings::{self, PlacedMarking};
use super::ornaments::is_pause;
use super::signs::Signs;
use crate::music::Quarters;
use crate::music::notation::Score;
use crate::music::notation::directions::{Direction, MarkKind, Metronome, Playback};
use crate::music::notation::wording::{CODA_SIGN, SEGNO_SIGN, Wording, Words, spelt_out};

/// Words under which the tempo is the player's to choose, or changes without a number.
const FREE_WORDS: [&str; 28] = [
    "rit",
    "rall",
    "accel",
    "string",
    "allarg",
    "calando",
    "morendo",
    "smorz",
    "slent",
    "rubato",
    "cadenza",
    "lib",
    "piacere",
    "mosso",
    "sostenuto",
    "stretto",
    "slow",
    "faster",
    "freely",
    "langsamer",
    "cédez",
    "retenu",
    "adagio",
    "largo",
    "lento",
    "andante",
    "allegr",
    "presto",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pace {
    /// Quarter notes a minute.
    Tempo(f64),
    Free,
    /// "A tempo".
    Strict,
    Fermata,
}

pub(super) struct Directions {
    /// Every tempo mark, word and fermata at its place in the piece, in order.
    pub pace: Vec<(Quarters, Pace)>,
    /// By measure.
    pub signs: Vec<Signs>,
    /// By instrument, each with its place in the piece.
    pub markings: Vec<Vec<(f64, PlacedMarking)>>,
}

pub(super) fn read(score: &Score) -> Directions {
    let (mut pace, mut markings) = (fermatas(score), vec![Vec::new(); score.instruments.len()]);
    let mut signs: Vec<Signs> = score.measures.iter().map(|measure| Signs::of(&measure.barlines)).collect();
    for (measure, signs) in score.measures.iter().zip(&mut signs) {
        for direction in &measure.directions {
            let (text, offset) = (text_of(direction), Quarters(direction.offset));
            let words = Words::of(&text);
            let meaning = words.meaning();
            // What the file says is meant comes last, so it has the last word.
            meaning.into_iter().for_each(|meaning| signs.read_wording(meaning, offset));
            direction.playback().for_each(|playback| signs.read_playback(playback, offset));

            let worded = pace_in(&words).filter(|_| !matches!(meaning, Some(Wording::Jump { .. })));
            let tempos = direction.marks.iter().filter_map(|mark| tempo_of(&mark.kind)).map(Pace::Tempo);
            let at = Quarters(measure.start + direction.anchor);
            pace.extend(worded.into_iter().chain(tempos).map(|mark| (at, mark)));

            let instrument = score.staves[direction.staff].instrument;
            let add = |marking| markings[instrument].push((measure.start + direction.offset, marking));
            markings::read(direction, &words, score.instruments[instrument].staves.start, add);
        }
    }
    pace.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    Directions { pace, signs, markings }
}

/// Where each note, rest or bar that has a fermata or a breath mark ends.
fn fermatas(score: &Score) -> Vec<(Quarters, Pace)> {
    let bars = score.measures.iter().filter(|bar| bar.has_fermata).map(|bar| bar.start + bar.length);
    let events = score.events.iter().flat_map(|event| {
        event.signs.iter().filter(|sign| is_pause(sign)).map(move |sign| {
            let head = score.heads[event.heads.clone()].get(sign.head);
            score.measures[event.at.measure].start
                + (event.at.offset + head.map_or(event.duration, |it| it.duration))
        })
    });
    bars.chain(events).map(|end| (Quarters(end), Pace::Fermata)).collect()
}

/// The words and symbols of a direction as one text, since a change of font cuts a phrase up.
fn text_of(direction: &Direction) -> String {
    let pieces = direction.marks.iter().filter_map(|mark| match &mark.kind {
        MarkKind::Segno => Some(SEGNO_SIGN),
        MarkKind::Coda => Some(CODA_SIGN),
        MarkKind::Words { text, .. } => Some(text.as_str()),
        MarkKind::Rehearsal(text) if text.len() > 3 => Some(text.as_str()),
        _ => None,
    });
    spelt_out(&pieces.flat_map(|piece| [piece, " "]).collect::<String>())
}

fn pace_in(text: &Words) -> Option<Pace> {
    let is_free = |word: &&str| *word != "ritmico" && FREE_WORDS.iter().any(|free| word.starts_with(free));
    if text.words.iter().any(is_free) {
        Some(Pace::Free)
    } else {
        text.words.contains(&"tempo").then_some(Pace::Strict)
    }
}

/// In quarter notes a minute.
fn tempo_of(mark: &MarkKind) -> Option<f64> {
    match mark {
        MarkKind::Metronome(Metronome { beats, per_minute }) => {
            // The first number of "c. 96" or "80-88".
            let mut numbers = per_minute.as_ref()?.split(|c: char| !c.is_ascii_digit() && c != '.');
            Some(beats.first()?.quarters() * numbers.find_map(|number| number.parse::<f64>().ok())?)
        }
        MarkKind::Playback(Playback::Tempo(tempo)) => Some(*tempo),
        _ => None,
    }
}
