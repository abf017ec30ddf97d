{% assign pool = "SqlitePool" %}{% if database == "postgres" %}{% assign pool = "PgPool" %}{% endif -%}
use axum::body::Body;
use axum::http::Request;
use axum::response::Response;
use axum::routing::{MethodRouter, get, post};
use axum::{Json, Router};
use serde_json::{Value, json};
{%- if database == "postgres" %}
use sqlx::postgres::{PgConnectOptions, PgPool, PgPoolOptions};
{%- else %}
use sqlx::sqlite::{SqlitePool, SqlitePoolOptions};
{%- endif %}
use tokio::net::TcpListener;
use tower::ServiceExt;
use x402_types::util::Base64Bytes;

use crate::app;
use crate::config::Config;
use crate::ledger::Ledger;

pub const PAYER: &str = "0xaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa";
pub const PAYEE: &str = "0x1111111111111111111111111111111111111111";
pub const TRANSACTION: &str = "0x7777";

/// Valid settings, but for the one that is given.
pub fn config_with(name: &str, value: &str) -> Result<Config, String> {
    let settings = [
        (name, value),
        ("FACILITATOR_URL", "http://127.0.0.1:1"),
        ("PAY_TO", PAYEE),
        ("DATABASE_URL", "{{ database }}://unused"),
    ];
    Config::parse(&|wanted| {
        let (_, value) = settings.iter().find(|(name, _)| *name == wanted)?;
        Some(value.to_string())
    })
}

/// The app, with a stand-in facilitator and an empty database.
pub struct Api {
    router: Router,
    pool: {{ pool }},
}

impl Api {
    pub async fn new(weather: MethodRouter) -> Self {
        let config = config_with("FACILITATOR_URL", &facilitator().await).unwrap();
        let pool = empty_database().await;
        let ledger = Ledger::migrate(pool.clone()).await.unwrap();
        let router = app::router(&config, ledger, weather).unwrap();
        Self { router, pool }
    }

    pub async fn send(&self, request: Request<Body>) -> Response {
        self.router.clone().oneshot(request).await.unwrap()
    }

    /// A payment on the terms that the API asks for. See `facilitator` for `signature`.
    pub async fn payment(&self, signature: &str) -> Value {
        let response = self.send(request("GET", "/weather")).await;
        let header = response.headers()["payment-required"].as_bytes();
        let offer = Base64Bytes::from(header).decode().unwrap();
        let offer: Value = serde_json::from_slice(&offer).unwrap();
        let authorization = json!({ "from": PAYER, "nonce": format!("0x{}", "b".repeat(64)) });
        json!({
            "x402Version": 2,
            "accepted": offer["accepts"][0],
            "payload": { "signature": signature, "authorization": authorization },
        })
    }

    pub async fn pay(&self, payment: &Value) -> Response {
        let header = Base64Bytes::encode(payment.to_string());
        let request = Request::get("/weather").header("payment-signature", header.as_ref());
        self.send(request.body(Body::empty()).unwrap()).await
    }

    /// The payer, amount and transaction of each settled payment.
    pub async fn settled(&self) -> Vec<(String, i64, String)> {
        let sql = "SELECT payer, amount, transaction_hash FROM payments
                   WHERE settled_at IS NOT NULL";
        sqlx::query_as(sql).fetch_all(&self.pool).await.unwrap()
    }
}

pub fn request(method: &str, path: &str) -> Request<Body> {
    let builder = Request::builder().method(method).uri(path);
    builder.body(Body::empty()).unwrap()
}

/// Serves a facilitator on loopback. It verifies all but the signature "forged", and settles only
/// the signature "good".
async fn facilitator() -> String {
    let verify = async |Json(body): Json<Value>| {
        let is_valid = body["paymentPayload"]["payload"]["signature"] != "forged";
        Json(json!({ "isValid": is_valid, "payer": PAYER, "invalidReason": "forged" }))
    };
    let settle = async |Json(body): Json<Value>| {
        let success = body["paymentPayload"]["payload"]["signature"] == "good";
        Json(json!({ "success": success, "transaction": TRANSACTION }))
    };
    let router = Router::new()
        .route("/supported", get(async || Json(json!({ "kinds": [] }))))
        .route("/verify", post(verify))
        .route("/settle", post(settle));
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, router).into_future());
    url
}
{% if database == "postgres" %}
/// One connection that sees only its own temporary tables, so no real row is touched.
async fn empty_database() -> PgPool {
    let url = dotenvy::var("DATABASE_URL").expect("the tests need DATABASE_URL");
    let options: PgConnectOptions = url.parse().unwrap();
    let options = options.options([("search_path", "pg_temp")]);
    let pool = PgPoolOptions::new().max_connections(1);
    pool.connect_with(options).await.unwrap()
}
{%- else %}
async fn empty_database() -> SqlitePool {
    let pool = SqlitePoolOptions::new().max_connections(1);
    pool.connect("sqlite::memory:").await.unwrap()
}
{%- endif %}
