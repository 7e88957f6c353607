"""Known polytopes, from upload to download."""

import csv
import gzip
import io
import json
from math import factorial, log
from pathlib import Path

import numpy as np
import pyarrow.parquet
import pytest

from tests.mhar.bodies import (
    LIMIT,
    NO_GPU,
    RUN,
    box,
    job,
    misses,
    planted,
    simplex,
    simplex_misses,
    worst_violation,
)
from tests.support.data import data_file

CASES = json.loads(Path(__file__).with_name("polytopes.json").read_text())
ROUTES = [
    pytest.param({"backend": "numba", "device": "cpu"}, id="numba"),
    pytest.param({"backend": "torch", "device": "cpu"}, id="torch"),
    pytest.param({"backend": "torch", "device": "cuda"}, id="cuda", marks=NO_GPU),
]
# For each file: its dimension, the mean of every variable, and its volume, where they are known.
FILES = {
    "birk4.ine": (9, 1 / 4, 9.70018e-4),
    "birk10.ine": (81, 1 / 10, 8.782005e-55),
    "skinny_cube20.ine": (20, 0, 100 * 2**20),
    "prod_simplex_10_10.ine": (20, 1 / 11, 1 / factorial(10) ** 2),
    "simplex10.ine": (10, 1 / 11, 1 / factorial(10)),
    "cube10.ine": (10, 0, 1024),
    "cross8.ine": (8, 0, 2**8 / factorial(8)),
    "reg24-5.ine": (4, 0, 0.5),
    "sampleh5.ine": (2, None, 0.5),
    "share2b.mps": (66, None, None),
}
# The reference moments have at least this effective sample size.
REFERENCE_ESS = 100_000


def uploaded(service, name):
    return service.upload(data_file(f"polytopes/{name}"))


def assert_means(result, exact, slack=1e-9):
    errors = np.array(result["standard_error"], dtype=float)
    assert (np.abs(np.subtract(result["mean"], exact)) <= 5 * errors + slack).all()


def assert_uniform(result):
    assert result["converged"] and result["diagnostics"]["uniformity_p"] > 1e-3


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_degenerate_cases(service, case):
    if "error" in case:
        assert service.failure(job(case["problem"]))["code"] == case["error"]
        return
    done = service.run(job(case["problem"]))
    assert done.result["dimension"] == case["dimension"]
    assert_means(done.result, case["mean"], 1e-11 * np.abs(case["mean"]))
    if case["dimension"]:
        assert_uniform(done.result)
    else:
        assert done.warning_codes == ["single_point"] and not done.array("samples").any()


@pytest.mark.parametrize("name", FILES)
def test_public_files_give_their_dimension_means_and_volume(service, name):
    dimension, mean, volume = FILES[name]
    result = service.run(job(uploaded(service, name), samples=4000, volume=bool(volume))).result
    assert result["dimension"] == dimension
    assert_uniform(result)
    if mean is not None:
        assert_means(result, mean)
    if volume:
        miss = abs(result["volume"]["log_volume"] - log(volume))
        assert miss < 4 * result["volume"]["standard_error"]
        assert miss < log(1.2 if name == "birk10.ine" else 1.05)


@pytest.mark.parametrize(
    ("name", "code"),
    [("infeas.ine", "infeasible"), ("samplelp2.ine", "unbounded"), ("blend.mps", "unbounded")],
)
def test_public_files_give_their_verdict(service, name, code):
    assert service.failure(job(uploaded(service, name)))["code"] == code


def test_a_single_point_is_reported_as_one(service):
    done = service.run(job(uploaded(service, "origin.ine")))
    assert (done.result["dimension"], done.warning_codes) == (0, ["single_point"])


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("name", ["e_coli_core.json", "e_coli_core.xml", "afiro.mps"])
def test_real_models_match_their_reference_moments(service, route, name):
    result = service.run(job(uploaded(service, name), samples=20_000) | route).result
    with data_file(f"polytopes/{Path(name).stem}.moments.tsv").open() as file:
        rows = {row["variable"]: row for row in csv.DictReader(file, delimiter="\t")}
    mean, sd = np.array([[float(rows[x][k]) for x in result["names"]] for k in ("mean", "sd")])
    assert (result["dimension"], result["backend"]) == (24, route["backend"])
    assert_uniform(result)
    assert result["diagnostics"]["min_ess"] > 10_000 and result["diagnostics"]["max_rhat"] <= 1.01
    errors = np.hypot(result["standard_error"], sd / REFERENCE_ESS**0.5)
    assert (np.abs(result["mean"] - mean) <= 5 * errors + 1e-5 * np.abs(mean) + 1e-9).all()
    assert result["sd"] == pytest.approx(sd, rel=0.06, abs=1e-9)


