//! What the tests of whole libraries share.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::client::Client;
use crate::support::Desk;

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

/// A desk whose `data` is a stored history.
pub fn desk_with(history: &str) -> Desk {
    let desk = Desk::new();
    let mut zip = zip::ZipArchive::new(std::fs::File::open(fixture(history)).unwrap()).unwrap();
    zip.extract(desk.path().join("data")).unwrap();
    desk
}

/// Asks until there is an answer.
pub fn eventually<T>(ask: impl Fn() -> Option<T>) -> T {
    loop {
        match ask() {
            Some(answer) => return answer,
            None => std::thread::sleep(std::time::Duration::from_millis(20)),
        }
    }
}

pub fn list(app: &Client, address: &str) -> Vec<Value> {
    app.get(address).json().as_array().unwrap().clone()
}

pub fn id(listed: &Value) -> &str {
    listed["id"].as_str().unwrap()
}

/// A piece's progress, once no take is still to be graded. Nothing asks for them to be.
pub fn settled_progress(app: &Client, piece: &str) -> Value {
    eventually(|| {
        let progress = app.get(&format!("/api/pieces/{piece}/progress")).json();
        let is_settled = |take: &Value| !(take["result"].is_null() && take["error"].is_null());
        progress["takes"].as_array().unwrap().iter().all(is_settled).then_some(progress)
    })
}

/// Waits until nothing is being graded, so that the database is whole and at rest.
pub fn settle(app: &Client) {
    list(app, "/api/pieces").iter().for_each(|piece| drop(settled_progress(app, id(piece))));
}

pub fn notices(app: &Client) -> String {
    list(app, "/api/notices").iter().map(|notice| notice.as_str().unwrap()).collect::<Vec<_>>().join("\n")
}

/// Each piece, take and class as it is listed, with its `kind` and its `file`, in order of time.
pub fn holdings(app: &Client) -> Vec<Value> {
    let mut all = Vec::new();
    for piece in list(app, "/api/pieces") {
        let works =
            ["takes", "classes"].map(|kind| (kind, list(app, &format!("/api/pieces/{}/{kind}", id(&piece)))));
        for (kind, listed) in works.into_iter().chain([("pieces", vec![piece])]) {
            for mut one in listed {
                one["file"] = json!(app.get(&format!("/api/{kind}/{}/file", id(&one))).body);
                one["kind"] = kind.into();
                all.push(one);
            }
        }
    }
    all.sort_by_key(|one| (one["time"].as_i64(), id(one).to_owned()));
    all
}

/// The bytes of each take's first report, in order of time.
pub fn first_reports(app: &Client) -> Vec<Option<String>> {
    let takes = holdings(app).into_iter().filter(|one| one["kind"] == "takes");
    let replies = takes.map(|take| app.get(&format!("/api/takes/{}/report", id(&take))));
    replies.map(|reply| (reply.status == 200).then(|| reply.text().to_owned())).collect()
}

/// The same as release 1.1.0 stored them, read from its own table.
pub fn released_reports() -> Vec<Option<String>> {
    let desk = desk_with("history-v1-notation.zip");
    let database = rusqlite::Connection::open(desk.path().join("data/history.sqlite")).unwrap();
    let mut query =
        database.prepare("SELECT report FROM takes JOIN results ON take = id ORDER BY time").unwrap();
    query.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
}

/// It has all that release 1.1.0 stored in `history-v1-notation.zip`, from which the later fixtures come.
#[track_caller]
pub fn assert_has_released_records(app: &Client, desk: &Desk) {
    let all = holdings(app);
    let line = |one: &Value| {
        format!("{} {} {} {}", one["kind"], one["name"], one["file_name"], one["time"]).replace('"', "")
    };
    assert_eq!(
        all.iter().map(line).collect::<Vec<_>>(),
        [
            "pieces Zoë’s minuet minuet.musicxml 1700000000000",
            "pieces Ode to Joy ode-to-joy.mid 1700000001000",
            "takes Monday Monday.mid 1700000002000",
            "takes drill drill.mid 1700000003000",
            "takes silence silence.wav 1700000004000",
            "takes ode ode.mid 1700000005000",
            "classes Year 7 Year 7.zip 1700000006000",
        ]
    );
    let stored = desk_with("history-v1-notation.zip");
    assert!(all.iter().all(|one| one["file"] == json!(stored.get(&format!("data/files/{}", id(one))))));
    assert!(all[2..].iter().map(|work| &work["piece"]).eq([0, 0, 0, 1, 0].map(|piece| &all[piece]["id"])));
    let chosen = [&all[3]["task"]["bars"], &all[3]["task"]["parts"], &all[4]["task"]["instrument"]];
    assert_eq!(json!(chosen), json!([[[1, 8]], ["right"], "piano"]));
    let again = app.send_take(id(&all[0]), "again.mid&key=monday", desk.get("samples/minuet-take.mid"));
    assert_eq!(again.id(), id(&all[2]));
    assert_eq!(super::classes::graded(app, id(&all[6]))["reports"], json!(["reports/Ben-report.html"]));
}
