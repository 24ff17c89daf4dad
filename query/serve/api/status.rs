//! How the index and the server are. Health and metrics need no worker, so they answer under any load.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use nearkin::Stats;
use serde::Serialize;
use utoipa::ToSchema;

use crate::serve::call::Call;
use crate::serve::failure::{Answer, Failure};
use crate::serve::metrics::MEDIA_TYPE;
use crate::serve::service::Service;

#[derive(Serialize, ToSchema)]
pub struct Health {
    /// Always `ok`.
    status: &'static str,
}

/// Describe the index
#[utoipa::path(get, path = "/v1/stats", responses((status = 200, description = "Its size and settings", body = Stats)))]
pub async fn stats(call: Call) -> Answer<Json<Stats>> {
    call.work(|job| Ok(Json(job.service.index()?.stats()?))).await
}

/// Tell whether the server is up
#[utoipa::path(get, path = "/health", responses(
    (status = 200, description = "It is, however busy", body = Health),
    (status = 503, description = "It can no longer write, and must be restarted", body = Failure),
))]
pub async fn health(State(service): State<Arc<Service>>) -> Answer<Json<Health>> {
    if service.writer.as_ref().is_some_and(|writer| !writer.is_running()) {
        return Err(Failure::new(StatusCode::SERVICE_UNAVAILABLE, "the index's writer has stopped"));
    }
    Ok(Json(Health { status: "ok" }))
}

/// Give metrics for Prometheus
#[utoipa::path(get, path = "/metrics", responses(
    (status = 200, description = "OpenMetrics text", body = String, content_type = "application/openmetrics-text"),
))]
pub async fn metrics(State(service): State<Arc<Service>>) -> Answer {
    let text = service.metrics.render(service.limits.requests_in_flight(), service.documents());
    Ok(([(CONTENT_TYPE, MEDIA_TYPE)], text.map_err(Failure::internal)?).into_response())
}
