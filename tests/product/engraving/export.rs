//! The marked score as MusicXML.

use notegrade::Reference;
use notegrade::render::export;

use crate::pieces::minuet;
use crate::support::{Desk, assert_flawless, grade, played, score_text};

/// The text without its first two lines, and without what marking adds.
fn unmarked(text: &str) -> String {
    let mut text = text.splitn(3, '\n').nth(2).unwrap().to_owned();
    for (start, end) in [
        ("<direction placement=\"above\"><direction-type><words color", "</direction>"),
        ("<direction placement=\"below\"><direction-type><words color", "</direction>"),
        (" color=\"#", "\""),
    ] {
        while let Some(from) = text.find(start) {
            let to = from + start.len() + text[from + start.len()..].find(end).unwrap() + end.len();
            text.replace_range(from..to, "");
        }
    }
    text
}

#[test]
fn only_colours_and_remarks_are_added_to_the_users_score() {
    let desk = Desk::new();
    desk.run("grade samples/minuet.musicxml samples/minuet-take.mid --export a.musicxml");
    let (marked, original) = (desk.text("a.musicxml"), desk.text("samples/minuet.musicxml"));
    assert_eq!(unmarked(&marked), original.split_once('\n').unwrap().1);
    assert_eq!(marked.matches("<note color=").count(), 4);
    assert!([">played F5<", ">missed G3<", ">extra D5<"].iter().all(|remark| marked.contains(remark)));
}

#[test]
fn a_midi_reference_is_exported_as_a_score_of_the_same_notes() {
    let desk = Desk::new();
    desk.run("grade samples/minuet.mid samples/minuet-take.mid --export a.musicxml");
    assert_flawless(&grade(&Reference::open(desk.path().join("a.musicxml")).unwrap(), &minuet(1, 16, 1)));
}

#[test]
fn a_colour_of_the_scores_own_is_replaced_and_its_encoding_becomes_utf_8() {
    let text = score_text(&[
        "C5 D5 E5 F5",
        "G5 A5{<notehead color = '#00FF00'>normal</notehead>} G5 F5",
        "E5 D5 C5:2",
    ]);
    let text = format!("<?xml version='1.0' encoding='UTF-16'?>{}", text.replace("Piano", "Flügel"));
    let bytes: Vec<u8> = [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let report = grade(
        &Reference::from_bytes("a.xml", &bytes).unwrap(),
        &played("C5 D5 E5 F5 G5 B5 G5 F5 E5 D5 C5:2"),
    );
    let marked = export::musicxml(&report).unwrap();
    assert!(marked.contains("Flügel") && !marked.contains("UTF-16") && !marked.contains("#00FF00"));
    let document = roxmltree::Document::parse(&marked).unwrap();
    let coloured = document.descendants().filter(|it| it.has_attribute("color") && !it.has_tag_name("words"));
    assert_eq!(coloured.map(|it| it.tag_name().name()).collect::<Vec<_>>(), ["note", "notehead"]);
}

#[test]
fn an_export_replaces_an_earlier_one_but_never_a_score() {
    let desk = Desk::new();
    let line = |name| format!("grade samples/minuet.mid samples/minuet-take.mid --export {name}");
    assert_eq!([desk.run(&line("a.musicxml")).code, desk.run(&line("a.musicxml")).code], [0, 0]);
    desk.assert_refused(&line("samples/minuet.musicxml"), &["minuet.musicxml", "destroy"]);
}
