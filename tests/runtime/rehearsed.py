"""Prints the kernels that the rehearsals miss. It needs a process in which none is loaded yet."""

import json
import sys
from importlib import import_module
from pathlib import Path

from numba.core.dispatcher import Dispatcher

from app.openapi.requests import REQUESTS
from tests.support import jobs, local
from workers.runtime.rehearsal import rehearse_all

ROOT = Path(__file__).parents[2]


def all_kernels():
    """By name, each compiled function of ours, whether Python or only other kernels call it."""
    kernels = {}
    for path in ROOT.glob("workers/**/*.py"):
        if "@kernel" in (source := path.read_text()) or "@inlined" in source:
            module = import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
            for value in vars(module).values():
                if isinstance(value, Dispatcher):
                    kernels[f"{value.__module__}.{value.__name__}"] = value
    return kernels


def loaded(kernels):
    return {(name, str(types)) for name, one in kernels.items() for types in one.signatures}


def compiled(kernel):
    """Whether it has machine code on disk. What a loaded kernel calls is not itself loaded."""
    return bool(kernel._cache._cache_file._load_index())


def varied_requests():
    yield from (json.loads(path.read_bytes()) for path in sorted(ROOT.glob("examples/*.json")))
    yield from (example["value"] for example in REQUESTS.values())
    yield jobs.cube(20, samples=20_000)


if __name__ == "__main__":
    for kind in ("mhar", "multiway", "pns"):
        rehearse_all(kind)
    kernels = all_kernels()
    before = loaded(kernels)
    for request in varied_requests():
        local.run(request, threads=2)
    cached = {name: one for name, one in kernels.items() if hasattr(one._cache, "_cache_file")}
    unreached = [name for name, one in cached.items() if not compiled(one)]
    json.dump({"unreached": unreached, "late": sorted(loaded(kernels) - before)}, sys.stdout)
