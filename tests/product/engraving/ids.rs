//! Each note keeps one id, from its file through the report to the score and the exports.

use notegrade::render::export;
use notegrade::{Reference, Report};

use super::Picture;
use crate::pieces::{MINUET, minuet_take};
use crate::support::{grade, grade_with, piece, played, read_score, score, score_text};

const REPEAT: &str = "[<barline><repeat direction='backward'/></barline>]";
const BACK: &str = "[<backup><duration>48</duration></backup>]";

fn ids(report: &Report) -> String {
    let written = report.notes.iter().filter_map(|note| note.expected.as_ref());
    written.map(|note| note.id.as_deref().unwrap()).collect::<Vec<_>>().join(" ")
}

fn match_ids(report: &Report) -> String {
    let text = export::match_file(report, None);
    let ids = text.lines().filter_map(|line| line.strip_prefix("snote(")?.split(',').next());
    ids.collect::<Vec<_>>().join(" ")
}

/// The report as release 1.1 stored it.
fn without_ids(report: &Report) -> Report {
    let mut json = serde_json::to_value(report).unwrap();
    let notes = json["notes"].as_array_mut().unwrap().iter_mut();
    notes
        .filter_map(|note| note["expected"].as_object_mut())
        .for_each(|note| drop(note.remove("id").unwrap()));
    serde_json::from_value(json).unwrap()
}

#[test]
fn a_note_has_the_files_own_id_or_else_one_of_ours() {
    let mut text = score_text(&["C4 D4 r E4{<tie type='start'/>}", "E4{<tie type='stop'/>} F4 G4:2"]);
    let take = played("C4 D4 r E4:2 F4 G4:2");
    assert_eq!(ids(&grade(&read_score(&text), &take)), "n1 n2 n3 n5 n6");
    for id in ["first", "n3", "rest", "first", "held", "a,b"] {
        text = text.replacen("<note>", &format!("<note id='{id}'>"), 1);
    }
    let report = grade(&read_score(&text), &take);
    assert_eq!(ids(&report), "first n3 nn3 nn5 nn6");
    assert_eq!(match_ids(&report), ids(&report));
    let exported = read_score(&export::musicxml(&report).unwrap());
    assert_eq!(ids(&grade(&exported, &take)), ids(&report));
}

#[test]
fn a_repeat_keeps_the_id_and_a_match_file_counts_the_times_through() {
    let piece = score(&[&format!("C4:2 D4:2 {REPEAT}"), "E4:2 F4:2"]);
    let report = grade(&piece, &played("C4:2 D4:2 C4:2 D4:2 E4:2 F4:2"));
    assert_eq!(ids(&report), "n1 n2 n1 n2 n3 n4");
    assert_eq!(match_ids(&report), "n1-1 n2-1 n1-2 n2-2 n3-1 n4-1");
}

#[test]
fn the_notes_under_a_repeat_sign_have_ids_and_heads_of_their_own() {
    let sign = |name: &str, kind: &str| {
        format!("[<attributes><measure-style><{name} type='{kind}'/></measure-style></attributes>]")
    };
    let piece = score(&[
        "C4:2 D4:2",
        &format!("{} r:4", sign("measure-repeat", "start")),
        &format!(
            "{} E4 {} r r {} F4",
            sign("measure-repeat", "stop"),
            sign("beat-repeat", "start"),
            sign("beat-repeat", "stop")
        ),
    ]);
    let report = grade(&piece, &played("C4:2 D4:2 C4:2 D4:2 E4 E4 E4 F4"));
    assert_eq!(ids(&report), "n1 n2 n5 n6 n3 n7 n8 n4");
    let picture = Picture::of(&report);
    let heads: Vec<_> = picture.heads().iter().map(|head| head.id.clone().unwrap()).collect();
    assert_eq!(heads.join(" "), ids(&report));
}

#[test]
fn each_note_is_marked_on_the_head_with_its_id_in_a_score_and_in_midi() {
    for reference in [read_score(&crate::musicxml::piece(&MINUET)), piece(&MINUET)] {
        let report = grade(&reference, &minuet_take(2));
        let picture = Picture::of(&report);
        let written = report
            .notes
            .iter()
            .enumerate()
            .filter_map(|(index, note)| Some((index, note.expected.as_ref()?)));
        for (index, note) in written {
            assert!(
                note.id.is_some() && picture.heads_of(index).iter().any(|head| head.id == note.id),
                "{note:?}"
            );
        }
        let exported = read_score(&export::musicxml(&report).unwrap());
        assert_eq!(ids(&grade(&exported, &minuet_take(2))), ids(&report));
    }
}

#[test]
fn a_unison_is_marked_on_both_heads_unless_one_is_another_parts() {
    let lower = "C4:2{<staff>2</staff><voice>2</voice>} A3:2{<staff>2</staff><voice>2</voice>}";
    let piece = score(&[&format!("C4:2 E4:2 {BACK} {lower}"), "F4 G4 A4 B4"]);
    assert_eq!(Picture::of(&grade(&piece, &played("C4:2 A3+E4:2 F4 G4 A4 B4"))).heads_of(0).len(), 2);
    let report =
        grade_with(&piece, &played("C4:2 E4:2 F4 G4 A4 B4"), |it| it.parts = vec!["right".to_owned()]);
    assert_eq!(Picture::of(&report).heads_of(0).len(), 1);
}

#[test]
fn a_report_without_ids_is_marked_and_exported_as_one_with_them() {
    let tremolo =
        |kind| format!("{{<notations><ornaments><tremolo type='{kind}'/></ornaments></notations>}}");
    let tricky = score(&[
        "C5{<grace/>} D5{<grace/>} C5 D5:0.3333 E5:0.3333 F5:0.3333 G5:2",
        &format!("C5:2{} E5:2{} {REPEAT}", tremolo("start"), tremolo("stop")),
    ]);
    let once = "C5:0.1 D5:0.1 C5 D5:0.33 E5:0.33 F#5:0.33 G5:2 C5:0.5 E5:0.5 C5:0.5 E5:2.5";
    let open = |path| Reference::open(path).unwrap();
    for report in [
        grade(&tricky, &played(&format!("{once} {once}"))),
        grade(&score(&[&format!("C4 D4 E4 F4 {BACK} C4:4{{<voice>2</voice>}}")]), &played("C4 D4 E4 F4")),
        grade(&open("samples/minuet.musicxml"), &minuet_take(2)),
        grade(&open("samples/minuet.mid"), &minuet_take(2)),
    ] {
        let stored = without_ids(&report);
        assert_eq!(Picture::of(&stored).svg, Picture::of(&report).svg);
        assert_eq!(export::match_file(&stored, None), export::match_file(&report, None));
    }
}

#[test]
fn an_id_that_names_another_key_is_not_believed() {
    let report = grade(&score(&["C4 D4 E4 F4"]), &played("C4 D4 G4 F4"));
    let mut edited = report.clone();
    edited
        .notes
        .iter_mut()
        .filter_map(|note| note.expected.as_mut())
        .for_each(|note| note.id = Some("n1".to_owned()));
    assert_eq!(Picture::of(&edited).svg, Picture::of(&report).svg);
}

#[test]
fn a_tie_that_is_not_heard_is_not_drawn_as_whole() {
    let piece = score(&["C5{<tie type='start'/>} D5 E5 F5", "G5 A5 B5 C5{<tie type='stop'/>}"]);
    let picture = Picture::of(&grade(&piece, &played("C5 D5 E5 F5 G5 A5 B5 C5")));
    assert_eq!(picture.heads()[7].id.as_deref(), Some("n8"));
}
