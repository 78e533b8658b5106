//! What is hidden, offered as an alternative, or written in shorthand.

use notegrade::{Reference, Repeats};

use super::music::{Track, reference, tally};
use crate::support::{assert_flawless, grade, grade_with, mistakes, played, read_score, score, score_text};
use crate::tune::perform;

const TUNE: [&str; 4] = ["E5 G5 C5 D5", "F5 A5 D5 B4", "G5 E5 A4 F5", "D5 B4 C5:2"];
const BACK: &str = "[<backup><duration>48</duration></backup>]";

fn attributes(inside: &str) -> String {
    format!("[<attributes>{inside}</attributes>]")
}

/// The notes of `line`, each with this inside its element.
fn each(line: &str, inside: &str) -> String {
    line.split(' ').map(|note| format!("{note}{{{inside}}} ")).collect()
}

fn tune_with(bar: usize, text: &str) -> String {
    let mut bars = TUNE;
    bars[bar - 1] = text;
    score_text(&bars)
}

fn chord(root: char, kind: &str, more: &str) -> String {
    format!("[<harmony><root><root-step>{root}</root-step></root><kind>{kind}</kind>{more}</harmony>]")
}

#[test]
fn what_cannot_be_seen_is_not_owed() {
    let staff = |printed: &str| {
        attributes(&format!("<staves>2</staves><staff-details number='2' print-object='{printed}'/>"))
    };
    let lower = each("C3:2 G3:2", "<staff>2</staff>");
    let first = format!("{} {} {BACK} {lower}", staff("no"), TUNE[0]);
    let third = format!("{} {} {BACK} {lower}", staff("yes"), TUNE[2]);
    let report = grade(&score(&[&first, TUNE[1], &third, TUNE[3]]), &played(&TUNE.join(" ")));
    assert_eq!(
        (tally(&report), report.notes.iter().filter(|note| note.bar == 1).count()),
        ([15, 0, 0, 0, 2], 4)
    );

    for unseen in [
        "<notehead>none</notehead>",
        "<stem>none</stem><notehead>none</notehead>",
        "<notehead color='#00FFFFFF'>normal</notehead>",
    ] {
        let text = tune_with(2, &format!("{} {BACK} {}", TUNE[1], each("F4:2 G4:2", unseen)));
        assert_flawless(&grade(&read_score(&text), &played(&TUNE.join(" "))));
    }
}

#[test]
fn either_an_ossia_or_the_main_text_is_owed() {
    let details = attributes(
        "<staves>2</staves><staff-details number='2'><staff-type>ossia</staff-type></staff-details>",
    );
    let on_staff = tune_with(
        2,
        &format!("{details} {} {BACK} {}", TUNE[1], each("F5 E5:0.5 C5:0.5 G4:2", "<staff>2</staff>")),
    );
    let part = score_text(&["r:4", "F5 E5:0.5 C5:0.5 G4:2"]);
    let part = &part[part.find("<part id").unwrap()..part.find("</score-partwise>").unwrap()];
    let as_part = score_text(&TUNE).replace(
        "</part-list>",
        &format!(
            "<score-part id='O'><part-name>Ossia</part-name></score-part></part-list>{}",
            part.replace("\"P\"", "'O'")
        ),
    );
    for reference in [read_score(&on_staff), read_score(&as_part)] {
        let with = |bar: &str| grade(&reference, &played(&[TUNE[0], bar, TUNE[2], TUNE[3]].join(" ")));
        assert_eq!(tally(&with(TUNE[1])), [15, 0, 0, 0, 0]);
        assert_eq!(tally(&with("F5 E5:0.5 C5:0.5 G4:2")), [15, 0, 0, 0, 0]);
        assert_eq!(mistakes(&with("F5 E5:0.5 C5:0.5 G#4:2")), ["bar 2: G#4 for G4"]);
        assert_eq!(tally(&with("r:4")), [11, 0, 0, 0, 4]);
    }
}

