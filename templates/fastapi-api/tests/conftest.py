from collections.abc import Iterator
from threading import Thread

import pytest

from tests.facilitator import Facilitator


@pytest.fixture
def anyio_backend() -> str:
    return "asyncio"


@pytest.fixture
def facilitator() -> Iterator[Facilitator]:
    with Facilitator() as server:
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
