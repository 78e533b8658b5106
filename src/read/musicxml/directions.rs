//! What a measure says beside its notes: tempo, fermatas, repeat signs and jumps.

use roxmltree::Node;

use super::node::NodeExt;
use super::note::note_value;
use super::unfold::Signs;
use crate::Quarters;
use crate::music::RepeatKind;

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
    pub signs: Signs,
}

fn metronome_tempo(metronome: Node) -> Option<f64> {
    let beat =
        note_value(metronome.text_of("beat-unit")?, metronome.elements_named("beat-unit-dot").count())?;
    // The first number of "c. 96" or "80-88".
    let mut numbers = metronome.text_of("per-minute")?.split(|c: char| !c.is_ascii_digit() && c != '.');
    Some(beat * numbers.find_map(|number| number.parse::<f64>().ok())?)
}

/// The passes in "1, 2", "1.-3." and the like.
fn passes(label: &str) -> Vec<u16> {
    let numbers = label.split(|c: char| !c.is_ascii_digit()).filter_map(|number| number.parse().ok());
    match numbers.take(32).collect::<Vec<u16>>()[..] {
        [first, last @ ..=32] if label.contains(['-', '–']) => (first..=last).collect(),
        ref listed => listed.to_vec(),
    }
}

impl Directions {
    /// Reads a `<direction>`, `<sound>` or `<barline>`. Sounds come last, so they have the last word.
    pub fn read(&mut self, element: Node, offset: Quarters) {
        let is_barline = element.tag_name().name() == "barline";
        for node in element.descendants() {
            match node.tag_name().name() {
                "metronome" => {
                    self.pace.extend(metronome_tempo(node).map(|tempo| (Some(offset), Pace::Tempo(tempo))))
                }
                "words" => self.read_words(node.trimmed_text().unwrap_or_default(), offset),
                "sound" => self.read_sound(node, offset),
                "segno" => self.signs.segno = true,
                "coda" => self.signs.coda_sign = true,
                "fermata" if is_barline => self.pace.push((None, Pace::Fermata)),
                "repeat" | "ending" => self.read_repeat(node),
                _ => {}
            }
        }
    }

    fn read_repeat(&mut self, node: Node) {
        let location = node.parent().and_then(|barline| barline.attribute("location"));
        match node.attribute("direction").or(node.attribute("type")) {
            Some("forward") if location == Some("right") => self.signs.next_opens = true,
            Some("forward") => self.signs.opens = true,
            Some("backward") => {
                self.signs.closes =
                    Some(node.attribute("times").and_then(|times| times.trim().parse().ok()).unwrap_or(2))
            }
            Some("start") => self.signs.ending = Some(passes(node.attribute("number").unwrap_or_default())),
            Some("stop" | "discontinue") => self.signs.ending_stops = true,
            _ => {}
        }
    }

    fn read_sound(&mut self, sound: Node, offset: Quarters) {
        let tempo = sound.attribute("tempo").and_then(|tempo| tempo.trim().parse().ok());
        self.pace.extend(tempo.map(|tempo| (Some(offset), Pace::Tempo(tempo))));
        let has = |name: &str| sound.attribute(name).is_some_and(|value| value != "no");
        self.signs.segno |= has("segno");
        self.signs.fine |= has("fine");
        self.signs.to_coda |= has("tocoda");
        self.signs.opens |= has("forward-repeat");
        if has("dacapo") {
            self.signs.jump = Some(RepeatKind::DaCapo);
        } else if has("dalsegno") {
            self.signs.jump = Some(RepeatKind::DalSegno);
        }
    }

    /// Many programs print a jump without saying how it sounds, so the words count too.
    fn read_words(&mut self, text: &str, offset: Quarters) {
        let text = text.to_lowercase();
        let words: Vec<&str> =
            text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
        let says = |phrase: &[&str]| words.windows(phrase.len()).any(|window| window == phrase);
        if says(&["da", "capo"]) || says(&["d", "c"]) || says(&["dc", "al"]) {
            self.signs.jump = Some(RepeatKind::DaCapo);
        } else if says(&["dal", "segno"]) || says(&["d", "s"]) || says(&["ds", "al"]) {
            self.signs.jump = Some(RepeatKind::DalSegno);
        } else if says(&["to", "coda"]) || says(&["al", "coda"]) {
            self.signs.to_coda = true;
        } else if words == ["fine"] {
            self.signs.fine = true;
        } else if words
            .iter()
            .any(|word| *word != "ritmico" && FREE_WORDS.iter().any(|free| word.starts_with(free)))
        {
            self.pace.push((Some(offset), Pace::Free));
        } else if says(&["tempo"]) {
            self.pace.push((Some(offset), Pace::Strict));
        }
    }
}
