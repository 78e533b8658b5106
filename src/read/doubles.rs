//! One key press that was recorded twice, by layered voices or MIDI echo.

use crate::base::text::{counted, listed};
use crate::base::{Remedy, Warning, WarningCode};
use crate::music::{Keyboard, Performance, PlayedNote, SourceKind};

/// No finger strikes one key twice in so few seconds.
const INSTANT: f64 = 0.02;

/// The longest echo, in seconds: a round trip through a computer or over Bluetooth.
const ECHO: f64 = 0.1;

/// A take in which this share of the notes has an echo was recorded with one.
const ECHOING_SHARE: f64 = 0.2;

impl Keyboard {
    /// A take of the sources that are `kept`, with a warning for each kind that is not.
    pub(crate) fn take_of(&self, kept: &[bool]) -> Performance {
        let sources = |wanted: bool| {
            self.sources.iter().zip(kept).filter(move |pair| *pair.1 == wanted).map(|pair| pair.0)
        };
        let mut take =
            merged_take(sources(true).map(|source| &source.notes[..]).collect::<Vec<_>>().concat());
        for (kinds, code, what) in [
            (&[SourceKind::Drums][..], WarningCode::DrumsSetAside, "drums or a metronome"),
            (&[SourceKind::Layer], WarningCode::DoubledNotes, "a layered voice"),
            (
                &[SourceKind::Played, SourceKind::Machine],
                WarningCode::ChannelsSetAside,
                "other music or accompaniment",
            ),
        ] {
            let left_out = || sources(false).filter(|source| kinds.contains(&source.kind));
            let channels: std::collections::BTreeSet<u8> = left_out().map(|source| source.channel).collect();
            let numbers: Vec<String> = channels.iter().map(u8::to_string).collect();
            if !numbers.is_empty() {
                let message = format!(
                    "set aside {} of {what} on channel{} {}",
                    counted(left_out().map(|source| source.notes.len()).sum(), "note"),
                    if numbers.len() > 1 { "s" } else { "" },
                    listed(numbers)
                );
                let remedy = Remedy::KeepChannels { channels: channels.into_iter().collect() };
                take.warnings.push(Warning::with_remedy(code, message, remedy));
            }
        }
        take
    }
}

/// A take of these notes with their doubles merged.
pub(super) fn merged_take(mut notes: Vec<PlayedNote>) -> Performance {
    let doubles = merge(&mut notes);
    let warning = (doubles > 0).then(|| {
        let message = format!(
            "merged {} recorded twice; layered voices or MIDI echo on the keyboard do this",
            counted(doubles, "note")
        );
        Warning::new(WarningCode::DoubledNotes, message)
    });
    Performance::of(notes, Vec::from_iter(warning))
}

/// Sorts the notes by time and pitch, merges the doubles, and returns how many there were.
fn merge(notes: &mut Vec<PlayedNote>) -> usize {
    notes.sort_by(|a, b| a.time.0.total_cmp(&b.time.0).then(a.pitch.cmp(&b.pitch)));
    let before = notes.len();
    let echoes = notes.iter().filter({
        let mut is_double = finder(ECHO);
        move |note| is_double(note)
    });
    let window = match echoes.count() {
        0 => return 0,
        count if count as f64 >= ECHOING_SHARE * before as f64 => ECHO,
        _ => INSTANT,
    };
    let mut is_double = finder(window);
    notes.retain(|note| !is_double(note));
    before - notes.len()
}

/// Tells, for notes in order, whether each doubles an earlier one. A key that is struck again has
/// been let go first; a double comes while it is still down.
fn finder(window: f64) -> impl FnMut(&PlayedNote) -> bool {
    let mut last: [Option<PlayedNote>; 128] = [None; 128];
    move |note| {
        let earlier = &mut last[usize::from(note.pitch.number())];
        let is_double = earlier.is_some_and(|earlier| {
            let delay = (note.time - earlier.time).0;
            delay <= window && (delay < earlier.duration.0 - 1e-6 || delay < INSTANT / 2.0)
        });
        if !is_double && !note.is_ghost {
            *earlier = Some(*note);
        }
        is_double
    }
}
