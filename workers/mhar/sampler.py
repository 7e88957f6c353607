"""The `mhar` kind, as the driver sees it."""

from functools import partial
from typing import Any

from schemas.mhar import MharRequest
from workers.context import Context
from workers.mhar.prepare.dependence import with_rounded_rows_open
from workers.mhar.problem.edits import blaming
from workers.mhar.problem.reading import Problem, read
from workers.mhar.report.summary import summarize
from workers.mhar.run.state import advance, start
from workers.mhar.tune.plan import Plan, prepare
from workers.sampler import Sampler


def _prepare(problem: Problem, request: MharRequest, context: Context) -> Plan:
    with blaming(problem.editing, problem.study, request.problem):
        return prepare(problem, request, context)


def _rehearsal(variables: int = 8, **options: Any) -> dict[str, Any]:
    simplex = {"type": "polytope", "A_eq": [[1] * variables], "b_eq": [1], "bounds": [0, None]}
    return {"kind": "mhar", "problem": simplex, "options": {"samples": 200, **options}}


_TILTED = {"type": "exponential", "c": [1, 0, 0, 0, 0, 0, 0, 0]}
_FORMULA = {"type": "expression", "log_density": "log(x0)"}
_BRIEF = {"thinning": 2, "burn_in": 0}

SAMPLER = Sampler(
    read=partial(read, merging=with_rounded_rows_open),
    prepare=_prepare,
    start=start,
    advance=advance,
    summarize=summarize,
    rehearsals=[
        _rehearsal(),
        _rehearsal(walk="billiard"),
        # With enough draws and variables to be diagnosed in lanes.
        _rehearsal(16, samples=20_000, chains=16, walk="coordinate", **_BRIEF),
        # Large enough to be prepared as a sparse one.
        _rehearsal(700, **_BRIEF),
        *(
            _rehearsal(walk=walk, density=_FORMULA, **_BRIEF)
            for walk in ("hit_and_run", "billiard")
        ),
        *(
            _rehearsal(precision=precision, **_BRIEF, **options)
            for precision in ("float64", "float32")
            for options in (
                {"walk": "hit_and_run"},
                {"walk": "hit_and_run", "directions": "independent"},
                {"walk": "billiard"},
                {"walk": "billiard", "density": _TILTED},
            )
        ),
    ],
)
