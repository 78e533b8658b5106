//! The score on pages, in files, and from stored reports.

use notegrade::Report;
use notegrade::render::{self, ImageFormat};

use crate::support::{Desk, grade, played, score};
use crate::{midi, tune};

#[test]
fn a_stored_report_gives_the_same_score_by_itself() {
    let desk = Desk::new();
    for piece in ["minuet.musicxml", "minuet.mid"] {
        let run =
            desk.run(&format!("grade samples/{piece} samples/minuet-take.mid --format json --score a.svg"));
        let stored: Report = serde_json::from_str(&run.out).unwrap();
        assert_eq!(stored.notation.as_ref().unwrap().bytes(), desk.get(&format!("samples/{piece}")));
        assert_eq!(render::score(&stored, ImageFormat::Svg).unwrap(), desk.get("a.svg"));
    }
}

#[test]
fn the_score_leads_the_page_and_can_be_a_png() {
    let desk = Desk::new();
    desk.run("grade samples/minuet.musicxml samples/minuet-take.mid --html a.html --score a.png");
    let page = desk.text("a.html");
    assert!(page.find("class=\"notehead").unwrap() < page.find("<dl class=\"figures\"").unwrap());
    assert!(desk.get("a.png").starts_with(b"\x89PNG"));
    desk.assert_refused("grade samples/minuet.mid samples/minuet-take.mid --score a.pdf", &["a.pdf", ".svg"]);
}

#[test]
fn a_report_of_the_first_release_shows_the_roll_and_says_why() {
    let stored: Report = serde_json::from_str(include_str!("../../fixtures/report-v1.json")).unwrap();
    let page = render::html(&stored).unwrap();
    assert!(
        page.contains("does not hold the piece")
            && page.contains("id=\"roll\"")
            && !page.contains("id=\"score\"")
    );
    assert_eq!(
        render::score(&stored, ImageFormat::Svg).unwrap(),
        render::roll(&stored, ImageFormat::Svg).unwrap()
    );
}

#[test]
fn a_reference_that_was_played_freely_gets_the_roll() {
    let (desk, mut random) = (Desk::new(), fastrand::Rng::with_seed(3));
    let line: String =
        (0..120).map(|at| format!("{}4:{:.3} ", &"CDEFGAB"[at % 7..][..1], 0.3 + random.f64())).collect();
    desk.put("free.mid", midi::take(&tune::perform(&[&line], 97.0, 1)));
    let run = desk.run("grade free.mid free.mid --score a.svg --html a.html");
    assert!(run.code == 0 && run.err.contains("played freely"), "{}", run.err);
    assert!(!desk.text("a.svg").contains("notehead") && desk.text("a.html").contains("played freely"));
    desk.assert_refused("grade free.mid free.mid --export a.musicxml", &["a.musicxml", "played freely"]);
}

#[test]
fn a_score_too_dense_to_engrave_still_gets_its_page() {
    let report = grade(&score(&[&format!("C4:4 {}", "+E#4:4 ".repeat(300))]), &played("C4"));
    assert!(render::html(&report).unwrap().contains("than a page can hold"));
}

#[test]
fn the_class_page_counts_the_students_who_missed_a_note() {
    let desk = Desk::new();
    let mut take = crate::pieces::minuet(1, 16, 1);
    desk.put("class/ann.mid", midi::take(&take));
    take.iter_mut().find(|note| note.key == 79).unwrap().key = 81;
    for name in ["bob", "cy"] {
        desk.put(&format!("class/{name}.mid"), midi::take(&take));
    }
    desk.run("batch samples/minuet.musicxml class --out results");
    let page = desk.text("results/index.html");
    assert_eq!(page.matches("class=\"notehead most\"").count(), 1);
    assert!(
        page.split("<text class=\"sans most\"")
            .nth(1)
            .unwrap()
            .split("</text>")
            .next()
            .unwrap()
            .ends_with(">2/3")
    );
}
