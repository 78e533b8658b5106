//! The signs on a note, and the keys that each ornament allows.

use crate::music::notation::Edge;
use crate::music::notation::signs::{Articulation, LinkKind, OrnamentKind, Sign, SignKind};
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
pub(super) struct Ends {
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
    pub wavy_line: Ends,
    pub glissando: Ends,
    pub rolled: bool,
    pub slurs: Slurs,
    pub touch: Touch,
}

impl Ends {
    fn add(&mut self, edge: Edge) {
        self.starts |= edge == Edge::Start;
        self.stops |= edge == Edge::Stop;
    }
}

/// Whether it is a fermata or a breath mark.
pub(super) fn is_pause(sign: &Sign) -> bool {
    matches!(sign.kind, SignKind::Fermata { .. } | SignKind::Breath | SignKind::Caesura)
}

impl Marks {
    /// Signs that are not printed count too.
    pub fn of<'s>(signs: impl Iterator<Item = &'s Sign>) -> Self {
        let (mut marks, mut is_tenuto, mut is_free) = (Self::default(), false, false);
        for sign in signs {
            is_free |= is_pause(sign);
            match sign.kind {
                SignKind::Ornament { kind, is_long, .. } => marks.add_ornament(kind, is_long),
                SignKind::OrnamentAccidental(alter) => {
                    marks.accidentals = [Some(alter), marks.accidentals[0]]
                }
                SignKind::Tremolo { .. } => marks.add(Figure::Tremolo),
                SignKind::LinkEnd { kind, number, edge } => marks.add_link_end(kind, number, edge),
                SignKind::Arpeggio => (marks.rolled, marks.touch.is_arpeggio) = (true, true),
                SignKind::Articulation(Articulation::Staccato | Articulation::Staccatissimo) => {
                    marks.touch.release = Release::Staccato;
                }
                SignKind::Articulation(Articulation::Tenuto) => is_tenuto = true,
                SignKind::Articulation(Articulation::Portato) | SignKind::LetRing => is_free = true,
                SignKind::Articulation(Articulation::Accent | Articulation::Marcato) => {
                    marks.touch.is_accented = true;
                }
                _ => {}
            }
        }
        let is_portato = is_tenuto && marks.touch.release == Release::Staccato;
        if is_free || is_portato || marks.figure.is_some() || marks.glissando.starts {
            marks.touch.release = Release::Free;
        }
        marks
    }

    fn add_ornament(&mut self, kind: OrnamentKind, is_long: bool) {
        match kind {
            _ if is_long => self.figure = Some(Figure::Trill),
            OrnamentKind::Trill | OrnamentKind::Shake => self.figure = Some(Figure::Trill),
            OrnamentKind::LowerMordent => self.add(Figure::LowerMordent),
            OrnamentKind::UpperMordent => self.add(Figure::UpperMordent),
            _ => self.add(Figure::Turn),
        }
    }

    fn add_link_end(&mut self, kind: LinkKind, number: u8, edge: Edge) {
        match (kind, edge) {
            (LinkKind::Tremolo { .. }, Edge::Start) => self.add(Figure::TremoloStart),
            (LinkKind::Tremolo { .. }, _) => self.add(Figure::TremoloStop),
            (LinkKind::Slur, Edge::Start) => self.slurs.starts |= 1 << (number % 16),
            (LinkKind::Slur, _) => self.slurs.stops |= 1 << (number % 16),
            (LinkKind::Trill, _) => self.wavy_line.add(edge),
            (LinkKind::Glissando, _) => self.glissando.add(edge),
            (LinkKind::Tuplet { .. }, _) => {}
        }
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
