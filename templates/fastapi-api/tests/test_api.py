import asyncio
import base64
import json
import secrets
from collections.abc import AsyncIterator
from decimal import Decimal
from typing import Any
from unittest.mock import AsyncMock

import pytest
from fastapi import HTTPException
from httpx import ASGITransport, AsyncClient, Response

from app.api import PRICE, create_app
from app.config import Config, ConfigError
from app.weather import get_weather
from tests.facilitator import GOOD_SIGNATURE, NETWORK, Facilitator

pytestmark = pytest.mark.anyio

PAY_TO = "0x" + "1" * 40
PAYER = "0x" + "ab" * 20


@pytest.fixture
def forecast() -> AsyncMock:
    return AsyncMock(side_effect=get_weather)


@pytest.fixture
async def client(facilitator: Facilitator, forecast: AsyncMock) -> AsyncIterator[AsyncClient]:
    app = create_app(Config(facilitator.url, PAY_TO, NETWORK, port=0), forecast)
    transport = ASGITransport(app, raise_app_exceptions=False)
    async with AsyncClient(transport=transport, base_url="http://localhost") as client:
        yield client


def decode(header: str) -> dict[str, Any]:
    return json.loads(base64.b64decode(header))


async def get_offer(client: AsyncClient) -> dict[str, Any]:
    return decode((await client.get("/weather")).headers["PAYMENT-REQUIRED"])["accepts"][0]


def new_payment(nonce: str | None = None) -> dict[str, object]:
    authorization = {"from": PAYER, "nonce": nonce or "0x" + secrets.token_hex(32)}
    return {"signature": GOOD_SIGNATURE, "authorization": authorization}


async def pay(
    client: AsyncClient, payload: object, path: str = "/weather", indent: int | None = None
) -> Response:
    payment = {"x402Version": 2, "accepted": await get_offer(client), "payload": payload}
    header = base64.b64encode(json.dumps(payment, indent=indent).encode()).decode()
    return await client.get(path, headers={"PAYMENT-SIGNATURE": header})


async def test_health_is_free(client: AsyncClient) -> None:
    response = await client.get("/health")
    assert (response.status_code, response.json()) == (200, {"status": "ok"})


async def test_weather_names_its_price(client: AsyncClient) -> None:
    offer = await get_offer(client)
    assert (offer["payTo"], offer["network"]) == (PAY_TO, NETWORK)
    assert int(offer["amount"]) == Decimal(PRICE.removeprefix("$")) * 10**6


async def test_no_method_or_spelling_is_free(client: AsyncClient, forecast: AsyncMock) -> None:
    for path in ("/weather", "/weather/", "/WEATHER", "/%77eather", "/weather%0A"):
        for method in ("GET", "HEAD", "POST"):
            assert (await client.request(method, path)).status_code == 402
    forecast.assert_not_called()


async def test_each_payment_buys_the_weather(client: AsyncClient, facilitator: Facilitator) -> None:
    for path, city in (("/weather?city=Oslo", "Oslo"), ("/weather", "Lisbon")):
        response = await pay(client, new_payment(), path)
        assert (response.status_code, response.json()["city"]) == (200, city)
        assert decode(response.headers["PAYMENT-RESPONSE"])["success"]
    assert len(facilitator.settled) == 2


async def test_a_forgery_does_not_use_up_the_real_payment(
    client: AsyncClient, forecast: AsyncMock
) -> None:
    payment = new_payment()
    assert (await pay(client, {**payment, "signature": "0xbad0"})).status_code == 402
    forecast.assert_not_called()
    assert (await pay(client, payment)).status_code == 200


async def test_copies_of_one_payment_are_served_once(
    client: AsyncClient, facilitator: Facilitator, forecast: AsyncMock
) -> None:
    digits = "cd" * 32
    responses = await asyncio.gather(
        pay(client, new_payment("0x" + digits)),
        pay(client, new_payment("0x" + digits), indent=2),
        pay(client, new_payment("0x" + digits.upper())),
        pay(client, new_payment(digits)),
        pay(client, {**new_payment(), "permit2Authorization": {}}),
    )
    assert sorted(response.status_code for response in responses) == [200, 402, 402, 402, 402]
    assert (forecast.call_count, len(facilitator.settled)) == (1, 1)


async def test_a_failing_handler_charges_nothing(
    client: AsyncClient, facilitator: Facilitator, forecast: AsyncMock
) -> None:
    forecast.side_effect = [RuntimeError("No forecast"), HTTPException(503), HTTPException(404)]
    for status in (500, 503, 404):
        assert (await pay(client, new_payment())).status_code == status
    assert facilitator.settled == []


async def test_a_trailing_slash_is_not_charged_for(
    client: AsyncClient, facilitator: Facilitator
) -> None:
    assert (await pay(client, new_payment(), "/weather/")).status_code == 404
    assert facilitator.settled == []


async def test_the_answer_is_withheld_when_settlement_fails(
    client: AsyncClient, facilitator: Facilitator
) -> None:
    facilitator.can_settle = False
    response = await pay(client, new_payment())
    assert response.status_code == 402
    assert "Lisbon" not in response.text


def test_the_facilitator_has_to_serve_the_network(facilitator: Facilitator) -> None:
    with pytest.raises(ConfigError, match="NETWORK eip155:8453"):
        create_app(Config(facilitator.url, PAY_TO, "eip155:8453", port=0))


def test_the_facilitator_has_to_answer() -> None:
    with Facilitator() as closed:
        url = closed.url
    with pytest.raises(ConfigError, match="FACILITATOR_URL"):
        create_app(Config(url, PAY_TO, NETWORK, port=0))
