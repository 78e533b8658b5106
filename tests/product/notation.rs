//! Each feature of MusicXML's notation, in a tiny score.

use notegrade::{Op, Reference};

use crate::support::{assert_flawless, grade, grade_with, mistakes, played, read_score, score, score_text};
use crate::tune::perform;

const TIE_START: &str = "{<tie type='start'/>}";
const TIE_STOP: &str = "{<tie type='stop'/>}";

/// What a score asks for, each note as "name bar:beat".
fn expected(reference: &Reference) -> String {
    let report = grade(reference, &played("C0"));
    let notes = report
        .notes
        .iter()
        .filter_map(|note| Some(format!("{} {}:{}", note.expected.as_ref()?.name, note.bar, note.beat)));
    notes.collect::<Vec<_>>().join(", ")
}

fn ornamented(sign: &str) -> Reference {
    score(&[
        "G4 A4 B4 G4",
        &format!("C5:2{{<notations><ornaments>{sign}</ornaments></notations>}} G4 E4"),
        "F4 E4 C4:2",
    ])
}

/// The line of `ornamented`, with its half note played as these sixteenths.
fn with_figure(figure: &str) -> Vec<crate::tune::Note> {
    let notes: Vec<String> = figure.split(' ').map(|name| format!("{name}:0.2")).collect();
    played(&format!("G4 A4 B4 G4 {} r:{} G4 E4 F4 E4 C4:2", notes.join(" "), 2.0 - 0.2 * notes.len() as f64))
}

#[test]
fn chords_voices_backup_and_forward_place_the_notes() {
    let measure = "C5:2 +E5:2 D5:2 [<backup><duration>48</duration></backup><forward><duration>12</duration></forward>] G3{<voice>2</voice>}";
    assert_eq!(expected(&score(&[measure])), "C5 1:1, E5 1:1, G3 1:2, D5 1:3");
}

#[test]
fn tied_notes_are_one_and_half_a_tie_is_optional() {
    let tied =
        score(&[&format!("C4:2 E4:2{TIE_START}"), "E4{<notations><tied type='stop'/></notations>} E4 D4:2"]);
    assert_eq!(expected(&tied), "C4 1:1, E4 1:3, E4 2:2, D4 2:3");
    let half = score(&[&format!("C4 D4 E4{TIE_STOP} F4")]);
    assert_flawless(&grade(&half, &played("C4 D4 E4 F4")));
    assert_flawless(&grade(&half, &played("C4 D4 r F4")));
}

#[test]
fn tuplets_divisions_and_metre_may_change() {
    let change = "[<attributes><divisions>24</divisions><time><beats>3+3</beats><beat-type>8</beat-type></time></attributes>]";
    let reference = score(&["C4:0.33 D4:0.33 E4:0.33 F4:3", &format!("{change} G4:3 A4:3"), "B4:6"]);
    assert_eq!(expected(&reference), "C4 1:1, D4 1:1.333, E4 1:1.667, F4 1:2, G4 2:1, A4 2:4, B4 3:1");
}

#[test]
fn bars_have_their_printed_numbers_and_a_pickup_its_real_beat() {
    let text = score_text(&["G3", "C4:3", "D4", "E4:4"]);
    let renumbered =
        [("1", "0"), ("2", "12"), ("3", "X1"), ("4", "13a")].iter().fold(text, |text, (from, to)| {
            text.replace(&format!("number=\"{from}\""), &format!("number=\"{to}\""))
        });
    assert_eq!(expected(&read_score(&renumbered)), "G3 0:4, C4 12:1, D4 12:4, E4 13:1");
}

#[test]
fn notes_keep_the_scores_spelling() {
    assert_eq!(expected(&score(&["Gb4 F#4 B#3 Ebb4"])), "Gb4 1:1, F#4 1:2, B#3 1:3, Ebb4 1:4");
}

#[test]
fn a_metronome_mark_or_a_sound_sets_the_tempo() {
    let dotted = "<direction><direction-type><metronome><beat-unit>quarter</beat-unit><beat-unit-dot/><per-minute>c. 60</per-minute></metronome></direction-type></direction>";
    for (mark, tempo) in [(dotted, Some(90.0)), ("<sound tempo='72'/>", Some(72.0)), ("", None)] {
        let reference = score(&[&format!("[{mark}] C4 D4 E4 F4"), "G4 A4 B4 C5"]);
        assert_eq!(grade(&reference, &played("C4 D4 E4 F4 G4 A4 B4 C5")).written_tempo, tempo);
    }
}

