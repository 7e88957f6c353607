import os
import signal

import pytest
from hypothesis import HealthCheck, settings

from tests.support.service import RedisServer, Service

# Seeded, so that a pass or a failure repeats; no deadline, since a first call compiles.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# Started in the background, pytest and its children would ignore Ctrl-C, which some tests send.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """`manywalks serve` with its defaults. MANYWALKS_TEST_REDIS=system gives it a redis-server."""
    folder = tmp_path_factory.mktemp("service")
    if os.environ.get("MANYWALKS_TEST_REDIS") == "system":
        with RedisServer(folder) as redis, Service(folder, redis_url=redis.url) as running:
            yield running
    else:
        with Service(folder) as running:
            yield running
