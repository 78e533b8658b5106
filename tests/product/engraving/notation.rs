//! The music itself: the right signs in the right places.

use notegrade::{Reference, Report};

use super::Picture;
use crate::support::{grade, melody, played, read_score, score};

const FLAT: u16 = 0xe260;
const NATURAL: u16 = 0xe261;
const SHARP: u16 = 0xe262;
const TREBLE: u16 = 0xe050;
const BASS: u16 = 0xe062;
const SIGNS: &str = include_str!("../../fixtures/scores/signs.musicxml");

/// A report whose take is of another piece, so that nothing is marked.
fn unmarked(reference: &Reference) -> Report {
    grade(reference, &played("C#1 G#7 D#1 A#7 F#1 C#7 G#1 D#7 A#1 F#7 C#1 G#7 D#1 A#7 F#1 C#7"))
}

fn engraved(measures: &[&str]) -> Picture {
    Picture::of(&unmarked(&score(measures)))
}

fn written(picture: &Picture) -> Vec<f64> {
    picture.heads().iter().filter(|head| head.code != 0).map(|head| head.y).collect()
}

fn attributes(inside: &str) -> String {
    format!("[<attributes>{inside}</attributes>]")
}

fn clef(sign: &str, line: u8) -> String {
    attributes(&format!("<clef><sign>{sign}</sign><line>{line}</line></clef>"))
}

#[test]
fn middle_c_stands_where_each_clef_puts_it() {
    let bars =
        [("G", 2), ("F", 4), ("C", 3), ("C", 4)].map(|(sign, line)| format!("{} C4:4", clef(sign, line)));
    assert_eq!(written(&engraved(&bars.each_ref().map(String::as_str))), [10.0, -2.0, 4.0, 2.0]);
}

#[test]
fn a_clef_inside_a_bar_governs_only_the_notes_after_it() {
    let picture = engraved(&[&format!("C4:2 {} C4:2", clef("F", 4)), "C4:4"]);
    assert_eq!(written(&picture), [10.0, -2.0, -2.0]);
    let (heads, bass) = (picture.heads(), picture.glyphs(BASS));
    assert!(bass.len() == 1 && heads[0].x < bass[0].x && bass[0].x < heads[1].x);
}

#[test]
fn clefs_hold_in_the_order_of_time_and_not_of_the_file() {
    let (bass, treble) = (clef("F", 4), clef("G", 2));
    let second_voice = format!("[<backup><duration>36</duration></backup>] {treble} E4{{<voice>2</voice>}}");
    let picture = engraved(&[&format!("{bass} C4:3 {bass} C4 {second_voice}"), "C4:4"]);
    assert_eq!(written(&picture), [-2.0, 8.0, -2.0, -2.0]);
    assert_eq!((picture.glyphs(BASS).len(), picture.glyphs(TREBLE).len()), (2, 1));
}

#[test]
fn key_signatures_have_their_signs_on_the_right_lines() {
    let signs = |sign, line, fifths: i8| {
        let key = attributes(&format!("<key><fifths>{fifths}</fifths></key>"));
        let picture =
            engraved(&[&format!("{}{key} {}:4", clef(sign, line), if fifths > 0 { "F#4" } else { "Bb3" })]);
        picture.glyphs(if fifths > 0 { SHARP } else { FLAT }).iter().map(|sign| sign.y).collect::<Vec<_>>()
    };
    assert_eq!(signs("G", 2, 4), [0.0, 3.0, -1.0, 2.0]);
    assert_eq!(signs("F", 4, 4), [2.0, 5.0, 1.0, 4.0]);
    assert_eq!(signs("F", 4, -3), [6.0, 3.0, 7.0]);
    assert_eq!(signs("C", 4, 3), [6.0, 2.0, 5.0]);
}

#[test]
fn an_accidental_lasts_for_its_bar_and_its_octave() {
    let picture = engraved(&["F#4 F#4 F#5 F4", "F#4 F4 F4 Bb4", "B4:4"]);
    let count = |code| picture.glyphs(code).len();
    assert_eq!((count(SHARP), count(NATURAL), count(FLAT)), (3, 2, 1));
}

#[test]
fn a_tie_carries_its_accidental_over_the_bar_line_but_no_further() {
    let picture = engraved(&["C4:3 F#4{<tie type='start'/>}", "F#4{<tie type='stop'/>} F#4 C4:2"]);
    let (sharps, heads) = (picture.glyphs(SHARP), picture.heads());
    assert!(sharps.len() == 2 && sharps[1].x > heads[2].x);
    assert_eq!(picture.svg.matches("class=\"curve\"").count(), 1);
}

