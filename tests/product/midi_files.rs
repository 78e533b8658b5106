//! MIDI as keyboards and programs save it: whatever plays the same must read the same.

use notegrade::{ErrorKind, Options, Performance, Reference, WarningCode};
use proptest::prelude::*;

use crate::support::{codes, grade, played};
use crate::testing::seeded;

const END: &[u8] = b"\0\xff\x2f\0";
/// C4, then D4 and E4, a quarter each at 96 ticks to the quarter.
const FIRST: &[u8] = b"\0\x90\x3c\x40\x60\x80\x3c\0";
const REST: &[u8] = b"\0\x90\x3e\x40\x60\x80\x3e\0\0\x90\x40\x40\x60\x80\x40\0";
const CLEAN: [(u8, f64); 3] = [(60, 0.0), (62, 0.5), (64, 1.0)];

fn chunk(name: &[u8], length: usize, body: &[u8]) -> Vec<u8> {
    [name, &(length as u32).to_be_bytes(), body].concat()
}

fn track(events: &[&[u8]]) -> Vec<u8> {
    let body = [&events.concat(), END].concat();
    chunk(b"MTrk", body.len(), &body)
}

fn header(format: u8, tracks: u8, division: [u8; 2]) -> Vec<u8> {
    chunk(b"MThd", 6, &[0, format, 0, tracks, division[0], division[1]])
}

fn file(tracks: &[Vec<u8>]) -> Vec<u8> {
    [header(1, tracks.len() as u8, [0, 96]), tracks.concat()].concat()
}

/// The same notes, with the first in a track of its own.
fn two_tracks() -> [Vec<u8>; 2] {
    [track(&[FIRST]), track(&[b"\x60", &REST[1..]])]
}

fn read(bytes: &[u8]) -> (Vec<(u8, f64)>, Vec<WarningCode>) {
    let take = Performance::from_bytes("take", bytes).unwrap();
    (
        take.notes().iter().map(|note| (note.pitch.number(), (note.time.0 * 1e3).round() / 1e3)).collect(),
        codes(take.warnings()),
    )
}

#[track_caller]
fn assert_reads(bytes: &[u8], warnings: &[WarningCode]) {
    assert_eq!(read(bytes), (CLEAN.to_vec(), warnings.to_vec()), "{}", bytes.escape_ascii());
}

/// A track of short notes on one channel, so many ticks apart.
fn line(channel: u8, ticks: u8, notes: impl Iterator<Item = (u8, u8)>) -> Vec<u8> {
    track(&[&notes
        .flat_map(|(key, velocity)| [ticks - 4, 0x90 | channel, key, velocity, 4, key, 0])
        .collect::<Vec<_>>()])
}

#[test]
fn wrappers_are_taken_off() {
    let midi = file(&two_tracks());
    let riff =
        [b"RIFF\0\0\0\0RMIDdata", &(midi.len() as u32).to_le_bytes()[..], &midi, b"LIST\x04\0\0\0INFO"]
            .concat();
    for wrapped in [riff, [&[0; 128], &midi[..]].concat(), [b"ID3\x03\0\0\0\0\0\0", &midi[..]].concat()] {
        assert_reads(&wrapped, &[]);
    }
}

#[test]
fn vendor_chunks_and_padding_are_passed_over() {
    let [first, second] = two_tracks();
    for filler in [chunk(b"XFIH", 9, b"MTrk\0\0\0\x01x"), vec![0], vec![0x1a; 7], b"\r\n".to_vec()] {
        assert_reads(&[&header(1, 2, [0, 96])[..], &filler, &first, &filler, &second, &filler].concat(), &[]);
    }
}

#[test]
fn a_wrong_count_of_tracks_loses_none() {
    for (count, warnings) in [(0, &[][..]), (1, &[]), (9, &[WarningCode::Truncated])] {
        assert_reads(&[header(1, count, [0, 96]), two_tracks().concat()].concat(), warnings);
    }
}

#[test]
fn a_wrong_length_of_any_track_loses_nothing() {
    for which in 0..2 {
        for length in (0..60).chain([100_000, u32::MAX as usize]) {
            let mut tracks = two_tracks();
            tracks[which] = chunk(b"MTrk", length, &tracks[which][8..]);
            assert_reads(&file(&tracks), &[]);
        }
    }
}

#[test]
fn an_end_of_track_may_be_missing_or_early() {
    assert_reads(
        &file(&two_tracks().map(|track| chunk(b"MTrk", track.len() - 12, &track[8..track.len() - 4]))),
        &[],
    );
    assert_reads(&file(&[track(&[FIRST, END, REST])]), &[]);
}

