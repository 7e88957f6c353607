"""Jobs in two shards, on workers that could be on different machines."""

import itertools

import numpy as np
import pytest

from tests.deployment.cluster import Cluster
from tests.support.service import eventually

LIMIT = 4.5  # standard errors


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    with Cluster(folder, lease_seconds=3, checkpoint_seconds=0.2, warm_up=False) as cluster:
        yield cluster
    assert [path for path in folder.glob("**/storage") if any(path.iterdir())] == []


@pytest.fixture
def cluster(running):
    running.await_workers()
    return running


def run_in_two_shards(cluster, request):
    done = cluster.api.run(request | {"shards": 2, "seed": 6})
    assert (done.result["shards"], done.result["converged"]) == (2, True)
    assert sorted(itertools.chain(*cluster.tasks(done.job))) == ["0", "1", "main", "merge"]
    return done


def simplex(size, **options):
    problem = {"type": "polytope", "A_eq": [[1] * size], "b_eq": [1], "bounds": [0, None]}
    return {"kind": "mhar", "problem": problem, "options": options}


def assert_uniform_on_the_simplex(done):
    samples = done.array("samples")
    size = samples.shape[2]
    np.testing.assert_allclose(samples.sum(axis=2), 1)
    np.testing.assert_allclose(samples.mean(axis=(0, 1)), done.result["mean"])
    assert len(np.unique(samples[:, -1, 0])) == len(samples), "two chains share a stream"
    squares = (samples**2).sum(axis=2).mean(axis=1)
    error = squares.std(ddof=1) / np.sqrt(len(squares))
    assert abs(squares.mean() - 2 / (size + 1)) < LIMIT * error
    assert error < 0.01 * squares.mean()
    errors = np.array(done.result["standard_error"])
    assert (abs(np.array(done.result["mean"]) - 1 / size) < LIMIT * errors).all()


def test_a_polytope(cluster):
    assert_uniform_on_the_simplex(run_in_two_shards(cluster, simplex(6, samples=8000, chains=64)))


def test_a_linear_system_from_an_upload(cluster):
    random = np.random.default_rng(0)
    H, b = random.uniform(-0.1, 0.2, (8, 8)), random.uniform(1, 2, 8)
    text = "\n".join(",".join(map(repr, row)) for row in H.tolist())
    problem = {
        "type": "fixed_point",
        "H": cluster.api.upload(text.encode(), "H.csv"),
        "b": b.tolist(),
        "target": {"type": "components", "indices": [0, 5]},
    }
    request = {"kind": "multiway", "problem": problem, "options": {"walks": 200_000, "ways": 2}}
    result = run_in_two_shards(cluster, request).result
    exact, errors = np.linalg.solve(np.eye(8) - H, b)[[0, 5]], np.array(result["standard_error"])
    assert (abs(result["estimate"] - exact) < LIMIT * errors).all()
    assert (errors < 0.01 * exact).all()


def test_a_qubo(cluster):
    Q = np.random.default_rng(0).normal(0, 0.5, (6, 6))
    problem = {"type": "qubo", "Q": Q.tolist()}
    done = run_in_two_shards(
        cluster, {"kind": "pns", "problem": problem, "options": {"samples": 40_000}}
    )
    states = np.array(list(itertools.product((0, 1), repeat=6)))
    weights = np.exp(-np.einsum("si,ij,sj->s", states, Q, states))
    samples = done.array("samples")
    errors = np.array(done.result["mean_standard_error"])
    assert (
        abs(samples.mean(axis=(0, 1)) - weights @ states / weights.sum()) < LIMIT * errors
    ).all()
    assert (errors < 0.01).all()
    assert len(np.unique(samples, axis=0)) == len(samples), "two chains share a stream"


def long_job(cluster, seconds):
    """A request whose two shards take about so long each, on any machine."""
    options = {"walk": "hit_and_run", "chains": 128, "samples": 128 * 50, "burn_in": 5000}
    probe = simplex(20, thinning=1000, **options) | {"shards": 2, "seed": 6}
    spent = min(cluster.api.run(probe).result["timings"]["sample_seconds"] for _ in range(2))
    return probe | simplex(20, thinning=int(1000 * max(1, seconds / spent)), **options)


def await_both_shards(cluster, job):
    eventually(lambda: all({"0", "1"} & set(tasks) for tasks in cluster.tasks(job)))


def test_cancel_stops_every_shard(cluster):
    def states():
        return [one["state"] for one in cluster.api.http.get("/v1/workers").json()["items"]]

    job = cluster.api.submit(simplex(20, chains=128, thinning=10**8) | {"shards": 2})
    await_both_shards(cluster, job)
    eventually(lambda: states() == ["busy", "busy"])
    cluster.api.http.post(f"/v1/jobs/{job['id']}/cancel").raise_for_status()
    assert cluster.api.ended(job)["status"] == "cancelled"
    eventually(lambda: states() == ["idle", "idle"], 20)


def test_a_killed_workers_shard_alone_is_redone_and_changes_no_byte(cluster):
    request = long_job(cluster, seconds=8)  # long enough that no shard ends before the kill
    job = cluster.api.submit(request)
    await_both_shards(cluster, job)
    eventually(lambda: cluster.api.job(job)["progress"]["fraction"] > 0.1, every=0.05)
    cluster.workers[0].process.kill()
    cluster.workers[0].process.wait()
    done = cluster.api.done(job)

    lost, surviving = ([task for task in tasks if task != "main"] for tasks in cluster.tasks(job))
    assert len(lost) == 1
    assert surviving == [{"0": "1", "1": "0"}[lost[0]], lost[0], "merge"]
    assert done.job["attempts"] == 2
    assert_uniform_on_the_simplex(done)
    cluster.await_workers()
    assert done.download("samples") == cluster.api.run(request).download("samples")
