//! Nothing that was acknowledged is lost.

use std::collections::HashSet;
use std::io::Write;
use std::net::{Shutdown, TcpStream};
use std::sync::mpsc;
use std::thread;

use super::client::{Client, Reply, Served, count, distinct_take};
use super::libraries::{desk_with, settled_progress};
use crate::support::Desk;

/// The take is there byte for byte, and has its report.
#[track_caller]
fn assert_kept(app: &Client, take: &str, seed: u64) {
    assert_eq!(app.get(&format!("/api/takes/{take}/file")).body, distinct_take(seed));
    let report = app.report(take);
    assert_eq!(
        (&report["performance"], &report["counts"]["matches"]),
        (&seed.to_string().into(), &23.into())
    );
}

fn add(app: &Client, piece: &str, seed: u64) -> String {
    app.send_take(piece, &seed.to_string(), distinct_take(seed)).id()
}

/// An upload that has sent all but its last byte, and has reached the disk.
fn unfinished_upload(desk: &Desk, app: &Client, piece: &str, file: &[u8]) -> TcpStream {
    let request = format!("POST /api/pieces/{piece}/takes?name=0");
    let mut stream = app.begin(&request, &app.headers(), file.len() as u64).unwrap();
    stream.write_all(&file[..file.len() - 1]).unwrap();
    while count(desk, "incoming") == 0 {
        thread::sleep(std::time::Duration::from_millis(5));
    }
    stream
}

#[test]
fn two_hundred_uploads_from_eight_clients_are_all_kept_and_graded() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let (piece, client) = (&app.add_minuet(), &app.client);
    let sent: Vec<(String, u64)> = thread::scope(|scope| {
        let upload = |first: u64| {
            (first..200).step_by(8).map(|seed| (add(client, piece, seed), seed)).collect::<Vec<_>>()
        };
        let clients: Vec<_> = (0..8).map(|first| scope.spawn(move || upload(first))).collect();
        clients.into_iter().flat_map(|client| client.join().unwrap()).collect()
    });
    assert_eq!(app.takes(piece).into_iter().collect::<HashSet<_>>().len(), 200);
    sent.iter().for_each(|(take, seed)| assert_kept(&app, take, *seed));
}

#[test]
fn every_acknowledged_take_survives_a_kill_in_the_midst_of_uploads() {
    let desk = Desk::new();
    let piece = &Served::at(&desk).add_minuet();
    let mut acknowledged = Vec::new();
    for round in 0..4 {
        let (app, (sender, answers)) = (Served::at(&desk), mpsc::channel());
        thread::scope(|scope| {
            for first in 0..4 {
                let (client, sender) = (app.client.clone(), sender.clone());
                let send = move |seed: u64| {
                    let request = format!("POST /api/pieces/{piece}/takes?name={seed}");
                    let reply = client.try_send(&request, &client.headers(), &distinct_take(seed)).ok()?;
                    sender.send((reply.id(), seed)).ok()
                };
                scope.spawn(move || (10_000 * round + first..).step_by(4).try_for_each(send));
            }
            drop(sender);
            acknowledged.extend(answers.iter().take(1 + 3 * round as usize));
            drop(app);
        });
        acknowledged.extend(answers);
    }
    let app = Served::at(&desk);
    assert!(acknowledged.len() >= 22);
    acknowledged.iter().for_each(|(take, seed)| assert_kept(&app, take, *seed));
    // One that was kept but not yet acknowledged is whole too.
    assert!(app.takes(piece).iter().all(|take| app.report(take)["counts"]["matches"] == 23));
    assert_eq!(count(&desk, "incoming"), 0);
}

#[test]
fn an_upload_that_breaks_off_leaves_nothing() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let piece = app.add_minuet();
    let stream = unfinished_upload(&desk, &app, &piece, &distinct_take(0));
    stream.shutdown(Shutdown::Write).unwrap();
    assert!(!Reply::read(stream).is_ok_and(|reply| reply.status == 200));
    assert_eq!((app.takes(&piece).len(), count(&desk, "files")), (0, 1));
}

