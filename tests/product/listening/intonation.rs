//! Cents, tuning and advice.

use notegrade::{Instrument, Reference, TuningFaultKind};

use super::{CLARINET, SINGER, TUNE, hear, instrument};
use crate::pieces::ODE;
use crate::sound::{self, VIOLIN};
use crate::support::{Desk, assert_flawless, melody, mistakes, played};
use crate::tune::key;

#[test]
fn an_instrument_in_tune_with_itself_gets_full_marks_at_any_tuning() {
    for (style, cents, hertz) in [(CLARINET, 31.0, 448.0), (VIOLIN, -40.0, 430.0)] {
        let report = hear(&melody(TUNE), &sound::line(&played(TUNE), style, |_| cents));
        assert_flawless(&report);
        assert_eq!((report.figures.intonation, report.tuning_faults.len()), (Some(1.0), 0));
        assert!((report.recording.unwrap().tuning - hertz).abs() < 1.0, "{:?}", report.recording);
        for played in report.notes.iter().map(|note| note.played.as_ref().unwrap()) {
            assert!(
                (played.cents.unwrap() - cents).abs() < 7.0 && played.deviation.unwrap().abs() < 7.0,
                "{played:?}"
            );
            assert!(played.curve.len() > 5 && played.curve[3].abs() < 25, "{played:?}");
        }
    }
}

#[test]
fn a_note_that_is_always_flat_is_named() {
    let sound = sound::line(&played(ODE), CLARINET, |note| if note.key == key("F4") { -30.0 } else { 0.0 });
    let report = hear(&melody(ODE), &sound);
    assert_flawless(&report);
    let [fault] = &report.tuning_faults[..] else { panic!("{:?}", report.tuning_faults) };
    assert_eq!((fault.name.as_deref(), fault.times, fault.out_of), (Some("F4"), Some(4), Some(4)));
    assert_eq!((fault.kind, &fault.bars[..]), (TuningFaultKind::Note, &[1, 2, 5, 6][..]));
    assert!((fault.cents + 30.0).abs() <= 2.0, "{fault:?}");
    assert!((0.92..0.96).contains(&report.figures.intonation.unwrap()), "{:?}", report.figures);
}

#[test]
fn a_singer_who_sinks_makes_no_mistake_and_is_told() {
    let sound = sound::line(&played(ODE), SINGER, |note| -12.0 * (note.start - 8.0).max(0.0));
    let report = hear(&melody(ODE), &sound);
    assert_flawless(&report);
    let fault = &report.tuning_faults[0];
    assert_eq!((instrument(&report), fault.kind), (Instrument::Voice, TuningFaultKind::Drift));
    assert!((-135.0..-85.0).contains(&fault.cents) && (3..=5).contains(&fault.bars[0]), "{fault:?}");
}

#[test]
fn a_note_between_two_keys_is_doubtful_and_costs_intonation() {
    let report = hear(
        &melody(TUNE),
        &sound::line(&played(TUNE), CLARINET, |note| if note.key == key("E5") { -52.0 } else { 0.0 }),
    );
    assert_eq!((mistakes(&report), report.figures.counts.doubtful), (vec![], 1));
    assert!(report.figures.intonation.unwrap() < 0.95);
}

#[test]
fn the_sample_violin_has_what_was_put_into_it() {
    let samples = format!("{}/samples", env!("CARGO_MANIFEST_DIR"));
    let run =
        Desk::new().run_with(&["grade", "samples/minuet.musicxml", &format!("{samples}/minuet-violin.m4a")]);
    for words in ["played C#5, expected C5", "went over bars 9-11 again", "B4 is about 20 cents flat"] {
        assert!(run.out.contains(words), "no {words:?} in {}", run.out);
    }
    let take = notegrade::Performance::open(format!("{samples}/minuet-piano.m4a")).unwrap();
    let piece = Reference::open(format!("{samples}/minuet.musicxml")).unwrap();
    let of = |take| mistakes(&notegrade::grade(&piece, take, &Default::default()).unwrap());
    assert_eq!(of(&take), of(&notegrade::Performance::open(format!("{samples}/minuet-take.mid")).unwrap()));
}
