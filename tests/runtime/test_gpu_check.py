"""`manywalks check-gpu`, on the CPU."""

import pytest
from typer.testing import CliRunner

from app.cli.main import cli
from workers.mhar.kernels.torch.batch import TorchBatch
from workers.placement import USUAL_SPEED
from workers.pns.kernels.torch import annealing
from workers.runtime import gpu_check
from workers.runtime.gpu_cases import cases

CHOSEN = ("mhar: coordinate, uniform", "multiway: cut walks", "pns: pns, annealing")


@pytest.fixture
def check(monkeypatch):
    few = [case for case in cases(1) if case.name in CHOSEN]
    monkeypatch.setattr(gpu_check, "cases", lambda size: few)
    monkeypatch.setattr(gpu_check, "calibrate", lambda worker: USUAL_SPEED)
    monkeypatch.setattr("workers.broker.logs.configure_logs", lambda role, level: None)
    return lambda: CliRunner().invoke(cli, ["check-gpu", "--device", "cpu"])


def test_it_prints_both_speeds_of_kernels_that_agree(check):
    done = check()
    rows = [line.split() for line in done.output.splitlines() if line.startswith(CHOSEN)]
    assert done.exit_code == 0 and [row[-1] for row in rows] == ["ok"] * 3
    assert all(float(rate.replace(",", "")) > 0 for row in rows for rate in row[-4:-2])


def test_it_names_kernels_that_are_wrong_or_fail(check, monkeypatch):
    def lost(self, steps):
        raise RuntimeError("the device was lost")

    betas_of = annealing.betas_of
    monkeypatch.setattr(annealing, "betas_of", lambda cooling: betas_of(cooling) / 2)
    monkeypatch.setattr(TorchBatch, "take", lost)
    done = check()
    verdicts = [line.split()[-1] for line in done.output.splitlines() if line.startswith(CHOSEN)]
    assert done.exit_code == 1 and verdicts == ["lost", "ok", "WRONG"]
