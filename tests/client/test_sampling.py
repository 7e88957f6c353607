"""What goes in as arrays, tables and files comes back as the right answer."""

import itertools
import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.optimize
import scipy.sparse as sp

from app.openapi.requests import UPLOAD
from manywalks_client import Client, ConvergenceWarning, InvalidRequest
from manywalks_client.generated import models

TRIANGLE = {"A_ub": [[1, 1]], "b_ub": [1], "bounds": (0, None)}
A = np.array([[4.0, -1, 0], [-2, 4, -1], [0, -1, 4]])
B = np.array([2.0, 3, 10])
X = np.array([1.0, 2, 3])
Q = np.array([[-1.0, 2, 0], [0.5, -2, 1], [0, 0, 0.5]])


@pytest.fixture(scope="module")
def triangle(client):
    return client.sample_polytope(**TRIANGLE, names=["x", "y"], samples=2000, chains=4, seed=1)


def test_a_triangle_has_its_centroid_for_a_mean(triangle):
    assert triangle.samples.shape == (4, 500, 2)
    assert triangle.samples.flags.writeable
    assert (abs(triangle.mean - 1 / 3) < 4 * triangle.standard_error).all()
    np.testing.assert_allclose(triangle.flat_samples.mean(axis=0), triangle.mean)
    assert triangle.dimension == triangle["dimension"] == triangle.summary["dimension"] == 2
    assert triangle.diagnostics.max_rhat < 1.05
    with pytest.raises(AttributeError, match="Its arrays are: samples"):
        _ = triangle.solution


def test_pandas_and_pickle_keep_each_draw_in_its_place(triangle):
    assert triangle.to_pandas().loc[(3, 7), "y"] == triangle.samples[3, 7, 1]
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(triangle)).samples, triangle.samples)


@pytest.mark.filterwarnings(r"ignore:\s*ArviZ is undergoing:FutureWarning")
def test_arviz_sees_chains_draws_and_names(client, triangle):
    posterior = triangle.to_arviz().posterior
    assert posterior["x"].sel(chain=3, draw=7, variable="y") == triangle.samples[3, 7, 1]
    binary = client.sample_qubo(Q, seed=1)
    np.testing.assert_array_equal(binary.to_arviz().posterior["value"], binary.values)


@pytest.mark.parametrize(
    "form",
    [
        {"A_ub": np.ones((1, 2), np.int8), "b_ub": np.float32(1), "bounds": (0, np.inf)},
        {"A_ub": sp.csr_matrix([[1, 1]]), "b_ub": np.ones((1, 1)), "bounds": [(0, None)] * 2},
        {"A_ub": np.ones((1, 2), bool), "b_ub": (1,), "bounds": np.array([[0, np.inf]] * 2)},
        {
            "A_ub": pd.DataFrame([[1, 1]]),
            "b_ub": pd.Series([1]),
            "bounds": scipy.optimize.Bounds(0),
        },
    ],
)
def test_every_form_of_a_polytope_gives_the_same_draws(client, triangle, form):
    result = client.sample_polytope(**form, samples=np.int64(2000), chains=4, seed=1)
    np.testing.assert_array_equal(result.samples, triangle.samples)


def test_files_are_taken_as_they_are(client, tmp_path):
    (tmp_path / "triangle.ine").write_text(UPLOAD)
    assert client.sample_polytope(str(tmp_path / "triangle.ine")).dimension == 2
    scipy.io.mmwrite(tmp_path / "A.mtx", sp.coo_array(A))
    np.save(tmp_path / "b.npy", B)
    result = client.solve(tmp_path / "A.mtx", tmp_path / "b.npy", tolerance=1e-10)
    np.testing.assert_allclose(result.solution, X)
    (tmp_path / "m.qubo").write_text("p qubo 0 2 2 1\n0 0 -1\n1 1 -2\n0 1 3\n")
    np.savetxt(tmp_path / "m.csv", [[-1, 3], [0, -2]], delimiter=",")
    for path in (tmp_path / "m.qubo", tmp_path / "m.csv"):
        for model in (path, stored := client.upload(path), stored):
            assert client.sample_qubo(model, goal="optimize").best_state.tolist() == [0, 1]


