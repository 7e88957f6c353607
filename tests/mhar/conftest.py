import pytest

from workers.mhar.methods import stepper
from workers.mhar.run import state


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(state, "CHUNK_BYTES", 20_000)
    monkeypatch.setattr(stepper, "REFRESH_UPDATES", {"float64": 300, "float32": 100})
