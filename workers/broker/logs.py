"""Structured logs: one JSON object a line on standard error, or plain text at a terminal."""

import json
import logging
import sys
from datetime import UTC, datetime

_STANDARD = {*vars(logging.makeLogRecord({})), "message", "color_message"}


class _Formatter(logging.Formatter):
    def __init__(self, role: str, plain: bool) -> None:
        super().__init__()
        self.role, self.plain = role, plain

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC)
        fields = {name: value for name, value in vars(record).items() if name not in _STANDARD}
        trace = self.formatException(record.exc_info) if record.exc_info else ""
        if self.plain:
            pairs = " ".join(f"{name}={value!r}" for name, value in fields.items())
            line = f"{time.astimezone():%X} {self.role}: {record.getMessage()} {pairs}"
            return f"{line}\n{trace}".rstrip()
        entry = {
            "time": time.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "role": self.role,
            "event": record.getMessage(),
        }
        return json.dumps(entry | fields | ({"traceback": trace} if trace else {}), default=str)


def configure_logs(role: str, level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(role, plain=sys.stderr.isatty()))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for package in ("app", "workers"):
        logging.getLogger(package).setLevel(level.upper())
