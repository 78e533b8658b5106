//! The signs and words of a measure that say how to play: dynamics, hairpins, manner and swing.

use crate::music::notation::directions::{Direction, MarkKind, Playback, SpanKind};
use crate::music::notation::wording::Words;
use crate::music::notation::{Edge, Side};
use crate::music::{Hairpin, Level, Quarters, Swing};

const GROWING: [&str; 1] = ["cres"];
const FADING: [&str; 7] = ["dim", "decres", "calando", "morendo", "smorz", "perdend", "mancando"];

/// After these, notes without a mark may be short.
const DETACHED: [&str; 8] = ["stacc", "legg", "simile", "sim", "secco", "marcato", "pizz", "detach"];

/// Styles that are often swung without a word about it.
const SWUNG_STYLES: [&str; 7] = ["jazz", "jazzy", "blues", "bluesy", "boogie", "swinging", "bounce"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Marking {
    Level(Option<Level>),
    /// A sforzando or the like, on the notes at its place.
    Accent,
    /// A hairpin opens, or with `None` ends. Each has its number.
    Wedge(u8, Option<Hairpin>),
    /// Words for a hairpin, which say nothing of where it ends.
    Gradually(Hairpin),
    /// Whether notes without a mark may be short from here on.
    Detached(bool),
    Swing(Option<Swing>),
}

#[derive(Clone, Copy)]
pub(super) struct PlacedMarking {
    pub marking: Marking,
    /// Counted from 1 in its instrument.
    pub staff: u32,
    /// It is printed under its staff.
    pub is_below: bool,
}

/// Gives each marking of a direction, whose words are `text`. Its instrument starts at `first_staff`.
pub(super) fn read(
    direction: &Direction,
    text: &Words,
    first_staff: usize,
    mut give: impl FnMut(PlacedMarking),
) {
    let (staff, is_below) = ((direction.staff - first_staff + 1) as u32, direction.side == Some(Side::Below));
    let mut add = |marking| give(PlacedMarking { marking, staff, is_below });
    if !text.words.is_empty() {
        of_words(&text.words, &mut add);
    }
    // Signs come after words, so they have the last word.
    let mut dynamics = Vec::new();
    for mark in &direction.marks {
        match mark.kind {
            MarkKind::Dynamics(ref names) if !mark.is_hidden => {
                dynamics.extend(names.iter().map(String::as_str))
            }
            MarkKind::SpanEnd {
                kind: ref kind @ (SpanKind::Crescendo | SpanKind::Diminuendo),
                number,
                edge,
            } => {
                let hairpin =
                    if *kind == SpanKind::Crescendo { Hairpin::Crescendo } else { Hairpin::Diminuendo };
                add(Marking::Wedge(number, (edge == Edge::Start).then_some(hairpin)));
            }
            MarkKind::Playback(Playback::Swing(swing)) => add(Marking::Swing(swing)),
            _ => {}
        }
    }
    if !dynamics.is_empty() {
        of_words(&Words::of(&dynamics.join(" ").to_lowercase()).words, &mut add);
    }
}

fn of_words(words: &[&str], add: &mut impl FnMut(Marking)) {
    let has_stem = |stems: &[&str]| words.iter().any(|word| stems.iter().any(|stem| word.starts_with(stem)));
    loudness(words).into_iter().flatten().for_each(&mut *add);
    // "Dim7" and "C dim" are chords.
    let is_chord = words.iter().any(|word| word.starts_with("dim") && word.ends_with(char::is_numeric))
        || matches!(words, [root, "dim"] if root.len() == 1 && Level::named(root).is_none());
    match (has_stem(&GROWING), has_stem(&FADING) && !is_chord) {
        (true, false) => add(Marking::Gradually(Hairpin::Crescendo)),
        (false, true) => add(Marking::Gradually(Hairpin::Diminuendo)),
        _ => {}
    }
    if has_stem(&DETACHED) || has_stem(&["legat"]) {
        add(Marking::Detached(has_stem(&DETACHED) || words.contains(&"non")));
    }
    swing_in_words(words).into_iter().for_each(add);
}

/// The accent and the level that such words as "sfz", "fp" or "sempre pp" ask for.
fn loudness(words: &[&str]) -> [Option<Marking>; 2] {
    const BESIDE: [&str; 9] = ["sempre", "subito", "sub", "dolce", "e", "ma", "espress", "legato", "cresc"];
    const RELATIVE: [&str; 6] = ["più", "piu", "meno", "poco", "sotto", "mezza"];
    let is_accent = |word: &str| matches!(word, "fz" | "ffz" | "rf" | "rfz" | "fp") || word.starts_with("sf");
    let level_of = |word: &str| match is_accent(word) {
        true => Level::named(word.trim_start_matches(['s', 'f', 'z', 'r'])),
        false => Level::named(word),
    };
    let is_mark = |word: &&str| level_of(word).is_some() || is_accent(word) && word.len() <= 5;
    let is_relative = words.iter().any(|word| RELATIVE.contains(word));
    // A lone F among other words is a chord or a key.
    let is_clear = words.iter().all(|word| is_mark(word) || BESIDE.contains(word));
    let mut levels = words.iter().filter_map(|word| level_of(word));
    let level = match (levels.next(), levels.next()) {
        (Some(level), None) if is_clear => Some(Some(level)),
        (Some(_), _) if is_clear || is_relative => Some(None),
        _ => words.contains(&"voce").then_some(None),
    };
    [
        (is_clear && words.iter().any(|word| is_accent(word))).then_some(Marking::Accent),
        level.map(Marking::Level),
    ]
}

fn swing_in_words(words: &[&str]) -> Option<Marking> {
    let has = |any: &[&str]| words.iter().any(|word| any.contains(word));
    let is_named = has(&["swing", "swung", "shuffle", "ternaire", "ternär"]);
    let has_value = has(&["eighths", "eighth", "8ths", "8th", "quavers", "16ths", "sixteenths", "feel"]);
    let is_straight = has(&["straight", "binaire", "binär"]) && (words.len() <= 2 || has_value)
        || has(&["even"]) && has_value
        || is_named && has(&["no", "non", "not", "don", "senza", "without", "ohne", "sans", "end", "off"]);
    let unit = Quarters(if has(&["16ths", "16th", "sixteenths", "semiquavers"]) { 0.25 } else { 0.5 });
    // "With a swing" may only mean lively, and "Swing low" is a song.
    let is_owed =
        is_named && (has_value || words.len() <= 4 && !has(&["a", "low", "optional", "opt", "lib"]));
    match () {
        () if is_straight => Some(Marking::Swing(None)),
        () if is_named || has(&SWUNG_STYLES) => {
            Some(Marking::Swing(Some(Swing { unit, is_owed, ..Swing::TRIPLET_EIGHTHS })))
        }
        () => None,
    }
}
