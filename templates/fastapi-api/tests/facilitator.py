"""A facilitator on loopback that moves no money. It accepts GOOD_SIGNATURE and nothing else."""

import json
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

GOOD_SIGNATURE = "0x600d"
NETWORK = "eip155:84532"


class Facilitator(ThreadingHTTPServer):
    request_queue_size = 32

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.settled: list[object] = []
        self.can_settle = True


class Handler(BaseHTTPRequestHandler):
    server: Facilitator

    def do_GET(self) -> None:
        kind = {"x402Version": 2, "scheme": "exact", "network": NETWORK}
        self.reply({"kinds": [kind], "extensions": [], "signers": {}})

    def do_POST(self) -> None:
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        payload = request["paymentPayload"]["payload"]
        if self.path == "/verify":
            self.reply({"isValid": payload["signature"] == GOOD_SIGNATURE})
            return
        if self.server.can_settle:
            self.server.settled.append(payload)
        self.reply({"success": self.server.can_settle, "transaction": "0x1", "network": NETWORK})

    def reply(self, body: object) -> None:
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())