#[test]
fn a_transposing_instrument_is_read_as_it_sounds_and_an_octave_clef_only_once() {
    let clarinet = "[<attributes><transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose></attributes>] C5 F#5";
    assert_eq!(expected(&score(&[clarinet])), "Bb4 1:3, E5 1:4");
    let tenor = "[<attributes><clef><sign>G</sign><clef-octave-change>-1</clef-octave-change></clef></attributes>] C3:4";
    assert_eq!(expected(&score(&[tenor])), "C3 1:1");
}

#[test]
fn cue_and_unpitched_notes_are_not_expected() {
    let drum = "[<note><unpitched/><duration>12</duration></note>]";
    let cues = "G5{<cue/>} A5{<cue/>} ".repeat(2);
    let reference = score(&[&format!("C4 D4 {drum} E4"), &cues, &cues, &cues, "F4 G4 A4 B4"]);
    assert_eq!(expected(&reference), "C4 1:1, D4 1:2, E4 1:4, F4 5:1, G4 5:2, A4 5:3, B4 5:4");
    assert_flawless(&grade(&reference, &played("C4 D4 r E4 r:12 F4 G4 A4 B4")));
}

#[test]
fn hidden_notes_are_allowed_and_not_demanded() {
    let spelt_out = "C5:2 [<backup><duration>24</duration></backup>] D5:0.5{<voice>2</voice>} C5:0.5{<voice>2</voice>} r:1 E4:2";
    let text = score_text(&["G4 A4 B4 G4", spelt_out])
        .replace("<note><pitch><step>D", "<note print-object='no'><pitch><step>D");
    let reference = read_score(&text.replace(
        "<note><pitch><step>C</step><alter>0</alter><octave>5</octave></pitch><duration>6",
        "<note print-object='no'><pitch><step>C</step><octave>5</octave></pitch><duration>6",
    ));
    assert_flawless(&grade(&reference, &played("G4 A4 B4 G4 C5:2 E4:2")));
    assert_flawless(&grade(&reference, &played("G4 A4 B4 G4 D5:0.3 C5:1.7 E4:2")));
}

#[test]
fn the_left_hand_is_the_lower_staff() {
    let reference = score(&[
        "C3:4 [<backup><duration>48</duration></backup>] E5:2{<staff>2</staff>} G5:2{<staff>2</staff>}",
    ]);
    let report =
        grade_with(&reference, &played("E5:2 G5:2"), |options| options.parts = vec!["left".to_owned()]);
    assert_flawless(&report);
}

#[test]
fn a_timewise_score_reads_like_a_partwise_one() {
    let note = |step: &str| {
        format!("<note><pitch><step>{step}</step><octave>4</octave></pitch><duration>4</duration></note>")
    };
    let bar = |number, a, b| {
        format!(
            "<measure number='{number}'><part id='A'>{}</part><part id='B'>{}</part></measure>",
            note(a),
            note(b)
        )
    };
    let reference =
        read_score(&format!("<score-timewise>{}{}</score-timewise>", bar(1, "E", "C"), bar(2, "F", "D")));
    assert_eq!(expected(&reference), "C4 1:1, E4 1:1, D4 2:1, F4 2:1");
}

#[test]
fn an_ornament_may_be_played_in_any_sensible_way_or_not_at_all() {
    let ways = [
        ("<trill-mark/>", "C5 D5 C5"),
        ("<trill-mark/>", "D5 C5 D5 C5 D5 C5 D5 C5 B4 C5"),
        ("<wavy-line type='start'/><wavy-line type='stop'/>", "C5 D5 C5 D5 C5"),
        ("<trill-mark/><accidental-mark>flat</accidental-mark>", "C5 Db5 C5 Db5 C5"),
        ("<turn/>", "D5 C5 B4 C5"),
        ("<delayed-turn/>", "C5 r r r r D5 C5 B4 C5"),
        ("<mordent/>", "C5 B4 C5"),
        ("<inverted-mordent/>", "C5 D5 C5"),
        ("<tremolo>3</tremolo>", "C5 C5 C5 C5 C5 C5 C5 C5"),
        ("<trill-mark/>", "C5"),
    ];
    for (sign, figure) in ways {
        let report = grade(&ornamented(sign), &with_figure(figure));
        assert_flawless(&report);
        assert_eq!(
            report.figures.counts.ornaments,
            figure.split(' ').filter(|&name| name != "r").count() - 1,
            "{sign}"
        );
    }
}

