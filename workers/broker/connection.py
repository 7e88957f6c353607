"""The connection to Redis, and the clock that all machines share."""

from typing import Any

from redis import Redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from schemas.errors import Refusal
from schemas.settings import Settings

CONNECT_SECONDS = 2.0
ANSWER_SECONDS = 5.0  # longer than any blocking command of ours


def connect(settings: Settings) -> Redis:
    if settings.redis_url is None:
        raise Refusal(
            "unavailable",
            "Set MANYWALKS_REDIS_URL, such as redis://localhost:6379/0, or use `manywalks serve`, "
            "which brings its own Redis.",
        )
    try:
        # Callers decide what to repeat: the API answers 503 at once, and a worker never gives up.
        return Redis.from_url(
            settings.redis_url.get_secret_value(),
            socket_connect_timeout=CONNECT_SECONDS,
            socket_timeout=ANSWER_SECONDS,
            retry=Retry(NoBackoff(), 0),
            max_connections=1000,
        )
    except ValueError:
        detail = "MANYWALKS_REDIS_URL should be a redis://, rediss:// or unix:// URL."
        raise Refusal("unavailable", detail) from None


def now(redis: Any) -> float:
    seconds, microseconds = redis.time()
    return float(seconds + microseconds / 1e6)
