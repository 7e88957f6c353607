import pytest

from workers.mhar.methods import stepper
from workers.mhar.prepare import shape
from workers.mhar.run import state


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(state, "CHUNK_BYTES", 20_000)
    monkeypatch.setattr(stepper, "REFRESH_UPDATES", {"float64": 300, "float32": 100})


@pytest.fixture
def sparse_path(monkeypatch):
    """Even the smallest polytope is prepared as a sparse one, if its options allow that."""
    monkeypatch.setattr(shape, "sparse_is_cheaper", lambda system, density: True)


@pytest.fixture(params=["dense", "sparse"])
def either_path(request):
    if request.param == "sparse":
        request.getfixturevalue("sparse_path")
