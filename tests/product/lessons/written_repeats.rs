//! Repeats that a MIDI file spells out.

use notegrade::Repeats;

use super::music::{Etude, tally, two_hands};
use crate::support::{assert_flawless, grade, grade_with};

#[test]
fn a_whole_section_that_comes_twice_may_be_played_once() {
    let etude = Etude::new(22, 3);
    for (written, routes) in [
        ("1-8 1-8 9-16 9-16", &["1-16", "1-8 1-16", "1-16 9-16"][..]),
        ("1-2 3-8 3-8 3-8 9-10", &["1-10", "1-8 3-10"]),
        ("1-8 1-7 9-12", &["1-7 9-12"]),
        ("1-6 1-12 1-6 1-12 13-14", &["1-14", "1-6 1-14", "1-12 1-14"]),
    ] {
        let reference = two_hands(&etude.lines(written));
        for route in routes.iter().chain([&written]) {
            let report = grade(&reference, &etude.played(route));
            assert_flawless(&report);
            assert_eq!(report.figures.overall, 1.0, "{route} of {written}");
        }
    }
}

#[test]
fn bars_and_times_stay_those_of_the_file() {
    let etude = Etude::new(8, 4);
    let report = grade(&two_hands(&etude.lines("1-6 1-8")), &etude.played("1-8"));
    assert_eq!(report.bars.iter().map(|bar| bar.bar).collect::<Vec<_>>(), [1, 2, 3, 4, 5, 6, 13, 14]);
    let after = report.notes.iter().find(|note| note.bar == 13).unwrap();
    assert_eq!((after.expected.as_ref().unwrap().time, after.position), (48.0, 24.0));
    let repeats: Vec<_> =
        report.repeats.iter().map(|repeat| (repeat.bar, repeat.to_bar, repeat.taken)).collect();
    assert_eq!(repeats, [(1, 6, false)]);
}

#[test]
fn an_echo_an_ostinato_and_a_later_return_are_owed() {
    let etude = Etude::new(14, 5);
    for (written, route) in
        [("1-6 3-8", "1-8"), ("1-2 1-2 1-2 1-2 1-2 1-2 3", "1-2 1-2 1-2 3"), ("1-14 1-6", "1-14")]
    {
        let (all, take) = (etude.played(written).len(), etude.played(route));
        assert_eq!(
            tally(&grade(&two_hands(&etude.lines(written)), &take)),
            [take.len(), 0, 0, 0, all - take.len()]
        );
    }
}

#[test]
fn the_second_time_is_owed_where_it_is_asked_for() {
    let etude = Etude::new(8, 6);
    let (reference, once) = (two_hands(&etude.lines("1-8 1-8")), etude.played("1-8"));
    assert_eq!(grade_with(&reference, &once, |options| options.repeats = Repeats::All).figures.accuracy, 0.5);
    let report = grade_with(&reference, &once, |options| options.bars = vec![9..=16]);
    assert_eq!((report.figures.accuracy, report.bars[0].bar, report.repeats.len()), (1.0, 9, 0));
}
