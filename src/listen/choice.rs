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

/// Notes that start within so many quarters start together, and a part has chords if one in so many does.
const TOGETHER: f64 = 0.02;
const NOTES_PER_CHORD_NOTE: usize = 4;

/// The share of held sound up to which a take is a piano: little where a line is expected, and more
/// where chords are, since a pedal and a room make struck notes seem held.
const HELD_IF_LINE_EXPECTED: f32 = 0.1;
const HELD_IF_CHORDS_EXPECTED: f32 = 0.3;

/// A take's likeness to a voice is the logarithm of its sliding, less so much for keeping to keys. The
/// floor is the sliding that any instrument has, and keeps the logarithm finite.
const ON_KEYS_WEIGHT: f32 = 2.0;
const SLIDING_FLOOR: f32 = 0.003;

/// The likeness from which it is a voice. A part's name moves it: a little towards a singer, who may
/// be very exact, and far towards an instrument, since a fiddler's slides are as wide as a voice's.
const VOICE_IF_UNNAMED: f32 = -5.55;
const VOICE_IF_NAMED_SUNG: f32 = -6.5;
const VOICE_IF_NAMED_PLAYED: f32 = -2.5;

/// The share of the time in which held notes swell, from which they are no piano's. Its chords beat, so
/// they are allowed more than one note at a time is.
const SWELLING_IN_LINE: f32 = 0.27;
const SWELLING_IN_CHORDS: f32 = 0.4;

/// Fewer seconds of pitched sound than this are too few notes to tell that by.
const SWELLING_SECONDS: f32 = 3.0;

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
        let together = onsets.array_windows().filter(|[a, b]| b - a < TOGETHER).count();
        let parts = reference.parts.iter().enumerate().filter(|(index, _)| is_assigned(*index));
        let mut named = parts.filter_map(|(_, part)| named_in(&part.name));
        let first = named.next();
        Self {
            has_chords: NOTES_PER_CHORD_NOTE * together > onsets.len(),
            named: first.filter(|&first| named.all(|other| other == first)),
        }
    }

    /// Whether a line is the likelier.
    pub fn is_for_line(self) -> bool {
        self.named.is_some() || !self.has_chords
    }

    /// Some held sound is a singer, a pedal or a room. How much may be depends on what is expected.
    pub fn is_piano(self, timbre: Timbre) -> bool {
        timbre.struck > 0
            && timbre.held_share()
                < if self.is_for_line() { HELD_IF_LINE_EXPECTED } else { HELD_IF_CHORDS_EXPECTED }
    }

    /// A voice slides between its notes, and has no keys or strings to hold them in tune.
    pub fn line(self, manner: Manner) -> Instrument {
        let least = match self.named {
            Some(Instrument::Voice) => VOICE_IF_NAMED_SUNG,
            Some(_) => VOICE_IF_NAMED_PLAYED,
            None => VOICE_IF_UNNAMED,
        };
        if (manner.sliding + SLIDING_FLOOR).ln() - ON_KEYS_WEIGHT * manner.on_keys > least {
            Instrument::Voice
        } else {
            Instrument::Line
        }
    }
}

/// Whether the notes swell too often for a piano's.
pub(super) fn swells(manner: Manner, timbre: Timbre) -> bool {
    manner.seconds > SWELLING_SECONDS
        && manner.swelling > if timbre.is_one_line() { SWELLING_IN_LINE } else { SWELLING_IN_CHORDS }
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
