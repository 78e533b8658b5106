//! `notegrade batch`.

use serde_json::Value;

use crate::midi;
use crate::pieces::{ODE, minuet};
use crate::support::{Desk, played, zip};
use crate::tune::Note;

const CLASS: &str = "batch samples/minuet.mid samples/class";

fn take(seed: u64) -> Vec<u8> {
    midi::take(&minuet(1, 16, seed))
}

/// The exit code, and each row as "student status flag flag".
fn rows(desk: &Desk, line: &str) -> (i32, Vec<String>) {
    let run = desk.run(&format!("{line} --format json"));
    let row = |row: &Value| {
        let flags = row["flags"].as_array().unwrap().iter().map(|flag| &flag["code"]);
        [&row["student"], &row["status"]]
            .into_iter()
            .chain(flags)
            .map(|word| word.as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    (run.code, run.json()["submissions"].as_array().unwrap().iter().map(row).collect())
}

#[test]
fn the_outputs_are_as_saved_for_any_number_of_jobs() {
    let desk = Desk::new();
    insta::assert_snapshot!("batch-text", desk.run(CLASS).out);
    insta::assert_snapshot!("batch-csv", desk.run(&format!("{CLASS} --format csv")).out);
    assert_eq!(
        desk.run(&format!("{CLASS} --format json --jobs 1")).out,
        desk.run(&format!("{CLASS} --format json --jobs 5")).out
    );
}

#[test]
fn a_bad_submission_has_a_cause_and_no_score_and_litter_has_no_row() {
    let desk = Desk::new();
    for (name, bytes) in [("a/take.mid", take(1)), ("b/take.mid", take(2)), ("c.mp3", b"ID3".to_vec())] {
        desk.put(&format!("in/{name}"), bytes);
    }
    ["__MACOSX/x.mid", "a/._take.mid", "d/Thumbs.db", ".DS_Store"]
        .iter()
        .for_each(|name| desk.put(&format!("in/{name}"), "x"));
    assert_eq!(
        rows(&desk, "batch samples/minuet.mid in in/a/take.mid"),
        (1, ["a graded", "b graded", "c error", "d error"].map(String::from).into())
    );
    let failed = &desk.run("batch samples/minuet.mid in --format json").json()["submissions"][2];
    assert!(
        failed["accuracy"].is_null()
            && failed["overall"].is_null()
            && failed["error"].as_str().unwrap().contains("audio")
    );
    desk.assert_refused("batch samples/minuet.mid absent", &["absent", "no such file"]);
}

#[test]
fn a_zip_is_read_in_place_and_writes_nothing_outside_the_results() {
    let desk = Desk::new();
    let names = [
        "Student A_11_assignsubmission_file_/x.mid",
        "studentb_123_4567_x.mid",
        "../../c.mid",
        "__MACOSX/._c.mid",
    ];
    let takes = [take(1), take(2), take(3), take(4)];
    desk.put(
        "deep/all.zip",
        zip(&names.into_iter().zip(takes.iter().map(Vec::as_slice)).collect::<Vec<_>>()),
    );
    assert_eq!(
        rows(&desk, "batch samples/minuet.mid deep/all.zip --out deep/out").1,
        ["c graded", "Student A graded", "studentb graded"]
    );
    assert_eq!(
        (desk.path().read_dir().unwrap().count(), desk.path().join("deep").read_dir().unwrap().count()),
        (2, 2)
    );
    assert!(desk.text("deep/out/reports/Student-A-report.html").contains("every note right"));
}

#[test]
fn a_zip_past_its_limit_is_refused() {
    let desk = Desk::new();
    let names: Vec<String> = (0..=20_000).map(|number| number.to_string()).collect();
    desk.put("many.zip", zip(&names.iter().map(|name| (name.as_str(), &[][..])).collect::<Vec<_>>()));
    desk.assert_refused("batch samples/minuet.mid many.zip", &["many.zip", "20000 entries"]);
}

#[test]
fn each_take_finds_its_piece_or_is_flagged() {
    let desk = Desk::new();
    desk.put("pieces/minuet.xml", desk.get("samples/minuet.musicxml"));
    desk.put("pieces/ode.mid", desk.get("samples/ode-to-joy.mid"));
    desk.put("pieces/notes.pdf", "%PDF");
    desk.put("in/a.mid", midi::take(&played(ODE)));
    desk.put("in/b.mid", desk.get("samples/class/student-6.mid"));
    desk.put("in/c.mid", midi::take(&played(&"C2 F#5 Bb3 E6 Ab2 D3 B5 ".repeat(4))));
    let gradebook = desk.run("batch pieces in --format json").json();
    let pieces: Vec<_> =
        gradebook["submissions"].as_array().unwrap().iter().map(|row| row["piece"].as_str()).collect();
    assert_eq!(pieces, [Some("pieces/ode.mid"), Some("pieces/minuet.xml"), None]);
    assert_eq!(rows(&desk, "batch pieces in").1, ["a graded", "b graded", "c graded wrong-piece"]);
    assert_eq!(
        rows(&desk, "batch pieces/ode.mid in").1,
        ["a graded", "b graded wrong-piece", "c graded wrong-piece"]
    );
}

#[test]
fn a_disguised_copy_is_flagged() {
    let original = minuet(1, 16, 1);
    let each = |change: fn(Note) -> Note| original.iter().copied().map(change).collect::<Vec<_>>();
    let disguises = [
        original.clone(),
        each(|note| Note { start: (note.start * 192.0).round() / 192.0, velocity: 80, ..note }),
        each(|note| Note { start: 9.0 + note.start / 1.3, key: note.key - 12, ..note }),
        each(|note| Note { start: note.start * 1.5, key: note.key + u8::from(note.key == 78), ..note }),
        original[..70].to_vec(),
    ];
    for copy in disguises {
        let desk = Desk::new();
        [("a", take(1)), ("b", take(2)), ("c", midi::take(&copy))]
            .iter()
            .for_each(|(name, bytes)| desk.put(&format!("in/{name}.mid"), bytes));
        assert_eq!(
            rows(&desk, "batch samples/minuet.mid in").1,
            ["a graded duplicate", "b graded", "c graded duplicate"]
        );
    }
}

#[test]
fn perfect_players_are_not_copies_but_the_reference_is() {
    let desk = Desk::new();
    (0..60).for_each(|seed| desk.put(&format!("in/{seed}.mid"), take(seed)));
    desk.put("in/x.mid", desk.get("samples/minuet.mid"));
    let (_, mut rows) = rows(&desk, "batch samples/minuet.musicxml in");
    assert_eq!(rows.pop().unwrap(), "x graded copy-of-reference");
    assert!(rows.iter().all(|row| row.ends_with("graded")), "{rows:?}");
}

#[test]
fn the_csv_opens_in_a_spreadsheet_and_runs_nothing() {
    let desk = Desk::new();
    ["=1+1", "@a", "b;-2", "élève"]
        .iter()
        .zip(1..)
        .for_each(|(name, seed)| desk.put(&format!("in/{name}.mid"), take(seed)));
    desk.run("batch samples/minuet.mid in --out out");
    let csv = desk.text("out/gradebook.csv");
    let students: Vec<_> = csv.lines().map(|line| line.split(',').next().unwrap()).collect();
    assert_eq!(students, ["\u{feff}student", "'=1+1", "'@a", "b;'-2", "élève"]);
}

#[test]
fn a_rerun_is_safe_with_the_results_among_the_submissions() {
    for out in ["samples/class/results", "samples/class"] {
        let desk = Desk::new();
        let first = rows(&desk, &format!("{CLASS} --out {out}"));
        assert_eq!(
            (rows(&desk, &format!("{CLASS} --out {out}")), rows(&desk, CLASS)),
            (first.clone(), first)
        );

        desk.put(&format!("{out}/reports/mine.html"), "kept");
        std::fs::remove_file(desk.path().join("samples/class/student-1.mid")).unwrap();
        desk.run(&format!("{CLASS} --out {out}"));
        assert!(!desk.path().join(out).join("reports/student-1-report.html").exists());
        assert_eq!(desk.text(&format!("{out}/reports/mine.html")), "kept");
    }
}

#[test]
fn results_never_replace_a_submission() {
    let desk = Desk::new();
    desk.put("samples/class/gradebook.csv", "the teacher's own");
    desk.assert_refused(&format!("{CLASS} --out samples/class"), &["gradebook.csv", "is an input"]);
}

#[test]
fn a_take_below_the_minimum_exits_with_1() {
    let desk = Desk::new();
    assert_eq!(
        (
            desk.run(&format!("{CLASS} --min-accuracy 40")).code,
            desk.run(&format!("{CLASS} --min-accuracy 50")).code
        ),
        (0, 1)
    );
}

#[test]
fn a_report_names_its_student_and_namesakes_show_their_files() {
    let desk = Desk::new();
    let path = |id| format!("Student A_{id}_assignsubmission_file_/minuet.mid");
    desk.put("class.zip", zip(&[(&path(101), &take(1)), (&path(202), &take(2))]));
    let run = desk.run("batch samples/minuet.mid class.zip --out out");
    assert!(desk.text("out/reports/Student-A-report.html").contains("<bdi>Student A</bdi>"));
    for id in [101, 202] {
        assert!(run.out.contains(&path(id)));
        assert!(desk.text("out/index.html").contains(&format!("<bdi>{}</bdi>", path(id))));
    }
}

#[test]
fn results_never_replace_a_teachers_own_files() {
    let desk = Desk::new();
    desk.put("mine/gradebook.csv", "last term");
    desk.assert_refused(&format!("{CLASS} --out mine"), &["gradebook.csv", "another --out"]);
    assert_eq!(desk.text("mine/gradebook.csv"), "last term");
    desk.assert_refused(&format!("{CLASS} --out grades.csv"), &["grades.csv", "folder"]);
}

#[test]
fn a_rerun_says_how_many_reports_it_removed() {
    let desk = Desk::new();
    desk.run(&format!("{CLASS} --out out"));
    let run = desk.run("batch samples/minuet.mid samples/class/student-1.mid --out out");
    assert!(run.err.contains("removed 5 reports"), "{}", run.err);
}

/// A zip with each `from` in its names replaced by `to`, which is as long.
fn renamed(mut zip: Vec<u8>, changes: &[(&str, &[u8])]) -> Vec<u8> {
    for (from, to) in changes {
        while let Some(at) = zip.windows(from.len()).position(|name| name == from.as_bytes()) {
            zip[at..at + from.len()].copy_from_slice(to);
        }
    }
    zip
}

#[test]
fn entries_of_one_name_in_a_zip_each_get_a_row_and_a_report() {
    let desk = Desk::new();
    let takes = [16, 8, 4].map(|bars| midi::take(&minuet(1, bars, bars as u64)));
    let files = zip(&[
        ("same1.mid", &takes[0]),
        ("same2.mid", &takes[1]),
        ("z.mid", &take(1)),
        ("same3.mid", &takes[2]),
    ]);
    desk.put("class.zip", renamed(files, &[("same2", b"same1"), ("same3", b"same1")]));
    let gradebook = desk.run("batch samples/minuet.mid class.zip --format json --out out").json();
    let row = |row: &Value| {
        format!("{} {:.1}", row["student"].as_str().unwrap(), row["coverage"].as_f64().unwrap())
    };
    let rows: Vec<String> = gradebook["submissions"].as_array().unwrap().iter().map(row).collect();
    assert_eq!(rows, ["same1 1.0", "same1 0.5", "same1 0.2", "z 1.0"]);
    assert!(desk.text("out/reports/same1-report-3.html").contains("bars 5-16 not played"));
}

#[test]
fn names_in_a_windows_code_page_are_read_with_a_warning() {
    let desk = Desk::new();
    let files = zip(&[("AAAAAA.mid", &take(1)), ("plain.mid", &take(2))]);
    desk.put("class.zip", renamed(files, &[("AAAAAA", b"\x93\xe7\xa5\xad\xa8\xaa")]));
    let rows = &desk.run("batch samples/minuet.mid class.zip --format json").json()["submissions"];
    assert_eq!((&rows[1]["student"], rows[0]["warnings"].as_array().unwrap().len()), (&"Ученик".into(), 0));
    assert!(rows[1]["warnings"][0]["message"].as_str().unwrap().contains("read as Cyrillic"));
}

#[test]
fn typed_text_has_a_row_only_where_its_student_has_no_other() {
    let desk = Desk::new();
    let page = &b"<html>Sorry"[..];
    desk.put(
        "class.zip",
        zip(&[
            ("A_1_assignsubmission_onlinetext/onlinetext.html", page),
            ("A_1_assignsubmission_file/x.mid", &take(1)),
            ("A_2_assignsubmission_onlinetext_/onlinetext.html", page),
            ("B_3_assignsubmission_onlinetext/onlinetext.html", page),
            ("B_3_assignsubmission_onlinetext/recorded.mid", &take(2)),
            ("c_44_text.html", page),
        ]),
    );
    assert_eq!(
        rows(&desk, "batch samples/minuet.mid class.zip").1,
        ["A graded", "A error", "B graded", "c error"]
    );
    assert!(desk.run("batch samples/minuet.mid class.zip").out.contains("no take was handed in"));
}

#[test]
fn a_project_is_one_submission_in_a_folder_or_a_zip() {
    let desk = Desk::new();
    ["projectData", "Media/x.aif"].iter().for_each(|name| desk.put(&format!("in/a.band/{name}"), "x"));
    desk.put(
        "in/b.band.zip",
        zip(&[("b.band/projectData", b"x"), ("b.band/Alternatives/000/ProjectData", b"x")]),
    );
    desk.put("in/c/Song.logicx/Alternatives/000/ProjectData", "x");
    desk.put("in/d.mid", take(1));
    assert_eq!(rows(&desk, "batch samples/minuet.mid in").1, ["a error", "b error", "c error", "d graded"]);
    assert_eq!(desk.run("batch samples/minuet.mid in").out.matches("a GarageBand project").count(), 2);
}