#[test]
fn two_servers_share_a_folder_and_neither_disturbs_the_others_upload() {
    let desk = Desk::new();
    let first = Served::at(&desk);
    let (piece, file) = (&first.add_minuet(), distinct_take(0));
    let mut stream = unfinished_upload(&desk, &first, piece, &file);
    let second = Served::at(&desk);
    stream.write_all(&file[file.len() - 1..]).unwrap();
    assert_kept(&second, &Reply::read(stream).unwrap().id(), 0);

    thread::scope(|scope| {
        for (to, from) in [(&first.client, &second.client), (&second.client, &first.client)] {
            scope.spawn(move || (1..=10).for_each(|seed| assert_kept(from, &add(to, piece, seed), seed)));
        }
    });
    assert_eq!((first.takes(piece).len(), first.takes(piece)), (21, second.takes(piece)));
    assert_eq!(second.send(&format!("DELETE /api/pieces/{piece}"), "").status, 204);
    first.send_take(piece, "late.mid", file).error(404);
}

#[test]
fn servers_that_start_together_on_a_new_folder_all_run() {
    let desk = Desk::new();
    let apps = thread::scope(|scope| {
        [(); 4].map(|()| scope.spawn(|| Served::at(&desk))).map(|app| app.join().unwrap())
    });
    let piece = apps[0].add_minuet();
    assert!(apps.iter().all(|app| app.takes(&piece).is_empty()));
}

/// A limit on the size of files stands in for a full disk, as it needs no privilege.
#[cfg(unix)]
#[test]
fn a_full_disk_gives_an_error_and_damages_nothing() {
    let desk = Desk::new();
    let mut limited = std::process::Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 256; exec \"$0\" \"$@\"", super::client::PROGRAM]);
    let app = Served::by(limited, &desk.path().join("data"));
    let piece = app.add_minuet();
    let error = app.send_take(&piece, "long.wav", super::client::silence(200)).error(507);
    assert!(error.contains("the disk is full"), "{error}");

    // Long names fill the database, until it too can take no more.
    let send = |seed: u64| app.send_take(&piece, &format!("{seed}&key={seed:x>3000}"), distinct_take(seed));
    let mut kept = Vec::new();
    let refusal = (0..500).map(send).find(|reply| {
        kept.extend((reply.status == 200).then(|| reply.id()));
        reply.status != 200
    });
    // To SQLite this limit is a mere failure to write, as a quota is.
    assert!(!kept.is_empty() && refusal.unwrap().error(507).contains("the disk is full"));
    assert_kept(&app, &kept[kept.len() - 1], kept.len() as u64 - 1);
    drop(app);

    let app = Served::at(&desk);
    assert_eq!((&app.takes(&piece), count(&desk, "files")), (&kept, 1 + kept.len()));
    kept.iter().zip(0..).for_each(|(take, seed)| assert_kept(&app, take, seed));
    assert_kept(&app, &add(&app, &piece, 999), 999);
}

#[test]
fn a_newer_history_is_refused_and_left_untouched() {
    let desk = Desk::new();
    Served::at(&desk).add_minuet();
    let mut database = desk.get("data/history.sqlite");
    // SQLite keeps the schema's version in bytes 60 to 63.
    database[63] = 200;
    desk.put("newer/history.sqlite", &database);
    desk.assert_refused("serve --no-open --port 0 --data newer", &["newer: ", "newer notegrade", "--data"]);
    assert!(desk.get("newer/history.sqlite") == database);
    assert_eq!(std::fs::read_dir(desk.path().join("newer")).unwrap().count(), 1);
}

#[test]
fn a_history_of_version_1_still_opens_with_all_that_it_holds() {
    let desk = desk_with("history-v1.zip");
    let app = Served::at(&desk);
    let listed = &app.get("/api/pieces").json()[0];
    assert_eq!((&listed["name"], &listed["takes"]), (&"Zoë's minuet".into(), &4.into()));
    let piece = listed["id"].as_str().unwrap();
    let takes = app.takes(piece);

    assert_eq!(app.report(&takes[0])["accuracy"], 0.951);
    assert_eq!(app.get(&format!("/api/takes/{}/file", takes[0])).body, desk.get("samples/minuet-take.mid"));
    assert_eq!(app.get(&format!("/view/{}/takes/{}/report.html", app.token, takes[0])).status, 200);
    app.get(&format!("/api/takes/{}/report", takes[2])).error(422);
    // This one was still to be graded, with its bars and its hand.
    let pending = app.report(&takes[3]);
    assert_eq!(
        (&pending["assigned_bars"][0][1], &pending["assigned_parts"][0]),
        (&8.into(), &"Piano, right hand".into())
    );
    assert_eq!(settled_progress(&app, piece)["troubles"][0]["bar"], 7);

    let class = &app.get(&format!("/api/pieces/{piece}/classes")).json()[0]["id"];
    assert_eq!(super::classes::graded(&app, class.as_str().unwrap())["name"], "Year 7");
    assert_kept(&app, &add(&app, piece, 1), 1);
}
