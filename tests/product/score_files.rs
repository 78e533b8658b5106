//! MusicXML as files: encodings, archives, damage and limits.

use notegrade::{ErrorKind, Options, Performance, Reference};
use proptest::prelude::*;

use crate::support::{assert_flawless, grade, played, score_text, zip};
use crate::testing::seeded;

fn titled(declaration: &str) -> String {
    format!(
        "{declaration}\n{}",
        score_text(&["C4 D4 E4 F4"])
            .replace("<part-list>", "<movement-title>Étude</movement-title><part-list>")
    )
}

#[track_caller]
fn assert_reads(bytes: &[u8]) {
    let reference = Reference::from_bytes("score", bytes).unwrap();
    assert_eq!(reference.title(), Some("Étude"));
    assert_flawless(&grade(&reference, &played("C4 D4 E4 F4")));
}

fn refusal(text: impl AsRef<[u8]>) -> notegrade::Error {
    Reference::from_bytes("score.xml", text.as_ref()).unwrap_err()
}

#[test]
fn every_encoding_and_line_end_reads_the_same() {
    let declared = |name: &str| titled(&format!("<?xml version='1.0' encoding='{name}'?>"));
    let latin = |text: String| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    for mark in ["", "\u{feff}"] {
        assert_reads((mark.to_owned() + &declared("UTF-8")).as_bytes());
        for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_reads(
                &(mark.to_owned() + &declared("UTF-16"))
                    .encode_utf16()
                    .flat_map(bytes_of)
                    .collect::<Vec<_>>(),
            );
        }
    }
    assert_reads(&latin(declared("ISO-8859-1")));
    assert_reads(&latin(declared("UTF-8")));
    assert_reads(declared("UTF-16").as_bytes());
    ["\r\n", "\r"]
        .iter()
        .for_each(|end| assert_reads(format!("{end}{}", declared("UTF-8")).replace('\n', end).as_bytes()));
    assert!(refusal(declared("KLINGON")).cause().contains("KLINGON"));
}

#[test]
fn a_doctype_and_plain_entities_are_accepted() {
    assert_reads(
        titled(
            "<!DOCTYPE score-partwise PUBLIC '-//Recordare//DTD MusicXML 4.0 Partwise//EN' 'partwise.dtd'>",
        )
        .as_bytes(),
    );
    assert_reads(titled("<!DOCTYPE score-partwise [<!ENTITY e '&#201;'>]>").replace('É', "&e;").as_bytes());
}

#[test]
fn a_prefix_that_was_never_declared_is_passed_over() {
    assert_reads(titled("").replace("<note>", "<note xsi:type='scanned'><scan:doubt/>").as_bytes());
}

#[test]
fn a_compressed_score_is_found_by_its_container_or_alone() {
    let (score, container) =
        (titled(""), b"<container><rootfiles><rootfile full-path='b/score.xml'/></rootfiles></container>");
    assert_reads(&zip(&[
        ("META-INF/container.xml", container),
        ("a.xml", b"<other/>"),
        ("b/score.xml", score.as_bytes()),
    ]));
    assert_reads(&zip(&[("score.musicxml", score.as_bytes())]));
    assert_eq!(refusal(&zip(&[("score.musicxml", score.as_bytes())])[..200]).kind(), ErrorKind::Malformed);
}

#[test]
fn malformed_xml_is_refused_with_its_line_and_column() {
    for end in ["\n", "\r\n", "\r"] {
        let error = refusal(["", "<score-partwise>", " <part>", "  </measure>"].join(end));
        assert!(error.cause().contains("line 4, column 3"), "{error}");
    }
    assert!(refusal("<score-partwise>\n<part>").cause().contains("line 2, column 7"));
}

#[test]
fn a_senseless_note_is_refused_with_its_bar() {
    for (from, to) in [
        ("<step>G", "<step>H"),
        ("<octave>5", "<octave>15"),
        ("<duration>48", "<duration>-4"),
        ("<duration>48", "<duration>4,8"),
    ] {
        let error = refusal(score_text(&["C4 D4 E4 F4", "G5:4"]).replace(from, to));
        assert!(error.cause().contains("bar 2") && error.cause().contains("line 5"), "{error}");
    }
}

