"""Awkward problems with known answers, and how an outcome is judged.

`tests/KIND/awkward.py` offers `cases(count, seed)`. The tests judge a few of them in this process,
and `benchmarks/verdicts.py` judges hundreds through the service.
"""

import json
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import cycle, islice
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from schemas.errors import Refusal
from tests.support import local

LIMIT = 5.0  # standard errors
ROUNDING = 1e-9  # of the exact value; an answer that claims no error may still be off by this

Verdict = Literal["solved", "rightly declined", "flagged", "refused", "wrong"]


@dataclass(frozen=True)
class Case:
    family: str
    request: dict
    misfit: Callable[[dict, Callable[[str], np.ndarray]], float] | None = None
    """The known answer. Given the result and a function that fetches an array by name, it returns
    the largest error in standard errors. None if there is no answer, as for an improper density."""
    files: Mapping[str, tuple[str, bytes]] = field(default_factory=dict)
    """The name and the content of each upload, by the `local.file_id` that the request uses."""
    declines: tuple[str, ...] = ()
    """The codes of errors and warnings that are a right answer to this case."""


class Judgement(NamedTuple):
    verdict: Verdict
    detail: str


def errors_off(estimate, exact, standard_error):
    """The largest distance of estimates from their exact values, in standard errors."""
    distance = np.abs(np.asarray(estimate, float) - exact) - ROUNDING * np.abs(exact)
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.max(np.where(distance <= 0, 0.0, distance / standard_error)))


def mean_misfit(exact):
    """The `misfit` of a result whose `mean` and `mean_standard_error` should fit `exact`."""
    return lambda result, _: errors_off(result["mean"], exact, result["mean_standard_error"])


def in_turn(families, count, seed):
    """`count` cases, from functions that each make one from a random generator."""
    chosen = islice(cycle(families), count)
    return [make(np.random.default_rng([seed, number])) for number, make in enumerate(chosen)]


def judge_refusal(case, code, detail):
    return Judgement("rightly declined" if code in case.declines else "refused", detail)


def judge_result(case, result, array):
    codes = [warning["code"] for warning in result["warnings"]]
    declined = any(code in case.declines for code in codes)
    if not result["converged"] or (declined and case.misfit is None):
        return Judgement("rightly declined" if declined else "flagged", ", ".join(codes))
    if case.misfit is None:
        return Judgement("wrong", "converged, though there is no answer")
    misfit = case.misfit(result, array)
    return Judgement("solved" if misfit <= LIMIT else "wrong", f"{misfit:.3g} standard errors off")


def judge_locally(case):
    with tempfile.TemporaryDirectory() as folder:
        paths = {id_: Path(folder, id_, name) for id_, (name, _) in case.files.items()}
        for id_, path in paths.items():
            path.parent.mkdir()
            path.write_bytes(case.files[id_][1])
        try:
            outcome = local.run(case.request, paths)
        except Refusal as refusal:
            return judge_refusal(case, refusal.code, refusal.detail)
    return judge_result(case, outcome.result, outcome.arrays.__getitem__)


def judge_through(service, case):
    text = json.dumps(case.request)
    for id_, (name, content) in case.files.items():
        text = text.replace(id_, service.upload(content, name)["file"])
    answer = service.http.post("/v1/jobs", json=json.loads(text), headers={"Prefer": "wait=60"})
    if answer.is_error:
        return judge_refusal(case, answer.json()["code"], answer.json()["detail"])
    job = service.ended(answer.json())
    if job["error"]:
        return judge_refusal(case, job["error"]["code"], job["error"]["detail"])
    done = service.done(job)
    return judge_result(case, done.result, done.array)


def assert_trustworthy(cases, least_right=0.9):
    """None is wrong while converged, and nearly all are solved or rightly declined."""
    judged = [(case.family, *judge_locally(case)) for case in cases]
    missed = [one for one in judged if one[1] not in ("solved", "rightly declined")]
    assert not [one for one in missed if one[1] == "wrong"], missed
    assert len(missed) <= (1 - least_right) * len(judged) + ROUNDING, missed
