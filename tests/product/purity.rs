//! `app/`, and every layer under it, works on bytes alone.

use std::path::Path;

/// The standard library's ways to the machine, and the crates that exist to reach it.
const MACHINE: &str = "fs File OpenOptions TcpListener TcpStream UdpSocket thread ThreadPoolBuilder spawn \
    Command env stdin stdout stderr println eprintln Instant SystemTime \
    is_file canonicalize read_dir axum etcetera getrandom rusqlite tempfile tokio walkdir";

/// The only files below `batch/` that may use those: they serve the library's calls that take a path.
const PATH_READERS: [&str; 3] = ["src/base/files.rs", "src/read/files.rs", "src/read/on_disk.rs"];

/// The ways into those files.
const WAYS_IN: [&str; 6] =
    ["Reference::open", "Performance::open", "read_file", "is_recording_file", "files::", "on_disk::"];

/// Without comments, the insides of strings, `env!` and the tests at the end.
fn code(source: &str) -> String {
    let lines = source.split("\nmod tests {").next().unwrap().lines();
    let code = lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
    let code = code.replace("\\\\", "").replace("\\\"", "").replace("'\"'", "").replace("env!", "");
    code.split('"').step_by(2).collect::<Vec<_>>().join(" ")
}

fn impurities(path: &str, source: &str) -> Vec<&'static str> {
    let code = code(source);
    let words: Vec<&str> = code.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let direct = MACHINE.split(' ').filter(|name| !PATH_READERS.contains(&path) && words.contains(name));
    direct
        .chain(WAYS_IN.into_iter().filter(|name| path.starts_with("src/app/") && code.contains(name)))
        .collect()
}

/// Each file of the program below `folder`, with its text.
fn sources(folder: &Path) -> Vec<(String, String)> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let read = |path: std::path::PathBuf| match path.to_string_lossy().replace('\\', "/") {
        _ if path.is_dir() => sources(&path),
        name if name.ends_with(".rs") && !name.contains("/test") => {
            vec![(name, std::fs::read_to_string(&path).unwrap())]
        }
        _ => Vec::new(),
    };
    paths.flat_map(read).collect()
}

#[test]
fn the_app_uses_no_socket_file_thread_or_clock() {
    let back_ends = ["src/batch/", "src/history/", "src/serve/", "src/cli/", "src/main.rs"];
    let mut files = sources(Path::new("src"));
    files.retain(|(path, _)| !back_ends.iter().any(|back_end| path.starts_with(back_end)));
    assert!(files.iter().any(|(path, _)| path == "src/app/piece.rs"));
    let found = files.iter().flat_map(|(path, source)| {
        impurities(path, source).into_iter().map(move |name| format!("{path} uses {name}"))
    });
    assert_eq!(found.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_way_to_the_machine_is_found_in_code_and_not_in_words() {
    let source = r#"use std::{fs, time::Instant};
// A thread.
fn f() { g("a \"File\"", '"', env!("X")); Reference::open(path); }"#;
    assert_eq!(impurities("src/app/a.rs", source), ["fs", "Instant", "Reference::open"]);
    assert_eq!(impurities("src/grade/a.rs", source), ["fs", "Instant"]);
    assert_eq!(impurities("src/read/files.rs", source), [""; 0]);
}
