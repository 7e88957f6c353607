"""Everything that the API and the workers share, behind one object."""

from typing import Any

from schemas.settings import DAY, Settings
from workers.broker import keys
from workers.broker.connection import connect
from workers.broker.files import FileStore
from workers.broker.jobs import JobStore
from workers.broker.quotas import Quotas
from workers.broker.roster import Roster
from workers.broker.storage import open_storage

_TRASH_LATER = "redis.call('ZADD', KEYS[1], redis.call('TIME')[1] + ARGV[2], ARGV[1])"


class Broker:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.redis: Any = connect(settings)
        self.storage = open_storage(settings)
        self.quotas = Quotas(self.redis, settings)
        self.jobs = JobStore(self.redis, settings, self.quotas, self.storage)
        self.files = FileStore(self.redis, settings, self.quotas)
        self.roster = Roster(self.redis, settings)

    def reserve(self, key: str) -> None:
        """Before writing data that has no record yet: it is removed in a day unless it gets one."""
        self.redis.eval(_TRASH_LATER, 1, keys.TRASH, key, DAY)

    def discard(self, key: str) -> None:
        self.storage.remove(key)
        self.redis.zrem(keys.TRASH, key)
