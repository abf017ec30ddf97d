"""Starts the server: python -m app"""

import contextlib
import socket
import sys

import uvicorn

from app.api import PRICE, create_app
from app.config import ConfigError, parse_config, read_environment


def listen(port: int) -> socket.socket:
    """Takes IPv4 and IPv6 where it can, since a client may mean either by "localhost"."""
    both = socket.has_dualstack_ipv6()
    family = socket.AF_INET6 if both else socket.AF_INET
    try:
        return socket.create_server(("", port), family=family, dualstack_ipv6=both)
    except OSError as error:
        raise ConfigError(f"PORT {port} is busy or not allowed: {error.strerror}.") from error


def main() -> None:
    try:
        config = parse_config(read_environment())
        listener = listen(config.port)
        app = create_app(config)
    except ConfigError as error:
        sys.exit(f"{error}\nSettings come from the environment or from .env; see .env.example.")

    print(f"Listening on http://localhost:{listener.getsockname()[1]}")
    print(f"/weather costs {PRICE}, paid to {config.pay_to} on {config.network}", flush=True)
    # On Ctrl+C, uvicorn lets requests under way finish, and then raises the interrupt again.
    with contextlib.suppress(KeyboardInterrupt):
        uvicorn.Server(uvicorn.Config(app)).run(sockets=[listener])


if __name__ == "__main__":
    main()
