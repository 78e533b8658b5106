//! What keyboards record beside their player, and references with a band.

use notegrade::{Op, Performance, Reference, Report, WarningCode};

use super::music::{Etude, Track, file, grade_track, reference, tally, two_hands};
use crate::support::{Desk, codes, grade, grade_with};
use crate::tune::{Note, parse, perform};

/// A piece of eight bars, and each hand's playing of it at a quarter a second.
struct Lesson {
    lines: [String; 2],
    piece: Reference,
    right: Vec<Note>,
    left: Vec<Note>,
}

fn lesson(seed: u64) -> Lesson {
    let lines = Etude::new(8, seed).lines("1-8");
    let (left, right) =
        perform(&[&lines[0], &lines[1]], 60.0, seed).into_iter().partition(|note| note.key < 60);
    Lesson { piece: two_hands(&lines), lines, right, left }
}

impl Lesson {
    fn both(&self) -> Track {
        Track::default().notes(1, &self.right).notes(1, &self.left)
    }

    fn count(&self) -> usize {
        self.right.len() + self.left.len()
    }

    fn grade(&self, take: &Track) -> Report {
        grade_track(&self.piece, take, |_| {})
    }

    #[track_caller]
    fn assert_all_right(&self, take: &Track, warnings: &[WarningCode]) {
        let report = self.grade(take);
        assert_eq!((tally(&report), &codes(&report.warnings)[..]), ([self.count(), 0, 0, 0, 0], warnings));
    }
}

/// A bar as a machine plays it, eight times over.
fn style(bar: &str) -> Vec<Note> {
    parse(&format!("r {}", format!("{bar} ").repeat(8)))
}

fn changed(notes: &[Note], change: impl Fn(Note) -> Note) -> Vec<Note> {
    notes.iter().copied().map(change).collect()
}

#[test]
fn an_automatic_accompaniment_is_set_aside_and_can_be_kept() {
    for (seed, [bass, chords]) in [(1, [11, 12]), (2, [2, 3]), (3, [16, 5])] {
        let lesson = lesson(seed);
        let band = |take: Track| {
            take.notes(bass, &style("C2:2 F2:2")).notes(chords, &style("r:0.5 C4+E4+G4:2 C4+E4+G4:1.5"))
        };
        lesson.assert_all_right(&band(lesson.both()), &[WarningCode::ChannelsSetAside]);

        let one_hand = lesson.grade(&band(Track::default().notes(1, &lesson.right)));
        assert_eq!(tally(&one_hand), [lesson.right.len(), 0, 0, 0, 16]);
        assert!(one_hand.warnings[0].message.contains(&format!(
            "--keep {},{}",
            bass.min(chords),
            bass.max(chords)
        )));

        let kept =
            grade_track(&lesson.piece, &band(lesson.both()), |options| options.keep_channels = vec![bass]);
        assert_eq!(tally(&kept), [lesson.count(), 0, 0, 16, 0]);
    }
}

#[test]
fn notes_that_fit_are_kept_whatever_their_channel_or_bank() {
    let lesson = lesson(4);
    let xg_reset = b"\xf0\x08\x43\x10\x4c\0\0\x7e\0\xf7";
    for (channel, bank) in [(2, 0), (10, 0), (3, 127), (9, 126), (4, 120)] {
        let start = || Track::default().event(0.0, xg_reset).event(0.0, &[0xaf + channel, 0, bank]);
        lesson.assert_all_right(&start().notes(1, &lesson.right).notes(channel, &lesson.left), &[]);
        lesson.assert_all_right(&start().notes(channel, &lesson.right).notes(channel, &lesson.left), &[]);
    }
    let mut sloppy = lesson.left.clone();
    sloppy.iter_mut().skip(6).for_each(|note| note.key += 1);
    let report = lesson.grade(&Track::default().notes(1, &lesson.right).notes(2, &sloppy));
    assert_eq!(tally(&report), [lesson.count() - 10, 10, 0, 0, 0]);
}

#[test]
fn a_bank_of_kits_is_drums_where_its_notes_do_not_fit() {
    let lesson = lesson(5);
    for bank in [126, 127] {
        let take = lesson.both().event(0.0, &[0xb4, 0, bank]).notes(5, &style("C2 F#2 D2 F#2:0.5 F#2:0.5"));
        lesson.assert_all_right(&take, &[WarningCode::DrumsSetAside]);
    }
}

