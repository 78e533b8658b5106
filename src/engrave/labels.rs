//! A measure's directions and remarks as rows of words and glyphs.

use super::glyphs::{self as font, Glyph};
use super::shapes::{Face, bounds_of};
use super::text::{self, Run};
use crate::music::notation::directions::{Direction, Landmark, MarkKind, Metronome, Playback};
use crate::music::notation::events::HeadId;
use crate::music::notation::wording::{Wording, Words, spelt_out};
use crate::music::notation::{Ink, Measure, Remark, Side};

const MAX_RUNS: usize = 12;
const NOTE_IN_TEXT: f64 = 0.62;

/// Words or a sign at one place in a measure.
pub(super) struct Label {
    pub offset: f64,
    pub staff: usize,
    pub side: Option<Side>,
    pub kind: LabelKind,
    pub runs: Vec<Run>,
}

/// In the order in which they stand off from the staff.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LabelKind {
    /// A reader's note, over the head that it is about if it is about one.
    Remark(Ink, Option<HeadId>),
    Dynamic,
    /// Such as "dolce" or "cresc.".
    Expression,
    Pedal,
    ChordSymbol,
    Tempo,
    /// Where to go, such as "D.C. al Fine". It ends at its place.
    Jump,
    /// A segno, a coda sign or a rehearsal letter.
    Landmark,
}

impl Label {
    pub fn size(&self) -> f64 {
        match self.kind {
            LabelKind::Remark(..) => 1.45,
            LabelKind::Tempo | LabelKind::ChordSymbol => 2.0,
            LabelKind::Landmark => 2.3,
            _ => 1.85,
        }
    }

    pub fn width(&self) -> f64 {
        bounds_of(&text::row(&self.runs, self.size(), f64::MAX)).width()
    }
}

/// `top_staff` gives the first staff of a staff's instrument.
pub(super) fn of(measure: &Measure, top_staff: impl Fn(usize) -> usize) -> Vec<Label> {
    let mut labels = Vec::new();
    measure.directions.iter().for_each(|direction| add(direction, top_staff(direction.staff), &mut labels));
    labels.extend(measure.remarks.iter().map(|&Remark { offset, staff, side, ref text, ink, head }| Label {
        offset,
        staff,
        side: Some(side),
        kind: LabelKind::Remark(ink, head),
        runs: vec![Run::Text(text.clone(), Face::Sans)],
    }));
    labels
}

fn add(direction: &Direction, top_staff: usize, labels: &mut Vec<Label>) {
    let Direction { offset, staff, side, .. } = *direction;
    let over = |staff, kind, run| Label { offset, staff, side: Some(Side::Above), kind, runs: vec![run] };
    let landmark = |run| over(0, LabelKind::Landmark, run);
    let pedal =
        |glyph| Label { offset, staff, side, kind: LabelKind::Pedal, runs: vec![Run::Glyph(glyph, 0.75)] };
    let mut phrase = Label { offset, staff, side, kind: LabelKind::Expression, runs: Vec::new() };
    for mark in direction.printed_marks().take(4 * MAX_RUNS) {
        match *mark {
            MarkKind::Words { ref text, is_bold, is_italic } => {
                let is_heading = is_bold && side != Some(Side::Below) || has_tempo(direction);
                let face = if is_jump(text, direction) {
                    phrase.kind = LabelKind::Jump;
                    Face::Italic
                } else if is_heading && !is_italic {
                    phrase.kind = LabelKind::Tempo;
                    Face::Bold
                } else if text.chars().all(|c| c.is_ascii_digit()) {
                    Face::Roman
                } else {
                    Face::Italic
                };
                add_words(text, face, &mut phrase.runs);
            }
            MarkKind::Dynamics(ref names) => {
                phrase.kind = LabelKind::Dynamic;
                // A mark of the file's own, such as "f con fuoco", may start with an ordinary one.
                phrase
                    .runs
                    .extend(names.iter().take(4).flat_map(|name| name.splitn(2, ' ')).flat_map(dynamic));
            }
            MarkKind::Metronome(ref mark) => {
                phrase.kind = LabelKind::Tempo;
                phrase.runs.extend(metronome(mark).unwrap_or_default());
            }
            MarkKind::Segno => labels.push(landmark(Run::Glyph(font::SEGNO, 0.8))),
            MarkKind::Coda => labels.push(landmark(Run::Glyph(font::CODA, 0.8))),
            MarkKind::Rehearsal(ref text) => labels.extend(Run::words(text, Face::Bold).map(landmark)),
            MarkKind::PedalDown => labels.push(pedal(font::KEYBOARD_PEDAL_PED)),
            MarkKind::PedalUp => labels.push(pedal(font::KEYBOARD_PEDAL_UP)),
            MarkKind::Chord(ref chord) => {
                let name = chord.name.as_deref().and_then(|name| Run::words(name, Face::Roman));
                labels.extend(name.map(|name| over(top_staff, LabelKind::ChordSymbol, name)));
            }
            MarkKind::SpanEnd { .. } | MarkKind::Playback(_) => {}
        }
    }
    phrase.runs.truncate(MAX_RUNS);
    labels.extend((!phrase.runs.is_empty()).then_some(phrase));
}