#[test]
fn notes_under_an_octave_line_stand_an_octave_lower() {
    let shift = |kind| {
        format!("[<direction><direction-type><octave-shift type='{kind}'/></direction-type></direction>]")
    };
    let picture = engraved(&[&format!("F5 {} F6 F6 {} F5", shift("down"), shift("stop"))]);
    assert_eq!(written(&picture), [0.0; 4]);
}

#[test]
fn the_heads_of_a_second_stand_side_by_side_and_those_of_a_third_do_not() {
    let picture = engraved(&["E4:2 +F4:2 E4:2 +G4:2"]);
    let x: Vec<f64> = picture.heads().iter().map(|head| head.x).collect();
    assert!(x[1] - x[0] > 10.0 && x[2] == x[3], "{x:?}");
}

#[test]
fn a_longer_note_gets_more_room_and_every_full_line_is_as_long() {
    let picture = engraved(&["G4:2 G4 G4:0.5 G4:0.5"; 30]);
    let heads = picture.heads();
    let gaps: Vec<f64> = heads[..4].windows(2).map(|pair| pair[1].x - pair[0].x).collect();
    assert!(gaps[0] > 1.3 * gaps[1] && gaps[1] > 1.3 * gaps[2], "{gaps:?}");
    let lines = picture.glyphs(TREBLE).len();
    assert!(lines > 2 && picture.svg.matches("<path class=\"staff\" d=\"M0 -0.6h1040v").count() >= lines - 1);
}

#[test]
fn a_bar_that_is_too_long_for_a_line_is_broken() {
    let picture = engraved(&[&"C5:0.25 E5:0.25 G5:0.25 E5:0.25 ".repeat(50)]);
    assert_eq!(written(&picture).len(), 200);
    assert!(picture.glyphs(TREBLE).len() > 2 && picture.heads().iter().all(|head| head.x < 1040.0));
}

#[test]
fn staves_are_found_by_their_notes_where_their_number_is_not_given() {
    let picture = engraved(&[
        "E5:4{<staff>1</staff>} [<backup><duration>48</duration></backup>] C3:4{<staff>2</staff>}",
    ]);
    assert_eq!((picture.glyphs(TREBLE).len(), picture.glyphs(BASS).len()), (1, 1));
}

#[test]
fn words_lyrics_and_signs_are_all_there_and_stay_text() {
    let picture = Picture::of(&unmarked(&read_score(SIGNS)));
    for words in
        ["Signs & <wonders>", "Voice", "Andante", "= 84", "Gmaj7", "morn", "strength", "<b>&", "1.", "dolce"]
    {
        assert!(picture.says(words), "{words}");
    }
    let (fermata, trill, pedal, octave, triplet, repeat_dot, forte) =
        (0xe4c0, 0xe566, 0xe650, 0xe511, 0xe883, 0xe044, 0xe522);
    for (code, count) in
        [(fermata, 2), (trill, 1), (pedal, 1), (octave, 1), (triplet, 2), (repeat_dot, 12), (forte, 1)]
    {
        assert_eq!(picture.glyphs(code).len(), count, "{code:x}");
    }
}

#[test]
fn a_midi_reference_is_engraved_too() {
    let line = "C5 D5 E5 F#5 G5:2 A5:2";
    let picture = Picture::of(&grade(&melody(line), &played(line)));
    assert_eq!(written(&picture), [3.0, 2.0, 1.0, 0.0, -1.0, -2.0]);
}

#[test]
fn any_score_that_is_read_can_be_drawn() {
    let mut random = fastrand::Rng::with_seed(5);
    let (lines, mut drawn): (Vec<&str>, usize) = (SIGNS.lines().collect(), 0);
    for _ in 0..60 {
        let mut lines: Vec<String> = lines.iter().map(|&line| line.to_owned()).collect();
        let inner: Vec<usize> = (0..lines.len()).filter(|&at| lines[at].starts_with("  ")).collect();
        for _ in 0..12 {
            let [to, from] = [(); 2].map(|()| inner[random.usize(..inner.len())]);
            lines[to] = match random.u8(..3) {
                0 => String::new(),
                1 => lines[from].clone(),
                _ => lines[to].replacen(
                    ['1', '2', '4', '5'][random.usize(..4)],
                    ["0", "3", "9"][random.usize(..3)],
                    2,
                ),
            };
        }
        if let Ok(reference) = Reference::from_bytes("score.xml", lines.concat().as_bytes()) {
            let report = grade(&reference, &played("A4 D5:1.5 C#5:0.5 B4 A4 G4:0.5 G#4:0.5 A4:2"));
            let picture = Picture::of(&report);
            let written = report.notes.iter().enumerate().filter(|(_, note)| note.expected.is_some());
            written.for_each(|(index, note)| assert!(!picture.heads_of(index).is_empty(), "{note:?}"));
            drawn += 1;
        }
    }
    assert!(drawn > 30, "{drawn}");
}
