"""A proxy in front of the real service, which records calls and spoils the ones it is told to."""

import json
import threading
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx

PASSED_ON = ("content-type", "idempotency-key", "prefer", "range", "authorization")


@dataclass
class Call:
    method: str
    path: str
    headers: dict
    body: bytes


class Handler(BaseHTTPRequestHandler):
    def handle_any(self):
        relay = self.server
        headers = {name: self.headers[name] for name in PASSED_ON if name in self.headers}
        body = self.rfile.read(int(self.headers.get("content-length", 0)))
        relay.calls.append(Call(self.command, self.path, headers, body))
        due = [one for one in relay.faults if one[0] in f"{self.command} {self.path}"][:1]
        fault = due and relay.faults.pop(relay.faults.index(due[0]))[1]
        if isinstance(fault, int):
            status, content = fault, b"<html>A proxy's page</html>"
        else:
            answer = relay.http.request(self.command, self.path, headers=headers, content=body)
            status, content = answer.status_code, answer.content
        if fault == "lose":
            return
        self.send_response(status)
        if isinstance(fault, int):
            self.send_header("Content-Type", "text/html")
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[: len(content) // 2] if fault == "cut" else content)

    do_GET = do_POST = do_DELETE = handle_any

    def log_message(self, *_):
        pass


class Relay(ThreadingHTTPServer):
    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.http = httpx.Client(base_url=target, timeout=120, trust_env=False)
        self.calls, self.faults = [], []
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def spoil(self, call, *faults):
        """The next calls that contain `call` get these: `lose`, `cut`, or a status."""
        self.faults += [(call, fault) for fault in faults]

    def made(self, call):
        return [one for one in self.calls if call in f"{one.method} {one.path}"]

    def submitted(self):
        return json.loads(self.made("POST /v1/jobs")[-1].body)

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
        self.http.close()
