//! A piece, and all that can be asked of it.

use notegrade::app::{self, FollowRequest};
use wasm_bindgen::prelude::*;
use web_sys::Blob;

use crate::blob::BlobFile;
use crate::json::{self, Thrown};

/// As `notegrade::app::Piece`.
#[wasm_bindgen]
pub struct Piece(pub(crate) app::Piece);

#[wasm_bindgen]
impl Piece {
    /// Reads one that is kept.
    #[wasm_bindgen(constructor)]
    pub fn new(file_name: &str, file: Blob) -> Result<Self, Thrown> {
        Ok(Self(app::Piece::read(file_name, BlobFile::new(file))?))
    }

    /// Throws unless the file is to be kept, and gives its title if it has one.
    pub fn admit(file_name: &str, file: Blob) -> Result<Option<String>, Thrown> {
        Ok(app::Piece::admit(file_name, BlobFile::new(file))?)
    }

    /// The `Task` with all its defaults, if a take could be graded at it.
    pub fn check(&self, task: &str) -> Result<String, Thrown> {
        let task = json::read(task)?;
        self.0.check(&task)?;
        Ok(json::write(&task))
    }

    /// Its `Outline`.
    pub fn outline(&self) -> String {
        json::write(&self.0.outline())
    }

    /// Its `Drawing` in a `Layout`.
    pub fn score(&self, layout: &str) -> Result<String, Thrown> {
        Ok(json::write(&self.0.score(json::read(layout)?)))
    }

    /// The `Guide` to a `Task`.
    pub fn guide(&self, task: &str) -> Result<String, Thrown> {
        Ok(json::write(&self.0.guide(&json::read(task)?)?))
    }

    /// For a `Task`.
    pub fn follower(&self, task: &str) -> Result<Follower, Thrown> {
        Ok(Follower(self.0.follower(&json::read(task)?)?))
    }

    /// The `Progress` of takes, each a pair of its `Work` and its `StoredResult` or null.
    pub fn progress(&self, takes: &str) -> Result<String, Thrown> {
        Ok(json::write(&self.0.progress(json::read(takes)?)))
    }
}

/// As `notegrade::app::Follower`.
#[wasm_bindgen]
pub struct Follower(app::Follower);

#[wasm_bindgen]
impl Follower {
    /// The `Following` of a `FollowRequest`.
    pub fn follow(&self, played: &str) -> Result<String, Thrown> {
        Ok(json::write(&self.0.follow(&json::read::<FollowRequest>(played)?.check()?)))
    }
}
