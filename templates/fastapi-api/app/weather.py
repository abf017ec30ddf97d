"""The work that callers pay for."""

from pydantic import BaseModel, Field


class Weather(BaseModel):
    city: str
    conditions: str
    temperature_celsius: float = Field(serialization_alias="temperatureCelsius")


async def get_weather(city: str) -> Weather:
    """Sample data, for you to replace."""
    return Weather(city=city, conditions="sunny", temperature_celsius=21)
