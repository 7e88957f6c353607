"""The guides' code runs as it is written, and finds what their text says."""

import sys
from importlib.resources import files
from itertools import permutations

import cobra
import matplotlib
import networkx as nx
import numpy as np
import pytest

from manywalks_client import Client, InvalidRequest
from tests.test_manual import ROOT, blocks, shell

matplotlib.use("Agg")


@pytest.fixture
def follow(service, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))  # where COBRApy keeps its models
    names = {}

    def run(guide):
        page = ROOT / f"docs/guides/{guide}.md"
        for block in blocks(page, "python"):
            exec(block.replace("http://127.0.0.1:8000", service.url), names)
        assert (tmp_path / f"{guide}.png").stat().st_size > 1000
        (tmp_path / ".venv").symlink_to(sys.prefix)
        return names | {"printed": shell(page, service, tmp_path)}

    yield run
    if "client" in names:
        names["client"].close()


def test_fluxes(follow):
    found = follow("fluxes")
    aerobic, anaerobic, moved = found["aerobic"], found["anaerobic"], found["moved"]
    assert (aerobic.optimum, anaerobic.optimum) == pytest.approx((0.874, 0.212), abs=5e-4)
    assert moved["EX_etoh_e"].shift > 3 and moved["PFL"].shift > 3
    assert moved["ATPS4r"].second_mean < 0 < moved["ATPS4r"].first_mean
    assert aerobic.loops == ["FRD7", "SUCDi"]
    assert "shift in sd" in found["printed"]


@pytest.mark.parametrize("direction", ["max", "min"])
def test_a_cobra_model_brings_its_changes(service, direction):
    model = cobra.io.read_sbml_model(str(files("cobra.data") / "textbook.xml.gz"))
    model.genes.b0116.knock_out()
    model.reactions.Biomass_Ecoli_core.lower_bound = 0.3
    model.objective, model.objective_direction = "PGI", direction
    both = model.reactions.PGI.flux_expression + 2 * model.reactions.G6PDH2r.flux_expression
    model.add_cons_vars(model.problem.Constraint(both, lb=8, ub=9))
    with Client(service.url) as client:
        result = client.sample_polytope(model, fraction_of_optimum=0.5, seed=1)
        assert result.optimum == pytest.approx(model.slim_optimize())
        half = model.problem.Constraint(model.reactions.PGI.forward_variable, ub=1, name="half")
        model.add_cons_vars(half)
        with pytest.raises(InvalidRequest, match="'half' is not a sum of net fluxes"):
            client.sample_polytope(model)


def test_pages(follow):
    found = follow("pages")
    graph = nx.from_pandas_edgelist(found["links"], create_using=nx.DiGraph)
    exact = nx.pagerank(graph, personalization={found["start"]: 1}, tol=1e-15, max_iter=999)
    table = found["table"]
    errors = abs(table.estimate - [exact[name] for name in table.index])
    assert (errors <= 4 * table.standard_error + 1e-9).all()
    assert table.index[-2] in found["printed"]


def test_tasks(follow):
    found = follow("tasks")
    plans, costs = [], []
    for order in permutations(range(6)):
        chosen = {found["bits"][person][task] for person, task in enumerate(order)}
        if len(chosen & set(found["hard"])) <= 1 and "C:design" not in chosen:
            plans.append(np.eye(6)[list(order)].ravel())
            costs.append(sum(cost for bits, cost in found["cost"].items() if chosen >= set(bits)))
    assert found["best"].best_value == min(costs) == 19
    assert found["best"].best_state.reshape(6, 6).argmax(1).tolist() == [3, 2, 5, 0, 1, 4]
    exact, drawn = np.average(plans, 0, np.exp(-0.8 * np.array(costs))), found["drawn"]
    assert exact.reshape(6, 6)[[1, 3], [2, 0]] == pytest.approx([0.9, 0.4], abs=0.03)
    error = np.sqrt(exact * (1 - exact) / drawn.diagnostics.min_ess)
    assert (abs(drawn.mean - exact) <= 4.5 * error + 1e-3).all()
