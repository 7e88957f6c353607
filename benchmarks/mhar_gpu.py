"""Polytopes: a GPU against the paper's P100."""

from benchmarks.harness import Skip, table
from benchmarks.mhar_bodies import BODIES, job, serving, steps_per_second
from workers.broker.hardware import find_gpus
from workers.devices import device_name

# Table 4 of Vazquez Corte and Montiel: chains (their z), and steps per second in float64.
P100 = {
    ("cube", 5): (10_000, 13_206_090),
    ("cube", 25): (5_000, 10_839_474),
    ("cube", 50): (2_500, 5_151_517),
    ("cube", 100): (4_000, 4_363_526),
    ("cube", 500): (4_000, 621_555),
    ("cube", 1000): (4_000, 248_514),
    ("simplex", 5): (10_000, 22_878_783),
    ("simplex", 25): (10_000, 24_338_761),
    ("simplex", 50): (10_000, 13_425_901),
    ("simplex", 100): (3_000, 7_255_837),
    ("simplex", 250): (4_000, 2_656_449),
}


def compare(device: str, cases: dict[tuple[str, int], tuple[int, int]]) -> str:
    rows = []
    with serving() as service:
        for (body, n), (chains, paper) in cases.items():
            row = [f"{body} {n}", chains, paper / 1e6]
            for directions in ("independent", "shared"):
                request = job(BODIES[body](n), chains=chains, round=False, directions=directions)
                rate = steps_per_second(service, request | {"device": device, "backend": "torch"})
                row += [rate / 1e6, rate / paper]
            rows.append(row)
    header = ["", "chains", "P100", "independent directions", "ratio", "shared", "ratio"]
    return (
        f"Millions of hit-and-run steps per second on {device_name(device)}, in float64 and with "
        f"the paper's numbers of chains.\n\n{table(header, rows)}"
    )


def main() -> str:
    if not find_gpus()[0]:
        raise Skip("there is no CUDA GPU")
    return compare("cuda", P100)
