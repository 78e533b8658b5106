//! Writes notes as a MIDI file. The tests use this too.

use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};

use super::tune::{Note, parse};

const TICKS_PER_QUARTER: u16 = 480;

/// A piece as written.
pub struct Piece<'a> {
    pub title: &'a str,
    /// Quarters to a bar.
    pub beats: u8,
    pub sharps: i8,
    pub tempo: u32,
    /// Each with its name, from the top down.
    pub lines: &'a [(&'a str, &'a str)],
}

fn track<'a>(opening: &[MetaMessage<'a>], notes: &[Note], ticks_per_unit: f64) -> Vec<TrackEvent<'a>> {
    let tick = |time: f64| (time * ticks_per_unit).round() as u32;
    let edges = notes.iter().flat_map(|note| {
        [(tick(note.start), note.velocity, note.key), (tick(note.start + note.length), 0, note.key)]
    });
    let mut edges: Vec<_> = edges.collect();
    edges.sort_unstable();
    let meta = |message: MetaMessage<'a>| TrackEvent { delta: 0.into(), kind: TrackEventKind::Meta(message) };
    let events = edges.into_iter().scan(0, |last, (tick, velocity, key)| {
        let message = MidiMessage::NoteOn { key: key.into(), vel: velocity.into() };
        Some(TrackEvent {
            delta: (tick - std::mem::replace(last, tick)).into(),
            kind: TrackEventKind::Midi { channel: 0.into(), message },
        })
    });
    opening.iter().copied().map(meta).chain(events).chain([meta(MetaMessage::EndOfTrack)]).collect()
}

fn file(tracks: Vec<Vec<TrackEvent>>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let header = Header::new(Format::Parallel, Timing::Metrical(TICKS_PER_QUARTER.into()));
    Smf { header, tracks }.write_std(&mut bytes).expect("writing to memory");
    bytes
}

pub fn piece(piece: &Piece) -> Vec<u8> {
    let opening = [
        MetaMessage::TrackName(piece.title.as_bytes()),
        MetaMessage::Tempo((60_000_000 / piece.tempo).into()),
        MetaMessage::TimeSignature(piece.beats, 2, 24, 8),
        MetaMessage::KeySignature(piece.sharps, false),
    ];
    let lines = piece.lines.iter().map(|(name, line)| {
        track(&[MetaMessage::TrackName(name.as_bytes())], &parse(line), TICKS_PER_QUARTER.into())
    });
    file([track(&opening, &[], 1.0)].into_iter().chain(lines).collect())
}

/// A take, as a keyboard records it: one track, at the default tempo of two quarters a second.
pub fn take(notes: &[Note]) -> Vec<u8> {
    file(vec![track(&[], notes, 2.0 * f64::from(TICKS_PER_QUARTER))])
}
