//! The files that are built into the program: the app's own, the report's that it shares, and the samples.

/// Pairs each address with a file, which is named from this folder.
macro_rules! files {
    ($($address:literal from $folder:literal: $($name:literal),+;)+) => {
        &[$($((concat!($address, $name), include_bytes!(concat!($folder, $name))),)+)+]
    };
}

const FILES: &[(&str, &[u8])] = files! {
    "/" from "assets/": "index.html";
    "/assets/" from "assets/":
        "app.css", "practice.css", "progress.css", "icon.svg", "dom.js", "links.js", "main.js",
        "remedies.js", "settings.js", "task.js", "words.js";
    "/assets/backend/" from "assets/backend/": "error.js", "http.js", "index.js";
    "/assets/capture/" from "assets/capture/":
        "following.js", "keyboard.js", "level.js", "microphone.js", "midi-file.js", "tape.js";
    "/assets/outbox/" from "assets/outbox/": "banners.js", "draft.js", "outbox.js", "store.js";
    "/assets/parts/" from "assets/parts/":
        "audio.js", "awake.js", "emblem.js", "listener.js", "pages.js", "recorder.js", "recording-bar.js", "stand.js";
    "/assets/" from "assets/": "dock.css", "library.css";
    "/assets/parts/" from "assets/parts/":
        "chart.js", "choice.js", "demands.js", "dock.js", "files.js", "frame.js", "heading.js", "manner.js", "menu.js",
        "playback.js", "samples.js", "score.js", "trends.js",
        "download.js", "recap.js", "zip.js";
    "/assets/parts/" from "assets/parts/": "backup.js", "first-marks.js", "notices.js", "unreadable-piece.js";
    "/assets/" from "assets/": "take.css";
    "/assets/parts/" from "assets/parts/": "bar-map.js", "dated.js", "findings.js", "print.js", "tiles.js";
    "/assets/views/" from "assets/views/": "classes.js", "library.js", "practice.js", "progress.js", "take.js";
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