#[test]
fn a_channel_for_each_note_is_one_player() {
    let lesson = lesson(6);
    let mut notes = [&lesson.right[..], &lesson.left].concat();
    notes.sort_by(|a, b| a.start.total_cmp(&b.start));
    notes[8].key += 1;
    let take = notes
        .iter()
        .zip((2..=16).cycle())
        .fold(Track::default(), |take, (note, channel)| take.notes(channel, &[*note]));
    let report = lesson.grade(&take);
    assert_eq!((tally(&report), report.warnings.len()), ([lesson.count() - 1, 1, 0, 0, 0], 0));
}

#[test]
fn a_layer_is_set_aside_at_any_interval_and_on_any_channel() {
    let lesson = lesson(7);
    let hands = |main: u8| Track::default().notes(main, &lesson.right).notes(main + 1, &lesson.left);
    for (main, channel, interval) in [(1, 3, 12), (1, 5, 7), (2, 1, 24), (1, 4, -12)] {
        let softer = changed(&lesson.right, |note| Note {
            key: note.key.strict_add_signed(interval),
            velocity: note.velocity / 2,
            ..note
        });
        let late = changed(&softer, |note| Note { start: note.start + 0.02, velocity: 50, ..note });
        for layer in [softer, late] {
            let report = lesson.grade(&hands(main).notes(channel, &layer));
            assert_eq!(
                (tally(&report), report.warnings.len()),
                ([lesson.count(), 0, 0, 0, 0], 1),
                "{interval}"
            );
        }
    }
}

#[test]
fn ghost_notes_are_set_aside_but_short_notes_that_fit_or_can_be_heard_count() {
    let lesson = lesson(8);
    let beside = |change: fn(Note) -> Note| changed(&lesson.right, change);
    for ghosts in [
        beside(|note| Note { key: note.key + 1, start: note.start + 0.1, length: 0.008, velocity: 2 })[..3]
            .to_vec(),
        beside(|note| Note { key: note.key + 12, start: note.start - 0.02, length: 0.018, ..note }),
        beside(|note| Note { key: 0, ..note }),
        beside(|note| Note { key: 127, ..note })[..1].to_vec(),
    ] {
        let take = lesson.both().notes(1, &ghosts);
        lesson.assert_all_right(&take, &[WarningCode::GhostNotes]);
        assert_eq!(lesson.grade(&take).figures.counts.unassigned, ghosts.len());
        let kept = grade_track(&lesson.piece, &take, |options| options.keep_all = true);
        assert_eq!((kept.figures.counts.unassigned, kept.figures.accuracy < 1.0), (0, true));
    }
    let staccato = changed(&lesson.left, |note| Note { length: 0.02, ..note });
    lesson.assert_all_right(&Track::default().notes(1, &lesson.right).notes(1, &staccato), &[]);
    let soft = Note { key: 70, start: 5.4, length: 0.08, velocity: 25 };
    assert_eq!(lesson.grade(&lesson.both().notes(1, &[soft])).figures.counts.insertions, 1);
}

#[test]
fn notes_beyond_a_short_keyboard_are_not_owed() {
    let [right, left] = Etude::new(8, 9).lines("1-8");
    let lines = [right, left.replace("G2", "G2+G1").replace("A2", "A2+A1").replace("B2", "B2+B1")];
    let (piece, all) = (two_hands(&lines), perform(&[&lines[0], &lines[1]], 90.0, 1));
    let within: Vec<Note> = all.iter().copied().filter(|note| note.key >= 36).collect();
    let report = grade(&piece, &within);
    assert_eq!(
        (tally(&report), codes(&report.warnings)),
        ([within.len(), 0, 0, 0, 0], vec![WarningCode::ShortKeyboard])
    );
    assert!(report.warnings[0].message.contains("61 keys"));
    assert_eq!(
        tally(&grade_with(&piece, &within, |options| options.keep_all = true))[2],
        all.len() - within.len()
    );

    // One low note shows that the keyboard has them.
    let one_low = [&within[..], &[*all.iter().find(|note| note.key < 33).unwrap()]].concat();
    let report = grade(&piece, &one_low);
    assert_eq!((tally(&report)[2], report.warnings.len()), (all.len() - one_low.len(), 0));
}

