//! The files that are built into the program: the app's own, the report's that it shares, and the samples.

/// Pairs each address with a file, which is named from this folder.
macro_rules! files {
    ($($address:literal from $folder:literal: $($name:literal),+;)+) => {
        &[$($((concat!($address, $name), include_bytes!(concat!($folder, $name))),)+)+]
    };
}

/// Each one's address and content. The web build makes its site of these.
pub const FILES: &[(&str, &[u8])] = files! {
    "/" from "assets/": "index.html";
    "/assets/" from "assets/":
        "app.css", "dock.css", "dom.js", "icon.svg", "library.css", "links.js", "main.js", "practice.css",
        "progress.css", "remedies.js", "settings.js", "take.css", "task.js", "words.js";
    "/assets/backend/" from "assets/backend/":
        "checks.js", "error.js", "http.js", "index.js";
    "/assets/capture/" from "assets/capture/":
        "following.js", "keyboard.js", "level.js", "microphone.js", "midi-file.js", "tape.js";
    "/assets/outbox/" from "assets/outbox/":
        "banners.js", "draft.js", "outbox.js", "store.js";
    "/assets/parts/" from "assets/parts/":
        "audio.js", "awake.js", "backup.js", "bar-map.js", "chart.js", "choice.js", "dated.js",
        "demands.js", "dock.js", "download.js", "emblem.js", "files.js", "findings.js", "first-marks.js",
        "frame.js", "heading.js", "listener.js", "manner.js", "menu.js", "notices.js", "pages.js",
        "playback.js", "print.js", "recap.js", "recorder.js", "recording-bar.js", "samples.js", "score.js",
        "stand.js", "tiles.js", "trends.js", "unreadable-piece.js", "zip.js";
    "/assets/views/" from "assets/views/":
        "classes.js", "library.js", "practice.js", "progress.js", "shared.js", "take.js";
    "/assets/" from "../render/page/assets/": "base.css", "score.css", "data.js", "player.js";
    "/samples/" from "../../samples/":
        "minuet.musicxml", "minuet-take.mid", "minuet-piano.m4a", "ode-to-joy.mid", "ode-to-joy-take.mid";
};

/// The media type and the content of the file at an address.
pub fn find(address: &str) -> Option<(&'static str, &'static [u8])> {
    let address = if address == "/" { "/index.html" } else { address };
    let (name, content) = FILES.iter().find(|file| file.0 == address)?;
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    };
    Some((kind, content))
}
