"""The socket that the API listens on."""

import ipaddress
import socket

from schemas.errors import Refusal
from schemas.settings import Settings

BACKLOG = 2048


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def listen(settings: Settings) -> socket.socket:
    host, port = settings.host, settings.port
    if not (_is_loopback(host) or settings.has_keys or settings.allow_open_access):
        raise Refusal(
            "forbidden",
            f"Listening on {host} without API keys would let anyone on the network in. "
            "Set MANYWALKS_USERS or MANYWALKS_API_KEYS, "
            "or MANYWALKS_ALLOW_OPEN_ACCESS=true if you mean that.",
        )
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=BACKLOG)
    except OSError as error:
        cause = (error.strerror or "").partition(" (")[0]
        detail = f"Cannot listen on {host}, port {port}: {cause}. Choose another --port or --host."
        raise Refusal("unavailable", detail) from None


def url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
