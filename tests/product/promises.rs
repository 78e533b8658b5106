//! What release 1.0 gave its users, which every later one keeps. Add to this file; never take from it.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use notegrade::edit::{self, Correction, Cost, Costs, Edit, Matrix, Script, Unit, Vocabulary, Weights};
use notegrade::render::{self, ImageFormat};
use notegrade::{
    Advice, BarFigures, Counts, Error, ErrorKind, Event, EventKind, ExpectedSide, Figures, GradedNote,
    MarkWeights, Method, Op, Options, Pattern, Performance, Pitch, PlayedNote, PlayedSide, Quarters,
    Reference, RepeatChoice, RepeatKind, Repeats, Report, Retries, Seconds, TempoPoint, TimingFault,
    TimingKind, Transpose, UnplayedPassage, Warning, WarningCode, WrittenNote,
};
use serde_json::Value;

use crate::support::Desk;

const GRADE: &str = "grade samples/ode-to-joy.mid samples/ode-to-joy-take.mid";
const BATCH: &str = "batch samples/ode-to-joy.mid samples/ode-to-joy-take.mid";

#[test]
fn every_flag_and_value_is_still_taken() {
    let grading = "--format text, --format json, --format csv, --bars 2, --bars 2-, --bars 1-2,5-6, --part 1, \
        --transpose auto, --transpose -2, --retries forgive, --retries count, --repeats auto, --repeats all, \
        --repeats none, --method chords, --method sequence, --weights 70,20,10, --min-accuracy 0, -h";
    let commands = [
        (GRADE, grading),
        (BATCH, grading),
        (GRADE, "--all, --plot a.svg, --plot a.png, --roll b.svg, --roll b.png, --html c.html"),
        (BATCH, "--out results, --jobs 2"),
        ("inspect samples/minuet.musicxml", "--format text, --format json"),
        ("distance ab ac", "--costs 1,1,2, --scores 2,-1,-1, --words, --table, --plot d.svg, --format json"),
        ("distance --files", "samples/minuet.musicxml samples/minuet.musicxml"),
        ("completions", "bash, elvish, fish, powershell, zsh"),
        ("help", "grade"),
    ];
    let desk = Desk::new();
    for (command, flags) in commands {
        for line in flags.split(", ").map(|flag| format!("{command} {flag}")) {
            let run = desk.run(&line);
            assert!(run.code == 0 && !run.out.is_empty(), "{line}: {}", run.err);
        }
    }
    assert!(desk.run("-V").out.starts_with("notegrade 1."));
    for name in ["index.html", "gradebook.csv", "gradebook.json", "reports/ode-to-joy-take-report.html"] {
        assert!(!desk.get(&format!("results/{name}")).is_empty());
    }
}

#[test]
fn the_exit_codes_mean_what_they_did() {
    let desk = Desk::new();
    let lines = [
        (format!("{GRADE} --min-accuracy 50"), 0),
        (format!("{GRADE} --min-accuracy 100"), 1),
        (format!("{BATCH} --min-accuracy 100"), 1),
        (format!("{BATCH} absent.mid"), 1),
        (format!("{GRADE} --no-such-flag"), 2),
        (format!("{GRADE} --bars 999"), 2),
        ("grade samples/ode-to-joy.mid absent.mid".to_owned(), 2),
        ("batch absent.mid samples/class".to_owned(), 2),
        ("inspect absent.mid".to_owned(), 2),
    ];
    lines.iter().for_each(|(line, code)| assert_eq!(desk.run(line).code, *code, "{line}"));
}

#[test]
fn the_columns_of_a_takes_csv_keep_their_places() {
    let columns = "op,bar,pass,beat,expected_pitch,expected_name,expected_time,expected_duration,expected_part,\
        played_pitch,played_name,played_time,played_duration,played_velocity,seconds_late,paused_before,\
        bar_rhythm,bar_tempo,";
    assert!(Desk::new().run(&format!("{GRADE} --format csv")).out.starts_with(columns));
}

/// What a schema says of every field: its types, the words that it can be, and whether it is always there.
fn facts(schema: &Value, root: &Value, path: &str, found: &mut BTreeSet<String>) {
    let list = |key: &str| {
        schema[key].as_array().cloned().unwrap_or_else(|| Vec::from_iter(schema.get(key).cloned()))
    };
    for (key, verb) in [("type", "is of type"), ("const", "can be"), ("enum", "can be"), ("required", "has")]
    {
        found.extend(list(key).iter().map(|value| format!("{path} {verb} {value}")));
    }
    let target = schema["$ref"].as_str().and_then(|pointer| root.pointer(&pointer[1..])).cloned();
    for inner in target.into_iter().chain(list("oneOf")).chain(list("anyOf")) {
        facts(&inner, root, path, found);
    }
    list("items").iter().for_each(|item| facts(item, root, &format!("{path}[]"), found));
    for (name, field) in schema["properties"].as_object().into_iter().flatten() {
        facts(field, root, &format!("{path}.{name}"), found);
    }
}

