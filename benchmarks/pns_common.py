"""What the pns benchmarks share: a one-thread service, and the public instances."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from benchmarks.harness import Skip
from tests.support.service import Service

MAXIMIZE, GSET = {"sense": "maximize"}, {"format": "gset"}
# The fields that each file needs, and its best known value.
INSTANCES: dict[str, tuple[dict[str, str], int]] = {
    "G1.txt": (GSET, 11624),
    "G11.txt": (GSET, 564),
    "G22.txt": (GSET, 13359),
    "bqp50_1.qubo": (MAXIMIZE, 2098),
    "bqp250_1.qubo": (MAXIMIZE, 45607),
    "bqp1000_1.qubo": (MAXIMIZE, 371438),
    "bqp100-10.bq": ({"format": "triplets"}, -12565),
    "QPLIB_3506.qplib": ({}, 478),
    "knapPI_1_100_1000_1.txt": ({}, 9147),
    "dimod_5x5_v1.bqm": ({}, 0),
    "bqp50_1.coo": ({}, -2098),
    "bqp50_1.bqm.json": ({}, -2098),
}
# Larger graphs of the same set, in a folder of their own.
LARGE_GRAPHS = {
    "G14.txt": 3064,
    "G32.txt": 1410,
    "G35.txt": 7687,
    "G55.txt": 10299,
    "G81.txt": 14060,
}
BEST_KNOWN = (
    {name: best for name, (_, best) in INSTANCES.items()} | LARGE_GRAPHS | {"G43.txt": 6660}
)


@contextmanager
def one_thread_service() -> Iterator[Service]:
    with tempfile.TemporaryDirectory() as folder, Service(folder, threads=1) as service:
        yield service


def data_folder() -> Path:
    folder = os.environ.get("MANYWALKS_TEST_DATA")
    if not folder:
        raise Skip("MANYWALKS_TEST_DATA does not name the folder of public instances")
    return Path(folder)


def instance(name: str) -> Path:
    path = data_folder() / "gset" / name
    return path if path.exists() else data_folder() / "binary" / name


def fields_of(name: str) -> dict[str, Any]:
    """Those that a request needs beside the file."""
    return INSTANCES[name][0] if name in INSTANCES else GSET


def uploaded(service: Service, name: str) -> dict[str, Any]:
    return service.upload(instance(name)) | fields_of(name)


def job_seconds(result: dict[str, Any]) -> float:
    return float(sum(result["timings"].values()))