#[test]
fn a_note_may_be_for_one_time_through_only() {
    let close = "[<barline><repeat direction='backward'/></barline>]";
    let text = tune_with(2, &format!("{} {BACK} C6:4 {close}", TUNE[1]));
    let start = "<note><pitch><step>C</step><alter>0</alter><octave>6";
    let only = |time| {
        read_score(&text.replace(start, &start.replace("<note", &format!("<note time-only='{time}'"))))
    };
    let [plain, descant] = ["F5", "F5+C6"].map(|first| format!("{} {first} A5 D5 B4 ", TUNE[0]));
    let take = |times: &[&str]| played(&(times.concat() + &TUNE[2..].join(" ")));
    assert_flawless(&grade(&only(2), &take(&[&plain, &descant])));
    assert_flawless(&grade(&only(1), &take(&[&descant, &plain])));
    assert_eq!(mistakes(&grade(&only(2), &take(&[&plain, &plain]))), ["bar 2: missed C6"]);
    for once in [&plain, &descant] {
        assert_flawless(&grade_with(&only(2), &take(&[once]), |options| options.repeats = Repeats::None));
    }
}

#[test]
fn repeat_signs_for_bars_and_beats_mean_what_came_before() {
    let style = |sign: &str, kind: &str, text: &str| {
        attributes(&format!("<measure-style><{sign} type='{kind}'>{text}</{sign}></measure-style>"))
    };
    let (one, two, stop) = (
        style("measure-repeat", "start", "1"),
        style("measure-repeat", "start", "2"),
        style("measure-repeat", "stop", ""),
    );
    let [a, b, c, d] = TUNE;
    let check = |reference: Reference, bars: &[&str]| {
        let take = played(&bars.join(" "));
        assert_eq!(tally(&grade(&reference, &take)), [take.len(), 0, 0, 0, 0]);
    };
    check(score(&[a, &format!("{one} r:4"), "", &format!("{stop} r:4"), d]), &[a, a, a, "r:4", d]);
    check(score(&[a, b, &format!("{two} r:4"), "r:4", &format!("{stop} {c}")]), &[a, b, a, b, c]);
    check(score(&[a, &format!("{one} {a}"), &format!("{stop} {d}")]), &[a, a, d]);
    let beats = format!(
        "C4:0.5 G4:0.5 {} r r {} r",
        style("beat-repeat", "start", ""),
        style("beat-repeat", "stop", "")
    );
    check(score(&[a, &beats, d]), &[a, &"C4:0.5 G4:0.5 ".repeat(3), "r", d]);
}

fn lead_sheet(more: &str) -> Reference {
    let ninth = "<degree><degree-value>9</degree-value><degree-alter>0</degree-alter><degree-type>add</degree-type></degree>";
    let chords = [
        chord('C', "major", ninth),
        chord('D', "minor-seventh", ""),
        chord('A', "minor", "<bass><bass-step>G</bass-step></bass>"),
        chord('G', "dominant", ""),
    ];
    let bars: Vec<String> =
        chords.iter().zip(TUNE).map(|(chord, bar)| format!("{chord} {bar} {more}")).collect();
    score(&bars.iter().map(String::as_str).collect::<Vec<_>>())
}

#[test]
fn chord_symbols_may_be_played_in_any_voicing_or_not_at_all() {
    let tune = TUNE.join(" ");
    for left in [
        "",
        "C3+E3+G3+D4:4 D3+F3+A3+C4:4 G2+A3+C4+E4:4 G2+B2+F3:4",
        "C3 G3+E4 G2 G3+C4 | D3:0.5 A3:0.5 F3:0.5 A3:0.5 C4:2 | A2:2 E3+A3:1.5 G2+D3:4.5",
    ] {
        let report = grade(&lead_sheet(""), &perform(&[&tune, left], 90.0, 2));
        assert_eq!(
            (tally(&report), report.figures.counts.unassigned),
            ([15, 0, 0, 0, 0], played(left).len())
        );
        let slip = perform(&[&tune.replace("F5 A5", "F5 F5"), left], 90.0, 2);
        assert_eq!(mistakes(&grade(&lead_sheet(""), &slip)), ["bar 2: F5 for A5"]);
    }
    let foreign = perform(&[&tune, "C3+E3+G3:4 D3+F#3+A3:4"], 90.0, 2);
    assert_eq!(mistakes(&grade(&lead_sheet(""), &foreign)), ["bar 2: extra F#3"]);
}

