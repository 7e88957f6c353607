"""What each owner may queue and store. The checks watch what they read, so they are exact."""

from typing import Any

from redis import Redis

from schemas.errors import Refusal
from schemas.settings import Settings
from workers.broker import keys
from workers.broker.connection import now

HOLD_SECONDS = 120  # after which the room of a silent upload is free again
_TOTAL = "total"

# Sets the size of one item and corrects the total, so counting an item twice does no harm.
_COUNT = f"""
local before = redis.call('HGET', KEYS[1], ARGV[1])
if before then
    redis.call('HINCRBY', KEYS[1], '{_TOTAL}', '-' .. before)
    redis.call('HDEL', KEYS[1], ARGV[1])
end
if ARGV[2] ~= '0' then
    redis.call('HINCRBY', KEYS[1], '{_TOTAL}', ARGV[2])
    redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
end
"""


class Quotas:
    """An item is the id of a job or a file. `pipe` is a transaction that has not yet begun."""

    def __init__(self, redis: Redis, settings: Settings) -> None:
        self.redis: Any = redis
        self.most_jobs = settings.max_queued_jobs_per_user
        self.most_bytes = settings.max_stored_bytes_per_user

    def require_place(self, pipe: Any, owner: str) -> None:
        if self.most_jobs is None:
            return
        pipe.watch(queued := keys.index(owner, "queued"))
        if (waiting := pipe.zcard(queued)) >= self.most_jobs:
            raise Refusal(
                "queue_full",
                f"{waiting:,} of your jobs are waiting, and MANYWALKS_MAX_QUEUED_JOBS_PER_USER "
                f"allows {self.most_jobs:,}. Try again when some have run, or cancel some.",
            )

    def require_room(self, pipe: Any, owner: str, item: str, size: int, what: str) -> None:
        """Refuses to let the item grow to `size` if its owner would then be over the quota."""
        if self.most_bytes is None:
            return
        pipe.watch(keys.usage(owner), keys.holds(owner))
        total, before = (int(one or 0) for one in pipe.hmget(keys.usage(owner), _TOTAL, item))
        held = sum(amount for other, amount in self._holds(pipe, owner).items() if other != item)
        used = total - before + held
        if size > before and used + size > self.most_bytes:
            raise Refusal(
                "limit_exceeded",
                f"{what} needs {size:,} bytes, and your other files and jobs take {used:,} of the "
                f"{self.most_bytes:,} that MANYWALKS_MAX_STORED_BYTES_PER_USER allows. "
                "Delete some of them, or ask for less.",
                status=413,
            )

    def hold(self, owner: str, item: str, size: int) -> None:
        """Keeps room for an upload under way, until it is counted or falls silent."""

        def attempt(pipe: Any) -> None:
            self.require_room(pipe, owner, item, size, "This file")
            until = now(pipe) + HOLD_SECONDS
            pipe.multi()
            pipe.hset(keys.holds(owner), item, f"{size} {until}")
            pipe.expire(keys.holds(owner), HOLD_SECONDS)

        if self.most_bytes is not None:
            self.redis.transaction(attempt)

    def release(self, pipe: Any, owner: str, item: str) -> None:
        pipe.hdel(keys.holds(owner), item)

    def count(self, pipe: Any, owner: str, item: str, size: int) -> None:
        """A size of 0 forgets the item."""
        pipe.eval(_COUNT, 1, keys.usage(owner), item, size)

    def counted(self, owner: str) -> set[str]:
        return {item.decode() for item, _ in self.redis.hscan_iter(keys.usage(owner))} - {_TOTAL}

    @staticmethod
    def _holds(pipe: Any, owner: str) -> dict[str, int]:
        entries = {item: text.split() for item, text in pipe.hgetall(keys.holds(owner)).items()}
        time = now(pipe) if entries else 0.0
        return {
            item.decode(): int(size)
            for item, (size, until) in entries.items()
            if float(until) > time
        }
