"""Requests that are refused as they are read."""

import json

import pytest
from pydantic import ValidationError

from schemas.errors import Refusal
from schemas.multiway import MultiwayRequest
from tests.multiway.systems import H1, components, fixed_point, functional, refusal, request
from tests.support import local


def test_a_negative_link_is_refused(tmp_path):
    error = refusal({"type": "pagerank", "graph": [[0, 1], [-1, 0]]})
    assert "from node 1 to node 0" in error.detail
    (path := tmp_path / "negative.edges").write_text("1 2 1\n2 3 -1\n3 1 1\n")
    problem = {"type": "pagerank", "graph": {"type": "file", "file": local.file_id()}}
    with pytest.raises(Refusal, match="from node '2' to node '3' has weight -1"):
        local.run(request(problem), {local.file_id(): path})


@pytest.mark.parametrize(
    ("problem", "options", "place"),
    [
        (fixed_point([[1, 2]]), {}, ["H"]),
        (fixed_point(H1, [1, 2, 3]), {}, ["b"]),
        (fixed_point(H1, target=components(0, 2)), {}, ["target", "indices", 1]),
        (fixed_point(H1, target={"type": "components"}), {}, ["indices"]),
        (fixed_point(H1, target=components(0) | {"names": ["0"]}), {}, ["names"]),
        ({"type": "katz", "graph": H1, "alpha": 0.1, "beta": [1]}, {}, ["beta"]),
        (fixed_point(H1, target=functional([1])), {}, ["target", "weights"]),
        ({"type": "pagerank", "graph": H1, "personalization": [1, -1]}, {}, ["personalization", 1]),
        (fixed_point(H1), {"scaling": "left"}, ["options", "scaling"]),
        (fixed_point(H1), {"method": "forward", "tolerance": 0.1}, ["tolerance"]),
        (fixed_point(H1), {"method": "mcsa", "relative_error": 0.1}, ["relative_error"]),
        (fixed_point(H1), {"ways": 2, "tables": False}, ["tables"]),
        (fixed_point(H1), {"ways": 2, "guide": "scores"}, ["guide"]),
    ],
)
def test_what_shows_without_computing_is_refused_with_its_place(problem, options, place):
    with pytest.raises(ValidationError) as caught:
        MultiwayRequest.model_validate_json(json.dumps(request(problem, **options)))
    assert [error["ctx"]["path"] for error in caught.value.errors()] == [place]
