//! `notegrade distance`.

use crate::support::Desk;

#[test]
fn the_textbook_cases_come_out() {
    let desk = Desk::new();
    let figure =
        |line: &str, name: &str| desk.run(&format!("distance {line} --format json")).json()[name].to_string();
    assert_eq!(figure("kitten sitting", "distance"), "3");
    assert_eq!(figure("play stay --costs 1,1,2", "distance"), "4");
    assert_eq!(figure("intention execution --costs 1,1,2", "distance"), "8");
    assert_eq!(figure("ab abcde --costs 0.1,5,5", "distance"), "0.3");
    assert_eq!(figure("ACAATCC AGCATGC --scores 2,-1,-1", "score"), "7");
    assert_eq!(figure("ACAATCC AGCATGC --scores 2,-1,-1", "distance"), "null");
    assert_eq!(figure("ab b --table", "matrix"), "[[0,1],[1,1],[2,1]]");
}

#[test]
fn the_text_shows_the_aligned_lines_and_the_path() {
    insta::assert_snapshot!("distance-table", Desk::new().run("distance CLOCK COOK --table").out);
}

#[test]
fn a_character_is_what_people_see() {
    let desk = Desk::new();
    let compare = |a, b| desk.run_with(&["distance", a, b, "--format", "json"]).json();
    assert_eq!(compare("caf\u{e9}", "cafe\u{301}")["distance"], 0);
    assert_eq!(compare("a\u{1f44d}\u{1f3fd}", "a")["distance"], 1);
    assert_eq!(
        (&compare("", "")["similarity"], &compare("", "ab")["similarity"]),
        (&1.0.into(), &0.0.into())
    );
}

#[test]
fn files_compare_by_their_text_however_they_were_saved() {
    let desk = Desk::new();
    desk.put("a.txt", "the café is\nopen\n");
    desk.put(
        "b.txt",
        "\u{feff}the café is\r\nshut".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    desk.put("c.txt", b"the\ncaf\xe9");
    let by_words = desk.run("distance --files --words a.txt b.txt --format json").json();
    assert_eq!((&by_words["distance"], &by_words["similarity"]), (&1.into(), &0.75.into()));
    assert_eq!(desk.run("distance --files a.txt b.txt --format json").json()["distance"], 4);
    desk.assert_refused("distance --files a.txt c.txt", &["c.txt", "line 2", "UTF-8"]);
}

#[test]
fn a_plot_is_drawn_at_any_size_and_a_huge_table_is_refused() {
    let desk = Desk::new();
    let long = format!("distance {} {}", "abc".repeat(300), "acb".repeat(300));
    for line in ["distance a b", &long, &format!("{long} --scores 1,-1,-1")] {
        assert_eq!(desk.run(&format!("{line} --plot a.svg")).code, 0);
        assert!(roxmltree::Document::parse(&desk.text("a.svg")).is_ok());
    }
    desk.assert_refused(&format!("{long} --table"), &["--plot"]);
    desk.assert_refused("distance a b --costs 1,-1,1", &["--costs"]);
}