#[test]
fn odd_events_between_notes_change_nothing_and_keep_the_running_status() {
    let odd: [&[u8]; 12] = [
        b"\0\xff\x01\x02hi",
        b"\0\xff\x01\x06MTrk x",
        b"\0\xf0\x03\x7e\x01\xf7",
        b"\0\xf0\x01\x7e\x01\xf7",
        b"\0\xf0\x7f\x7e\x01\xf7",
        b"\0\xf0\x02\x43\x12\0\xf7\x02\x01\xf7",
        b"\0\xf8\0\xfe\0\xfa",
        b"\0\xf1\x10\0\xf2\x01\x02\0\xf3\x01",
        b"\0\xff\x54\x05\xff\xff\xff\xff\xff",
        b"\0\xff\x59\0\0\xff\x58\x01\x04",
        b"\0\xff\x51\x03\0\0\0",
        b"\0\xb0\x40\xff\0\xe0\0\x40\0\xa0\x3c\x10\0\xd0\x10\0\x90\x3c\0",
    ];
    for event in odd {
        assert_reads(
            &file(&[track(&[
                b"\0\x90\x3c\x40\x60\x3c\0",
                event,
                b"\0\x3e\x40\x60\x3e\0\0\x40\xff\x60\x40\0",
            ])]),
            &[],
        );
    }
}

#[test]
fn what_has_to_be_guessed_at_is_warned_of_and_the_rest_is_kept() {
    for event in
        [&b"\0\xff\x01\x7fshort"[..], b"\0\xff\x51\x0c\x07\xa1\x20", b"\0\x90\xbc\x40", b"\0\xf0\x7f\x01\x02"]
    {
        assert_reads(&file(&[track(&[FIRST, event, REST])]), &[WarningCode::Damaged]);
    }
}

#[test]
fn notes_never_released_of_no_length_or_overlapping_all_count() {
    assert_reads(&file(&[track(&[b"\0\x90\x3c\x40\x60\x3e\x40\0\x3e\0\x60\x40\x40"])]), &[]);
    let overlapping = file(&[track(&[b"\0\x90\x3c\x40\x60\x3c\x40\x10\x3c\0\x60\x3c\0"])]);
    assert_eq!(read(&overlapping), (vec![(60, 0.0), (60, 0.5)], vec![]));
}

#[test]
fn time_is_right_however_it_is_given() {
    let half_speed = track(&[b"\0\xff\x51\x03\x0f\x42\x40"]);
    assert_reads(&[header(1, 2, [0, 192]), track(&[FIRST, REST]), half_speed.clone()].concat(), &[]);
    // 24 frames of 8 ticks a second, whatever the tempo.
    assert_reads(&[header(1, 2, [0xe8, 8]), track(&[FIRST, REST]), half_speed].concat(), &[]);
    assert_reads(
        &[header(2, 2, [0, 96]), track(&[FIRST]), track(&[REST])].concat(),
        &[WarningCode::SeveralSequences],
    );
    assert_reads(&[file(&two_tracks()), file(&two_tracks())].concat(), &[WarningCode::SeveralSequences]);
}

#[test]
fn layers_and_echoes_are_merged_but_quick_repeats_are_not() {
    let layer = track(&[b"\0\x91\x3c\x40\x60\x3e\x40\x60\x40\x40"]);
    let echo = track(&[b"\x0c\x90\x3c\x40\x60\x3e\x40\x60\x40\x40"]);
    for double in [layer, echo] {
        assert_reads(&file(&[track(&[FIRST, REST]), double]), &[WarningCode::DoubledNotes]);
    }
    assert_eq!(read(&file(&[line(0, 12, [(60, 64); 9].into_iter())])).0.len(), 9);

    let scale = |channel, from: u8, touch: u8| {
        line(channel, 96, (0..9).map(move |step| (from + step, 50 + touch * step)))
    };
    assert_eq!(read(&file(&[scale(0, 60, 3), scale(1, 72, 3)])).0.len(), 9);
    assert_eq!(read(&file(&[scale(0, 60, 0), scale(1, 72, 0)])).0.len(), 18);
}

#[test]
fn drums_and_clicks_are_set_aside_unless_they_are_all_there_is() {
    let woodblock = track(&[b"\0\xc2\x73\0\x92\x4c\x40"]);
    let drum_bank = track(&[b"\0\xb2\0\x78\0\x92\x26\x40"]);
    let named = track(&[b"\0\xff\x03\x09Metronome\0\x92\x4c\x40"]);
    for beside in
        [line(9, 50, (36..40).zip(60..)), line(3, 96, [(84, 90); 8].into_iter()), woodblock, drum_bank, named]
    {
        assert_reads(&file(&[track(&[FIRST, REST]), beside]), &[WarningCode::DrumsSetAside]);
    }
    assert_reads(&file(&[track(&[b"\0\x99\x3c\x40\x60\x3e\x40\x60\x40\x40"])]), &[]);
}

