//! Which instrument a recording holds, from its sound and from the score.

use super::line::Manner;
use super::piano::Timbre;
use crate::align::Aligner;
use crate::music::Instrument;

/// Beginnings of words that name a sung part, and those that name a played one.
const SUNG: [&str; 18] = [
    "voice",
    "vocal",
    "voix",
    "voce",
    "voz",
    "stimme",
    "gesang",
    "sing",
    "chant",
    "canto",
    "choir",
    "chor",
    "sopran",
    "mezzo",
    "alto",
    "contralto",
    "tenor",
    "barito",
];
const PLAYED: [&str; 22] = [
    "viol", "cell", "geige", "fiddle", "flut", "flût", "flaut", "flöte", "picc", "record", "obo", "hautb",
    "clar", "klar", "sax", "basso", "fagot", "horn", "trump", "tromb", "cornet", "tuba",
];

/// What the assigned parts of a score suggest.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Hint {
    /// Many of their notes start together.
    has_chords: bool,
    /// Their names are of a voice and no one-line instrument, or the other way round.
    named: Option<Instrument>,
}

impl Hint {
    pub fn of(aligner: &Aligner) -> Self {
        let Aligner { reference, assignment, .. } = aligner;
        let is_assigned = |part: usize| assignment.parts[part].is_some_and(|used| used.assigned);
        let mut onsets: Vec<f64> =
            reference.notes.iter().filter(|note| is_assigned(note.part)).map(|note| note.onset.0).collect();
        onsets.sort_by(f64::total_cmp);
        let together = onsets.array_windows().filter(|[a, b]| b - a < 0.02).count();
        let parts = reference.parts.iter().enumerate().filter(|(index, _)| is_assigned(*index));
        let mut named = parts.filter_map(|(_, part)| named_in(&part.name));
        let first = named.next();
        Self {
            has_chords: 4 * together > onsets.len(),
            named: first.filter(|&first| named.all(|other| other == first)),
        }
    }

    /// Whether a line is the likelier.
    pub fn is_for_line(self) -> bool {
        self.named.is_some() || !self.has_chords
    }

    /// Some held sound is a singer, a pedal or a room. How much may be depends on what is expected.
    pub fn is_piano(self, timbre: Timbre) -> bool {
        timbre.struck > 0 && timbre.held_share() < if self.is_for_line() { 0.1 } else { 0.3 }
    }

    /// A voice slides between its notes, and has no keys or strings to hold them in tune.
    pub fn line(self, manner: Manner) -> Instrument {
        let least = match self.named {
            Some(Instrument::Voice) => -6.5,
            Some(_) => -2.5,
            None => -5.55,
        };
        if (manner.sliding + 0.003).ln() - 2.0 * manner.on_keys > least {
            Instrument::Voice
        } else {
            Instrument::Line
        }
    }
}

/// Whether the notes swell too often for a piano's. Its chords beat, so one note at a time says more.
pub(super) fn swells(manner: Manner, timbre: Timbre) -> bool {
    manner.seconds > 3.0 && manner.swelling > if timbre.is_one_line() { 0.27 } else { 0.4 }
}

/// An alto saxophone is no singer.
fn named_in(name: &str) -> Option<Instrument> {
    let name = name.to_lowercase();
    let has = |stems: &[&str]| {
        name.split(|c: char| !c.is_alphabetic()).any(|word| stems.iter().any(|stem| word.starts_with(stem)))
    };
    if has(&PLAYED) {
        Some(Instrument::Line)
    } else {
        (has(&SUNG) && !has(&["chord"])).then_some(Instrument::Voice)
    }
}
