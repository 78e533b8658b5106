//! The grader's stamp changes by itself whenever grading may have.

use std::path::Path;

use crate::support::Desk;

#[path = "../../build/stamp.rs"]
mod built;

fn stamp(root: &Path) -> u64 {
    built::hash(root, &built::grading_sources(root).unwrap()).unwrap()
}

#[test]
fn the_stamp_is_that_of_the_sources_as_they_are() {
    let hash = stamp(Path::new(env!("CARGO_MANIFEST_DIR")));
    assert_eq!(notegrade::app::GRADER, format!("{}+{hash:016x}", env!("CARGO_PKG_VERSION")));
}

#[test]
fn whatever_could_change_a_mark_changes_the_stamp_and_nothing_else_does() {
    let desk = Desk::new();
    let is_changed_by = |path: &str, content: &str| {
        let before = stamp(desk.path());
        desk.put(path, content);
        stamp(desk.path()) != before
    };
    for path in ["src/grade/rating.rs", "src/listen/weights.bin", "src/unheard_of/mod.rs", "Cargo.lock"] {
        assert!(is_changed_by(path, "one\n") && is_changed_by(path, "two\n"), "{path}");
        assert!(!is_changed_by(path, "two\r\n"), "{path}");
    }
    for path in ["src/app/assets/app.css", "src/serve/mod.rs", "src/grade/.DS_Store", "README.md"] {
        assert!(!is_changed_by(path, "one"), "{path}");
    }
}
