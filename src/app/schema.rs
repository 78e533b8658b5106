//! Every type that passes between a back end and the front end, whose own types are generated from these.

use super::backup::Restored;
use super::drawing::{Drawing, Layout};
use super::failure::Failure;
use super::following::{FollowRequest, Following};
use super::guide::Guide;
use super::progress::Progress;
use super::records::{Added, ClassDetails, ListedPiece, PieceDetails, Rename, StoredFile, Work};

/// A report is not among them, as it has a schema of its own.
#[derive(schemars::JsonSchema)]
#[expect(dead_code, reason = "only its schema is used")]
pub(crate) struct Messages {
    added: Added,
    class: ClassDetails,
    drawing: Drawing,
    failure: Failure,
    follow_request: FollowRequest,
    following: Following,
    guide: Guide,
    layout: Layout,
    listed_piece: ListedPiece,
    piece: PieceDetails,
    progress: Progress,
    rename: Rename,
    restored: Restored,
    stored_file: StoredFile,
    work: Work,
}
