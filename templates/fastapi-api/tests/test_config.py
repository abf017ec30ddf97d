from pathlib import Path

import pytest

from app.config import ConfigError, parse_config, read_environment

VALID = {"FACILITATOR_URL": "http://127.0.0.1:4022", "PAY_TO": "0x" + "1" * 40}


def test_the_port_is_4021_unless_it_is_set() -> None:
    assert parse_config(VALID).port == 4021
    assert parse_config({**VALID, "PORT": "8080"}).port == 8080


@pytest.mark.parametrize("url", [None, "", " "])
def test_the_facilitator_has_to_be_named(url: str | None) -> None:
    with pytest.raises(ConfigError, match="FACILITATOR_URL is not set"):
        parse_config({**VALID, "FACILITATOR_URL": url})


def test_every_bad_setting_is_reported_at_once() -> None:
    env = {"FACILITATOR_URL": "localhost:1", "PAY_TO": "0x12", "NETWORK": "base", "PORT": "70000"}
    with pytest.raises(ConfigError, match=r"FACILITATOR_URL .*\nPAY_TO .*\nNETWORK .*\nPORT "):
        parse_config(env)


def test_the_environment_wins_over_the_file(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    file = tmp_path / ".env"
    file.write_bytes("NETWORK=eip155:8453\r\nPORT=1\r\n".encode("utf-8-sig"))
    monkeypatch.delenv("NETWORK", raising=False)
    monkeypatch.setenv("PORT", "2")
    env = read_environment(file)
    assert (env["NETWORK"], env["PORT"]) == ("eip155:8453", "2")