#[test]
fn a_band_in_the_reference_is_set_aside_but_the_other_hand_is_not() {
    let lesson = lesson(10);
    let band = [
        Track::written("", 3, &"C2:2 G1:2 ".repeat(8)).program(3, 33),
        Track::written("Guitar", 4, &"r C4+E4+G4 r B3+D4+G4 ".repeat(8)),
        Track::written("", 5, &"C5+E5+G5:4 ".repeat(8)).program(5, 48),
    ];
    let hands = [Track::written("Melody", 1, &lesson.lines[0]), Track::written("", 2, &lesson.lines[1])];
    let (tune, piano) =
        (reference(&[&band[..], &hands[..1]].concat()), reference(&[&hands[..], &band].concat()));
    let (right, both) = (Track::default().notes(1, &lesson.right), lesson.both());
    for (piece, take, left) in [(&tune, &right, [0, 0]), (&piano, &both, [16, 0]), (&piano, &right, [0, 16])]
    {
        let report = grade_track(piece, take, |_| {});
        assert_eq!(tally(&report), [lesson.right.len() + left[0], 0, 0, 0, left[1]]);
        assert_eq!(
            (codes(&report.warnings), &report.assigned_parts[0][..]),
            (vec![WarningCode::PartsSetAside], "Melody")
        );
    }
    assert!(
        grade_track(&tune, &right, |options| options.parts = vec!["all".to_owned()]).figures.accuracy < 0.4
    );
}

#[test]
fn misses_that_go_with_quiet_playing_are_said_to() {
    let etude = Etude::new(40, 11);
    let (piece, all) = (two_hands(&etude.lines("1-40")), etude.played("1-40"));
    let take = |is_missed: fn(usize) -> bool| {
        let notes = all.iter().enumerate().filter(|&(index, _)| !is_missed(index));
        notes
            .map(|(index, &note)| Note {
                velocity: if index < 120 { note.velocity / 4 } else { note.velocity },
                ..note
            })
            .collect::<Vec<_>>()
    };
    let report = grade(&piece, &take(|index| index < 110 && index % 5 == 2 || index == 200));
    let soft = report.notes.iter().filter(|note| note.too_soft && note.op == Op::Deletion).count();
    assert_eq!(
        (codes(&report.warnings), soft, report.figures.counts.deletions),
        (vec![WarningCode::SoftNotesMissed], 22, 23)
    );
    assert_eq!(grade(&piece, &take(|index| index % 7 == 2)).warnings, []);
}

#[test]
fn surplus_tracks_are_read_only_when_they_are_sound() {
    let one = file(&[Track::written("", 1, "C4 D4 E4")]);
    let second = Track::written("", 1, "r:3 F4 G4").bytes();
    let read = |rest: &[u8]| {
        let take = Performance::from_bytes("take", &[&one[..], rest].concat()).unwrap();
        (take.notes().len(), codes(take.warnings()))
    };
    assert_eq!(read(&second), (5, vec![]));
    let garbled = b"MTrk\0\0\0\x12\x11\x22\x33\x05\x93\x30\x40\x01\xf5\x02\x31\x41\x03\xf4\0\xff\x2f\0";
    for damaged in [&second[..second.len() - 9], garbled, b"MTrk\0\0\0\x04\0\x90\x30\x40"] {
        assert_eq!(read(damaged), (3, vec![WarningCode::Damaged]));
    }
}

#[test]
fn files_given_the_wrong_way_round_get_a_hint() {
    let desk = Desk::new();
    for piece in ["minuet", "ode-to-joy"] {
        let hint = |files: String| desk.run(&format!("grade {files}")).err.contains("wrong way round");
        assert!(hint(format!("samples/{piece}-take.mid samples/{piece}.mid")));
        assert!(!hint(format!("samples/{piece}.mid samples/{piece}-take.mid")));
        assert!(!hint(format!("samples/{piece}.mid samples/{piece}.mid")));
    }
    desk.assert_refused("grade samples/minuet.mid samples/minuet-take.mid --keep 17", &["1 to 16"]);
}
