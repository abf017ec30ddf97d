{% assign pool = "SqlitePool" %}{% if database == "postgres" %}{% assign pool = "PgPool" %}{% endif -%}
use std::path::Path;

use sqlx::migrate::Migrator;
{%- if database == "postgres" %}
use sqlx::{Connection, PgConnection, PgPool};
{%- else %}
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePool};
{%- endif %}

/// The token tells transfers apart by payer and nonce, so we do too. The header's text would not
/// do: one payment can be written in any number of ways.
#[derive(Debug)]
pub struct Payment {
    pub network: String,
    pub payer: String,
    pub nonce: String,
    pub amount: i64,
}

/// The `payments` table.
pub struct Ledger {
    pool: {{ pool }},
}

impl Ledger {
    pub async fn open(url: &str) -> sqlx::Result<Self> {
{%- if database == "postgres" %}
        // A pool would retry for 30 seconds, and then report only that it timed out.
        PgConnection::connect(url).await?.close().await?;
        Self::migrate(PgPool::connect(url).await?).await
{%- else %}
        let options = url
            .parse::<SqliteConnectOptions>()?
            .create_if_missing(true)
            .journal_mode(SqliteJournalMode::Wal);
        Self::migrate(SqlitePool::connect_with(options).await?).await
{%- endif %}
    }

    /// Applies what is new in the `migrations` folder.
    pub async fn migrate(pool: {{ pool }}) -> sqlx::Result<Self> {
        let migrator = Migrator::new(Path::new("migrations")).await?;
        migrator.run(&pool).await?;
        Ok(Self { pool })
    }

    /// True for the first caller with this payment, and for no other.
    pub async fn claim(&self, payment: &Payment) -> sqlx::Result<bool> {
        let sql = "INSERT INTO payments (network, payer, nonce, amount) VALUES ($1, $2, $3, $4)
                   ON CONFLICT DO NOTHING";
        let result = sqlx::query(sql)
            .bind(&payment.network)
            .bind(&payment.payer)
            .bind(&payment.nonce)
            .bind(payment.amount)
            .execute(&self.pool)
            .await?;
        Ok(result.rows_affected() == 1)
    }

    pub async fn mark_settled(&self, payment: &Payment, hash: Option<&str>) -> sqlx::Result<()> {
        let sql = "UPDATE payments SET transaction_hash = $1, settled_at = CURRENT_TIMESTAMP
                   WHERE network = $2 AND payer = $3 AND nonce = $4";
        sqlx::query(sql)
            .bind(hash)
            .bind(&payment.network)
            .bind(&payment.payer)
            .bind(&payment.nonce)
            .execute(&self.pool)
            .await?;
        Ok(())
    }
}
