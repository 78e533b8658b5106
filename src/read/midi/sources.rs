//! A take's notes by channel, with what each channel seems to be.

use std::collections::BTreeSet;

use crate::music::{Part, PitchSet, PlayedNote, Source, SourceKind};

/// Notes that a machine sends together arrive within so many seconds.
const MACHINE_JITTER: f64 = 0.003;

/// A layer's note follows its key within so many seconds, even down a busy cable.
const LAYER_DELAY: f64 = 0.01;

/// Fewer notes than this are no evidence of a machine.
const MIN_EVIDENCE: usize = 8;

/// With more parts than this, the tracks of each channel are taken together.
const MAX_SOURCES: usize = 24;

/// Keyboards keep their accompaniment on the channels from this one up.
const FIRST_STYLE_CHANNEL: u8 = 9;

/// `notes` has those of each part, in order of time.
pub(super) fn of_parts(parts: &[Part], notes: Vec<Vec<PlayedNote>>) -> Vec<Source> {
    let source = |(part, notes): (&Part, Vec<PlayedNote>)| {
        let channel = part.channel.unwrap_or(1);
        let kind = if part.percussion || part.may_be_drums || is_click(&notes) {
            SourceKind::Drums
        } else if channel >= FIRST_STYLE_CHANNEL && part.program.is_some() {
            SourceKind::Machine
        } else {
            SourceKind::Played
        };
        Source { channel, kind, notes }
    };
    let mut sources: Vec<Source> = parts.iter().zip(notes).map(source).collect();
    if sources.len() > MAX_SOURCES {
        join_tracks(&mut sources);
    }
    if sources.iter().all(|source| source.kind == SourceKind::Drums) {
        // Music on the drum channel may still have a metronome beside it.
        let are_all_clicks = sources.iter().all(|source| is_click(&source.notes));
        let music = sources.iter_mut().filter(|source| are_all_clicks || !is_click(&source.notes));
        music.for_each(|source| source.kind = SourceKind::Played);
    }
    if sources.len() > 1 {
        find_machines(&mut sources);
    }
    for (source, index) in sources.iter_mut().zip(0..) {
        source.notes.iter_mut().for_each(|note| note.source = index);
    }
    sources
}

fn join_tracks(sources: &mut Vec<Source>) {
    let key = |source: &Source| (source.channel, source.kind == SourceKind::Drums);
    sources.sort_by_key(key);
    sources.dedup_by(|later, first| {
        let is_same = key(later) == key(first);
        if is_same {
            first.notes.append(&mut later.notes);
        }
        is_same
    });
    sources.iter_mut().for_each(|source| source.notes.sort_by(|a, b| a.time.0.total_cmp(&b.time.0)));
}

fn touches(notes: &[PlayedNote]) -> usize {
    notes.iter().map(|note| note.velocity).collect::<BTreeSet<_>>().len()
}

fn find_machines(sources: &mut [Source]) {
    let is_music = |source: &Source| matches!(source.kind, SourceKind::Played | SourceKind::Machine);
    let has_touch = sources.iter().any(|source| is_music(source) && touches(&source.notes) >= MIN_EVIDENCE);
    for index in 0..sources.len() {
        let (earlier, [source, ..]) = sources.split_at_mut(index) else { break };
        if !is_music(source) || source.notes.len() < MIN_EVIDENCE {
            continue;
        }
        if earlier.iter().any(|main| is_music(main) && is_layer(&source.notes, &main.notes)) {
            source.kind = SourceKind::Layer;
        } else if has_touch && touches(&source.notes) <= 2 {
            source.kind = SourceKind::Machine;
        }
    }
}

/// Whether the notes are a metronome: short, on one or two keys, and exactly in time.
fn is_click(notes: &[PlayedNote]) -> bool {
    if notes.len() < MIN_EVIDENCE {
        return false;
    }
    let beat = (notes[1].time - notes[0].time).0;
    notes.windows(2).all(|pair| {
        ((pair[1].time - pair[0].time).0 - beat).abs() <= MACHINE_JITTER
            && pair[0].duration.0 <= (beat / 4.0).min(0.1)
    }) && notes.iter().map(|note| note.pitch).collect::<PitchSet>().len() <= 2
}

/// A layer's touch rises and falls with its key's. Two hands in octaves differ in touch, and a
/// score that is merely exported has hardly any.
fn is_layer(layer: &[PlayedNote], main: &[PlayedNote]) -> bool {
    let interval = |a: &PlayedNote, b: &PlayedNote| i32::from(a.pitch.number()) - i32::from(b.pitch.number());
    let shift = interval(&layer[0], &main[0]);
    let is_copy = |(a, b): (&PlayedNote, &PlayedNote)| {
        interval(a, b) == shift && (a.time - b.time).0.abs() <= LAYER_DELAY
    };
    if layer.len() != main.len() || shift == 0 || !layer.iter().zip(main).all(is_copy) {
        return false;
    }
    let mut velocities: Vec<(u8, u8)> =
        main.iter().zip(layer).map(|(a, b)| (a.velocity, b.velocity)).collect();
    velocities.sort_unstable();
    touches(main) >= MIN_EVIDENCE && velocities.is_sorted_by_key(|pair| pair.1)
}
