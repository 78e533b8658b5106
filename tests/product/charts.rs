//! The pictures and the page. `tests/browser` drives the page itself.

use notegrade::render::{self, ImageFormat};
use notegrade::{Method, Report};

use crate::midi::Piece;
use crate::pieces::{MINUET, ODE, minuet, with_bar};
use crate::support::{grade, grade_with, melody, piece, played};
use crate::tune::then;

/// The texts of a chart, which must be well-formed.
fn texts(svg: Vec<u8>) -> Vec<String> {
    let svg = String::from_utf8(svg).unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .map(|node| node.text().unwrap().trim().to_owned())
        .collect()
}

fn matrix_texts(report: &Report) -> Vec<String> {
    texts(render::matrix(report, ImageFormat::Svg).unwrap())
}

#[test]
fn a_small_matrix_shows_every_cell_and_its_corner_is_the_distance() {
    for method in [Method::Chords, Method::Sequence] {
        let report = grade_with(&melody(ODE), &played(&with_bar(ODE, 2, "G4 F#4 r D4")), |options| {
            options.method = method
        });
        let texts = matrix_texts(&report);
        let numbers: Vec<usize> = texts.iter().filter_map(|text| text.parse().ok()).collect();
        // The two ends of the colour scale come last.
        assert_eq!((numbers.len(), numbers[31 * 30 - 1], report.figures.distance), (31 * 30 + 2, 2, 2));
        assert!(texts.contains(&"F#4".to_owned()));
    }
}

#[test]
fn a_large_matrix_is_marked_in_bars_and_stays_small() {
    let line = [ODE; 200].join("|");
    let report = grade(&melody(&line), &played(&line));
    assert!(matrix_texts(&report).contains(&"Reference, by bar".to_owned()));
    for format in [ImageFormat::Svg, ImageFormat::Png] {
        assert!(render::matrix(&report, format).unwrap().len() < 1 << 20);
        assert!(render::roll(&report, format).unwrap().len() < 5 << 20);
    }
    assert!(render::html(&report).unwrap().len() < 5 << 20);
}

#[test]
fn the_roll_shows_wrong_notes_restarts_and_unplayed_passages() {
    let mut take = then(minuet(1, 7, 1), 1.0, &minuet(5, 8, 2));
    take.iter_mut().filter(|note| note.key == 78).for_each(|note| note.key = 77);
    let texts = texts(render::roll(&grade(&piece(&MINUET), &take), ImageFormat::Svg).unwrap());
    for wanted in ["F5 for F#5", "↺ from bar 7", "bars 9-16 not played"] {
        assert!(texts.contains(&wanted.to_owned()), "no {wanted} in {texts:?}");
    }
}

#[test]
fn a_title_stays_text() {
    let report = grade(&piece(&Piece { title: "</text></script>&\x1b[2J", ..MINUET }), &minuet(1, 16, 1));
    assert_eq!(matrix_texts(&report)[0], "</text></script>&\u{fffd}[2J: take.mid");
    let page = render::html(&report).unwrap();
    assert!(!page.contains("</text></script>") && !page.contains('\x1b'));
}
