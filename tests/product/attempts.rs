//! Where the time of a long take went.

use notegrade::{Method, Reference, Report, Trend};

use crate::midi;
use crate::pieces::{LEFT, RIGHT, bars};
use crate::support::{Desk, grade, grade_with};
use crate::tune::{Note, perform, then};

fn minuet() -> Reference {
    Reference::open("samples/minuet.mid").unwrap()
}

fn play(right: &str, (first, last): (usize, usize), tempo: f64) -> Vec<Note> {
    perform(&[&bars(right, first, last), &bars(LEFT, first, last)], tempo, 1)
}

fn session(tries: impl IntoIterator<Item = Vec<Note>>) -> Vec<Note> {
    tries.into_iter().reduce(|so_far, next| then(so_far, 3.0, &next)).unwrap()
}

fn spans(report: &Report) -> Vec<(u32, u32)> {
    report.attempts.iter().map(|attempt| (attempt.from_bar, attempt.to_bar)).collect()
}

/// Bars 9 to 12 twice with F for F sharp and C sharp for C and twice without, and then the whole piece.
fn drilled() -> Vec<Note> {
    let faulty = RIGHT.replace("F#", "F").replace("C5", "C#5");
    let tries = [&faulty, &faulty, RIGHT, RIGHT].map(|right| play(right, (9, 12), 100.0));
    session(tries.into_iter().chain([play(RIGHT, (1, 16), 100.0)]))
}

#[test]
fn a_take_without_a_jump_is_one_attempt_with_the_figures_of_the_take() {
    for method in [Method::Chords, Method::Sequence] {
        let report = grade_with(&minuet(), &play(&RIGHT.replace("F#", "F"), (1, 16), 100.0), |set| {
            set.method = method
        });
        assert_eq!((spans(&report), report.passages.len()), (vec![(1, 16)], 0));
        let attempt = &report.attempts[0];
        assert_eq!((attempt.accuracy, attempt.tempo), (report.figures.accuracy, report.figures.tempo));
    }
}

#[test]
fn each_attempt_is_judged_by_its_own_notes() {
    let report = grade(&minuet(), &drilled());
    assert_eq!(spans(&report), [(9, 12), (9, 12), (9, 12), (9, 12), (1, 16)]);
    let is_right: Vec<bool> = report.attempts.iter().map(|attempt| attempt.accuracy == 1.0).collect();
    assert_eq!(is_right, [false, false, true, true, true]);
    assert!(
        report.attempts.windows(2).all(|pair| pair[0].start < pair[0].end && pair[0].end <= pair[1].start)
    );
    assert!(report.attempts.iter().all(|attempt| (attempt.tempo.unwrap() - 100.0).abs() < 5.0));

    let again: Vec<_> = report.passages.iter().filter(|passage| passage.tries > 1).collect();
    assert_eq!(
        again.iter().map(|p| (p.bar, p.to_bar, p.tries, p.trend)).collect::<Vec<_>>(),
        [(9, 12, 5, Some(Trend::Better))]
    );
    let time: f64 = report.passages.iter().map(|passage| passage.seconds).sum();
    assert!((time - report.attempts[4].end + report.attempts[0].start).abs() < 4.0 * 3.0);
}

#[test]
fn a_skip_starts_an_attempt_and_what_was_skipped_is_not_its_fault() {
    for resume in [7, 12] {
        let report =
            grade(&minuet(), &then(play(RIGHT, (1, 4), 100.0), 0.1, &play(RIGHT, (resume, 16), 100.0)));
        assert_eq!(spans(&report), [(1, 4), (resume as u32, 16)]);
        assert!(report.attempts.iter().all(|attempt| attempt.accuracy == 1.0));
    }
}

#[test]
fn a_hand_that_rests_is_not_owed_and_a_rising_tempo_is_progress() {
    let alone = perform(&[&bars(RIGHT, 1, 8)], 60.0, 1);
    let report = grade(&minuet(), &session([alone, play(RIGHT, (1, 8), 80.0), play(RIGHT, (1, 8), 110.0)]));
    assert_eq!(report.attempts.iter().map(|attempt| attempt.accuracy).collect::<Vec<_>>(), [1.0; 3]);
    assert!(
        !report.passages.is_empty()
            && report.passages.iter().all(|passage| passage.trend == Some(Trend::Faster))
    );
}

#[test]
fn the_text_and_the_page_say_where_the_time_went_but_not_of_one_stumble() {
    let desk = Desk::new();
    desk.put("long.mid", midi::take(&drilled()));
    let text = desk.run("grade samples/minuet.mid long.mid --html long.html").out;
    assert!(
        text.contains("Of 1 passage played again, 1 got better.") && text.contains("bars 9-12    5 tries"),
        "{text}"
    );
    assert_eq!(desk.text("long.html").matches("<line class=\"fill").count(), 5);

    let text = desk.run("grade samples/minuet.mid samples/minuet-take.mid --html short.html").out;
    assert!(!text.contains("time went") && !desk.text("short.html").contains("time went"));
}
