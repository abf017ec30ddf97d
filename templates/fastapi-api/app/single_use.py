"""Lets each payment through once.

A handler runs after its payment is verified but before it is settled, and until then every copy
of that payment verifies too.
"""

import re
import time
from collections import OrderedDict
from collections.abc import Mapping

from x402 import AbortResult, VerifyResultContext

# Far longer than a settlement takes. After that, the chain itself refuses a second use.
REMEMBER_SECONDS = 15 * 60


class SingleUse:
    """An after-verify hook. Its record is in memory: several processes need a shared store."""

    def __init__(self) -> None:
        self._expiries: OrderedDict[str, float] = OrderedDict()

    def __call__(self, context: VerifyResultContext) -> AbortResult | None:
        # Nothing is awaited here, so no other request comes between the check and the record.
        now = time.monotonic()
        while self._expiries and next(iter(self._expiries.values())) <= now:
            self._expiries.popitem(last=False)

        payment_id = _payment_id(context.payment_payload.payload)
        if payment_id is None:
            return AbortResult("unsupported_payment_payload")
        if payment_id in self._expiries:
            return AbortResult("payment_already_used")
        self._expiries[payment_id] = now + REMEMBER_SECONDS
        return None


def _payment_id(payload: Mapping[str, object]) -> str | None:
    """Payer and nonce, as the token has it. A header's text can be written in many ways."""
    authorization = payload.get("authorization")
    # We offer EIP-3009 only. A facilitator would check a Permit2 field instead of this one.
    if "permit2Authorization" in payload or not isinstance(authorization, dict):
        return None
    payment_id = f"{authorization.get('from')}:{authorization.get('nonce')}".lower()
    return payment_id if re.fullmatch("0x[0-9a-f]{40}:0x[0-9a-f]{64}", payment_id) else None
