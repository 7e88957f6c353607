"""The backlog of rehearsals, with stand-ins for the rehearsals and the compiling processes."""

import pytest
from numba.core import event

from workers.runtime import rehearsal

KINDS = ["mhar", "multiway", "pns"]


class Machine:
    """Has the first of each kind's two rehearsals compiled."""

    def __init__(self, monkeypatch):
        self.compiled = {(kind, 0) for kind in KINDS}
        self.loaded, self.started, self.exit_code = [], [], None
        monkeypatch.setattr(rehearsal, "cpu_rehearsals", lambda kind: [0, 1])
        monkeypatch.setattr(rehearsal, "rehearse", self.rehearse)
        monkeypatch.setattr(rehearsal.subprocess, "Popen", self.start)
        monkeypatch.setattr(rehearsal.gc, "freeze", lambda: None)

    def rehearse(self, kind, request, context):
        if (kind, request) not in self.compiled:
            event.start_event("numba:compile")
        self.loaded.append((kind, request))

    def start(self, command):
        self.started.append([word for word in command if word in KINDS])
        return self

    def poll(self):
        return self.exit_code


@pytest.fixture
def machine(monkeypatch):
    monkeypatch.setitem(event._registered, "numba:compile", [])  # or the jobs' clock would hear
    return Machine(monkeypatch)


@pytest.mark.parametrize(("threads", "started"), [(1, [KINDS]), (2, [[kind] for kind in KINDS])])
def test_each_kind_is_compiled_once_and_loaded_without_waiting_for_another(
    machine, threads, started
):
    backlog = rehearsal.Backlog(lambda: False, threads)
    backlog.load()
    machine.compiled.add(("pns", 1))
    backlog.load()
    assert machine.started == started
    assert machine.loaded == [*((kind, 0) for kind in KINDS), ("pns", 1)]
    assert len(backlog) == 2


def test_what_a_compiler_left_undone_is_given_up(machine):
    backlog = rehearsal.Backlog(lambda: False, 1)
    backlog.load()
    machine.exit_code = 1
    backlog.load()
    assert not backlog and len(machine.started) == 1


def test_loading_gives_way_to_a_job(machine):
    backlog = rehearsal.Backlog(lambda: bool(machine.loaded), 2)
    backlog.load()
    assert (machine.loaded, machine.started, len(backlog)) == ([("mhar", 0)], [], 5)
