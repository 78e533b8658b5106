//! A library whose database is lost or damaged, and what deleting leaves behind.

use std::fs;

use serde_json::Value;

use super::client::{Client, Served, count, distinct_take};
use super::libraries::{
    assert_has_released_records, desk_with, eventually, first_reports, holdings, id, notices,
    released_reports, settle, settled_progress,
};
use crate::support::{Desk, zip};

const DATABASE: &str = "data/history.sqlite";
const PAGE_BYTES: usize = 4096;

/// The library of release 1.1.0, once this one has opened it.
fn opened() -> Desk {
    let desk = desk_with("history-v1-notation.zip");
    settle(&Served::at(&desk));
    desk
}

fn sorted(app: &Client) -> Vec<Value> {
    eventually(|| (!notices(app).contains("working out")).then(|| holdings(app)))
}

fn zero_first_page_of(desk: &Desk, table: &str) {
    let database = rusqlite::Connection::open(desk.path().join(DATABASE)).unwrap();
    let query = "SELECT rootpage FROM sqlite_schema WHERE name = ?";
    let page: u32 = database.query_row(query, [table], |row| row.get(0)).unwrap();
    let mut bytes = desk.get(DATABASE);
    bytes[(page as usize - 1) * PAGE_BYTES..][..PAGE_BYTES].fill(0);
    // SQLite reads its pages afresh once this count has changed.
    bytes[24] ^= 1;
    desk.put(DATABASE, bytes);
}

#[test]
fn a_missing_emptied_or_overwritten_database_is_rebuilt_with_every_name_and_says_so() {
    for (content, words) in
        [(None, "missing or empty"), (Some(vec![]), "missing or empty"), (Some(vec![7; 9999]), "damaged")]
    {
        let desk = opened();
        match &content {
            Some(content) => desk.put(DATABASE, content),
            None => fs::remove_file(desk.path().join(DATABASE)).unwrap(),
        }
        let app = Served::at(&desk);
        assert!(
            notices(&app).starts_with(&format!("The library's database was {words}, so")),
            "{}",
            notices(&app)
        );
        assert_has_released_records(&app, &desk);
        assert!(settled_progress(&app, id(&holdings(&app)[0]))["takes"][0]["result"].is_object());
        drop(app);
        let kept = fs::read(desk.path().join("data/damaged-1.sqlite")).ok();
        assert_eq!(kept, content.filter(|_| words == "damaged"));
        assert_eq!(notices(&Served::at(&desk)).is_empty(), kept.is_none());
    }
}

