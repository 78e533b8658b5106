//! What a measure says beside its notes: tempo, fermatas, repeat signs and jumps.

use super::cues::{self, PlacedCue};
use super::node::Node;
use super::note::note_value;
use super::signs::MeasureSigns;
use super::wording::{CODA_SIGN, SEGNO_SIGN, Wording, Words, spelt_out};
use crate::music::Quarters;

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

/// The marks of one measure.
#[derive(Default)]
pub(super) struct Directions {
    /// Each with its offset in the measure. `None` is the closing bar line.
    pub pace: Vec<(Option<Quarters>, Pace)>,
    pub signs: MeasureSigns,
    pub cues: Vec<PlacedCue>,
}

fn metronome_tempo(metronome: Node) -> Option<f64> {
    let beat =
        note_value(metronome.text_of("beat-unit")?, metronome.elements_named("beat-unit-dot").count())?;
    // The first number of "c. 96" or "80-88".
    let mut numbers = metronome.text_of("per-minute")?.split(|c: char| !c.is_ascii_digit() && c != '.');
    Some(beat * numbers.find_map(|number| number.parse::<f64>().ok())?)
}

/// The words and symbols of a direction as one text, since a change of font cuts a phrase up.
fn printed_text(direction: Node) -> String {
    let mut text = String::new();
    for node in direction.elements_named("direction-type").flat_map(|kind| kind.children()) {
        let piece = match (node.name(), node.trimmed_text()) {
            ("segno", _) | ("symbol", Some("segno")) => SEGNO_SIGN,
            ("coda", _) | ("symbol", Some("coda" | "codaSquare")) => CODA_SIGN,
            ("symbol", Some("daCapo")) => "D.C.",
            ("symbol", Some("dalSegno")) => "D.S.",
            ("words", Some(words)) => words,
            ("rehearsal", Some(words)) if words.len() > 3 => words,
            _ => continue,
        };
        text.extend([piece, " "]);
    }
    spelt_out(&text)
}

impl Directions {
    /// Reads a `<direction>`, `<sound>` or `<barline>`. It stands at `offset`, and is printed at `seen_at`.
    pub fn read(&mut self, element: Node, offset: Quarters, seen_at: Quarters) {
        let is_barline = element.name() == "barline";
        if is_barline {
            self.signs.read_barline(element, offset);
        } else {
            let text = printed_text(element);
            let words = Words::of(&text);
            self.read_words(&words, offset, seen_at);
            cues::read(element, &words, seen_at, &mut self.cues);
        }
        // Sounds come last, so they have the last word.
        for node in element.descendants() {
            match node.name() {
                "metronome" => {
                    self.pace.extend(metronome_tempo(node).map(|tempo| (Some(offset), Pace::Tempo(tempo))))
                }
                "sound" => {
                    let tempo = node.attribute("tempo").and_then(|tempo| tempo.trim().parse().ok());
                    self.pace.extend(tempo.map(|tempo| (Some(offset), Pace::Tempo(tempo))));
                    self.signs.own.read_sound(node, seen_at);
                }
                "fermata" if is_barline => self.pace.push((None, Pace::Fermata)),
                _ => {}
            }
        }
    }

    fn read_words(&mut self, text: &Words, offset: Quarters, seen_at: Quarters) {
        let Some(meaning) = text.meaning() else { return };
        self.signs.own.read_wording(meaning, seen_at);
        let is_free =
            |word: &&str| *word != "ritmico" && FREE_WORDS.iter().any(|free| word.starts_with(free));
        if matches!(meaning, Wording::Jump { .. }) {
            return;
        }
        if text.words.iter().any(is_free) {
            self.pace.push((Some(offset), Pace::Free));
        } else if text.words.contains(&"tempo") {
            self.pace.push((Some(offset), Pace::Strict));
        }
    }
}
