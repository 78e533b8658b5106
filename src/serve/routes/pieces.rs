//! The routes of pieces.

use std::sync::Arc;

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::send;
use crate::align::live::{Anchor, Sighting};
use crate::grade::Grader;
use crate::history::{Entry, Kind};
use crate::music::{Pitch, PlayedNote, Reference, Seconds};
use crate::read::read_file;
use crate::render::score::Width;
use crate::rules::Options;
use crate::serve::app::App;
use crate::serve::drawing::Drawing;
use crate::serve::guide::Guide;
use crate::serve::lanes::caught;
use crate::serve::outline::Outline;
use crate::serve::progress::Progress;
use crate::serve::refusal::{Answer, Refusal};
use crate::serve::request::{Parameters, Subject};
use crate::serve::upload;

/// The most notes that one request may ask to have followed, which bounds its work.
const MAX_FOLLOWED: usize = 256;

#[derive(Serialize)]
pub(super) struct Listed {
    #[serde(flatten)]
    entry: Entry,
    takes: u32,
    /// When the last of them was played.
    played: Option<i64>,
}

#[derive(Serialize)]
pub(super) struct Described {
    #[serde(flatten)]
    entry: Entry,
    #[serde(flatten)]
    outline: Outline,
}

#[derive(Deserialize)]
struct Played {
    /// Each one's time in seconds, and its key.
    notes: Vec<(f64, u8)>,
    anchor: Option<Anchor>,
}

pub(super) async fn list(State(app): State<Arc<App>>) -> Answer<Json<Vec<Listed>>> {
    let pieces = app.stored(|history| history.pieces()).await?;
    Ok(Json(pieces.into_iter().map(|(entry, takes, played)| Listed { entry, takes, played }).collect()))
}

pub(super) async fn add(
    State(app): State<Arc<App>>,
    parameters: Parameters,
    body: Body,
) -> Answer<Json<Value>> {
    let mut piece = upload::receive(&app.history, &parameters, body, upload::limit(Kind::Piece)).await?;
    let shared = Arc::clone(&app);
    let added = app.lanes.notes.run(move || {
        let title = caught(&piece.file_name, || {
            let reference = Reference::from_bytes(&piece.file_name, &read_file(piece.file.path())?)?;
            Grader::new(&reference, &Options::default())?;
            Ok(reference.title)
        })?;
        piece.name = title.unwrap_or(piece.name);
        Ok(shared.history.add_piece(&piece)?)
    });
    Ok(Json(json!({ "id": added.await? })))
}

pub(super) async fn describe(State(app): State<Arc<App>>, Subject(id): Subject) -> Answer<Json<Described>> {
    let entry = app.stored(move |history| history.entry(Kind::Piece, &id)).await?;
    let outline = app.with_piece(entry.id.clone(), |reference| Ok(Outline::of(reference))).await?;
    Ok(Json(Described { entry, outline }))
}

pub(super) async fn score(
    State(app): State<Arc<App>>,
    Subject(id): Subject,
    parameters: Parameters,
) -> Answer<Json<Drawing>> {
    let width = if parameters.get("width") == Some("narrow") { Width::Narrow } else { Width::Wide };
    let drawing = app.with_piece(id, move |reference| Ok(Drawing::of(reference, width))).await?;
    Ok(Json(if parameters.get("lines") == Some("first") { drawing.opening() } else { drawing }))
}

pub(super) async fn guide(
    State(app): State<Arc<App>>,
    Subject(id): Subject,
    parameters: Parameters,
) -> Answer<Json<Guide>> {
    let options = parameters.task()?.options();
    app.with_piece(id, move |reference| Ok(Guide::of(reference, &options)?)).await.map(Json)
}

pub(super) async fn follow(
    State(app): State<Arc<App>>,
    Subject(id): Subject,
    parameters: Parameters,
    body: Body,
) -> Answer<Json<Sighting>> {
    let (played, task) = (send::read_json::<Played>(body).await?, parameters.task()?);
    let notes = played_notes(&played.notes).ok_or_else(|| {
        let next_step = format!("give 1 to {MAX_FOLLOWED} pairs of seconds and a MIDI key, in order of time");
        Refusal::bad_request("these notes cannot be followed", &next_step)
    })?;
    let shared = Arc::clone(&app);
    let follow = move || Ok(shared.follower(&id, &task)?.follow(&notes, played.anchor.unwrap_or_default()));
    app.lanes.live.run(follow).await.map(Json)
}

fn played_notes(notes: &[(f64, u8)]) -> Option<Vec<PlayedNote>> {
    let note = |&(time, key): &(f64, u8)| {
        (0.0..1e9).contains(&time).then_some(PlayedNote::new(Pitch::new(key)?, Seconds(time), Seconds(0.0)))
    };
    let is_sound = (1..=MAX_FOLLOWED).contains(&notes.len()) && notes.is_sorted_by_key(|note| note.0);
    notes.iter().map(note).collect::<Option<_>>().filter(|_| is_sound)
}

pub(super) async fn progress(State(app): State<Arc<App>>, Subject(id): Subject) -> Answer<Json<Progress>> {
    let takes = app.stored(move |history| history.summaries(&id)).await?;
    app.lanes.notes.run(|| Ok(Progress::of(takes))).await.map(Json)
}
