//! Repeats, endings and jumps, taken or not.

use notegrade::{Reference, Repeats, Report, WarningCode};

use crate::pieces::{LEFT, RIGHT, minuet};
use crate::support::{assert_flawless, codes, grade, grade_with, played, score};
use crate::tune::then;

/// Bars that are all unlike each other, called A to F.
const BARS: [&str; 6] =
    ["C4 D4 E4 F4", "G4 E4 A4 G4", "B4 C5 D5 B4", "E5 C5 F5 A4", "G3 A3 B3 D4", "C4 G3 E3 C3"];

const OPEN: &str = "<barline location='left'><repeat direction='forward'/></barline>";
const CLOSE: &str = "<barline><repeat direction='backward'/></barline>";

fn ending(passes: &str) -> String {
    format!(
        "<barline><ending number='{passes}' type='start'/></barline><barline><ending number='{passes}' type='stop'/></barline>"
    )
}

fn words(text: &str) -> String {
    format!("<direction><direction-type><words>{text}</words></direction-type></direction>")
}

/// A score with these signs on its bars.
fn signed(signs: &[&str]) -> Reference {
    let measures: Vec<String> =
        BARS.iter().zip(signs).map(|(bar, signs)| format!("{bar} [{signs}]")).collect();
    score(&measures.iter().map(String::as_str).collect::<Vec<_>>())
}

fn line(route: &str) -> String {
    route.bytes().map(|letter| BARS[usize::from(letter - b'A')]).collect::<Vec<_>>().join(" | ")
}

fn taken(report: &Report) -> Vec<bool> {
    report.repeats.iter().map(|repeat| repeat.taken).collect()
}

#[track_caller]
fn assert_accepts(reference: &Reference, routes: &[(&str, &[bool])]) {
    for (route, choices) in routes {
        let report = grade(reference, &played(&line(route)));
        assert_flawless(&report);
        assert_eq!((taken(&report), report.figures.overall), (choices.to_vec(), 1.0), "{route}");
    }
}

#[test]
fn each_repeat_may_be_taken_or_left() {
    let routes: [(&str, &[bool]); 4] = [
        ("ABABCDCD", &[true, true]),
        ("ABABCD", &[true, false]),
        ("ABCDCD", &[false, true]),
        ("ABCD", &[false, false]),
    ];
    assert_accepts(&signed(&["", CLOSE, OPEN, CLOSE]), &routes);
    assert_accepts(&signed(&["", CLOSE, "", CLOSE]), &routes);
}

#[test]
fn a_repeat_may_say_how_many_times() {
    let thrice = signed(&["", OPEN, "<barline><repeat direction='backward' times='3'/></barline>", ""]);
    assert_accepts(
        &thrice,
        &[("ABCBCBCD", &[true, true]), ("ABCBCD", &[true, false]), ("ABCD", &[false, false])],
    );
}

#[test]
fn leaving_a_repeat_out_means_going_to_the_last_ending() {
    assert_accepts(
        &signed(&["", "", &(ending("1") + CLOSE), &ending("2"), ""]),
        &[("ABCABDE", &[true]), ("ABDE", &[false])],
    );
    let three = signed(&["", &(ending("1") + CLOSE), &(ending("2") + CLOSE), &ending("3")]);
    assert_accepts(&three, &[("ABACAD", &[true, true]), ("AD", &[false, false])]);
    assert_accepts(&signed(&["", &(ending("1, 2") + CLOSE), &ending("3")]), &[("ABABAC", &[true, true])]);
}

#[test]
fn a_da_capo_ends_at_the_fine_with_or_without_its_inner_repeat() {
    for (fine, jump) in [
        ("<sound fine='yes'/>".to_owned(), "<sound dacapo='yes'/>".to_owned()),
        (words("Fine"), words("D.C. al Fine")),
    ] {
        let reference = signed(&["", &(fine + CLOSE), "", &jump]);
        assert_accepts(
            &reference,
            &[("ABABCDAB", &[true, true]), ("ABABCDABAB", &[true, true, true]), ("ABCD", &[false, false])],
        );
    }
}

#[test]
fn a_dal_segno_leaves_for_the_coda() {
    let by_sound = signed(&[
        "",
        "<sound segno='s'/>",
        "<sound tocoda='c'/>",
        "<sound dalsegno='s'/>",
        "<sound coda='c'/>",
        "",
    ]);
    let sign = |name: &str| format!("<direction><direction-type><{name}/></direction-type></direction>");
    let by_sign = signed(&["", &sign("segno"), &sign("coda"), &words("D.S. al Coda"), &sign("coda"), ""]);
    for reference in [by_sound, by_sign] {
        assert_accepts(&reference, &[("ABCDBCEF", &[true]), ("ABCDEF", &[false])]);
    }
}

#[test]
fn all_and_none_insist() {
    let reference = signed(&["", CLOSE, "", ""]);
    let counts = |route, repeats| {
        grade_with(&reference, &played(&line(route)), |options| options.repeats = repeats).figures.counts
    };
    assert_eq!((counts("ABCD", Repeats::All).unplayed, counts("ABABCD", Repeats::All).unplayed), (8, 0));
    assert_eq!((counts("ABABCD", Repeats::None).retries, counts("ABCD", Repeats::None).matches), (8, 16));
}

#[test]
fn a_mistake_is_named_with_its_pass() {
    let take = played(&format!("{} | C4 D4 Eb4 F4 | {}", line("AB"), line("BC")));
    let report = grade(&signed(&["", CLOSE, ""]), &take);
    let wrong: Vec<_> =
        report.notes.iter().filter(|note| note.op.is_mistake()).map(|note| (note.bar, note.pass)).collect();
    assert_eq!((wrong, report.notes.last().unwrap().pass), (vec![(1, Some(2))], None));
}

#[test]
fn signs_that_do_not_add_up_are_warned_of() {
    assert_eq!(codes(signed(&["", &words("D.S. al Fine")]).warnings()), [WarningCode::UnclearRepeats]);
    assert_eq!(codes(signed(&["", &(ending("3") + CLOSE), ""]).warnings()), [WarningCode::UnclearRepeats]);
}

#[test]
fn hands_practised_one_after_the_other_are_no_repeat() {
    let reference = Reference::open("samples/minuet.musicxml").unwrap();
    let (right, left, both) = (played(RIGHT), played(LEFT), minuet(1, 16, 1));
    for turns in [&[&right, &left][..], &[&both, &right], &[&left, &both], &[&right, &left, &both]] {
        let take = turns[1..].iter().fold(turns[0].clone(), |take, turn| then(take, 2.0, turn));
        let report = grade(&reference, &take);
        assert_eq!((report.figures.accuracy, report.repeats[0].taken), (1.0, false));
    }
    let report = grade(&reference, &then(right.clone(), 0.0, &right));
    assert!(report.repeats[0].taken);
}
