"""The connection to Redis's primary, and the clock that all machines share."""

import contextlib
from typing import Any

from redis import ConnectionError, ReadOnlyError, Redis, ResponseError
from redis.backoff import NoBackoff
from redis.retry import Retry

from schemas.errors import Refusal
from schemas.settings import Settings
from workers.broker import sentinel

CONNECT_SECONDS = 2.0
ANSWER_SECONDS = 5.0  # longer than any blocking command of ours


def connect(settings: Settings) -> Redis:
    if settings.redis_url is None:
        raise Refusal(
            "unavailable",
            "Set MANYWALKS_REDIS_URL, such as redis://localhost:6379/0, or use `manywalks serve`, "
            "which brings its own Redis.",
        )
    url = settings.redis_url.get_secret_value()
    options: dict[str, Any] = {
        "socket_connect_timeout": CONNECT_SECONDS,
        "socket_timeout": ANSWER_SECONDS,
        # Callers decide what to repeat: the API answers 503 at once, and a worker never gives up.
        "retry": Retry(NoBackoff(), 0),
        "max_connections": 1000,
        "redis_connect_func": _require_primary,
    }
    try:
        if url.lower().startswith(sentinel.SCHEMES):
            return sentinel.primary(url, options)
        redis: Redis = Redis.from_url(url, **options)
    except ValueError:
        raise Refusal(
            "unavailable",
            "MANYWALKS_REDIS_URL should be a redis://, rediss:// or unix:// URL, or "
            "redis+sentinel://HOST:PORT,HOST:PORT/NAME.",
        ) from None
    _leave_when_demoted(redis.connection_pool)
    return redis


def _require_primary(connection: Any) -> None:
    """A replica counts as away. Else a transaction would be tried on it again without end."""
    connection.on_connect()
    connection.send_command("INFO", "replication")
    with contextlib.suppress(ResponseError):  # this user may not be allowed to ask
        if b"role:slave" in connection.read_response():
            raise ConnectionError("this server is a replica")


def _leave_when_demoted(pool: Any) -> None:
    """Connecting anew follows a name or a proxy that has moved on to the new primary."""
    plain: Any = pool.connection_class

    class Connection(plain):
        def read_response(self, *arguments: Any, **keywords: Any) -> Any:
            try:
                return super().read_response(*arguments, **keywords)
            except ResponseError as error:
                # Redis 6.2 quotes the refusal of a script's write inside another error.
                if not (isinstance(error, ReadOnlyError) or "READONLY" in str(error)):
                    raise
                self.disconnect()
                pool.disconnect(inuse_connections=False)
                raise ConnectionError("this server has become a replica") from error

    pool.connection_class = Connection


def now(redis: Any) -> float:
    seconds, microseconds = redis.time()
    return float(seconds + microseconds / 1e6)
