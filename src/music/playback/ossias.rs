//! The notes of an ossia, moved to the staff whose music they may replace.

use std::collections::BTreeMap;

use super::measure::{Instrument, Measure};
use super::note::{Note, Print};

/// Unlike any voice of the staff that it joins.
const OSSIA_VOICE: u16 = u16::MAX;

fn has_main_text(instrument: &Instrument) -> bool {
    instrument.measures.iter().flat_map(|measure| &measure.notes).any(|note| note.print == Print::Normal)
}

pub(super) fn move_to_their_staves(instruments: &mut [Instrument]) {
    let hosts: Vec<usize> =
        (0..instruments.len()).filter(|&index| has_main_text(&instruments[index])).collect();
    for index in 0..instruments.len() {
        // An ossia that is a part of its own is printed just above or below its instrument.
        let below = hosts.partition_point(|&host| host < index);
        let is_own = hosts.get(below) == Some(&index);
        let near = &hosts[if is_own { below } else { below.saturating_sub(1) }..hosts.len().min(below + 1)];
        for bar in 0..instruments[index].measures.len() {
            let notes = &mut instruments[index].measures[bar].notes;
            let mut ossia: Vec<Note> = notes.extract_if(.., |note| note.print == Print::Ossia).collect();
            if ossia.is_empty() {
                continue;
            }
            ossia.sort_by_key(|note| note.staff);
            for staff in ossia.chunk_by(|a, b| a.staff == b.staff) {
                // With no other text to stand beside, it is the text.
                let (host, to, print) = nearest_staff(instruments, near, bar, staff)
                    .map_or((index, staff[0].staff, Print::Normal), |(host, to)| (host, to, Print::Ossia));
                let moved =
                    staff.iter().map(|note| Note { staff: to, print, voice: OSSIA_VOICE, ..note.clone() });
                instruments[host].measures[bar].notes.extend(moved);
            }
        }
    }
}

fn mean_key<'n>(notes: impl IntoIterator<Item = &'n Note>) -> f64 {
    let (sum, count) = notes
        .into_iter()
        .fold((0.0, 0.0), |(sum, count), note| (sum + f64::from(note.pitch.number()), count + 1.0));
    sum / count
}

fn by_staff(measure: &Measure) -> BTreeMap<u32, Vec<&Note>> {
    let mut staves: BTreeMap<u32, Vec<&Note>> = BTreeMap::new();
    for note in measure.notes.iter().filter(|note| note.print == Print::Normal) {
        staves.entry(note.staff).or_default().push(note);
    }
    staves
}

/// The instrument and staff that lie nearest in pitch to `ossia` in this bar.
fn nearest_staff(
    instruments: &[Instrument],
    hosts: &[usize],
    bar: usize,
    ossia: &[Note],
) -> Option<(usize, u32)> {
    let measures = || hosts.iter().filter_map(|&host| Some((host, instruments[host].measures.get(bar)?)));
    let height = mean_key(ossia);
    let staves = measures().flat_map(|(host, measure)| {
        by_staff(measure)
            .into_iter()
            .map(move |(staff, notes)| ((mean_key(notes) - height).abs(), host, staff))
    });
    let nearest = staves.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, host, staff)| (host, staff));
    nearest.or_else(|| {
        measures().next_back().map(|(host, _)| (host, instruments[host].staves.first().copied().unwrap_or(1)))
    })
}
