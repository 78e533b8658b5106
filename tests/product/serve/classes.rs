//! A teacher's zip.

use serde_json::Value;

use super::client::{Client, Served, count, distinct_take};
use crate::support::{Desk, zip};

pub fn graded(app: &Client, class: &str) -> Value {
    loop {
        let standing = app.get(&format!("/api/classes/{class}")).json();
        assert_eq!(standing["error"], Value::Null);
        if standing["is_graded"] == true {
            return standing;
        }
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
}

fn class_zip() -> Vec<u8> {
    zip(&[("Zoë.mid", &distinct_take(1)), ("Ben.mid", &distinct_take(2)), ("Cy.mid", b"broken")])
}

#[test]
fn a_class_gets_the_gradebook_of_batch_and_its_pages_even_after_a_kill() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let class = app
        .send(&format!("POST /api/pieces/{}/classes?name=7b.zip&bars=1-4", app.add_minuet()), class_zip())
        .id();
    drop(app);
    let app = Served::at(&desk);
    let details = graded(&app, &class);
    assert_eq!(details["name"], "7b");
    assert_eq!(details["reports"], serde_json::json!(["reports/Ben-report.html", "reports/Zoë-report.html"]));

    desk.put("7b.zip", class_zip());
    desk.put("minuet.musicxml", desk.get("samples/minuet.musicxml"));
    desk.run("batch minuet.musicxml 7b.zip --bars 1-4 --out results");
    let result = |name: &str| app.get(&format!("/api/classes/{class}/results/{name}"));
    assert_eq!(result("gradebook.csv").text(), desk.text("results/gradebook.csv"));
    assert!(result("index.html").text().contains("reports/Zoë-report.html"));
    assert!(result("reports/Zo%C3%AB-report.html").text().contains("<script nonce="));
    for name in ["../../history.sqlite", "..%2F..%2Fhistory.sqlite", "reports", "%FF"] {
        result(name).error(404);
    }
    assert_eq!(app.send(&format!("DELETE /api/classes/{class}"), "").status, 204);
    assert_eq!((count(&desk, "files"), count(&desk, "classes")), (1, 0));
}

#[test]
fn a_class_that_is_no_zip_of_takes_is_refused_by_its_own_name() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let request = format!("POST /api/pieces/{}/classes?name=7b.zip", app.add_minuet());
    for bad in [distinct_take(1), zip(&[]), class_zip()[..60].to_vec(), Vec::new()] {
        let error = app.send(&request, bad).error(422);
        assert!(error.starts_with("7b.zip: ") && !error.contains("incoming"), "{error}");
    }
    assert_eq!(count(&desk, "files"), 1);
}
