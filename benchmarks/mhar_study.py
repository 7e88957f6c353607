"""Polytopes: a flux study, beside COBRApy."""

import time
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.harness import peer_file, peer_version, run_peer, table
from benchmarks.mhar_bodies import job, serving
from tests.support.service import Service

MODELS = {"e_coli_core": "textbook.xml.gz", "iJO1366": "iJO1366.xml.gz"}
FRACTION, CORES = 0.9, 2
# Lethal ones, costly ones, and isozymes that matter only together.
KNOCK_OUTS = [["b0720"], ["b4025"], ["b3731"], ["b3916"], ["b3916", "b1723"]]


def cobrapy(path: Path) -> dict[str, Any]:
    import cobra

    began = time.perf_counter()
    model = cobra.io.read_sbml_model(str(path))
    found: dict[str, Any] = {"optimum": model.slim_optimize(), "knock_outs": []}
    loaded = time.perf_counter()
    ranges = cobra.flux_analysis.flux_variability_analysis(
        model, fraction_of_optimum=FRACTION, processes=CORES
    )
    found |= {"seconds": time.perf_counter() - loaded, "whole": time.perf_counter() - began}
    for genes in KNOCK_OUTS:
        with model:
            closed = cobra.manipulation.knock_out_model_genes(model, genes)
            found["knock_outs"].append(({one.id for one in closed}, model.slim_optimize()))
    return found | {"names": list(ranges.index), "ranges": ranges.to_numpy().T}


def compare(service: Service, path: Path) -> list[Any]:
    theirs = run_peer("cobra", cobrapy, path)
    began = time.perf_counter()
    problem = service.upload(path) | {"fraction_of_optimum": FRACTION}
    result = service.run(job(problem, ranges=True)).result
    whole = time.perf_counter() - began
    assert result["names"] == theirs["names"]
    gaps, same = [abs(result["optimum"] - theirs["optimum"])], 0
    for genes, (closed, optimum) in zip(KNOCK_OUTS, theirs["knock_outs"], strict=True):
        ours = service.run(job(problem | {"knock_out": genes}, samples=4, thinning=1, burn_in=0))
        gaps.append(abs(ours.result["optimum"] - optimum))
        same += set(ours.result["changes"]["closed"]) == closed
    apart = np.abs(np.array([result["minimum"], result["maximum"]]) - theirs["ranges"]).max()
    seconds = result["timings"]["summarize_seconds"]
    return [
        f"{max(gaps):.0e}",
        f"{same} of {len(KNOCK_OUTS)}",
        f"{apart:.0e}",
        seconds,
        theirs["seconds"],
        theirs["seconds"] / seconds,
        whole,
        theirs["whole"],
    ]


def main() -> str:
    paths = [peer_file("cobra", f"cobra/data/{name}") for name in MODELS.values()]
    with serving(threads=CORES) as service:
        columns = [compare(service, path) for path in paths]
    labels = [
        "Largest difference in the optimum, with and without knock-outs",
        "Knock-outs that close the same reactions",
        "Largest difference in any reaction's minimum or maximum",
        "Seconds for `ranges`, with the rest of the summary",
        "Seconds for `flux_variability_analysis`",
        "Times as fast",
        "Seconds from upload to result, 1,000 draws included",
        "Seconds for COBRApy from file to ranges, with no draws",
    ]
    return (
        f"The SBML files that COBRApy {peer_version('cobra')} ships, at {FRACTION:.0%} of optimal "
        f"growth. Each side has {CORES} cores; COBRApy uses its default solver, GLPK.\n\n"
        + table(["", *MODELS], list(zip(labels, *columns, strict=True)))
    )
