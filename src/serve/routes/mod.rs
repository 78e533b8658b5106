//! Which address does what. `docs/app.md` describes each.

mod classes;
mod library;
mod pieces;
mod send;
mod stored;
mod takes;

use std::sync::Arc;

use axum::http::{Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Extension, Router, middleware};

use super::error::{ApiError, ApiResult};
use super::grading::Which;
use super::guard::{self, Guard};
use super::state::AppState;
use crate::app::{Kind, assets};

pub(super) fn router(app: Arc<AppState>, guard: Arc<Guard>) -> Router {
    let mut router = Router::new()
        .route("/api/backup", get(library::back_up).post(library::restore))
        .route("/api/notices", get(library::notices))
        .route("/api/pieces", get(pieces::list).post(pieces::add))
        .route("/api/pieces/{id}", get(pieces::describe))
        .route("/api/pieces/{id}/score", get(pieces::score))
        .route("/api/pieces/{id}/guide", get(pieces::guide))
        .route("/api/pieces/{id}/follow", post(pieces::follow))
        .route("/api/pieces/{id}/progress", get(pieces::progress))
        .route("/api/pieces/{id}/takes", get(takes::list).post(takes::add))
        .route("/api/takes/{id}", get(takes::describe))
        .route("/api/takes/{id}/report", get(takes::report).layer(Extension(Which::First)))
        .route("/api/takes/{id}/report/current", get(takes::report).layer(Extension(Which::Current)))
        .route("/api/takes/{id}/report/earlier", get(takes::earlier_report))
        .route("/view/{token}/takes/{id}/report.html", get(takes::page).layer(Extension(Which::Current)))
        .route("/view/{token}/takes/{id}/first-report.html", get(takes::page).layer(Extension(Which::First)))
        .route("/api/pieces/{id}/classes", get(classes::list).post(classes::add))
        .route("/api/classes/{id}", get(classes::describe))
        .route("/api/classes/{id}/results/{*name}", get(classes::result))
        .route("/view/{token}/classes/{id}/results/{*name}", get(classes::result));
    for kind in Kind::ALL {
        let (one, file) = (format!("{}/{{id}}", kind.plural()), get(stored::file).layer(Extension(kind)));
        let changes =
            axum::routing::patch(stored::rename).delete(stored::delete).route_layer(Extension(kind));
        router = router
            .route(&format!("/api/{one}"), changes)
            .route(&format!("/api/{one}/file"), file.clone())
            .route(&format!("/view/{{token}}/{one}/file"), file);
    }
    router
        .fallback(asset)
        .method_not_allowed_fallback(async || wrong_method())
        .layer(middleware::from_fn_with_state(guard, guard::admit))
        .with_state(app)
}

async fn asset(method: Method, address: Uri) -> ApiResult<Response> {
    let (kind, content) = assets::find(address.path()).ok_or_else(ApiError::no_such_address)?;
    if ![Method::GET, Method::HEAD].contains(&method) {
        return Err(wrong_method());
    }
    Ok(([(header::CONTENT_TYPE, kind)], content).into_response())
}

fn wrong_method() -> ApiError {
    ApiError::new(StatusCode::METHOD_NOT_ALLOWED, "this address does not take that method", "see docs/app.md")
}
