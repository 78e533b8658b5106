//! A recording's report as a chart and a page.

use notegrade::render::{self, ImageFormat};
use notegrade::{Performance, Report};
use serde_json::{Value, json};

use super::sounds::fixture;
use crate::support::{grade, melody, played};

/// A singer's report, an octave low, with a flat third note and a doubtful fourth.
fn sung() -> Report {
    let line = "C5 D5 E5 F5 | G5 F5 E5 D5 | C5 E5 G5 E5 | C5:4";
    let report = grade(&melody(line), &played(&line.replace('5', "4")));
    let mut report = serde_json::to_value(report).unwrap();
    report["recording"] = json!({"instrument": "voice", "seconds": 11.0, "tuning": 434.0});
    report["intonation"] = json!(0.8);
    report["counts"]["doubtful"] = json!(1);
    report["tuning_faults"] = json!([
        {"kind": "note", "cents": -26.0, "bars": [1, 2], "name": "E5", "times": 3, "out_of": 4},
        {"kind": "drift", "cents": -61.0, "bars": [2, 4]},
    ]);
    for (index, note) in report["notes"].as_array_mut().unwrap().iter_mut().enumerate() {
        let cents = if index == 2 { -50 } else { 0 };
        note["doubtful"] = Value::Bool(index == 3);
        note["played"]["deviation"] = json!(cents);
        note["played"]["curve"] = json!([cents, cents, cents]);
    }
    serde_json::from_value(report).unwrap()
}

#[test]
fn the_page_puts_tuning_and_doubt_in_a_teachers_words() {
    let page = render::html(&sung()).unwrap();
    for words in [
        "E5 is about 25 cents flat, 3 times out of 4 (bars 1, 2)",
        "the key sinks by about 60 cents from bar 2 to bar 4",
        "heard as a voice, pitched at A = 434 Hz (24 cents below 440)",
        "no mistake heard, 1 note doubtful",
        "F5 is not clear in the sound",
        "50 cents flat",
        "The recording is not in this page",
    ] {
        assert!(page.contains(words), "no {words:?}");
    }
}

#[test]
fn the_roll_draws_each_curve_at_its_written_key_less_its_cents() {
    let svg = String::from_utf8(render::roll(&sung(), ImageFormat::Svg).unwrap()).unwrap();
    let height = |line: &str| line.split_once("points=\"")?.1.split([',', ' ']).nth(1)?.parse::<f64>().ok();
    let heights: Vec<f64> =
        svg.lines().filter(|line| line.contains("<polyline")).filter_map(height).collect();
    // The doubtful note has a question mark in place of a curve.
    assert_eq!((heights.len(), svg.lines().filter(|line| line.trim() == "?").count()), (12, 2));
    let semitone = (heights[0] - heights[1]) / 2.0;
    assert_eq!((heights[0] - heights[2]) / semitone, 3.5);
    assert!(svg.contains("\nC5\n") && !svg.contains("\nC4\n"));
}

#[test]
fn a_films_page_holds_its_sound_and_not_its_picture() {
    let film = fixture("film.mov");
    let page = render::html_with_take(&sung(), &Performance::from_bytes("film.mov", &film).unwrap()).unwrap();
    let sound = page
        .split_once("<script id=\"recording\" type=\"text/plain\">")
        .unwrap()
        .1
        .split_once('<')
        .unwrap()
        .0;
    assert!((3000..film.len()).contains(&(sound.len() * 3 / 4)), "{} for {}", sound.len(), film.len());
}

#[test]
fn a_page_still_has_its_sound_once_the_file_is_gone() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, fixture("opus.ogg")).unwrap();
    let take = Performance::open(&file).unwrap();
    drop(file);
    assert!(render::html_with_take(&sung(), &take).unwrap().contains("<script id=\"recording\""));
}
