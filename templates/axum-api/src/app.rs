use std::error::Error;
use std::sync::Arc;

use axum::extract::Request;
use axum::http::StatusCode;
use axum::middleware::{self, Next};
use axum::response::Response;
use axum::routing::{MethodRouter, get};
use axum::{Json, Router};
use serde_json::json;
use x402_axum::X402Middleware;
use x402_chain_eip155::V2Eip155Exact;

use crate::config::Config;
use crate::ledger::Ledger;
use crate::single_use::SingleUse;

/// In US dollars, paid in USDC.
pub const PRICE: &str = "{{ dollar_price }}";

pub fn router(
    config: &Config,
    ledger: Ledger,
    weather: MethodRouter,
) -> Result<Router, Box<dyn Error>> {
    let facilitator = SingleUse::new(config.facilitator.clone(), ledger);
    let price = V2Eip155Exact::price_tag(config.pay_to, config.usdc.parse(PRICE)?);
    let paid = X402Middleware::from_facilitator(Arc::new(facilitator))
        .with_price_tag(price)
        .with_description("The current weather in a city".into())
        .with_mime_type("application/json".into());

    Ok(Router::new()
        .route("/health", get(async || Json(json!({ "status": "ok" }))))
        .route("/weather", weather.route_layer(paid))
        .layer(middleware::from_fn(run_to_end)))
}

/// Gives a request a task of its own. A client that hangs up then cannot cancel it between
/// settling a payment and recording it, and a panic becomes a 500.
async fn run_to_end(request: Request, next: Next) -> Result<Response, StatusCode> {
    let outcome = tokio::spawn(next.run(request)).await;
    outcome.map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)
}
