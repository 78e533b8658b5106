//! Ways through the page that need a musician's reading of the signs.

use notegrade::{Reference, Repeats};

use super::music::{Etude, direction, words};
use crate::support::{assert_flawless, grade, grade_with, played, read_score, score, score_text};

/// The XML of a sign in short. Anything unknown is printed as words.
fn sign(short: &str) -> String {
    let barline = |side: &str, inside: &str| format!("[<barline location='{side}'>{inside}</barline>]");
    match short.split_at(short.chars().next().unwrap().len_utf8()) {
        ("|", ":") => barline("left", "<repeat direction='forward'/>"),
        (":", "|") => barline("right", "<repeat direction='backward'/>"),
        ("|", "]") => barline("right", "<bar-style>light-heavy</bar-style>"),
        ("[", passes) => barline("left", &format!("<ending number='{passes}' type='start'/>")),
        ("]", "") => barline("right", "<ending number='' type='stop'/>"),
        ("$", "") => direction("<segno/>"),
        ("@", "") => direction("<coda/>"),
        ("~", sound) => format!("[<sound {sound}/>]"),
        ("<", _) => format!("[{short}]"),
        _ => words(short),
    }
}

/// The text of a score whose signs are given as "1^|:; 4 Fine": before bar 1's notes, and after bar 4's.
fn page(etude: &Etude, signs: &str) -> String {
    let mut bars = etude.right.clone();
    for entry in signs.split("; ") {
        let (number, rest) = entry.split_at(entry.find(['^', ' ']).unwrap());
        let bar = &mut bars[number.parse::<usize>().unwrap() - 1];
        *bar = match rest.strip_prefix('^') {
            Some(before) => sign(before) + bar,
            None => format!("{bar} {}", sign(&rest[1..])),
        };
    }
    score_text(&bars.iter().map(String::as_str).collect::<Vec<_>>())
}

/// The first route is the one that `--repeats all` asks for, and the others are allowed too.
#[track_caller]
fn assert_routes_in(reference: &Reference, etude: &Etude, routes: &[&str]) {
    assert_eq!(reference.warnings(), []);
    for (index, route) in routes.iter().enumerate() {
        let take = played(&etude.lines(route)[0]);
        for repeats in [Repeats::Auto, Repeats::All].into_iter().take(if index == 0 { 2 } else { 1 }) {
            let report = grade_with(reference, &take, |options| options.repeats = repeats);
            let found = (report.figures.counts.matches, report.figures.overall, report.events.len());
            assert_eq!(found, (take.len(), 1.0, 0), "{route} with {repeats:?}");
        }
    }
}

#[track_caller]
fn assert_routes(bars: usize, signs: &str, routes: &[&str]) {
    let etude = Etude::new(bars, 1);
    assert_routes_in(&read_score(&page(&etude, signs)), &etude, routes);
}

#[test]
fn after_a_jump_an_exit_inside_a_repeat_holds_at_once_or_the_last_time() {
    assert_routes(8, "1^|:; 2 Fine; 4 :|; 8 D.C. al Fine", &["1-4 1-8 1-2", "1-8 1-4 1-2", "1-8"]);
    assert_routes(9, "3 To Coda; 5 :|; 7 D.C. al Coda; 8^@", &["1-5 1-7 1-3 8-9", "1-7 1-5 1-3 8-9"]);
    assert_routes(
        11,
        "2^|:; 2^$; 3 To Coda; 5^[1; 5 ]; 5 :|; 6^[2; 6 ]; 9 D.S. al Coda; 10^Coda",
        &["1-5 2-4 6-9 2-3 10-11", "1-4 6-9 2-5 2-3 10-11"],
    );
}

#[test]
fn an_exit_may_stand_in_either_ending() {
    let endings = "3^[1; 3 ]; 3 :|; 4^[2; 4 ]; 7 D.C. al Fine";
    assert_routes(7, &format!("{endings}; 4 Fine"), &["1-3 1-2 4-7 1-2 4", "1-2 4-7 1-3 1-2 4"]);
    assert_routes(7, &format!("{endings}; 3 Fine"), &["1-3 1-2 4-7 1-3"]);
    let last_time = "3^[1; 3 ]; 3 :|; 4^[3; 4 ]; 4 Fine; 5^[2; 5 ]; 8 D.C. al Fine";
    assert_routes(8, last_time, &["1-3 1-2 5-8 1-2 4"]);
}

#[test]
fn endings_go_on_being_counted_after_a_jump() {
    assert_routes(7, "5^[1; 5 ]; 5 D.C.; 6^[2; 7 ]", &["1-5 1-4 6-7", "1-4 6-7"]);
    assert_routes(9, "2^$; 2^|:; 5^[1; 5 ]; 5 :|; 6^[2; 6 ]; 7 D.S.; 8^[3", &["1-5 2-4 6-7 2-4 8-9"]);
    assert_routes(8, "4^[1, 3; 4 ]; 4 :|; 5^[2, 4; 5 ]; 8 D.C.", &["1-4 1-3 5-8 1-4 1-3 5-8"]);
}

#[test]
fn a_jump_inside_a_repeat_waits_for_the_last_time_unless_told() {
    assert_routes(8, "2 Fine; 4^|:; 6 D.C. al Fine; 8 :|", &["1-8 4-6 1-2"]);
    assert_routes(8, "4^|:; 6 ~dacapo='yes' time-only='1'; 8 :|", &["1-6 1-8 4-8"]);
}

