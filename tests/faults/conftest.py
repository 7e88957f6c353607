import pytest

from tests.support import jobs
from tests.support.faults import QUICK
from tests.support.service import Service


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    """A job long enough to interrupt, and its array when nothing does."""
    request = jobs.lasting(2)
    with Service(tmp_path_factory.mktemp("undisturbed"), **QUICK) as service:
        done = service.run(request)
        jobs.check(done)
        return request, done.download("samples")
