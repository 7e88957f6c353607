from contextlib import contextmanager
from dataclasses import dataclass

import pytest

from tests.faults.gate import SEED, Gate
from tests.support import jobs
from tests.support.faults import QUICK
from tests.support.service import PATIENCE_SECONDS, Service, eventually


@dataclass(frozen=True)
class Undisturbed:
    """A job of several steps, and what it gives when nothing interrupts it."""

    request: dict
    samples: bytes
    steps: list[float]


@contextmanager
def _installed(folder):
    """A gate that every service has which starts meanwhile."""
    gate = Gate(folder)
    with pytest.MonkeyPatch.context() as patch:
        for name, value in gate.environment().items():
            patch.setenv(name, value)
        yield gate


@pytest.fixture(scope="module")
def module_gate(tmp_path_factory):
    with _installed(tmp_path_factory.mktemp("gate")) as gate:
        yield gate


@pytest.fixture
def gate(module_gate):
    yield module_gate
    module_gate.reset()


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    request = jobs.lasting(1, SEED)
    with (
        _installed(tmp_path_factory.mktemp("gate")) as gate,
        Service(tmp_path_factory.mktemp("undisturbed"), **QUICK) as service,
    ):
        done = service.run(request)
        jobs.check(done)
        assert len(gate.steps()) >= 2, "too few steps to interrupt"
        return Undisturbed(request, done.download("samples"), gate.steps())


@pytest.fixture
def half_done(gate, undisturbed):
    """Submits the undisturbed job again, and returns it once the gate holds it half way."""

    def submit(service):
        gate.hold_after(len(undisturbed.steps) // 2)
        job = service.submit(undisturbed.request)
        eventually(gate.has_held, PATIENCE_SECONDS)
        return job

    return submit
