"""Polytopes: the sparse walk against the dense one, and against exact means."""

from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks.harness import table
from benchmarks.mhar_bodies import job, public_file
from benchmarks.mhar_genome import model_file
from tests.mhar.bodies import birkhoff
from tests.support.local import file_id, run
from workers.mhar.prepare import shape

TARGET_ESS = 300
SIDE = 100


def findings(problem: dict[str, Any], sparse: bool, path: Path | None = None) -> Any:
    """In this process, since no request can choose between the two preparations."""
    request, files = job(problem, target_ess=TARGET_ESS), {file_id(): path} if path else {}
    with patch.object(shape, "sparse_is_cheaper", return_value=sparse):
        return run(request, files, threads=2).findings


def row(name: str, against: str, found: Any, mean: Any, error: Any) -> list[object]:
    errors = np.hypot(found.standard_error, error)
    misses = np.subtract(found.mean, mean)[errors > 0] / errors[errors > 0]
    spread, largest = float(np.sqrt(np.mean(misses**2))), float(np.abs(misses).max())
    return [name, against, found.dimension, found.converged, len(misses), spread, largest]


def main(models: tuple[str, ...] = ("e_coli_core", "iJO1366", "Recon1"), side: int = SIDE) -> str:
    rows, upload = [], {"type": "file", "file": file_id()}
    for name in models:
        path = public_file("e_coli_core.json") if name == "e_coli_core" else model_file(name)
        sparse, dense = findings(upload, True, path), findings(upload, False, path)
        against = f"the dense walk, in dimension {dense.dimension}"
        rows.append(row(name, against, sparse, dense.mean, dense.standard_error))
    found = findings(birkhoff(side), True)
    rows.append(row(f"Birkhoff, {side} × {side}", f"1/{side}", found, 1 / side, 0.0))
    header = ["Body", "Against", "Dimension", "Converged", "Variables", "Typical miss", "Largest"]
    return (
        f"Means of the sparse walk with `target_ess: {TARGET_ESS}`. Misses are in standard errors: "
        "chance alone gives a root mean square near 1, and a largest of 3 to 4.5 among thousands."
        f"\n\n{table(header, rows)}"
    )
