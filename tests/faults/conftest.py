import pytest

from tests.support import jobs
from tests.support.faults import QUICK
from tests.support.service import Service

SECONDS = 4


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    """A job long enough to interrupt, and its array when nothing does."""
    with Service(tmp_path_factory.mktemp("undisturbed"), **QUICK) as service:
        service.run(jobs.tiny("mhar"))
        pace = service.run(jobs.lasting(1)).result["timings"]["sample_seconds"]
        request = jobs.lasting(max(2, SECONDS / pace))
        done = service.run(request)
        jobs.check(done)
        return request, done.download("samples")
