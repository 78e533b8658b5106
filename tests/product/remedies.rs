//! A terminal is told which flag to use, and a page never is.

use notegrade::batch::Gradebook;
use notegrade::{Report, render};
use serde_json::{Value, json};

use crate::midi;
use crate::pieces::ODE;
use crate::support::{Desk, played, zip};
use crate::tune::{Note, then};

/// A take in another key that goes on after the piece, and a file that is no take.
fn desk() -> Desk {
    let desk = Desk::new();
    let notes = then(played(ODE), 4.0, &played("F#2 C#6 Bb2 G#6 Eb2 F#6"));
    desk.put(
        "class/ada.mid",
        midi::take(&notes.iter().map(|&it| Note { key: it.key + 2, ..it }).collect::<Vec<_>>()),
    );
    desk.put("class/late.zip", zip(&[("ben.zip", &zip(&[("essay.txt", b"words")]))]));
    desk
}

const GRADE: &str = "grade samples/ode-to-joy.mid class/ada.mid --format json";
const BATCH: &str = "batch samples/ode-to-joy.mid class --format json";

/// What a page says in its paragraphs, which must include the warnings of the take.
#[track_caller]
fn assert_no_flags(page: &str) {
    let said: String = page.split("<p").skip(1).filter_map(|rest| Some(rest.split_once("</p>")?.0)).collect();
    assert!(said.contains("was graded shifted") && said.contains("played after the piece"), "{said}");
    assert!(!said.contains(" --") && !said.contains("notegrade batch"), "{said}");
}

/// As an older release wrote it.
fn without_data(mut value: Value) -> Value {
    match &mut value {
        Value::Array(items) => items.iter_mut().for_each(|item| *item = without_data(item.take())),
        Value::Object(fields) => {
            fields.retain(|name, _| {
                !["cause", "remedy", "error_cause", "error_remedy"].contains(&name.as_str())
            });
            fields.values_mut().for_each(|field| *field = without_data(field.take()));
        }
        _ => {}
    }
    value
}

#[test]
fn a_warning_has_its_remedy_as_data_and_each_front_end_words_it() {
    let run = desk().run(GRADE);
    assert!(run.err.contains("use --transpose 0") && run.err.contains("--keep all"), "{}", run.err);
    let cause = "the take is 2 semitones high and was graded shifted";
    let message = format!("class/ada.mid: {cause}; use --transpose 0 to insist on the written key");
    assert_eq!(
        run.json()["warnings"][0],
        json!({"code": "transposed", "message": message, "file": "class/ada.mid", "cause": cause, "remedy": {"action": "forbid-transposition"}})
    );
    for stored in [run.json(), without_data(run.json())] {
        assert_no_flags(&render::html(&serde_json::from_value::<Report>(stored).unwrap()).unwrap());
    }
}

#[test]
fn a_class_page_names_no_flag_or_command() {
    let desk = desk();
    let gradebook = desk.run(&format!("{BATCH} --out out")).json();
    let row = &gradebook["submissions"][1];
    assert!(row["error"].as_str().unwrap().contains("notegrade batch"), "{row}");
    assert_eq!(row["error_remedy"]["action"], "grade-zip-as-class");
    assert_no_flags(&desk.text("out/index.html"));
    let stored: Gradebook = serde_json::from_value(without_data(gradebook)).unwrap();
    assert_no_flags(&render::class_html(&stored).unwrap());
}

/// Whatever can reach a page is made below these, so only a remedy may put a flag in it.
#[test]
fn no_message_of_the_lower_layers_names_a_flag() {
    let source = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let is_for_terminal = |path: &std::path::Path| {
        ["cli", "batch", "serve/mod.rs", "base/remedy.rs"]
            .iter()
            .any(|place| path.starts_with(source.join(place)))
    };
    let mut paths = vec![source.clone()];
    while let Some(path) = paths.pop() {
        if let Ok(entries) = path.read_dir() {
            paths.extend(entries.map(|entry| entry.unwrap().path()).filter(|path| !is_for_terminal(path)));
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            let names_flag =
                |line: &&str| line.split(" --").skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
            let found = text.lines().filter(|line| !line.trim_start().starts_with("//")).find(names_flag);
            assert_eq!(found, None, "{}", path.display());
        }
    }
}
