"""Polytopes: volumes against the known ones."""

import time
from math import exp, factorial, log

from benchmarks.harness import table
from benchmarks.mhar_bodies import job, public_file, serving

VOLUMES = {
    "sampleh5.ine": 0.5,
    "reg24-5.ine": 0.5,
    "cross8.ine": 2**8 / factorial(8),
    "birk4.ine": 9.70018e-4,
    "cube10.ine": 2.0**10,
    "simplex10.ine": 1 / factorial(10),
    "prod_simplex_10_10.ine": 1 / factorial(10) ** 2,
    "skinny_cube20.ine": 100 * 2.0**20,
    "birk10.ine": 8.782005e-55,
}


def main() -> str:
    paths, rows = {name: public_file(name) for name in VOLUMES}, []
    with serving() as service:
        for name, known in VOLUMES.items():
            began = time.perf_counter()
            result = service.run(job(service.upload(paths[name]), volume=True)).result
            seconds, found = time.perf_counter() - began, result["volume"]
            miss, error = found["log_volume"] - log(known), found["standard_error"]
            cells = [
                f"{known:.4g}",
                f"{exp(miss) - 1:+.2%}",
                f"{error:.2%}",
                f"{miss / error:+.1f}",
            ]
            rows.append([name, result["dimension"], *cells, seconds])
    header = ["", "dimension", "volume", "miss", "stated error", "miss in errors", "seconds"]
    return f"Whole jobs with `volume: true` and otherwise default options.\n\n{table(header, rows)}"