#[test]
fn each_limit_gives_a_refusal() {
    let nested = format!("<score-partwise>{}", "<a>".repeat(100_000));
    let laughs =
        "<!DOCTYPE a [<!ENTITY a 'ha'><!ENTITY b '&a;&a;'>]><score-partwise>&b;</score-partwise>".to_owned();
    let swollen = format!(
        "<!DOCTYPE a [<!ENTITY a '{}'>]><score-partwise>{}</score-partwise>",
        "x".repeat(5000),
        "&a;".repeat(5000)
    );
    let endless =
        score_text(&["C4:4 [<barline><repeat direction='backward' times='4000000000'/></barline>]"]);
    let bomb = zip(&[("score.xml", &vec![b' '; 65 << 20])]);
    for bytes in [nested, laughs, swollen, endless].map(String::into_bytes).into_iter().chain([bomb]) {
        assert_eq!(refusal(bytes).kind(), ErrorKind::TooLarge);
    }
}

#[test]
fn a_score_given_as_the_take_is_told_where_it_goes() {
    assert!(
        Performance::from_bytes("score.xml", titled("").as_bytes())
            .unwrap_err()
            .next_step()
            .contains("as the reference")
    );
}

const PIECES: [&str; 22] = [
    "C4",
    "E4:0.5",
    "+G4",
    "r",
    "D4:0",
    "F5{<grace/>}",
    "A4{<cue/>}",
    "C4{<tie type='start'/>}",
    "C4{<tie type='stop'/>}",
    "C3{<staff>2</staff>}",
    "B4{<notations><ornaments><trill-mark/></ornaments></notations>}",
    "E3{<notations><ornaments><tremolo type='start'/></ornaments></notations>}",
    "G3{<notations><ornaments><tremolo type='stop'/></ornaments><fermata/></notations>}",
    "[<backup><duration>20</duration></backup>]",
    "[<barline><repeat direction='forward'/></barline>]",
    "[<barline><repeat direction='backward'/></barline>]",
    "[<barline><ending number='1' type='start'/></barline>]",
    "[<barline><ending number='2' type='stop'/></barline>]",
    "[<sound dacapo='yes'/>]",
    "[<sound dalsegno='s'/>]",
    "[<sound segno='s' tempo='300'/>]",
    "[<sound fine='yes'/>]",
];

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_jumble_of_signs_is_graded_or_refused(
        measures in prop::collection::vec(prop::collection::vec(prop::sample::select(&PIECES[..]), 0..6), 1..7),
        take in prop::collection::vec(prop::sample::select(&["C4", "E4:0.5", "G4", "B4:0.2", "C3", "F5:0.1"][..]), 1..20),
        choice in 0..6usize,
    ) {
        let measures: Vec<String> = measures.iter().map(|pieces| pieces.join(" ")).collect();
        let text = score_text(&measures.iter().map(String::as_str).collect::<Vec<_>>());
        let take = Performance::from_bytes("take", &crate::midi::take(&played(&take.join(" ")))).unwrap();
        let mut options = Options::default();
        options.repeats = [notegrade::Repeats::Auto, notegrade::Repeats::All, notegrade::Repeats::None][choice % 3];
        options.method = [notegrade::Method::Chords, notegrade::Method::Sequence][choice / 3];
        if let Ok(report) = Reference::from_bytes("score", text.as_bytes()).and_then(|reference| notegrade::grade(&reference, &take, &options)) {
            prop_assert_eq!(report.notes.iter().filter(|note| note.played.is_some()).count(), take.notes().len());
            prop_assert!(!report.bars.is_empty());
            prop_assert!(serde_json::from_str::<notegrade::Report>(&serde_json::to_string(&report).unwrap()).is_ok());
        }
    }
}