#[test]
fn an_exit_in_a_repeat_with_no_jump_holds_the_last_time() {
    assert_routes(8, "3 To Coda; 6 :|; 7^@", &["1-6 1-3 7-8"]);
    assert_routes(6, "4 Fine; 6 :|", &["1-6 1-4"]);
}

#[test]
fn each_jump_has_its_own_coda() {
    let route = ["1-8 2-3 9-11 2-6 12-13"];
    assert_routes(13, "2^$; 3 To Coda; 6 To Coda II; 8 D.S. al Coda; 11 D.S. al Coda II", &route);
    assert_routes(13, "2^$; 3 @; 6 @; 8 D.S. al Coda; 9^@; 11 D.S. al Coda; 12^@", &route);
    let reversed = ["1-8 2-6 9-11 2-3 12-13"];
    assert_routes(13, "2^$; 3 To Coda 2; 6 To Coda 1; 8 D.S. al Coda 1; 11 D.S. al Coda 2", &reversed);
    let by_sound = "2^~segno='s'; 3 ~tocoda='b'; 6 ~tocoda='a'; 8 ~dalsegno='s'; 9^~coda='a'; 11 ~dalsegno='s'; 12^~coda='b'";
    assert_routes(13, by_sound, &reversed);
}

#[test]
fn each_dal_segno_finds_its_own_segno() {
    let route = ["1-7 2-3 8-10 5-6"];
    assert_routes(
        10,
        "2^~segno='a'; 3 To Coda; 5^~segno='b'; 6 Fine; 7 ~dalsegno='a'; 10 ~dalsegno='b'",
        &route,
    );
    assert_routes(10, "2^𝄋; 3 To 𝄌; 5^𝄋𝄋; 6 Fine; 7 D.S. al 𝄌; 10 D.S.S. al Fine", &route);
}

#[test]
fn a_sign_at_the_start_of_a_bar_may_mean_either_bar_line() {
    for exit in ["@", "To Coda", "~tocoda='c'"] {
        assert_routes(8, &format!("4^{exit}; 6 D.C. al Coda; 7^@"), &["1-6 1-3 7-8", "1-6 1-4 7-8"]);
    }
    let on_barline =
        "3 <barline location='right'><coda/></barline>; 1 <barline location='right'><segno/></barline>";
    assert_routes(8, &format!("{on_barline}; 6 D.S. al Coda"), &["1-6 2-3 7-8"]);
}

#[test]
fn a_sign_in_mid_bar_cuts_the_bar() {
    let (fine, segno, jump) = (words("Fine"), direction("<segno/>"), words("D.S. al Fine"));
    let reference = score(&[
        &format!("C4 E4 G4 {segno} A4"),
        "B4 D5 C5 F4",
        &format!("E4 D4 C4 {fine} G3"),
        "A3 B3 D4 F4",
        &format!("E5 D5 G4 {jump}"),
    ]);
    let line = "C4 E4 G4 A4 B4 D5 C5 F4 E4 D4 C4 G3 A3 B3 D4 F4 E5 D5 G4 A4 B4 D5 C5 F4 E4 D4 C4";
    let report = grade(&reference, &played(line));
    assert_eq!((report.figures.counts.matches, report.figures.overall, report.repeats.len()), (27, 1.0, 1));
    assert_eq!((report.notes[19].bar, report.notes[19].beat), (1, 4.0));

    let close = "[<barline location='middle'><repeat direction='backward'/></barline>]";
    let reference = score(&["G3", "C4 E4 G4 A4", &format!("B4 D5 C5 {close} F4"), "E4 D4 C4:2"]);
    assert_flawless(&grade(
        &reference,
        &played("G3 C4 E4 G4 A4 B4 D5 C5 G3 C4 E4 G4 A4 B4 D5 C5 F4 E4 D4 C4:2"),
    ));
}

#[test]
fn a_return_stays_in_its_own_movement() {
    let etude = Etude::new(10, 2);
    let renumbered = |signs: &str| {
        let renumber = |text: String, bar| {
            text.replace(&format!("number=\"{bar}\""), &format!("number=\"{}\"", bar - 4))
        };
        read_score(&(5..=10).fold(page(&etude, signs), renumber))
    };
    for (signs, route) in [("7 :|", "1-7 5-10"), ("7 Fine; 10 D.C. al Fine", "1-10 5-7")] {
        assert_routes_in(&renumbered(signs), &etude, &[route]);
        assert_routes(10, &format!("4 |]; {signs}"), &[route]);
    }
    assert_routes(10, "4 |]; 5^II. Allegro; 10 D.C.", &["1-10 5-10"]);
    // A trio is no movement, however it is numbered.
    for signs in ["4 Fine; 4 |]; 10 D.C. al Fine", "5^Trio; 10 Menuetto da capo"] {
        assert_routes_in(&renumbered(signs), &etude, &["1-10 1-4"]);
    }
}

#[test]
fn a_jump_is_known_in_any_spelling_and_a_chord_name_never_is_one() {
    for jump in [
        "D.C.",
        "D. C. al fine",
        "DC al Fine",
        "D C al Fine",
        "Da Capo al Fine",
        "Men. D.C.al Fine",
        "\u{e046}",
    ] {
        assert_routes(5, &format!("2 (Fine); 5 {jump}"), &["1-5 1-2"]);
    }
    for name in ["D/C", "D/C#", "D C", "D - C", "D7/C", "Dsus", "G D C", "D/S", "cresc. al fine"] {
        assert_routes(4, &format!("3 {name}"), &["1-4"]);
    }
    assert_routes(6, "2 :|; 3 Fine; 6 D.C. al Fine con repetizione", &["1-2 1-6 1-2 1-3"]);
}
