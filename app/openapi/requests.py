"""The example requests. Each is small, and runs as it stands."""

from typing import Any

FILE_ID = "file_7c1e5b0a9d3f4862b5a0c4d7e9f13268"
UPLOAD = "triangle\nH-representation\nbegin\n3 3 integer\n0 1 0\n0 0 1\n1 -1 -1\nend\n"

_TRIANGLE = {"type": "polytope", "A_ub": [[1, 1]], "b_ub": [1], "bounds": [0, None]}
_SYSTEM = {"type": "linear_system", "A": [[4, -1, 0], [-1, 4, -1], [0, -1, 4]], "b": [2, 4, 10]}
_FILE = {"type": "file", "file": FILE_ID}


def _example(summary: str, kind: str, problem: dict[str, Any], **options: Any) -> dict[str, Any]:
    request = {"kind": kind, "problem": problem, "options": options, "seed": 1}
    return {"summary": summary, "value": {name: part for name, part in request.items() if part}}


REQUESTS = {
    "polytope": _example(
        "Uniform draws from a triangle, and its area",
        "mhar",
        _TRIANGLE | {"names": ["x", "y"]},
        samples=2000,
        volume=True,
    ),
    "simplex": _example(
        "Three shares that add up to 1",
        "mhar",
        {"type": "polytope", "A_eq": [[1, 1, 1]], "b_eq": [1], "bounds": [0, None]},
        density={"type": "uniform"},
        target_ess=1000,
    ),
    "gaussian": _example(
        "A Gaussian cut off by a triangle",
        "mhar",
        _TRIANGLE,
        density={"type": "gaussian", "mean": [0.5, 0.5], "covariance": [[0.1, 0], [0, 0.1]]},
    ),
    "exponential": _example(
        "An exponential density on a triangle",
        "mhar",
        _TRIANGLE,
        density={"type": "exponential", "c": [2, 1]},
    ),
    "measurements": _example(
        "A triangle, edited by name, given one measurement",
        "mhar",
        _TRIANGLE
        | {
            "names": ["x", "y"],
            "set_bounds": {"y": [0.1, 1]},
            "constraints": [{"terms": {"x": 1, "y": -1}, "high": 0.5}],
        },
        density={
            "type": "measurements",
            "measurements": [{"terms": {"x": 1}, "mean": 0.3, "sd": 0.1}],
        },
        ranges=True,
    ),
    "vertices": _example(
        "A formula on the hull of three points",
        "mhar",
        {"type": "vertices", "points": [[0, 0], [1, 0], [0, 1]], "names": ["x", "y"]},
        density={"type": "expression", "log_density": "2*log(x) + log(y)"},
    ),
    "linear_system": _example(
        "All of x in A·x = b, to 1%", "multiway", _SYSTEM | {"target": {"type": "solution"}}
    ),
    "components": _example(
        "One entry of x, to 0.1%",
        "multiway",
        _SYSTEM | {"target": {"type": "components", "indices": [1]}},
        relative_error=0.001,
    ),
    "fixed_point": _example(
        "A weighted sum of the solution of x = H·x + b",
        "multiway",
        {
            "type": "fixed_point",
            "H": [[0.2, 0.3], [0.4, 0.1]],
            "b": [1, 2],
            "target": {"type": "functional", "weights": [1, 1]},
        },
    ),
    "pagerank": _example(
        "The PageRank of a sparse graph",
        "multiway",
        {
            "type": "pagerank",
            "graph": {
                "type": "coo",
                "shape": [3, 3],
                "row": [0, 0, 1, 2],
                "col": [1, 2, 2, 0],
                "data": [1, 1, 1, 1],
            },
        },
    ),
    "katz": _example(
        "The two nodes with the highest Katz scores, seen from node 0",
        "multiway",
        {
            "type": "katz",
            "graph": [[0, 1, 1], [0, 0, 1], [1, 0, 0]],
            "alpha": 0.3,
            "beta": {"type": "named", "values": {"0": 1}},
            "target": {"type": "top", "count": 2},
        },
    ),
    "absorbing": _example(
        "The mean number of steps until a chain ends",
        "multiway",
        {"type": "absorbing", "transitions": [[0.5, 0.4, 0.1], [0.2, 0.3, 0.5], [0, 0, 1]]},
    ),
    "penalties": _example(
        "One of four, written as a penalty, whose group is found",
        "pns",
        {"type": "qubo", "Q": [[-9, 20, 20, 20], [0, -8, 20, 20], [0, 0, -7, 20], [0, 0, 0, -6]]},
    ),
    "qubo": _example(
        "Boltzmann draws from a QUBO",
        "pns",
        {"type": "qubo", "Q": [[-1, 2, 0], [0, -1, 2], [0, 0, -1]], "names": ["a", "b", "c"]},
        beta=1,
    ),
    "ising": _example(
        "Two coupled spins", "pns", {"type": "ising", "h": [0.5, 0], "J": [[0, -1], [0, 0]]}
    ),
    "polynomial": _example(
        "Two parity constraints on four spins",
        "pns",
        {
            "type": "polynomial",
            "vartype": "spin",
            "terms": [
                {"variables": [0, 1, 2], "coefficient": -1},
                {"variables": [1, 2, 3], "coefficient": 1},
            ],
        },
    ),
    "maxcut": _example(
        "The largest cut of a weighted triangle",
        "pns",
        {"type": "maxcut", "graph": [[0, 1, 2], [0, 0, 3], [0, 0, 0]]},
        goal="optimize",
        schedule={"type": "geometric", "beta_start": 0.1, "beta_end": 10},
    ),
    "knapsack": _example(
        "The best load for a knapsack",
        "pns",
        {"type": "knapsack", "values": [6, 10, 12], "weights": [1, 2, 3], "capacity": 5},
        goal="optimize",
    ),
    "discrete": _example(
        "Three states of given weights", "pns", {"type": "discrete", "log_weights": [0, 1, 2]}
    ),
    "continuous": _example(
        "A density written as an expression",
        "pns",
        {"type": "continuous", "log_density": "-(x^2 + (y - x)^2) / 2", "variables": ["x", "y"]},
    ),
}

# These run only after an upload, so they illustrate their schemas but not the route.
AFTER_UPLOAD = [
    {"kind": "mhar", "problem": _FILE | {"format": "ine"}},
    {"kind": "multiway", "problem": {"type": "linear_system", "A": _FILE | {"format": "mtx"}}},
    {"kind": "pns", "problem": _FILE | {"format": "qubo"}},
]

# The requests whose results `scripts/generate-client --record` keeps in results.json.
RECORDED = ("polytope", "measurements", "components", "qubo", "penalties")
