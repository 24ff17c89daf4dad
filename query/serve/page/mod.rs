//! The page, and the routes that render reports for it. Those serve this page alone, and are no promise.

use std::sync::Arc;

use askama::Template;
use axum::Json;
use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::{Html, IntoResponse};
use axum::routing::{get, post};
use nearkin::internal::report::check as report;
use nearkin::internal::report::html::{self, Page, link, render};
use nearkin::internal::report::terminal::count;
use nearkin::internal::search::check::require_passages;
use nearkin::{Check, Match, SimilarOptions};
use serde::Serialize;

use super::api::queries::{Checker, comparison};
use super::call::{Call, Job};
use super::failure::{Answer, Failure};
use super::service::{Routes, Service};
use super::uploads;

const STYLES: [&str; 3] = [html::STYLE, report::STYLE, include_str!("service.css")];
const SCRIPTS: [&str; 2] = [report::SCRIPT, include_str!("service.js")];
/// The browser holds every report.
const MOST_DOCUMENTS_PER_FILE: usize = 200;
const MOST_NEAR_DUPLICATES: usize = 20;

#[derive(Template)]
#[template(path = "service.html")]
struct Shell {
    is_writable: bool,
    most_body_bytes: usize,
}

#[derive(Template)]
#[template(path = "near-duplicates.html")]
struct NearDuplicates<'a> {
    matches: &'a [Match],
    threshold: f64,
}

#[derive(Serialize)]
struct Findings {
    reports: Vec<Report>,
    remarks: Vec<String>,
}

#[derive(Serialize)]
struct Report {
    name: String,
    /// `None` where the index has no passages to check against.
    copied: Option<f64>,
    /// `copied`, in the report's words.
    share: String,
    near_duplicates: usize,
    markup: String,
    /// A whole page, to download.
    page: String,
}

pub fn routes() -> Routes {
    let asset = |media_type, parts: &'static [&str]| {
        get(async move || ([(CONTENT_TYPE, media_type)], parts.join("\n")).into_response())
    };
    Routes::new()
        .route("/", get(shell))
        .route("/page.css", asset("text/css; charset=utf-8", &STYLES))
        .route("/page.js", asset("text/javascript; charset=utf-8", &SCRIPTS))
        .route("/page/check", post(async |call: Call| call.work(check).await))
        .route("/page/compare", post(async |call: Call| call.work(compare).await))
}

async fn shell(State(service): State<Arc<Service>>) -> Answer<Html<String>> {
    let shell = Shell { is_writable: service.writer.is_some(), most_body_bytes: service.limits.body_bytes };
    Ok(Html(render(&shell)?))
}

fn check(job: &Job) -> Answer<Json<Findings>> {
    let ((queries, checker), index) = (Checker::read(job)?, job.service.index()?);
    if !(1..=MOST_DOCUMENTS_PER_FILE).contains(&queries.len()) {
        let documents = count(queries.len() as u64);
        return Err(Failure::unusable(format!(
            "the file holds {documents} documents, and this page checks from 1 to {MOST_DOCUMENTS_PER_FILE} in a file."
        )));
    }
    let (settings, mut options) = (index.settings(), SimilarOptions::default());
    options.top = Some(MOST_NEAR_DUPLICATES);
    options.exclude_self = checker.options.exclude_self;
    let has_passages = require_passages(&index.view()).is_ok();
    let (mut reports, mut bytes) = (Vec::new(), 0);
    for query in &queries {
        let matches = index.similar(query, &options)?.matches;
        let near = render(&NearDuplicates { matches: &matches, threshold: settings.threshold })?;
        let check = has_passages.then(|| checker.check(job, index, query)).transpose()?;
        let report =
            Report { near_duplicates: matches.len(), ..Report::new(&query.id, check.as_ref(), &near)? };
        bytes += report.markup.len() + report.page.len();
        job.check_progress(bytes)?;
        reports.push(report);
    }
    let mut remarks = uploads::remarks(job);
    if !has_passages {
        remarks.push("This index finds near-duplicates of whole documents, but no copied passages.".into());
    }
    Ok(Json(Findings { reports, remarks }))
}

fn compare(job: &Job) -> Answer<Json<Findings>> {
    let check = comparison(job)?.into_check();
    Ok(Json(Findings {
        reports: vec![Report::new(&check.query, Some(&check), "")?],
        remarks: uploads::remarks(job),
    }))
}

impl Report {
    fn new(name: &str, check: Option<&Check>, appendix: &str) -> nearkin::Result<Self> {
        let markup = check.map_or(Ok(String::new()), report::fragment)? + appendix;
        let title = format!("Overlap report: {name}");
        let page =
            Page { title: &title, body: &markup, style: report::STYLE, script: report::SCRIPT }.render()?;
        let copied = check.map(|check| check.copied);
        let share = copied.map_or("–".into(), report::percent);
        Ok(Self { name: name.into(), copied, share, near_duplicates: 0, markup, page })
    }
}

impl NearDuplicates<'_> {
    fn address<'m>(&self, found: &'m Match) -> Option<&'m str> {
        found.url.as_deref().and_then(link)
    }

    fn name<'m>(&self, found: &'m Match) -> &'m str {
        found.title.as_deref().filter(|title| !title.trim().is_empty()).unwrap_or(&found.id)
    }
}