#[test]
fn every_field_and_code_of_the_first_schemas_is_in_todays() {
    for name in ["grade", "batch", "inspect", "distance"] {
        let [first, today] =
            [format!("tests/fixtures/{name}-schema-v1.json"), format!("docs/schema/{name}.json")].map(
                |path| {
                    let (schema, mut found) =
                        (serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap(), BTreeSet::new());
                    facts(&schema, &schema, name, &mut found);
                    found
                },
            );
        assert!(first.len() > 20);
        assert_eq!(first.difference(&today).collect::<Vec<_>>(), [""; 0]);
        // A program that read a number there must not meet a null.
        let is_old = |fact: &&String| {
            fact.split_once(" is of type ").is_some_and(|(path, _)| {
                first.iter().any(|old| old.starts_with(&format!("{path} is of type ")))
            })
        };
        assert_eq!(today.difference(&first).filter(is_old).collect::<Vec<_>>(), [""; 0]);
    }
}

#[test]
fn the_features_are_still_there() {
    let manifest = include_str!("../../Cargo.toml");
    for line in ["\ndefault = [\"cli\"]", "\nrender = [", "\ncli = ["] {
        assert!(manifest.contains(line), "{line}");
    }
}

/// A program that was written against the library. That it compiles is most of the test.
#[test]
fn the_library_is_called_as_it_was() -> Result<(), Error> {
    let key = Pitch::new(60).unwrap();
    let mut written = WrittenNote::new(key, Quarters(0.0), Quarters(1.0));
    let mut played = PlayedNote::new(key, Seconds(0.0), Seconds(1.0));
    (written.part, played.velocity) = (1, key.number());
    let (piece, take) = (Reference::from_notes([written], (4, 4))?, Performance::from_notes([played])?);
    let _: (Option<&str>, &[Warning], &[PlayedNote], &[Warning]) =
        (piece.title(), piece.warnings(), take.notes(), take.warnings());

    let mut options = Options::default();
    (options.method, options.transpose) = (Method::Chords, Transpose::By(0));
    (options.retries, options.repeats) = (Retries::Forgive, Repeats::Auto);
    (options.bars, options.parts) = (Vec::<RangeInclusive<u32>>::new(), Vec::<String>::new());
    options.weights = MarkWeights::new(1.0, 0.0, 0.0).unwrap();
    let report: Report = notegrade::grade(&piece, &take, &options)?;
    let (Figures { accuracy, counts: Counts { matches, .. }, .. }, GradedNote { op, .. }) =
        (report.figures, &report.notes[0]);
    assert_eq!((accuracy, matches, *op, op.is_graded(), op.is_mistake()), (1.0, 1, Op::Match, true, false));
    let _: (&Option<ExpectedSide>, &Option<PlayedSide>) =
        (&report.notes[0].expected, &report.notes[0].played);
    let _: (&[Event], &[BarFigures], &[UnplayedPassage]) = (&report.events, &report.bars, &report.unplayed);
    let _: (&[RepeatChoice], &[TimingFault], &[TempoPoint]) =
        (&report.repeats, &report.timing, &report.tempo_curve);
    let _: (&[Pattern], &[Advice]) = (&report.patterns, &report.practise);
    let numbers = [EventKind::Hesitation as u8, TimingKind::Late as u8, RepeatKind::DalSegno as u8];
    assert_eq!(numbers, [2, 1, 2]);
    assert_eq!([WarningCode::WrongPiece as u8, ErrorKind::Invalid as u8, Op::Unassigned as u8], [7, 5, 7]);
    let _: (Vec<u8>, Vec<u8>, String) = (
        render::matrix(&report, ImageFormat::Svg)?,
        render::roll(&report, ImageFormat::Png)?,
        render::html(&report)?,
    );

    let error = Reference::open("absent").and(Performance::open("absent")).unwrap_err();
    let _: (Option<&str>, &str, &str) = (error.file(), error.cause(), error.next_step());
    assert_eq!(error.kind(), ErrorKind::Io);
    assert!(Reference::from_bytes("", b"").is_err() && Performance::from_bytes("", b"").is_err());

    fn is_shared_freely<T: Send + Sync + Clone + std::fmt::Debug + std::panic::RefUnwindSafe + 'static>(
        _: &T,
    ) {
    }
    is_shared_freely(&(piece, take, options, report, error));
    Ok(())
}

#[test]
fn the_engine_is_called_as_it_was() {
    let Script { cost, edits, .. } = edit::align(b"ab", b"b");
    assert_eq!(
        (cost, edits[0], edits[1].source(), edits[1].target()),
        (1, Edit::Delete(0), Some(1), Some(0))
    );
    assert_eq!((edit::distance(b"ab", b"b"), Unit.distance(b"ab", b"b"), u8::ZERO.plus(1)), (1, 1, 1));
    let matrix: Matrix<i32> = Weights::new(1, 1, 2).matrix(b"ab", b"b");
    assert_eq!((matrix.get(2, 1), matrix.rows().len()), (Some(1), 3));
    assert_eq!(Weights::from_scores(2, -1, -1).align(b"a", b"a").cost, -2);
    let vocabulary: Vocabulary<char> = ["cat"].into_iter().map(str::chars).collect();
    let Correction { distance, .. } = vocabulary.corrections("cot".chars(), 1)[0];
    assert_eq!(distance, 1);
}
