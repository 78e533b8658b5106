//! The signs and words of a measure that say how to play: dynamics, hairpins, manner and swing.

use super::node::Node;
use super::note::staff_of;
use super::wording::Words;
use crate::music::{Hairpin, Level, Quarters, Swing};

const GROWING: [&str; 1] = ["cres"];
const FADING: [&str; 7] = ["dim", "decres", "calando", "morendo", "smorz", "perdend", "mancando"];

/// After these, notes without a mark may be short.
const DETACHED: [&str; 8] = ["stacc", "legg", "simile", "sim", "secco", "marcato", "pizz", "detach"];

/// Styles that are often swung without a word about it.
const SWUNG_STYLES: [&str; 7] = ["jazz", "jazzy", "blues", "bluesy", "boogie", "swinging", "bounce"];

/// Eighths as the first and last of a triplet.
const USUAL_SWING: Swing = Swing { unit: Quarters(0.5), share: 2.0 / 3.0, is_owed: true };

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cue {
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
pub(super) struct PlacedCue {
    pub cue: Cue,
    pub offset: Quarters,
    pub staff: u32,
    /// It is printed under its staff.
    pub is_below: bool,
}

/// The cues of a `<direction>`, a `<sound>` or a `<note>`, whose words are `text`.
pub(super) fn read(element: Node, text: &Words, offset: Quarters, cues: &mut Vec<PlacedCue>) {
    let (staff, is_below) = (staff_of(element), element.attribute("placement") == Some("below"));
    let mut add = |cue| cues.push(PlacedCue { cue, offset, staff, is_below });
    of_words(&text.words, &mut add);
    // Signs come after words, so they have the last word.
    let mut marks = Vec::new();
    for node in element.descendants() {
        match node.name() {
            "dynamics" if node.attribute("print-object") != Some("no") => {
                marks.extend(
                    node.children().map(|mark| mark.trimmed_text().unwrap_or(mark.name()).to_lowercase()),
                );
            }
            "wedge" => wedge(node).into_iter().for_each(&mut add),
            "swing" => add(Cue::Swing(swing(node))),
            "metronome" => swing_equation(node).into_iter().for_each(&mut add),
            _ => {}
        }
    }
    if !marks.is_empty() {
        of_words(&Words::of(&marks.join(" ")).words, &mut add);
    }
}

fn wedge(node: Node) -> Option<Cue> {
    let hairpin = match node.attribute("type")? {
        "crescendo" => Some(Hairpin::Crescendo),
        "diminuendo" => Some(Hairpin::Diminuendo),
        "stop" => None,
        _ => return None,
    };
    Some(Cue::Wedge(node.attribute("number").and_then(|number| number.parse().ok()).unwrap_or(1), hairpin))
}

fn swing(node: Node) -> Option<Swing> {
    let [first, second] = ["first", "second"].map(|name| node.number_of::<u16>(name).map(f64::from));
    let share = first? / (first? + second?);
    let unit = Quarters(if node.text_of("swing-type") == Some("16th") { 0.25 } else { 0.5 });
    (0.53..=0.9).contains(&share).then_some(Swing { unit, share, is_owed: true })
}

/// Two even notes, an equals sign, and a triplet or two even notes again.
fn swing_equation(metronome: Node) -> Option<Cue> {
    let notes: Vec<Node> = metronome.elements_named("metronome-note").collect();
    let [first, second, _, _] = notes[..] else { return None };
    let unit = match [first, second].map(|note| note.text_of("metronome-type")) {
        [Some("eighth"), Some("eighth")] => Quarters(0.5),
        [Some("16th"), Some("16th")] => Quarters(0.25),
        _ => return None,
    };
    let is_swung = notes.iter().any(|note| note.child("metronome-tuplet").is_some());
    Some(Cue::Swing(is_swung.then_some(Swing { unit, ..USUAL_SWING })))
}

fn of_words(words: &[&str], add: &mut impl FnMut(Cue)) {
    let has_stem = |stems: &[&str]| words.iter().any(|word| stems.iter().any(|stem| word.starts_with(stem)));
    loudness(words).into_iter().flatten().for_each(&mut *add);
    // "Dim7" and "C dim" are chords.
    let is_chord = words.iter().any(|word| word.starts_with("dim") && word.ends_with(char::is_numeric))
        || matches!(words, [root, "dim"] if root.len() == 1 && Level::named(root).is_none());
    match (has_stem(&GROWING), has_stem(&FADING) && !is_chord) {
        (true, false) => add(Cue::Gradually(Hairpin::Crescendo)),
        (false, true) => add(Cue::Gradually(Hairpin::Diminuendo)),
        _ => {}
    }
    if has_stem(&DETACHED) || has_stem(&["legat"]) {
        add(Cue::Detached(has_stem(&DETACHED) || words.contains(&"non")));
    }
    swing_in_words(words).into_iter().for_each(add);
}

/// The accent and the level that such words as "sfz", "fp" or "sempre pp" ask for.
fn loudness(words: &[&str]) -> [Option<Cue>; 2] {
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
    [(is_clear && words.iter().any(|word| is_accent(word))).then_some(Cue::Accent), level.map(Cue::Level)]
}

fn swing_in_words(words: &[&str]) -> Option<Cue> {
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
        () if is_straight => Some(Cue::Swing(None)),
        () if is_named || has(&SWUNG_STYLES) => {
            Some(Cue::Swing(Some(Swing { unit, is_owed, ..USUAL_SWING })))
        }
        () => None,
    }
}
