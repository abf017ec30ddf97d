"""The routes and their prices."""

from collections.abc import Awaitable, Callable

from fastapi import FastAPI
from x402.http import PaymentOption, RouteConfig
from x402.http.middleware.fastapi import payment_middleware

from app.config import Config
from app.payments import connect
from app.weather import Weather, get_weather

# In US dollars, paid in USDC.
PRICE = "{{ dollar_price }}"

Forecast = Callable[[str], Awaitable[Weather]]


def create_app(config: Config, forecast: Forecast = get_weather) -> FastAPI:
    paid_routes = {
        # With no method in front of the path, every method is paid for.
        "/weather": RouteConfig(
            accepts=PaymentOption(
                scheme="exact", price=PRICE, network=config.network, pay_to=config.pay_to
            ),
            description="The current weather in a city",
            mime_type="application/json",
        ),
    }

    # The SDK charges for any status below 400, so it would charge for a redirect from /weather/.
    app = FastAPI(title="Weather API", redirect_slashes=False)
    app.middleware("http")(payment_middleware(paid_routes, connect(config)))

    @app.get("/health")
    async def health() -> dict[str, str]:
        return {"status": "ok"}

    @app.get("/weather")
    async def weather(city: str = "Lisbon") -> Weather:
        return await forecast(city)

    return app
