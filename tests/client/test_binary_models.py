"""Binary models as other libraries hold them."""

import dimod
import pytest

from manywalks_client import InvalidRequest


class QUSO(dict):
    """As qubovert names its dictionary of spins."""


@pytest.mark.parametrize(
    ("model", "best"),
    [
        ({("a",): -2, ("a", "b"): 3, ("b",): -1, (): 4}, 2),
        (({("a", "a"): -2}, 3.0), 1),
        ({("a", "b", "c"): -5, ("a",): 1, ("b", "b"): 1}, -3),
        (QUSO({("a",): 1, ("a", "b"): 2}), -3),
        (dimod.BQM({"a": 1}, {("a", "b"): 2}, 1, "SPIN"), -2),
    ],
)
def test_its_least_value_is_found(client, model, best):
    result = client.sample_qubo(model, goal="optimize", offset=10)
    assert (result.best_value, result.names[0]) == (best + 10, "a")


def test_constraints_go_by_the_same_labels(client):
    model = {(7, 7): -3, (8, 8): -2, (9, 9): -1}
    result = client.sample_qubo(model, one_hot=[(7, 8, 9)], fixed={7: 0}, goal="optimize")
    assert result.best_state.tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    "model", [{"a": 1}, {("a", "b"): "x"}, ({("a",): 1}, None), {(3,): 1, ("3",): 1}]
)
def test_what_is_no_model_is_refused(client, model):
    with pytest.raises(InvalidRequest, match="/problem"):
        client.sample_qubo(model)
