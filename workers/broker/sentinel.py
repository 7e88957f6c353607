"""Finds the primary through Redis Sentinel, and follows it when it changes."""

import contextlib
import threading
import time
import weakref
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

from redis import Redis, RedisError
from redis.sentinel import Sentinel

SCHEMES = ("redis+sentinel://", "rediss+sentinel://")
PORT = 26379
ASK_SECONDS = 0.25
ANSWER_SECONDS = 1.0  # then the next Sentinel is asked


def primary(url: str, options: dict[str, Any]) -> Redis:
    """For `redis+sentinel://[USER:PASSWORD@]HOST[:PORT],…/NAME[/DB]`, or raises `ValueError`."""
    scheme, _, rest = url.partition("://")
    authority, _, rest = rest.partition("/")
    path, _, query = rest.partition("?")
    login, _, hosts = authority.rpartition("@")
    user, _, password = login.partition(":")
    name, _, database = path.partition("/")
    places = [urlsplit(f"//{host.strip()}") for host in hosts.split(",")]
    extras = dict(parse_qsl(query))
    own_login = {part: extras.pop(f"sentinel_{part}", None) for part in ("username", "password")}
    tls = {"ssl": True, **extras} if scheme.lower().startswith("rediss") else {}
    unknown = [extra for extra in extras if not (tls and extra.startswith("ssl_"))]
    if unknown or not name or not all(place.hostname for place in places):
        raise ValueError("not a Sentinel URL")
    quick = {"socket_timeout": ANSWER_SECONDS, "retry": options["retry"]}
    sentinels: Any = Sentinel(
        [(str(place.hostname), place.port or PORT) for place in places],
        sentinel_kwargs={"socket_connect_timeout": ANSWER_SECONDS, **quick, **own_login, **tls},
    )
    redis: Redis = sentinels.master_for(
        unquote(name),
        db=int(database or 0),
        username=unquote(user) or None,
        password=unquote(password) or None,
        **options,
        **tls,
    )
    pool = weakref.ref(redis.connection_pool)
    threading.Thread(target=_follow, args=(pool,), daemon=True).start()
    return redis


def _follow(reference: "weakref.ref[Any]") -> None:
    """A deposed primary that still runs takes writes for some seconds, and loses them all.

    Asking for the address makes the pool drop its connections to any other.
    """
    while (pool := reference()) is not None:
        with contextlib.suppress(RedisError):
            pool.get_master_address()
        del pool
        time.sleep(ASK_SECONDS)
