"""Verdicts on awkward problems"""

import sys
import tempfile
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib import import_module
from typing import Any, get_args

from benchmarks.harness import table
from schemas.jobs import Kind
from tests.support.awkward import LIMIT, Verdict, judge_through
from tests.support.service import Service

CASES, SEED = 240, 2718
WORKERS = 2
VERDICTS = get_args(Verdict)
HEADER = ["Cases", "Solved", "Rightly declined", "Flagged", "Refused", "Wrong while converged"]


def _judged(service: Service, kind: str, count: int, seed: int) -> dict[str, Counter[str]]:
    """The verdicts of each family. Every case that falls short is named on standard error."""
    cases = import_module(f"tests.{kind}.awkward").cases(count, seed)
    families: dict[str, Counter[str]] = defaultdict(Counter)
    with ThreadPoolExecutor(WORKERS) as pool:
        judgements = pool.map(partial(judge_through, service), cases)
        for number, (case, (verdict, detail)) in enumerate(zip(cases, judgements, strict=True)):
            families[case.family][verdict] += 1
            if verdict not in ("solved", "rightly declined"):
                print(f"{kind} {number}, {case.family}: {verdict}: {detail}", file=sys.stderr)
    return families


def _row(name: str, counts: Counter[str]) -> list[Any]:
    return [name, counts.total(), *(counts[verdict] for verdict in VERDICTS)]


def main(kinds: tuple[str, ...] = get_args(Kind), count: int = CASES, seed: int = SEED) -> str:
    totals, details = [], []
    with tempfile.TemporaryDirectory() as folder, Service(folder, WORKERS, threads=1) as service:
        for kind in kinds:
            began = time.perf_counter()
            families = _judged(service, kind, count, seed)
            whole = sum(families.values(), Counter[str]())
            answerable = whole.total() - whole["rightly declined"]
            share = f"{whole['solved'] / answerable:.1%}"
            totals.append([*_row(kind, whole), share, time.perf_counter() - began])
            details += [_row(f"{kind}: {family}", counts) for family, counts in families.items()]
    return (
        "Generated problems with known answers, through the service. A result is *solved* if it is "
        f"converged and within {LIMIT:g} standard errors, and *wrong* if it is converged and "
        "further off. It is *flagged* if it is not converged, and *refused* if the job failed. "
        "*Rightly declined* means that the error or the warning is the right answer, as for a "
        "density with no integral; the share solved leaves those out.\n\n"
        + table(["Kind", *HEADER, "Share solved", "Seconds"], totals)
        + "\n\n"
        + table(["Family", *HEADER], details)
    )