fn has_tempo(direction: &Direction) -> bool {
    direction.playback().any(|playback| matches!(playback, Playback::Tempo(_)))
}

/// Whether the words are set at the end of their bar, as a jump's are.
fn is_jump(words: &str, direction: &Direction) -> bool {
    let is_exit = |landmark| matches!(landmark, Landmark::Fine | Landmark::ToCoda);
    let is_worded = match Words::of(&spelt_out(words)).meaning() {
        Some(Wording::Landmark(landmark, _)) => is_exit(landmark),
        meaning => matches!(meaning, Some(Wording::Jump { .. })),
    };
    is_worded
        || direction.playback().any(|playback| match *playback {
            Playback::Landmark { kind, .. } => is_exit(kind),
            _ => matches!(playback, Playback::Jump { .. }),
        })
}

fn add_words(text: &str, face: Face, runs: &mut Vec<Run>) {
    // Notation programs write a note in a tempo mark as a character of their music font.
    let is_private = |c: char| ('\u{e000}'..='\u{f8ff}').contains(&c);
    for run in text.split_inclusive(is_private).take(MAX_RUNS) {
        runs.extend(Run::words(run.trim_end_matches(is_private), face));
        let glyph = match run.chars().next_back() {
            Some('\u{e1d3}' | '\u{eca3}') => font::MET_NOTE_HALF_UP,
            Some('\u{e1d5}' | '\u{eca5}') => font::MET_NOTE_QUARTER_UP,
            Some('\u{e1d7}' | '\u{eca7}') => font::MET_NOTE_8TH_UP,
            Some('\u{e1e7}' | '\u{ecb7}') => font::MET_AUGMENTATION_DOT,
            _ => continue,
        };
        runs.push(Run::Glyph(glyph, NOTE_IN_TEXT));
    }
}

/// `None` if the font lacks one of its notes.
fn metronome(mark: &Metronome) -> Option<Vec<Run>> {
    /// From the whole note on.
    const NOTES: [Glyph; 6] = [
        font::MET_NOTE_WHOLE,
        font::MET_NOTE_HALF_UP,
        font::MET_NOTE_QUARTER_UP,
        font::MET_NOTE_8TH_UP,
        font::MET_NOTE_16TH_UP,
        font::MET_NOTE_32ND_UP,
    ];
    let mut runs = Vec::new();
    for beat in mark.beats.iter().take(MAX_RUNS) {
        runs.extend((!runs.is_empty()).then(|| Run::Text("=".to_owned(), Face::Roman)));
        runs.push(Run::Glyph(NOTES.get(usize::try_from(beat.value.0).ok()?)?, NOTE_IN_TEXT));
        runs.extend((0..beat.dots).map(|_| Run::Glyph(font::MET_AUGMENTATION_DOT, NOTE_IN_TEXT)));
    }
    if let Some(text) = &mark.per_minute {
        let number = text.parse::<f64>().map_or_else(|_| text.clone(), |tempo| format!("{tempo:.0}"));
        runs.extend(Run::words(&format!("= {number}"), Face::Roman));
    }
    Some(runs)
}

/// The letters of a dynamic mark in the music font, if it has them.
fn dynamic(name: &str) -> Vec<Run> {
    let whole = match name {
        "pp" => Some(font::DYNAMIC_PP),
        "ppp" => Some(font::DYNAMIC_PPP),
        "mp" => Some(font::DYNAMIC_MP),
        "mf" => Some(font::DYNAMIC_MF),
        "ff" => Some(font::DYNAMIC_FF),
        "fff" => Some(font::DYNAMIC_FFF),
        "fp" => Some(font::DYNAMIC_FORTE_PIANO),
        "fz" => Some(font::DYNAMIC_FORZANDO),
        "sf" => Some(font::DYNAMIC_SFORZANDO_1),
        "sfz" => Some(font::DYNAMIC_SFORZATO),
        "sfp" => Some(font::DYNAMIC_SFORZANDO_PIANO),
        _ => None,
    };
    let letter = |letter| match letter {
        'p' => Some(font::DYNAMIC_PIANO),
        'm' => Some(font::DYNAMIC_MEZZO),
        'f' => Some(font::DYNAMIC_FORTE),
        'r' => Some(font::DYNAMIC_RINFORZANDO),
        's' => Some(font::DYNAMIC_SFORZANDO),
        'z' => Some(font::DYNAMIC_Z),
        'n' => Some(font::DYNAMIC_NIENTE),
        _ => None,
    };
    let glyphs: Option<Vec<Glyph>> =
        whole.map(|it| vec![it]).or_else(|| name.chars().take(8).map(letter).collect());
    match glyphs {
        Some(glyphs) => glyphs.into_iter().map(|glyph| Run::Glyph(glyph, 0.92)).collect(),
        None => Run::words(name, Face::Italic).into_iter().collect(),
    }
}
