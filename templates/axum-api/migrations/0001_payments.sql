{% assign time = "TEXT" %}{% if database == "postgres" %}{% assign time = "TIMESTAMPTZ" %}{% endif -%}
-- A row is added when a payment is verified, and completed when it settles.
CREATE TABLE payments (
    network TEXT NOT NULL,
    payer TEXT NOT NULL,
    nonce TEXT NOT NULL,
    -- In millionths of a USDC.
    amount BIGINT NOT NULL,
    received_at {{ time }} NOT NULL DEFAULT CURRENT_TIMESTAMP,
    transaction_hash TEXT,
    settled_at {{ time }},
    PRIMARY KEY (network, payer, nonce)
);