#[test]
fn drums_are_graded_when_asked_for() {
    let bytes = file(&[track(&[FIRST, REST]), line(9, 50, (36..40).zip(60..))]);
    let (reference, take) =
        (Reference::from_bytes("", &bytes).unwrap(), Performance::from_bytes("", &bytes).unwrap());
    let mut options = Options::default();
    assert_eq!(notegrade::grade(&reference, &take, &options).unwrap().figures.counts.matches, 3);
    options.parts = vec!["channel 10".to_owned()];
    let report = notegrade::grade(&reference, &take, &options).unwrap();
    assert_eq!(
        (report.figures.counts.matches, report.figures.counts.unassigned, report.warnings.len()),
        (4, 3, 0)
    );
}

#[test]
fn signatures_give_bars_beats_and_names() {
    let signatures =
        track(&[b"\0\xff\x58\x04\x01\x02\x18\x08\0\xff\x59\x02\xfc\0\x60\xff\x58\x04\x06\x03\x18\x08"]);
    let notes = track(&[b"\0\x90\x3d\x40\x60\x3f\x40\x60\x44\x40\x81\x40\x46\x40"]);
    let report =
        grade(&Reference::from_bytes("", &file(&[signatures, notes])).unwrap(), &played("Db4 Eb4 Ab4:2 Bb4"));
    let places: Vec<_> = report
        .notes
        .iter()
        .map(|note| (note.bar, note.beat, note.expected.as_ref().unwrap().name.as_str()))
        .collect();
    assert_eq!(places, [(0, 5.0, "Db4"), (1, 1.0, "Eb4"), (1, 3.0, "Ab4"), (2, 1.0, "Bb4")]);
}

#[test]
fn the_wrong_kind_of_file_is_told_what_it_is() {
    let musescore = crate::support::zip(&[("piece.mscx", b"<museScore/>")]);
    let cases: [(&[u8], &str); 13] = [
        (b"", "empty"),
        (b"RIFF\0\0\0\0WAVEfmt ", "audio"),
        (b"\xff\xfb\x90\0", "audio"),
        (b"\0\0\0\x20ftypM4A ", "audio"),
        (b"%PDF-1.7", "PDF"),
        (b"\xef\xbb\xbf\n<!DOCTYPE HTML><html>", "web page"),
        (&musescore, "MuseScore"),
        (b"<?xml version='1.0'?><museScore/>", "MuseScore"),
        (b"my homework", "not a MIDI"),
        (b"MThd\0\0", "cut short"),
        (&file(&[track(&[b"\0\xb0\x40\x7f"])]), "no notes"),
        (&[header(0, 1, [0, 0]), track(&[FIRST])].concat(), "division"),
        (&[header(0, 1, [0x80, 0]), track(&[FIRST])].concat(), "division"),
    ];
    for (bytes, word) in cases {
        let message = Performance::from_bytes("take.mid", bytes).unwrap_err().to_string();
        assert!(message.starts_with("take.mid: ") && message.contains(word), "{message}");
    }
}

#[test]
fn a_file_past_a_limit_is_refused() {
    let many = file(&[track(&[b"\0\x90\x3c\x40", &b"\x01\x3c\x40".repeat(500_000)])]);
    for bytes in [many, [file(&two_tracks()), vec![0; 32 << 20]].concat()] {
        assert_eq!(Performance::from_bytes("take", &bytes).unwrap_err().kind(), ErrorKind::TooLarge);
    }
}

#[test]
fn no_cut_loses_a_note_without_a_warning() {
    let unmeasured = file(&two_tracks().map(|track| chunk(b"MTrk", 0, &track[8..])));
    for whole in [crate::midi::piece(&crate::pieces::MINUET), file(&two_tracks()), unmeasured] {
        for length in 0..whole.len() {
            if let Ok(take) = Performance::from_bytes("take", &whole[..length]) {
                let is_warned = codes(take.warnings()).contains(&WarningCode::Truncated);
                assert!(is_warned || take.notes().len() == read(&whole).0.len(), "cut at {length}");
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_mutated_file_is_graded_or_refused(changes in prop::collection::vec((0..900usize, any::<u8>()), 1..8), length in 0..1800usize) {
        let whole = crate::midi::piece(&crate::pieces::MINUET);
        let mut bytes = whole.clone();
        changes.iter().for_each(|&(at, byte)| bytes[at % whole.len()] = byte);
        bytes.truncate(length);
        for (reference, take) in [(&bytes, &whole), (&whole, &bytes)] {
            if let (Ok(reference), Ok(take)) = (Reference::from_bytes("a", reference), Performance::from_bytes("b", take)) {
                let report = notegrade::grade(&reference, &take, &Options::default()).unwrap();
                // Notes on the drum channel are graded too where they fit the piece.
                let (listed, has_drums) = (report.notes.iter().filter(|note| note.played.is_some()).count(), codes(take.warnings()).contains(&WarningCode::DrumsSetAside));
                prop_assert!(listed == take.notes().len() || has_drums && listed > take.notes().len());
                prop_assert!((0.0..=1.0).contains(&report.figures.overall));
                // A figure that is not a number would be written as null, and not load again.
                prop_assert!(serde_json::from_str::<notegrade::Report>(&serde_json::to_string(&report).unwrap()).is_ok());
            }
        }
    }
}