@pytest.mark.parametrize(("convert", "form"), [(np.asfortranarray, "npy"), (sp.csc_array, "npz")])
def test_large_matrices_travel_in_binary_and_are_removed_afterwards(service, relay, convert, form):
    random = np.random.default_rng(1)
    matrix, x = random.random((110, 110)) + 200 * np.eye(110), random.random(110)
    with Client(relay.url) as client:
        result = client.solve(convert(matrix), matrix @ x, tolerance=1e-10, seed=1)
    np.testing.assert_allclose(result.solution, x, atol=1e-8)
    sent = relay.submitted()["problem"]["A"]
    assert sent["format"] == form
    assert service.http.get(f"/v1/files/{sent['file']}").status_code == 404


def test_targets_of_a_linear_system(client):
    whole = client.solve(A, B, seed=1).to_pandas()
    assert (abs(whole["estimate"] - X) <= 4 * whole["standard_error"] + 1e-9).all()
    some = client.solve(A, B, components=np.array([2, 0]), seed=1).to_pandas()
    assert (abs(some["estimate"][[0, 2]] - X[[0, 2]]) <= 4 * some["standard_error"][[0, 2]]).all()
    total = client.solve(A, B, weights=[1, 0, 2], seed=1)
    assert abs(total.estimate[0] - 7) <= 4 * total.standard_error[0]


def test_a_qubo_is_drawn_from_its_boltzmann_distribution(client):
    states = np.array(list(itertools.product((0, 1), repeat=3)))
    weights = np.exp(-0.7 * np.einsum("si,ij,sj->s", states, Q, states))
    pairs = {(i, j): Q[i, j] for i in (2, 1, 0) for j in range(3)}
    for model in (Q, sp.coo_array(Q), pairs):
        result = client.sample_qubo(model, beta=0.7, seed=1)
        error = result.mean - weights @ states / weights.sum()
        assert (abs(error) < 4 * result.mean_standard_error).all()


def test_any_request_takes_arrays_and_generated_models(client):
    ring = sp.csr_array(np.roll(np.eye(4), 1, axis=1))
    request = {"kind": "pns", "problem": {"type": "maxcut", "graph": ring}}
    assert client.run(request | {"options": {"goal": "optimize"}}).best_value == 4
    # Were the default goal sent along, this target would be refused.
    typed = models.PnsRequest(
        kind="pns",
        problem=models.QuboProblem(type_="qubo", q=Q.tolist()),
        options=models.PnsOptions(target_value=-2),
    )
    assert client.run(typed).best_value == -2


def test_an_untrustworthy_result_warns_at_the_callers_line(client):
    stuck = {"walk": "hit_and_run", "round": False, "thinning": 1, "burn_in": 0, "chains": 4}
    with pytest.warns(ConvergenceWarning, match="cannot be trusted") as caught:
        result = client.sample_polytope(bounds=[(0, 1e4)] + [(0, 1)] * 9, seed=1, **stuck)
    assert not result.converged
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"sample": 5}, "/options/sample: .*did you mean 'samples'"),
        ({"A_ub": [[1, np.nan]]}, "/problem/A_ub/0/1: .*finite"),
        ({"A_ub": [[1, 1], [1]]}, "/problem/A_ub/1: has 1 entries"),
        ({"A_ub": [[1, "1"]]}, "/problem/A_ub/0/1: "),
        ({"A_ub": [[1, 1j]]}, "/problem/A_ub: has complex"),
        ({"A_ub": [1, 1]}, r"/problem/A_ub: should be a matrix.*\(2,\)"),
        ({"A_ub": np.ma.masked_equal([[1, 2]], 2)}, "/problem/A_ub: has masked"),
        ({"bounds": (np.inf, None)}, "/problem/bounds/0: .*finite"),
        ({"file": "model.ine"}, "/problem/A_ub: cannot be added"),
        ({"label": object()}, "holds a object"),
    ],
)
def test_bad_input_is_refused_with_its_place(client, keywords, message):
    with pytest.raises(InvalidRequest, match=message):
        client.sample_polytope(**TRIANGLE | keywords)