#[test]
fn what_was_renamed_or_deleted_stays_so_in_a_rebuilt_library() {
    let desk = opened();
    let app = Served::at(&desk);
    let all = holdings(&app);
    app.send(&format!("PATCH /api/takes/{}", id(&all[2])), r#"{"name": "Best", "time": 5}"#).json();
    assert_eq!(app.send(&format!("DELETE /api/pieces/{}", id(&all[1])), "").status, 204);
    app.send_take(id(&all[0]), "new.mid&bars=1-4", distinct_take(1)).id();
    settle(&app);
    let before = holdings(&app);
    drop(app);
    desk.put(DATABASE, "");
    assert_eq!((holdings(&Served::at(&desk)), before.len()), (before, 6));
}

#[test]
fn one_damaged_page_of_an_old_history_costs_neither_a_name_nor_a_report_that_can_be_read() {
    for table in ["sqlite_autoindex_takes_1", "sqlite_autoindex_takes_2", "discarded"] {
        let desk = desk_with("history-v1-notation.zip");
        zero_first_page_of(&desk, table);
        let (damaged, app) = (desk.get(DATABASE), Served::at(&desk));
        assert!(notices(&app).contains("damaged-1.sqlite") && desk.get("data/damaged-1.sqlite") == damaged);
        assert_has_released_records(&app, &desk);
        assert_eq!(first_reports(&app), released_reports());
    }
}

#[test]
fn whichever_page_is_damaged_or_cut_off_the_library_opens_and_can_be_deleted() {
    let desk = desk_with("history-v2.zip");
    let (whole, names) = (desk.get(DATABASE), holdings(&Served::at(&desk)));
    for page in 0..whole.len() / PAGE_BYTES {
        let (desk, mut bytes) = (desk_with("history-v2.zip"), whole.clone());
        match page % 5 {
            4 => bytes.truncate(page * PAGE_BYTES),
            _ => bytes[page * PAGE_BYTES..][..PAGE_BYTES].fill(0xa5),
        }
        desk.put(DATABASE, bytes);
        let app = Served::at(&desk);
        assert!(holdings(&app) == names, "page {page}");
        app.report(id(&names[2]));
        for piece in &names[..2] {
            assert_eq!(app.send(&format!("DELETE /api/pieces/{}", id(piece)), "").status, 204, "page {page}");
        }
        assert_eq!((count(&desk, "files"), count(&desk, "labels")), (0, 0));
    }
}

#[test]
fn a_changed_letter_in_the_schema_or_in_a_row_is_damage_too() {
    for (sound, changed) in [("graded_by", "graded_bx"), ("{\"bars\"", "[\"bars\"")] {
        let desk = desk_with("history-v2.zip");
        let mut bytes = desk.get(DATABASE);
        for at in memchr::memmem::find_iter(&bytes.clone(), sound) {
            bytes[at..][..changed.len()].copy_from_slice(changed.as_bytes());
        }
        desk.put(DATABASE, bytes);
        let app = Served::at(&desk);
        assert!(notices(&app).contains("database was damaged"), "{changed}");
        assert_has_released_records(&app, &desk);
    }
}

#[test]
fn damage_under_a_running_server_is_called_damage_and_mended_once_it_has_stopped() {
    let desk = opened();
    let app = Served::at(&desk);
    let pieces = &holdings(&app)[..2];
    zero_first_page_of(&desk, "takes");
    let delete = format!("DELETE /api/pieces/{}", id(&pieces[0]));
    let error = app.send(&delete, "").error(500);
    assert!(error.contains("database is damaged") && !error.contains("disk"), "{error}");
    desk.assert_refused("serve --no-open --port 0 --data data", &["damaged", "stop every notegrade"]);
    drop(app);
    assert_eq!(Served::at(&desk).send(&delete, "").status, 204);
}

#[test]
fn an_older_copy_of_the_database_gets_back_what_was_added_since() {
    let desk = opened();
    let (older, app) = (desk.get(DATABASE), Served::at(&desk));
    app.send_take(&app.add_minuet(), "late.mid", distinct_take(1)).id();
    settle(&app);
    let before = holdings(&app);
    drop(app);
    desk.put(DATABASE, older);
    let app = Served::at(&desk);
    assert_eq!(holdings(&app), before);
    assert!(notices(&app).contains("older copy"));
}

#[test]
fn files_without_labels_come_back_unnamed_under_their_pieces_and_a_backup_names_them() {
    let whole = opened();
    let (named, backup) = {
        let app = Served::at(&whole);
        (holdings(&app), app.get("/api/backup").body)
    };
    let desk = desk_with("history-v1-notation.zip");
    for one in &named {
        let file =
            fs::File::options().write(true).open(desk.path().join("data/files").join(id(one))).unwrap();
        file.set_modified(
            std::time::UNIX_EPOCH + std::time::Duration::from_millis(one["time"].as_u64().unwrap()),
        )
        .unwrap();
    }
    desk.put(DATABASE, "");
    desk.put("data/files/0123456789abcdef", "no music");

    let app = Served::at(&desk);
    let all = sorted(&app);
    let line = |one: &Value| format!("{} / {}", one["name"], one["file_name"]).replace('"', "");
    assert_eq!(
        all.iter().map(line).collect::<Vec<_>>(),
        [
            "Minuet in G / Unnamed piece.musicxml",
            "Ode to Joy / Unnamed piece.mid",
            "Unnamed take / Unnamed take.mid",
            "Unnamed take / Unnamed take.mid",
            "Unnamed take / Unnamed take.wav",
            "Unnamed take / Unnamed take.mid",
            "Unnamed class / Unnamed class.zip",
        ]
    );
    // Silence is of no piece, so it goes to the one that was added last before it.
    assert!(all[2..].iter().map(|work| &work["piece"]).eq([0, 0, 1, 1, 0].map(|piece| &all[piece]["id"])));
    let said = notices(&app);
    assert!(
        said.contains("No name was stored beside 7 files") && said.contains("0123456789abcdef"),
        "{said}"
    );
    assert_eq!(desk.text("data/files/0123456789abcdef"), "no music");

    settle(&app);
    assert_eq!(app.send("POST /api/backup", backup).json()["mended"], 7);
    assert_has_released_records(&app, &desk);
    assert_eq!(first_reports(&app), released_reports());
    assert_eq!(settled_progress(&app, id(&all[0]))["takes"][1]["result"]["hands"], "right hand");
}

#[test]
fn what_is_deleted_leaves_no_trace_and_gives_its_room_back() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let (kept, piece) = (app.add_minuet(), app.add_piece("secret.mid", desk.get("samples/minuet.mid")));
    let size = || desk.get(DATABASE).len();
    let empty = size();
    for seed in 0..40 {
        let name = format!("secret-{seed}.mid&key={:x<200}{seed}", "secret");
        app.report(&app.send_take(&piece, &name, distinct_take(seed)).id());
    }
    let class = app.send(
        &format!("POST /api/pieces/{piece}/classes?name=secret.zip"),
        zip(&[("secret.mid", &distinct_take(1))]),
    );
    super::classes::graded(&app, &class.id());
    assert!(size() > empty + 100_000);

    assert_eq!(app.send(&format!("DELETE /api/pieces/{piece}"), "").status, 204);
    assert_eq!((size(), holdings(&app).iter().map(id).collect::<Vec<_>>()), (empty, vec![kept.as_str()]));
    for file in walkdir::WalkDir::new(desk.path().join("data")).into_iter().flatten() {
        let is_read = file.file_type().is_file() && file.file_name() != "lock";
        let bytes = if is_read { fs::read(file.path()).unwrap() } else { Vec::new() };
        assert!(!bytes.windows(6).any(|six| six == b"secret"), "{}", file.path().display());
    }
}
