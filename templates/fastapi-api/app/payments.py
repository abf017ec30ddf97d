"""Connects to the facilitator."""

import httpx
from x402 import x402ResourceServer
from x402.http import FacilitatorConfig, HTTPFacilitatorClient
from x402.mechanisms.evm.exact import ExactEvmServerScheme

from app.config import Config, ConfigError
from app.single_use import SingleUse


def connect(config: Config) -> x402ResourceServer:
    facilitator = HTTPFacilitatorClient(FacilitatorConfig(url=config.facilitator_url))
    # Left to itself, the SDK starts with a dead facilitator and then fails every paid request.
    try:
        kinds = facilitator.get_supported().kinds
    except (httpx.HTTPError, ValueError) as error:
        raise ConfigError(f"No facilitator answers at FACILITATOR_URL: {error}") from error
    if not any(kind.scheme == "exact" and kind.network == config.network for kind in kinds):
        raise ConfigError(f"The facilitator does not serve NETWORK {config.network}.")

    payments = x402ResourceServer(facilitator)
    payments.register(config.network, ExactEvmServerScheme())
    payments.on_after_verify(SingleUse())
    return payments