@pytest.mark.parametrize("precision", ["float64", "float32"])
def test_every_flux_of_e_coli_core_is_feasible(service, precision):
    content = data_file("polytopes/e_coli_core.json").read_bytes()
    upload = service.upload(gzip.compress(content), "model.json.gz")
    done = service.run(job(upload, samples=20_000, precision=precision))
    fluxes, balances = done.array("samples").reshape(-1, 95).T, {}
    reactions = json.loads(content)["reactions"]
    assert done.result["names"] == [reaction["id"] for reaction in reactions]
    for reaction, flux in zip(reactions, fluxes, strict=True):
        assert reaction["lower_bound"] <= flux.min() and flux.max() <= reaction["upper_bound"]
        for metabolite, amount in reaction["metabolites"].items():
            balances[metabolite] = balances.get(metabolite, 0) + amount * flux
    assert np.abs(list(balances.values())).max() < 1e-9


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("walk", ["hit_and_run", "coordinate", "billiard"])
def test_walks_and_densities_are_exact_in_shards(service, route, walk):
    def draws(problem, **options):
        done = service.run(job(problem, walk=walk, **RUN, **options) | route | {"shards": 2})
        assert (done.result["backend"], done.result["shards"]) == (route["backend"], 2)
        assert done.result["converged"]
        return done.array("samples")

    assert simplex_misses(draws(simplex(6))).max() < LIMIT
    tails = draws(box((0, None), (10, 11)), density={"type": "gaussian"})
    assert misses(tails, [0.797885, 10.098068]).max() < LIMIT
    tilted = draws(box((0, 1)), density={"type": "exponential", "c": [2]})
    assert misses(tilted, [0.343482]).max() < LIMIT


@pytest.mark.parametrize("seed", range(5))
def test_disguised_bodies_survive_json(service, seed):
    body = planted(seed, dimension=12, hidden=8, decades=9, offset=1e3)
    done = service.run(job(body.problem))
    assert done.result["dimension"] == 12
    assert_uniform(done.result)
    assert_means(done.result, body.mean, 1e-12 * np.abs(body.mean))
    assert worst_violation(body.problem, done.array("samples")) < 1e-11


def test_the_example_names_its_columns(service):
    request = json.loads((Path(__file__).parents[2] / "examples" / "mhar.json").read_text())
    done, names = service.run(request), request["problem"]["names"]
    assert_uniform(done.result)
    assert worst_violation(request["problem"], done.array("samples")) < 1e-12
    header = next(csv.reader(io.StringIO(done.download("samples", format="csv").decode())))
    columns = pyarrow.parquet.read_table(io.BytesIO(done.download("samples", format="parquet")))
    assert header[-len(names) :] == columns.column_names[-len(names) :] == names


def test_a_vector_that_names_its_entries_in_another_order_is_matched_by_name(service):
    rows = service.upload(b",x,y\nfirst,1,0\nsecond,0,1\n", "A.csv")

    def request(sides, start):
        b, start = (service.upload(b"name,value\n" + text, "v.csv") for text in (sides, start))
        problem = {"type": "polytope", "A_ub": rows, "b_ub": b, "bounds": [0, None]}
        return {"kind": "mhar", "problem": problem, "options": {"start": start}, "seed": 1}

    sides, start = b"first,1\nsecond,4\n", b"x,0.5\ny,0.25\n"
    mean = service.run(request(sides, start)).result["mean"]
    assert mean == pytest.approx([0.5, 2], rel=0.1)
    for swapped in (request(b"second,4\nfirst,1\n", start), request(sides, b"y,0.25\nx,0.5\n")):
        assert service.run(swapped).result["mean"] == mean
