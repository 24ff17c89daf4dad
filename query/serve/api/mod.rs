//! The routes that programs use. They are a promise: `docs/service.md` lists them.

mod changes;
mod count;
mod documents;
mod openapi;
pub mod queries;
mod status;

use axum::http::HeaderValue;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde::Serialize;

use super::call::Job;
use super::failure::{Answer, Failure};
use super::service::Routes;
use super::uploads;

const JSON: &str = "application/json";
const JSON_LINES: &str = "application/x-ndjson";
const WARNING_HEADER: &str = "nearkin-warning";
const ESCAPED_IN_WARNINGS: &AsciiSet = &CONTROLS.add(b'%');
/// Proxies refuse an answer whose head is longer than about 4 kB.
const MOST_WARNING_BYTES: usize = 3000;

pub fn routes() -> Routes {
    Routes::new()
        .route("/v1/similar", post(queries::similar))
        .route("/v1/check", post(queries::check))
        .route("/v1/compare", post(queries::compare))
        .route("/v1/documents", get(documents::list).post(changes::add_batch))
        .route("/v1/documents/{*id}", get(documents::fetch).put(changes::put).delete(changes::remove))
        .route("/v1/stats", get(status::stats))
        .route("/health", get(status::health))
        .route("/metrics", get(status::metrics))
        .route("/openapi.json", get(openapi::document))
}

/// A line for each result, as the command line prints them. A single line is plain JSON.
fn lines<T: Serialize>(job: &Job, results: impl IntoIterator<Item = nearkin::Result<T>>) -> Answer {
    let (mut body, mut count) = (Vec::new(), 0);
    for result in results {
        serde_json::to_writer(&mut body, &result?).map_err(Failure::internal)?;
        body.push(b'\n');
        count += 1;
        job.check_progress(body.len())?;
    }
    Ok(with_warnings(job, ([(CONTENT_TYPE, if count == 1 { JSON } else { JSON_LINES })], body)))
}

fn with_warnings(job: &Job, response: impl IntoResponse) -> Response {
    let (mut response, mut room) = (response.into_response(), MOST_WARNING_BYTES);
    for remark in uploads::remarks(job) {
        let mut value = utf8_percent_encode(&remark, ESCAPED_IN_WARNINGS).to_string();
        value.truncate(room);
        room = room.saturating_sub(value.len() + WARNING_HEADER.len());
        if let Some(value) = HeaderValue::try_from(value).ok().filter(|value| !value.is_empty()) {
            response.headers_mut().append(WARNING_HEADER, value);
        }
    }
    response
}
