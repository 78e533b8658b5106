//! `--export`, and the functions behind it.

use notegrade::render::export;
use notegrade::{Options, Performance, Pitch, PlayedNote, Quarters, Reference, Report, Seconds, WrittenNote};

use crate::support::{Desk, grade, melody, played, score};

fn minuet() -> (Reference, Report) {
    let piece = Reference::open("samples/minuet.musicxml").unwrap();
    let take = Performance::open("samples/minuet-take.mid").unwrap();
    let report = notegrade::grade(&piece, &take, &Options::default()).unwrap();
    (piece, report)
}

fn lines_with<'a>(text: &'a str, start: &str) -> Vec<&'a str> {
    text.lines().filter(|line| line.starts_with(start)).collect()
}

#[test]
fn the_exported_take_is_graded_as_the_take_was() {
    let (piece, report) = minuet();
    let again = Performance::from_bytes("again.mid", &export::midi(&report, None)).unwrap();
    assert_eq!(again.warnings(), []);
    let second = notegrade::grade(&piece, &again, &Options::default()).unwrap();
    assert_eq!(second.figures.counts, report.figures.counts);
    for (a, b) in
        second.notes.iter().zip(&report.notes).filter_map(|(a, b)| a.played.as_ref().zip(b.played.as_ref()))
    {
        assert!((a.pitch, a.velocity) == (b.pitch, b.velocity) && (a.time - b.time).abs() < 0.001);
    }
}

#[test]
fn a_match_file_has_every_note_once_with_its_partner() {
    let (_, report) = minuet();
    let text = export::match_file(&report, None);
    assert!(text.starts_with("info(matchFileVersion,1.0.0).\n"));
    for (index, note) in report.notes.iter().enumerate() {
        let id = note.expected.as_ref().map_or("none", |written| written.id.as_deref().unwrap());
        let [written, played] = [format!("snote({id},"), format!("-note(n{index},")];
        let lines: Vec<&str> =
            text.lines().filter(|line| line.contains(&written) || line.contains(&played)).collect();
        assert_eq!(lines.len(), 1);
        assert_eq!(
            [lines[0].contains(&written), lines[0].contains(&played)],
            [note.expected.is_some(), note.played.is_some()]
        );
    }
}

#[test]
fn a_match_file_unfolds_the_repeats_that_were_taken() {
    let piece =
        score(&["C4 D4:1.5 F#4:0.5 G4 [<barline><repeat direction=\"backward\"/></barline>]", "Bb4:4"]);
    let report = grade(&piece, &played("C4 D4:1.5 F#4:0.5 G4 C4 D4:1.5 F#4:0.5 G4 Bb4:4"));
    let text = export::match_file(&report, None);
    let written: Vec<&str> =
        lines_with(&text, "snote").iter().map(|line| line.split_once("-note").unwrap().0).collect();
    assert_eq!(written[2], "snote(n3-1,[F,#],4,1:3,1/8,1/8,2.5000,3.0000,[v1,staff1])");
    assert_eq!(written[5], "snote(n2-2,[D,n],4,2:2,0,3/8,5.0000,6.5000,[v1,staff1])");
    assert_eq!(written[8], "snote(n5-1,[B,b],4,3:1,0,1,8.0000,12.0000,[v1,staff1])");
}

#[test]
fn a_title_cannot_pass_for_a_line_of_a_match_file() {
    let mut report = grade(&melody("C4 D4 E4 F4"), &played("C4 D4 E4 F4"));
    report.title = Some("x).\nsustain(1,127).".to_owned());
    assert!(!export::match_file(&report, None).contains("sustain("));
}

#[test]
fn reports_without_the_piece_are_exported_too() {
    let stored: Report = serde_json::from_str(include_str!("../fixtures/report-v1.json")).unwrap();
    let written = stored.notes.iter().filter(|note| note.expected.is_some()).count();
    assert_eq!(lines_with(&export::match_file(&stored, None), "snote").len(), written);

    let keys = || (0..6).map(|step| (Pitch::new(60 + step).unwrap(), f64::from(step)));
    let piece = Reference::from_notes(
        keys().map(|(key, at)| WrittenNote::new(key, Quarters(at), Quarters(1.0))),
        (4, 4),
    );
    let take =
        Performance::from_notes(keys().map(|(key, at)| PlayedNote::new(key, Seconds(at), Seconds(0.5))));
    let report = notegrade::grade(&piece.unwrap(), &take.unwrap(), &Options::default()).unwrap();
    let last = "snote(n6,[F,n],4,2:2,0,1/4,5.0000,6.0000,[v1,staff1])-note(n5,65,9600,10560,64,0,0).\n";
    assert!(export::match_file(&report, None).ends_with(last));
}

#[test]
fn an_export_replaces_an_earlier_one_but_never_a_take() {
    let desk = Desk::new();
    let grade = "grade samples/minuet.musicxml samples/minuet-take.mid";
    for _ in 0..2 {
        assert_eq!(desk.run(&format!("{grade} --export out.MID --export out.match")).code, 0);
    }
    assert!(desk.get("out.MID").starts_with(b"MThd") && desk.text("out.match").contains("snote("));

    let other = desk.get("samples/ode-to-joy-take.mid");
    desk.assert_refused(
        &format!("{grade} --export samples/ode-to-joy-take.mid"),
        &["ode-to-joy-take.mid", "destroy"],
    );
    assert_eq!(desk.get("samples/ode-to-joy-take.mid"), other);
    desk.assert_refused("grade samples/minuet.musicxml out.MID --export out.MID", &["input"]);
    desk.assert_refused(&format!("{grade} --export a.match --export ./a.match"), &["two outputs"]);
    desk.assert_refused(&format!("{grade} --export out.pdf"), &["out.pdf", ".match"]);
}

#[test]
fn the_pedal_is_exported_with_the_take() {
    let keys = [60, 62, 64, 65].map(|key| [0, 0x90, key, 70, 96, 0x80, key, 0]);
    let track = [&keys[0][..], &[0, 0xb0, 64, 100], &keys[1], &[0, 0xb0, 64, 0], &keys[2], &keys[3]].concat();
    let file = [&b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0"[..], &[track.len() as u8], &track].concat();
    let pedal = |file: &[u8]| {
        let take = Performance::from_bytes("take.mid", file).unwrap();
        let report = notegrade::grade(&melody("C4 D4 E4 F4"), &take, &Options::default()).unwrap();
        (
            lines_with(&export::match_file(&report, Some(&take)), "sustain").concat(),
            export::midi(&report, Some(&take)),
        )
    };
    let (moves, exported) = pedal(&file);
    assert_eq!(moves, "sustain(960,127).sustain(1920,0).");
    assert_eq!(pedal(&exported).0, moves);
}