#[test]
fn chord_symbols_over_a_written_left_hand_excuse_nothing() {
    let reference = lead_sheet(&format!("{BACK} C3:4{{<staff>2</staff>}}"));
    let take = perform(&[&TUNE.join(" "), "C3+G3:4 C3:4 C3:4 C3:4"], 90.0, 2);
    assert_eq!(mistakes(&grade(&reference, &take)), ["bar 1: extra G3"]);
}

#[test]
fn slashes_ask_for_the_chord() {
    let style = |kind: &str| attributes(&format!("<measure-style><slash type='{kind}'/></measure-style>"));
    let unpitched = "[<note><unpitched/><duration>12</duration><notehead>slash</notehead></note>]".repeat(4);
    for slashes in [
        each("B4 B4 B4 B4", "<notehead>slash</notehead>"),
        format!("{} B4 B4 B4 B4 {}", style("start"), style("stop")),
        unpitched,
    ] {
        let reference = read_score(&tune_with(2, &format!("{} {slashes}", chord('F', "major", ""))));
        let with = |bar: &str| grade(&reference, &played(&[TUNE[0], bar, TUNE[2], TUNE[3]].join(" ")));
        assert_eq!(tally(&with(&"F4+A4+C5 ".repeat(4))), [11, 0, 0, 0, 0]);
        assert_eq!(mistakes(&with("F4+A4+C5 F4+A4+C5 F4+Ab4+C5 F4+A4+C5")).len(), 1);
    }
}

#[test]
fn bars_have_the_numbers_that_are_printed() {
    let text = (1..=4).fold(score_text(&TUNE), |text, bar| {
        text.replace(&format!("number=\"{bar}\""), &format!("number=\"{bar}\" text=\"{}\"", bar + 40))
    });
    let report =
        grade_with(&read_score(&text), &played("F5 A5 D5 Bb4"), |options| options.bars = vec![42..=42]);
    assert_eq!(mistakes(&report), ["bar 42: Bb4 for B4"]);

    let line = [&TUNE[..], &TUNE[..1]].concat().join(" ");
    for metres in
        [&[(8.0, 3), (11.0, 1), (12.0, 4)][..], &[(8.0, 2), (10.0, 2), (12.0, 4)], &[(11.0, 1), (12.0, 4)]]
    {
        let track = metres.iter().fold(Track::written("", 1, &line), |track, &(at, beats)| {
            track.event(at, &[0xff, 0x58, 4, beats, 2, 24, 8])
        });
        let report = grade(&reference(&[track]), &played(&line));
        assert_eq!((report.notes[11].bar, report.notes[11].beat, report.notes[18].bar), (3, 4.0, 5));
    }
}

#[test]
fn letters_may_be_written_by_their_names() {
    let title =
        "<movement-title>Dvo&rcaron;&aacute;k &amp; Bourr&eacute;e&nbsp;&#73;</movement-title><part-list>";
    let text = format!(
        "<!DOCTYPE score-partwise SYSTEM 'partwise.dtd'>{}",
        score_text(&TUNE).replace("<part-list>", title)
    );
    assert_eq!(read_score(&text).title(), Some("Dvořák & Bourrée I"));
    let error = Reference::from_bytes("score", text.replace("&nbsp;", "&nonsense;").as_bytes()).unwrap_err();
    assert!(error.cause().contains("nonsense"), "{error}");
}
