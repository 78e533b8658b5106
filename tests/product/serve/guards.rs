//! Who is let in, and what is done with what they send.

use super::client::{Reply, Served, count, distinct_take};
use crate::support::Desk;

#[test]
fn every_route_with_data_needs_this_servers_token() {
    let desk = Desk::new();
    let (app, other) = (Served::at(&desk), Served::at(&desk));
    let piece = app.add_minuet();
    let take = app.send_take(&piece, "a.mid", distinct_take(1)).id();
    let of_piece =
        ["GET", "PATCH", "DELETE", "GET/file", "GET/score", "GET/guide", "GET/progress", "GET/takes"];
    let of_piece = of_piece.into_iter().chain(["POST/takes", "POST/follow", "GET/classes", "POST/classes"]);
    let request = |route: &str, entry: &str| {
        let (method, rest) = route.split_at(route.find('/').unwrap_or(route.len()));
        format!("{method} {entry}{rest}")
    };
    let mut requests: Vec<String> =
        of_piece.map(|route| request(route, &format!("/api/pieces/{piece}"))).collect();
    let of_take =
        ["GET", "PATCH", "DELETE", "GET/file", "GET/report", "GET/report/current", "GET/report/earlier"];
    requests.extend(of_take.map(|route| request(route, &format!("/api/takes/{take}"))));
    requests.extend(["GET", "POST"].map(|route| request(route, "/api/pieces")));
    requests.extend(
        ["GET/file", "GET/report.html", "GET/first-report.html"]
            .map(|route| request(route, &format!("/view/{}/takes/{take}", other.token))),
    );
    requests.extend(["GET /api/backup", "POST /api/backup", "GET /api/notices"].map(str::to_owned));
    let of_class = ["GET", "DELETE", "GET/file", "GET/results/gradebook.csv"];
    requests.extend(of_class.map(|route| request(route, &format!("/api/classes/{take}"))));
    for request in requests {
        for token in [None, Some(""), Some(&other.token), Some(&app.token[..8])] {
            let authorization =
                token.map(|token| format!("Authorization: Bearer {token}\r\n")).unwrap_or_default();
            let reply =
                app.try_send(&request, &format!("Host: {}\r\n{authorization}", app.host), b"").unwrap();
            assert!(reply.error(401).contains("token"), "{request}");
        }
    }
    assert_eq!(app.takes(&piece), [take]);
}

#[test]
fn a_foreign_host_or_origin_is_refused_even_with_the_token() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let port = app.host.split_once(':').unwrap().1;
    let status = |headers: String| {
        let headers = format!("{headers}Authorization: Bearer {}\r\n", app.token);
        ["GET /", "GET /api/pieces"].map(|request| app.try_send(request, &headers, b"").unwrap().status)
    };
    for foreign in
        ["site.example:PORT", "127.0.0.1.site.example:PORT", "127.0.0.1:1", "127.0.0.1", "localhost:PORT@x"]
    {
        let foreign = foreign.replace("PORT", port);
        assert_eq!(status(format!("Host: {foreign}\r\n")), [403; 2], "{foreign}");
        assert_eq!(
            status(format!("Host: {}\r\nOrigin: http://{foreign}\r\n", app.host)),
            [403; 2],
            "{foreign}"
        );
    }
    assert_eq!(status(format!("Host: {}\r\nOrigin: null\r\n", app.host)), [403; 2]);
    assert_eq!(status(String::new()), [403; 2]);
    assert_eq!(status(format!("Host: localhost:{port}\r\nOrigin: http://localhost:{port}\r\n")), [200; 2]);
}

#[test]
fn every_answer_has_a_strict_policy_and_the_app_itself_holds_no_token() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    for address in ["/", "/assets/base.css", "/api/pieces", "/nowhere", "/assets/../data/history.sqlite"] {
        let reply = app.get(address);
        let policy = reply.header("content-security-policy").unwrap();
        assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe"), "{policy}");
        assert_eq!(reply.header("x-content-type-options"), Some("nosniff"));
        assert_eq!(reply.header("access-control-allow-origin"), None);
        assert!(!reply.text().contains(&app.token));
    }
}

#[test]
fn a_sent_name_is_never_a_path_or_markup() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let piece = app.add_minuet();
    let name = "..%2F..%2F%3Cscript%3E%22%0D%0Ax.mid";
    let take = app.send_take(&piece, name, distinct_take(1)).id();
    assert_eq!(app.report(&take)["performance"], "<script>\" x.mid");
    assert!(desk.path().join("data/files").join(&take).exists());
    assert_eq!(std::fs::read_dir(desk.path()).unwrap().count(), 2);

    let file = app.get(&format!("/view/{}/takes/{take}/file", app.token));
    assert_eq!(
        file.header("content-disposition"),
        Some("attachment; filename*=UTF-8''%3Cscript%3E%22%20x.mid")
    );
    let page = app.get(&format!("/view/{}/takes/{take}/report.html", app.token));
    assert!(page.header("content-security-policy").unwrap().contains("script-src 'nonce-"));
    assert!(page.text().contains("<script nonce=") && !page.text().contains("<script>"));
    app.get("/api/takes/..%2Fhistory.sqlite/file").error(404);
}

#[test]
fn a_file_past_the_limit_is_refused_before_it_is_sent() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let request = format!("POST /api/pieces/{}/takes?name=film.mov", app.add_minuet());
    let reply = Reply::read(app.begin(&request, &app.headers(), (2 << 30) + 1).unwrap()).unwrap();
    assert!(reply.error(413).starts_with("film.mov: too large: past the app's limit of 2 GiB"));
    assert_eq!(count(&desk, "incoming"), 0);
}

#[test]
fn a_port_that_is_taken_is_named() {
    let desk = Desk::new();
    let app = Served::at(&desk);
    let port = app.host.split_once(':').unwrap().1;
    desk.assert_refused(&format!("serve --no-open --data data --port {port}"), &[port, "--port"]);
}
