"""Reads and checks the settings."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import httpx
from dotenv import dotenv_values

NETWORKS = ("eip155:84532", "eip155:8453")

# Used where neither the environment nor .env gives a value.
DEFAULTS = {
    "FACILITATOR_URL": "",
    "PAY_TO": "{{ pay_to }}",
    "NETWORK": "{{ network }}",
    "PORT": "4021",
}


@dataclass(frozen=True)
class Config:
    facilitator_url: str
    pay_to: str
    network: str
    port: int


class ConfigError(Exception):
    """A setting that the server cannot start with."""


def read_environment(file: Path = Path(".env")) -> dict[str, str | None]:
    """The values in `file`, if it exists, with the process's environment laid over them."""
    try:
        # Some editors start a file with a byte order mark, which utf-8-sig drops.
        return {**dotenv_values(file, encoding="utf-8-sig"), **os.environ}
    except (OSError, UnicodeError) as error:
        raise ConfigError(f"{file} cannot be read as UTF-8 text: {error}.") from error


def parse_config(env: Mapping[str, str | None]) -> Config:
    """Checks every setting, and raises a ConfigError that lists all that is wrong."""
    problems: list[str] = []

    def read(name: str, is_valid: Callable[[str], bool], hint: str) -> str:
        value = (env.get(name) or "").strip() or DEFAULTS[name]
        if not is_valid(value):
            # The value is not repeated: it could be a private key, pasted by mistake.
            problems.append(f"{name} is {'not valid' if value else 'not set'}: give {hint}.")
        return value

    # This has no default on purpose. Given no URL, the SDK silently uses a public facilitator.
    facilitator_url = read("FACILITATOR_URL", _is_http_url, "the facilitator's http(s) URL")
    pay_to = read("PAY_TO", _is_payee, "your wallet's address, 0x and 40 hex digits")
    network = read("NETWORK", NETWORKS.__contains__, " or ".join(NETWORKS))
    port = read("PORT", _is_port, "a number from 0 to 65535")
    if problems:
        raise ConfigError("\n".join(problems))
    return Config(facilitator_url, pay_to, network, int(port))


def _is_http_url(value: str) -> bool:
    try:
        url = httpx.URL(value)
    except httpx.InvalidURL:
        return False
    return url.scheme in ("http", "https") and bool(url.host)


def _is_payee(value: str) -> bool:
    return bool(re.fullmatch("0x[0-9a-fA-F]{40}", value)) and int(value, 16) != 0


def _is_port(value: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,5}", value)) and int(value) <= 65535