#[test]
fn a_note_that_is_no_part_of_the_ornament_is_still_a_mistake() {
    assert_eq!(
        mistakes(&grade(&ornamented("<trill-mark/>"), &with_figure("C5 D5 C5 F#5 C5 D5 C5"))),
        ["bar 2: extra F#5"]
    );
    assert_eq!(mistakes(&grade(&ornamented("<mordent/>"), &with_figure("C5 B4 C5 D5"))), ["bar 2: extra D5"]);
}

#[test]
fn a_trill_goes_on_through_a_tie() {
    let trill = "{<tie type='start'/><notations><ornaments><trill-mark/></ornaments></notations>}";
    let reference = score(&[&format!("G4 A4 C5:2{trill}"), &format!("C5:2{TIE_STOP} G4 E4")]);
    assert_flawless(&grade(&reference, &played(&format!("G4 A4 {} G4 E4", "C5:0.2 D5:0.2 ".repeat(10)))));
}

#[test]
fn a_tremolo_between_two_notes_and_a_glissando_are_ornaments() {
    let sign = |inside: &str| format!("{{<notations>{inside}</notations>}}");
    let tremolo = |kind| sign(&format!("<ornaments><tremolo type='{kind}'>2</tremolo></ornaments>"));
    let reference = score(&[&format!("G3 C3{} C4{} E3", tremolo("start"), tremolo("stop"))]);
    assert_flawless(&grade(&reference, &played(&format!("G3 {} E3", "C3:0.25 C4:0.25 ".repeat(4)))));

    let reference = score(&[&format!(
        "G3 C4{} C5{} G4",
        sign("<glissando type='start'/>"),
        sign("<glissando type='stop'/>")
    )]);
    assert_flawless(&grade(&reference, &played("G3 C4:0.4 D4:0.1 E4:0.1 F4:0.1 G4:0.1 A4:0.1 B4:0.1 C5 G4")));
}

#[test]
fn a_grace_note_may_come_before_the_beat_on_it_or_not_at_all() {
    let reference =
        score(&["C5 D5 F5{<grace/>} E5 D5 [<backup><duration>48</duration></backup>] C3 G3 C3 G3"]);
    for (right, op) in [
        ("C5 D5:0.8 F5:0.2 E5 D5", Op::Match),
        ("C5 D5 F5:0.5 E5:0.5 D5", Op::Match),
        ("C5 D5 E5 D5", Op::Ornament),
    ] {
        let report = grade(&reference, &perform(&[right, "C3 G3 C3 G3"], 90.0, 1));
        assert_flawless(&report);
        assert_eq!(
            report.notes.iter().find(|note| note.expected.as_ref().unwrap().name == "F5").unwrap().op,
            op
        );
    }
}

#[test]
fn a_transposition_holds_from_its_time_on_in_every_voice() {
    let tone_lower =
        "[<attributes><transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose></attributes>]";
    let lower_voice =
        "[<backup><duration>48</duration></backup>] E4:2{<voice>2</voice>} E4:2{<voice>2</voice>}";
    let piece = score(&[&format!("A4:2 {tone_lower} A4:2 {lower_voice}")]);
    assert_eq!(expected(&piece), "E4 1:1, A4 1:1, D4 1:3, G4 1:3");
}

#[test]
fn a_pickup_keeps_its_beats_where_a_sign_stands_inside_it() {
    let segno = "[<direction><direction-type><segno/></direction-type></direction>]";
    assert_eq!(expected(&score(&[&format!("C4 {segno} D4"), "E4:4"])), "C4 1:3, D4 1:4, E4 2:1");
}

#[test]
fn a_beat_repeat_in_six_four_repeats_three_quarters() {
    let metre = "[<attributes><time><beats>6</beats><beat-type>4</beat-type></time></attributes>]";
    let sign = "[<attributes><measure-style><beat-repeat type='start'/></measure-style></attributes>]";
    let piece = score(&[&format!("{metre} C4 D4 E4 {sign} r:3")]);
    assert_eq!(expected(&piece), "C4 1:1, D4 1:2, E4 1:3, C4 1:4, D4 1:5, E4 1:6");
}
