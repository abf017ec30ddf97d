use std::fmt::Display;

use serde_json::Value;
use x402_axum::facilitator_client::FacilitatorClient;
use x402_types::facilitator::Facilitator;
use x402_types::proto::{
    SettleRequest, SettleResponse, SupportedResponse, VerifyRequest, VerifyResponse,
};

use crate::ledger::{Ledger, Payment};

const UNSUPPORTED: &str = "unsupported_payment_payload";

/// A facilitator that lets each payment through once, and records it. A handler runs after its
/// payment is verified but before it is settled, and until then every copy of it verifies too.
pub struct SingleUse {
    remote: FacilitatorClient,
    ledger: Ledger,
}

impl SingleUse {
    pub fn new(remote: FacilitatorClient, ledger: Ledger) -> Self {
        Self { remote, ledger }
    }
}

impl Facilitator for SingleUse {
    /// The reason that the client is given with its 402.
    type Error = &'static str;

    async fn verify(&self, request: &VerifyRequest) -> Result<VerifyResponse, Self::Error> {
        let payment = payment_in(request).ok_or(UNSUPPORTED)?;
        let response = self.remote.verify(request).await.map_err(unavailable)?;
        // Only a valid payment is claimed, or a forged copy could use up the real one.
        let is_valid = response.0["isValid"] == true;
        if is_valid && !self.ledger.claim(&payment).await.map_err(unavailable)? {
            return Err("payment_already_used");
        }
        Ok(response)
    }

    async fn settle(&self, request: &SettleRequest) -> Result<SettleResponse, Self::Error> {
        let payment = payment_in(request).ok_or(UNSUPPORTED)?;
        let response = self.remote.settle(request).await.map_err(unavailable)?;
        if response.0["success"] == true {
            let hash = response.0["transaction"].as_str();
            // The money has moved, so the client gets its answer whatever happens here.
            if let Err(error) = self.ledger.mark_settled(&payment, hash).await {
                eprintln!("{payment:?} settled in {hash:?} but was not recorded: {error}");
            }
        }
        Ok(response)
    }

    async fn supported(&self) -> Result<SupportedResponse, Self::Error> {
        self.remote.supported().await.map_err(unavailable)
    }
}

/// Keeps the details, which may name our facilitator or database, away from the client.
fn unavailable(error: impl Display) -> &'static str {
    eprintln!("Cannot process payments: {error}");
    "payments_unavailable"
}

fn payment_in(request: &VerifyRequest) -> Option<Payment> {
    let request: Value = serde_json::from_str(request.as_str()).ok()?;
    let terms = &request["paymentRequirements"];
    let payload = &request["paymentPayload"]["payload"];
    // We offer EIP-3009 only. A facilitator would check this field instead of `authorization`.
    if payload.get("permit2Authorization").is_some() {
        return None;
    }
    Some(Payment {
        network: terms["network"].as_str()?.into(),
        payer: lowercase_hex(&payload["authorization"]["from"], 40)?,
        nonce: lowercase_hex(&payload["authorization"]["nonce"], 64)?,
        amount: terms["amount"].as_str()?.parse().ok()?,
    })
}

fn lowercase_hex(value: &Value, length: usize) -> Option<String> {
    let text = value.as_str()?.to_ascii_lowercase();
    let digits = text.strip_prefix("0x")?;
    let is_hex = digits.len() == length && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_hex.then_some(text)
}
