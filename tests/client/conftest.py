import pytest

from manywalks_client import Client
from tests.client.relay import Relay
from tests.support.service import Service


@pytest.fixture(scope="session")
def client(service):
    with Client(service.url) as connected:
        yield connected


@pytest.fixture
def relay(service):
    with Relay(service.url) as running:
        yield running


@pytest.fixture(scope="session")
def idle_service(tmp_path_factory):
    """Without workers, so that its jobs stay queued; and with a key."""
    folder = tmp_path_factory.mktemp("idle")
    with Service(folder, workers=0, api_keys="secret", max_upload_bytes=10**6) as running:
        yield running
