//! The signs on a note, and the keys that each ornament allows.

use super::node::Node;
use crate::music::{Key, Pitch, PitchSet, Release, Spelling, Touch};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Figure {
    Trill,
    Turn,
    UpperMordent,
    LowerMordent,
    Tremolo,
    /// The first and the second of two notes or chords that alternate.
    TremoloStart,
    TremoloStop,
}

/// Where a line that spans notes starts or stops. One note may have both.
#[derive(Clone, Copy, Default)]
pub(super) struct Line {
    pub starts: bool,
    pub stops: bool,
}

/// The slurs that start and stop on a note: a bit for each number.
#[derive(Clone, Copy, Default)]
pub(super) struct Slurs {
    pub starts: u16,
    pub stops: u16,
}

/// The signs on one note.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    pub figure: Option<Figure>,
    /// The accidentals printed with the figure, as semitones.
    accidentals: [Option<i8>; 2],
    pub wavy_line: Line,
    pub glissando: Line,
    pub rolled: bool,
    pub slurs: Slurs,
    pub touch: Touch,
    /// It has a fermata or a breath mark.
    pub has_pause: bool,
    pub has_dynamics: bool,
}

fn slur_bit(slur: Node) -> u16 {
    1 << (slur.attribute("number").and_then(|number| number.parse::<u8>().ok()).unwrap_or(1) % 16)
}

impl Line {
    fn add(&mut self, node: Node) {
        self.starts |= node.attribute("type") == Some("start");
        self.stops |= node.attribute("type") == Some("stop");
    }
}

impl Marks {
    pub fn read(note: Node) -> Self {
        let (mut marks, mut is_tenuto, mut is_free) = (Self::default(), false, false);
        for sign in note.elements_named("notations").flat_map(|notations| notations.descendants()) {
            match (sign.name(), sign.attribute("type")) {
                ("trill-mark" | "shake", _) => marks.figure = Some(Figure::Trill),
                ("mordent" | "inverted-mordent", _) if sign.attribute("long") == Some("yes") => {
                    marks.figure = Some(Figure::Trill)
                }
                ("mordent", _) => marks.add(Figure::LowerMordent),
                ("inverted-mordent", _) => marks.add(Figure::UpperMordent),
                (name, _) if name.ends_with("turn") => marks.add(Figure::Turn),
                ("haydn" | "schleifer" | "other-ornament", _) => marks.add(Figure::Turn),
                ("tremolo", Some("start")) => marks.add(Figure::TremoloStart),
                ("tremolo", Some("stop")) => marks.add(Figure::TremoloStop),
                ("tremolo", _) => marks.add(Figure::Tremolo),
                ("wavy-line", _) => marks.wavy_line.add(sign),
                ("glissando" | "slide", _) => marks.glissando.add(sign),
                ("arpeggiate", _) => (marks.rolled, marks.touch.is_arpeggio) = (true, true),
                ("slur", Some("start")) => marks.slurs.starts |= slur_bit(sign),
                ("slur", Some("stop")) => marks.slurs.stops |= slur_bit(sign),
                ("staccato" | "staccatissimo" | "spiccato", _) => marks.touch.release = Release::Staccato,
                ("tenuto", _) => is_tenuto = true,
                ("detached-legato", _) | ("tied", Some("let-ring")) => is_free = true,
                ("accent" | "strong-accent", _) => marks.touch.is_accented = true,
                ("fermata" | "breath-mark" | "caesura", _) => marks.has_pause = true,
                ("dynamics", _) => marks.has_dynamics = true,
                ("accidental-mark", _) => {
                    marks.accidentals = [sign.trimmed_text().and_then(alteration), marks.accidentals[0]]
                }
                _ => {}
            }
        }
        let is_portato = is_tenuto && marks.touch.release == Release::Staccato;
        if is_free || is_portato || marks.has_pause || marks.figure.is_some() || marks.glissando.starts {
            marks.touch.release = Release::Free;
        }
        marks
    }

    /// Two figures on one note may use any of its neighbours for as long as it lasts, like a trill.
    fn add(&mut self, figure: Figure) {
        self.figure =
            Some(if self.figure.is_some_and(|other| other != figure) { Figure::Trill } else { figure });
    }

    /// The note's own key and the neighbours that `figure` takes in.
    pub fn keys(&self, figure: Figure, (pitch, spelling): (Pitch, Spelling), nearby: Spellings) -> PitchSet {
        let neighbours = |direction: i32| -> PitchSet {
            let letter = char::from(
                b'A' + (i32::from(spelling.letter() as u8 - b'A') + direction).rem_euclid(7) as u8,
            );
            let candidates = (-2..=2).filter_map(|alter| Spelling::new(letter, alter));
            let in_use = candidates
                .filter(|&other| nearby.contains(other) || self.accidentals.contains(&Some(other.alter())));
            let steps = in_use.map(|other| (direction * 7 * i32::from(other.0 - spelling.0)).rem_euclid(12));
            // Custom allows the semitone below without a sign.
            let steps = steps.filter(|step| (1..=3).contains(step)).chain((direction < 0).then_some(1));
            steps.filter_map(|step| pitch.shifted(direction * step)).collect()
        };
        PitchSet::of(pitch)
            | match figure {
                // A trill may begin from below and end in a turn.
                Figure::Trill | Figure::Turn => neighbours(1) | neighbours(-1),
                Figure::UpperMordent => neighbours(1),
                Figure::LowerMordent => neighbours(-1),
                Figure::Tremolo | Figure::TremoloStart | Figure::TremoloStop => PitchSet::EMPTY,
            }
    }
}

impl Figure {
    pub fn is_sustained(self) -> bool {
        !matches!(self, Self::Turn | Self::UpperMordent | Self::LowerMordent)
    }

    pub fn is_tremolo(self) -> bool {
        matches!(self, Self::Tremolo | Self::TremoloStart | Self::TremoloStop)
    }
}

fn alteration(accidental: &str) -> Option<i8> {
    match accidental {
        "flat-flat" => Some(-2),
        "flat" => Some(-1),
        "natural" => Some(0),
        "sharp" => Some(1),
        "double-sharp" | "sharp-sharp" => Some(2),
        _ => None,
    }
}

/// The note names in use around an ornament. Editors seldom print an accidental that the harmony
/// implies, so a neighbour may be any form of its letter that the key or the nearby bars have.
#[derive(Clone, Copy, Default)]
pub(super) struct Spellings(u128);

impl Spellings {
    pub fn of_key(key: Key) -> Self {
        (key.fifths - 1..=key.fifths + 5).map(Spelling).fold(Self::default(), Self::with)
    }

    fn bit(spelling: Spelling) -> u128 {
        1 << (spelling.0.clamp(-64, 63) + 64)
    }

    pub fn with(self, spelling: Spelling) -> Self {
        Self(self.0 | Self::bit(spelling))
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn contains(self, spelling: Spelling) -> bool {
        self.0 & Self::bit(spelling) != 0
    }
}
