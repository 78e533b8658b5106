//! `grade`, `inspect` and `completions`, as a user runs them.

use std::process::{Command, Stdio};

use crate::midi::{self, Piece};
use crate::pieces::{MINUET, minuet, samples};
use crate::support::Desk;
use crate::tune::then;

const ODE: &str = "grade samples/ode-to-joy.mid samples/ode-to-joy-take.mid";

#[test]
fn the_committed_samples_are_what_the_example_writes() {
    for (name, bytes) in samples() {
        assert!(
            std::fs::read(format!("{}/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap() == bytes,
            "{name} differs"
        );
    }
}

#[test]
fn the_outputs_are_as_saved() {
    let desk = Desk::new();
    insta::assert_snapshot!(
        "grade-text",
        desk.run("grade samples/minuet.musicxml samples/minuet-take.mid").out
    );
    insta::assert_snapshot!(
        "grade-one-hand",
        desk.run("grade samples/minuet.mid samples/class/student-5.mid").out
    );
    insta::assert_snapshot!("grade-json", desk.run(&format!("{ODE} --bars 2 --format json")).out);
    insta::assert_snapshot!("grade-csv", desk.run(&format!("{ODE} --format csv")).out);
    insta::assert_snapshot!("inspect-text", desk.run("inspect samples/minuet.musicxml").out);
    insta::assert_snapshot!("inspect-json", desk.run("inspect samples/minuet.mid --format json").out);
}

#[test]
fn a_long_list_is_shortened_unless_all_is_asked_for() {
    let desk = Desk::new();
    let mut take = minuet(1, 16, 1);
    take.iter_mut().step_by(4).for_each(|note| note.key += 1);
    desk.put("take.mid", midi::take(&take));
    assert!(desk.run("grade samples/minuet.mid take.mid").out.contains("and 6 more (--all shows them)"));
    assert_eq!(desk.run("grade samples/minuet.mid take.mid --all").out.matches(", expected ").count(), 26);
}

#[test]
fn below_the_minimum_exits_with_1_after_the_report() {
    let desk = Desk::new();
    assert_eq!(desk.run(&format!("{ODE} --min-accuracy 90.3")).code, 0);
    let run = desk.run(&format!("{ODE} --min-accuracy 90.4%"));
    assert!(run.code == 1 && run.out.starts_with("Accuracy") && run.err.contains("90.32%"));
}

#[test]
fn warnings_go_to_standard_error() {
    let run = Desk::new().run("grade samples/minuet.mid samples/class/student-6.mid --format json");
    assert_eq!(run.json()["transposition"], 2);
    assert!(run.err.starts_with("warning: samples/class/student-6.mid: the take is 2 semitones high"));
}

#[test]
fn bad_input_names_the_file_the_cause_and_the_next_step() {
    let desk = Desk::new();
    desk.assert_refused(
        "grade samples/minuet.mid absent.mid",
        &["absent.mid", "no such file", "check the name"],
    );
    desk.assert_refused("grade samples/minuet.mid samples/class", &["samples/class", "folder", "batch"]);
    desk.assert_refused(
        &format!("{ODE} --plot absent/a.png"),
        &["absent/a.png", "folder does not exist", "create"],
    );
    desk.assert_refused(&format!("{ODE} --roll a.jpg"), &["a.jpg", ".png or .svg"]);
    desk.assert_refused(&format!("{ODE} --bars 40-50"), &["ode-to-joy.mid", "no bar 40", "from 1 to 8"]);
    desk.assert_refused(
        "grade samples/minuet.mid samples/minuet-take.mid --part lfet",
        &["1 \"Right hand\"", "did you mean \"left\""],
    );
    for flag in
        ["--bars 5-2", "--bars x", "--transpose up", "--min-accuracy 101", "--weights 0,0,0", "--weights 1,2"]
    {
        desk.assert_refused(&format!("{ODE} {flag}"), &[flag.split(' ').next().unwrap()]);
    }
}

#[test]
fn an_output_never_replaces_an_input_or_another_output() {
    let desk = Desk::new();
    let before = desk.get("samples/ode-to-joy.mid");
    desk.assert_refused(&format!("{ODE} --html samples/../samples/ode-to-joy.mid"), &["is an input"]);
    desk.assert_refused(&format!("{ODE} --plot a.png --roll ./a.png"), &["two outputs"]);
    assert_eq!(desk.get("samples/ode-to-joy.mid"), before);
}

#[test]
fn charts_are_written_whole_in_the_format_of_their_name() {
    let desk = Desk::new();
    assert_eq!(desk.run(&format!("{ODE} --plot a.PNG --roll b.svg --html c.html")).code, 0);
    assert!(
        desk.get("a.PNG").starts_with(b"\x89PNG")
            && desk.text("b.svg").starts_with("<svg")
            && desk.text("c.html").ends_with("</html>")
    );
    assert_eq!(desk.path().read_dir().unwrap().count(), 4);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let desk = Desk::new();
    desk.put("odd.mid", midi::piece(&Piece { title: "\x1b[2J", lines: &[("\x1b]0;x\x07", "C4")], ..MINUET }));
    for run in [
        desk.run("inspect odd.mid"),
        desk.run("grade odd.mid odd.mid --part x"),
        desk.run("inspect \x1b[2J.mid"),
    ] {
        let said = run.out + &run.err;
        assert!(said.contains('\u{fffd}') && !said.contains(['\x1b', '\x07']), "{said}");
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let desk = Desk::new();
    for line in [ODE, &format!("{ODE} --format json"), &format!("{ODE} --format csv"), "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(env!("CARGO_BIN_EXE_notegrade"));
        let output = command
            .current_dir(desk.path())
            .args(line.split(' '))
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
    }
}

#[test]
fn help_leads_with_examples_and_completions_know_the_flags() {
    let desk = Desk::new();
    for command in ["", "grade ", "batch ", "inspect ", "distance ", "completions "] {
        assert!(desk.run(&format!("{command}--help")).out.starts_with("Examples:\n  notegrade "));
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(desk.run(&format!("completions {shell}")).out.contains("min-accuracy"));
    }
}

#[test]
fn a_page_replaces_only_a_page() {
    let desk = Desk::new();
    let (line, other) = ("grade samples/minuet.mid samples/minuet-take.mid --html", "samples/ode-to-joy.mid");
    desk.assert_refused(&format!("{line} {other}"), &[other, "report.html"]);
    assert!(desk.get(other).starts_with(b"MThd"));
    assert_eq!([(); 2].map(|()| desk.run(&format!("{line} report")).code), [0, 0]);
}

#[test]
fn the_minimum_accuracy_is_held_against_the_figure_shown() {
    let desk = Desk::new();
    // 97 of 102 is 95.098%.
    let line = "grade samples/minuet.mid samples/minuet-take.mid --min-accuracy";
    assert_eq!(["95.1", "95.11"].map(|least| desk.run(&format!("{line} {least}")).code), [0, 1]);
}

#[test]
fn a_report_says_what_was_assigned() {
    let desk = Desk::new();
    let line = "grade samples/minuet.mid samples/minuet-take.mid --bars 1-4,9- --part left";
    assert!(desk.run(line).out.contains("assigned: bars 1-4, bars 9-16, Left hand"));
    let report = desk.run(&format!("{line} --format json")).json();
    assert_eq!(report["assigned_bars"].to_string(), "[[1,4],[9,16]]");
    assert_eq!(report["notes"][0]["expected"]["part"], 2);
}

#[test]
fn a_restart_or_a_gap_across_a_repeat_sign_names_both_passes() {
    let desk = Desk::new();
    let into_repeat = then(minuet(1, 16, 1), 0.2, &minuet(1, 2, 2)[..11]);
    let again = then(minuet(15, 16, 3), 0.2, &minuet(1, 16, 4));
    desk.put("back.mid", crate::midi::take(&then(into_repeat, 1.5, &again)));
    desk.put("short.mid", crate::midi::take(&minuet(1, 7, 1)));
    for (take, words) in [
        ("back", "restarted at bar 15 (1st time), after reaching bar 2 (2nd time)"),
        ("short", "from bar 8 (1st time) to bar 16 (2nd time) not played"),
    ] {
        let run = desk.run(&format!("grade samples/minuet.musicxml {take}.mid --repeats all"));
        assert!(run.out.contains(words), "{}", run.out);
    }
}

#[test]
fn the_program_carries_the_notices_of_what_is_in_it() {
    let notices = Desk::new().run("licenses").out;
    for words in [
        "SIL OPEN FONT LICENSE",
        "Bitstream",
        "Alexander Holm",
        "Mozilla Public License Version 2.0",
        "tiny-skia",
    ] {
        assert!(notices.contains(words), "{words}");
    }
}
