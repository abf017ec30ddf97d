use axum::Json;
use axum::extract::Query;
use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
pub struct Place {
    city: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Weather {
    city: String,
    conditions: &'static str,
    temperature_celsius: i32,
}

/// Sample data. Replace this with the work that your callers pay for.
pub async fn current(Query(place): Query<Place>) -> Json<Weather> {
    let city = place.city.unwrap_or_else(|| "Lisbon".into());
    Json(Weather {
        city,
        conditions: "sunny",
        temperature_celsius: 21,
    })
}
