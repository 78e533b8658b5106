//! The promise that what was stored in format version 1 stays good. The fixtures are never rewritten.

use std::collections::BTreeSet;

use notegrade::Report;
use serde_json::Value;

use crate::midi;
use crate::pieces::{LEFT, RIGHT, bars, with_bar};
use crate::support::Desk;
use crate::tune::{perform, then};

const REPORT: &str = include_str!("../fixtures/report-v1.json");
const REPORT_WITH_NOTATION: &str = include_str!("../fixtures/report-v1-notation.json");
const GRADEBOOK: &str = include_str!("../fixtures/gradebook-v1.json");
const GRADEBOOK_CSV: &str = include_str!("../fixtures/gradebook-v1.csv");

/// The class, with a broken file and a take that fills every list of a report.
fn desk() -> Desk {
    let desk = Desk::new();
    let right = with_bar(&with_bar(&RIGHT.replace("F#", "F"), 2, "D5:0.5 G4 G4:1.5"), 4, "G5+A5 G4 r");
    let play = |first, last| perform(&[&bars(&right, first, last), &bars(LEFT, first, last)], 100.0, 1);
    let mut take = then(then(then(play(1, 7), 1.5, &play(5, 12)), 2.0, &play(13, 16)), 0.2, &play(1, 12));
    take.iter_mut().for_each(|note| note.key -= 12);
    desk.put("samples/class/varied.mid", midi::take(&take));
    desk.put("samples/class/empty.mid", "");
    desk
}

/// Every field's path, with the kind of its value unless that is null.
fn fields(value: &Value, path: &str) -> BTreeSet<String> {
    match value {
        Value::Object(object) => {
            object.iter().flat_map(|(name, value)| fields(value, &format!("{path}.{name}"))).collect()
        }
        Value::Array(items) => items
            .iter()
            .flat_map(|item| fields(item, &format!("{path}[]")))
            .chain([path.to_owned()])
            .collect(),
        Value::Null => [path.to_owned()].into(),
        Value::Bool(_) => [path.to_owned(), format!("{path}: boolean")].into(),
        Value::Number(_) => [path.to_owned(), format!("{path}: number")].into(),
        Value::String(_) => [path.to_owned(), format!("{path}: text")].into(),
    }
}

#[track_caller]
fn assert_has_fields_of(saved: &str, now: &Value) {
    let lost: Vec<_> =
        fields(&serde_json::from_str(saved).unwrap(), "").difference(&fields(now, "")).cloned().collect();
    assert_eq!(lost, [""; 0]);
}

#[test]
fn a_saved_report_loads_whole_and_can_still_be_drawn() {
    let report: Report = serde_json::from_str(REPORT).unwrap();
    assert_has_fields_of(REPORT, &serde_json::to_value(&report).unwrap());
    assert_eq!((report.format_version, report.figures.transposition), (1, -12));
    assert!(notegrade::render::html(&report).unwrap().contains("check the key signature"));
}

#[test]
fn a_saved_report_with_notation_loads_whole_and_can_still_be_engraved() {
    let report: Report = serde_json::from_str(REPORT_WITH_NOTATION).unwrap();
    assert_has_fields_of(REPORT_WITH_NOTATION, &serde_json::to_value(&report).unwrap());
    assert_eq!(notegrade::render::html(&report).unwrap().matches("class=\"notehead wrong\"").count(), 6);
}

#[test]
fn every_field_of_a_saved_report_and_gradebook_is_still_produced() {
    let desk = desk();
    assert_has_fields_of(
        REPORT,
        &desk.run("grade samples/minuet.musicxml samples/class/varied.mid --format json").json(),
    );
    desk.run("batch samples/minuet.musicxml samples/class --out out");
    assert_has_fields_of(GRADEBOOK, &serde_json::from_str(&desk.text("out/gradebook.json")).unwrap());
    assert!(desk.text("out/gradebook.csv").starts_with(GRADEBOOK_CSV.lines().next().unwrap()));
}

#[test]
fn a_report_of_a_later_format_is_refused() {
    let later = REPORT.replacen("\"format_version\": 1", "\"format_version\": 2", 1);
    assert!(serde_json::from_str::<Report>(&later).unwrap_err().to_string().contains("newer notegrade"));
}

#[test]
fn a_report_records_the_options_that_made_it() {
    let flags = "--retries count --repeats none --transpose -12 --bars 1-8 --part right --format json";
    let run = desk().run(&format!("grade samples/minuet.musicxml samples/class/varied.mid {flags}"));
    let options = &run.json()["options"];
    assert_eq!([&options["retries"], &options["repeats"]], ["count", "none"]);
    assert_eq!(options["transpose"], -12);
    let stored = serde_json::from_str::<Report>(&run.out).unwrap().options.unwrap();
    assert_eq!((stored.bars, stored.transpose), (vec![1..=8], notegrade::Transpose::By(-12)));
}

#[test]
fn a_report_that_was_edited_into_nonsense_is_still_drawn() {
    let mut report: Value = serde_json::from_str(REPORT).unwrap();
    report["transposition"] = i32::MIN.into();
    for (index, note) in report["notes"].as_array_mut().unwrap().iter_mut().enumerate() {
        note["op"] = ["match", "deletion", "insertion", "replacement", "unplayed"][index % 5].into();
        note[["expected", "played", "pass"][index % 3]] = Value::Null;
    }
    report["notation"] =
        desk().run("grade samples/minuet.musicxml samples/minuet-take.mid --format json").json()["notation"]
            .take();
    let report: Report = serde_json::from_value(report).unwrap();
    assert!(notegrade::render::html(&report).unwrap().contains("</html>"));
}
