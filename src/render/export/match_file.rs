//! The alignment in version 1.0.0 of the match format, which partitura reads.

use std::collections::HashSet;

use super::clock::{MICROSECONDS_A_QUARTER, TICKS_A_QUARTER, pedal_moves, ticks_of};
use super::unfolded::{self, Placed, Visit};
use crate::base::text::printable;
use crate::grade::{ExpectedSide, PlayedSide, Report};
use crate::music::{Performance, is_plain_id};
use crate::render::words::{file_name, file_stem};

/// The parts of a whole note that written times are rounded to. partitura takes no finer ones.
const FINEST: u64 = 960;

/// From seven flats. partitura would take the `b` of a bare `Bb` for its mode, so those have the older form.
const MAJOR_KEYS: [&str; 15] = [
    "Cb Maj", "Gb Maj", "Db Maj", "Ab Maj", "Eb Maj", "Bb Maj", "F", "C", "G", "D", "A", "E", "B", "F#", "C#",
];

/// The alignment as a match file. Given the take, it has the sustain pedal too.
///
/// A written note has [its id](ExpectedSide::id), and the played note at index 7 of [`Report::notes`] is
/// `n7`. Correct and wrong notes are pairs, written notes that were not played are deletions, and
/// played ones with no partner are insertions. Repeats are unfolded as they were played, and where any
/// was, each id ends in its time through: `-1`, `-2`.
pub fn match_file(report: &Report, take: Option<&Performance>) -> String {
    let mut lines = header(report);
    let visits = unfolded::visits(report);
    lines.extend(signatures(&visits));
    let (has_repeats, mut used) = (report.notes.iter().any(|note| note.pass.is_some()), HashSet::new());
    for visit in &visits {
        lines.extend(visit.notes.iter().filter_map(|placed| {
            let note = &report.notes[placed.index];
            let partner = note.played.as_ref().map(|side| played(placed.index, side));
            let time = if has_repeats { format!("-{}", note.pass.unwrap_or(1)) } else { String::new() };
            let id = placed.id.as_deref().filter(|id| is_plain_id(id)).map(|id| format!("{id}{time}"));
            let id = id.filter(|id| used.insert(id.clone())).unwrap_or_else(|| format!("s{}", placed.index));
            let written = written(&id, visit, placed, note.expected.as_ref()?);
            Some(format!("{written}-{}.", partner.as_deref().unwrap_or("deletion")))
        }));
    }
    let unpaired = report.notes.iter().enumerate().filter(|(_, note)| note.expected.is_none());
    lines
        .extend(unpaired.filter_map(|(index, note)| {
            Some(format!("insertion-{}.", played(index, note.played.as_ref()?)))
        }));
    lines.extend(pedal_moves(take).map(|(tick, value)| format!("sustain({tick},{value}).")));
    lines.join("\n") + "\n"
}

fn header(report: &Report) -> Vec<String> {
    let take = if report.recording.is_some() { "audioFileName" } else { "midiFileName" };
    let facts = [
        ("matchFileVersion", "1.0.0"),
        ("piece", report.title.as_deref().unwrap_or(file_stem(&report.reference))),
        ("scoreFileName", file_name(&report.reference)),
        (take, file_name(&report.performance)),
        ("midiClockUnits", &TICKS_A_QUARTER.to_string()),
        ("midiClockRate", &MICROSECONDS_A_QUARTER.to_string()),
    ];
    // A reader looks for its lines anywhere, so a name must not be able to pass for one.
    let inert = |text: &str| printable(text).replace('(', "[").replace(')', "]");
    let given = facts.iter().filter(|(_, value)| !value.is_empty());
    given.map(|(name, value)| format!("info({name},{}).", inert(value))).collect()
}

fn signatures(visits: &[Visit]) -> Vec<String> {
    let mut lines = Vec::new();
    for (index, visit) in visits.iter().enumerate() {
        let before = index.checked_sub(1).map(|index| &visits[index]);
        let place = format!("{},{:.4}", place(visit, 0.0), visit.beats);
        if before.is_none_or(|before| before.key != visit.key) {
            let key = MAJOR_KEYS[(visit.key.fifths.clamp(-7, 7) + 7) as usize];
            lines.push(format!("scoreprop(keySignature,{key},{place})."));
        }
        if before.is_none_or(|before| before.metre != visit.metre) {
            lines.push(format!(
                "scoreprop(timeSignature,{}/{},{place}).",
                visit.metre.beats, visit.metre.beat_type
            ));
        }
    }
    lines
}

/// Quarters as a fraction of a whole note, in its lowest terms.
fn fraction(quarters: f64) -> String {
    let parts = (quarters / 4.0 * FINEST as f64).round() as u64;
    let common = (1..=FINEST)
        .rfind(|&divisor| FINEST.is_multiple_of(divisor) && parts.is_multiple_of(divisor))
        .unwrap_or(1);
    match FINEST / common {
        1 => (parts / common).to_string(),
        whole => format!("{}/{whole}", parts / common),
    }
}

/// The bar, the beat and what lies beyond the beat, such as `3:2,1/8`.
fn place(visit: &Visit, offset: f64) -> String {
    let (offset, beat) = (visit.lead + offset, visit.metre.beat().0);
    let beats = (offset / beat + 1e-3).floor();
    format!("{}:{},{}", visit.number, beats + 1.0, fraction(offset - beats * beat))
}

fn written(id: &str, visit: &Visit, placed: &Placed, note: &ExpectedSide) -> String {
    let letter = note.name.chars().next().filter(|letter| ('A'..='G').contains(letter)).unwrap_or('C');
    let alter = note.name.matches('#').count() as i32 - note.name.matches('b').count() as i32;
    let sign = match alter {
        0 => "n".to_owned(),
        2 => "x".to_owned(),
        _ => if alter > 0 { "#" } else { "b" }.repeat(alter.unsigned_abs() as usize),
    };
    let octave = (i32::from(note.pitch) - alter).div_euclid(12) - 1;
    let beat = visit.metre.beat().0;
    let (start, end) =
        (visit.beats + placed.offset / beat, visit.beats + (placed.offset + placed.length) / beat);
    let (staff, grace) =
        (1 + u8::from(placed.is_left_hand), if placed.length == 0.0 { ",grace" } else { "" });
    format!(
        "snote({id},[{letter},{sign}],{octave},{},{},{start:.4},{end:.4},[v{},staff{staff}{grace}])",
        place(visit, placed.offset),
        fraction(placed.length),
        note.part,
    )
}

fn played(index: usize, note: &PlayedSide) -> String {
    let ticks = ticks_of(note);
    format!("note(n{index},{},{},{},{},0,0)", note.pitch, ticks.start, ticks.end, note.velocity)
}
