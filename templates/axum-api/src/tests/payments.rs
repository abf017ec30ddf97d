use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use axum::body::to_bytes;
use axum::http::StatusCode;
use axum::routing::get;
use serde_json::{Value, json};

use super::support::{Api, PAYER, TRANSACTION, request};
use crate::weather;

#[tokio::test]
async fn health_is_free_and_weather_is_not() {
    let api = Api::new(get(weather::current)).await;
    assert_eq!(api.send(request("GET", "/health")).await.status(), 200);
    assert_eq!(api.send(request("GET", "/weather")).await.status(), 402);
    assert_eq!(api.send(request("HEAD", "/weather")).await.status(), 402);
}

#[tokio::test]
async fn a_paid_request_is_answered_and_recorded() {
    let api = Api::new(get(weather::current)).await;
    let payment = api.payment("good").await;
    let response = api.pay(&payment).await;
    assert_eq!(response.status(), 200);
    let body = to_bytes(response.into_body(), usize::MAX).await.unwrap();
    let body: Value = serde_json::from_slice(&body).unwrap();
    assert_eq!(body["city"], "Lisbon");

    let amount = payment["accepted"]["amount"].as_str().unwrap();
    let row = (PAYER.into(), amount.parse().unwrap(), TRANSACTION.into());
    assert_eq!(api.settled().await, [row]);
}

#[tokio::test]
async fn copies_of_a_payment_run_the_handler_once() {
    let runs = Arc::new(AtomicUsize::new(0));
    let counter = runs.clone();
    let count = move || async move { counter.fetch_add(1, Ordering::SeqCst).to_string() };
    let api = Api::new(get(count)).await;
    let payment = api.payment("good").await;
    let mut respelled = payment.clone();
    respelled["payload"]["authorization"]["from"] = json!(PAYER.replace('a', "A"));

    tokio::join!(api.pay(&payment), api.pay(&payment), api.pay(&respelled));
    assert_eq!(runs.load(Ordering::SeqCst), 1);
    assert_eq!(api.settled().await.len(), 1);
}

#[tokio::test]
async fn a_forged_copy_does_not_use_up_a_payment() {
    let api = Api::new(get(weather::current)).await;
    assert_eq!(api.pay(&api.payment("forged").await).await.status(), 402);
    assert_eq!(api.pay(&api.payment("good").await).await.status(), 200);
}

#[tokio::test]
async fn a_payment_of_another_kind_is_refused() {
    let api = Api::new(get(weather::current)).await;
    let mut payment = api.payment("good").await;
    payment["payload"]["permit2Authorization"] = json!({});
    assert_eq!(api.pay(&payment).await.status(), 402);
}

#[tokio::test]
async fn a_payment_that_does_not_settle_buys_nothing() {
    let api = Api::new(get(weather::current)).await;
    assert_eq!(api.pay(&api.payment("unfunded").await).await.status(), 402);
    assert_eq!(api.settled().await, []);
}

#[tokio::test]
async fn a_failing_handler_charges_nothing() {
    async fn crash() {
        panic!("on purpose");
    }
    for (handler, status) in [
        (get(async || StatusCode::NOT_FOUND), 404),
        (get(async || StatusCode::BAD_GATEWAY), 502),
        (get(crash), 500),
    ] {
        let api = Api::new(handler).await;
        assert_eq!(api.pay(&api.payment("good").await).await.status(), status);
        assert_eq!(api.settled().await, []);
    }
}
