"""Alias tables."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from schemas.errors import Refusal
from tests.multiway.systems import MATRICES, fixed_point, request, scattered
from tests.support import local
from workers.context import Context, Limits
from workers.multiway.kernels.cpu.sparse import absolute_product
from workers.multiway.prepare.multiway_transitions import multiway_transitions
from workers.multiway.prepare.tables import build_edges, build_nodes


@given(MATRICES, st.integers(1, 3))
def test_alias_tables_hold_the_probabilities_and_the_signs(dense, ways):
    H, n = sparse.csr_array(dense), len(dense)
    transitions = multiway_transitions(H, absolute_product(H), ways, Context())
    nodes, edges = (
        build_nodes(H, transitions, np.ones(n), 0.05),
        build_edges(H, transitions, Context()),
    )
    for number, node in enumerate(nodes):
        phase, row = divmod(number, n)
        found = np.zeros(ways * n)
        for threshold, own, other, _ in edges[node["first"] :][: node["degree"]].tolist():
            for code, share in ((own, threshold / 2**32), (other, 1 - threshold / 2**32)):
                found[code // 2] += (-1) ** code * share / node["degree"]
        wanted = np.zeros((ways, n))
        wanted[(phase + 1) % ways] = dense[row] * transitions.guides[phase]
        assert found == pytest.approx(wanted.ravel() / (np.abs(wanted).sum() or 1), abs=1e-9)


def test_tables_that_do_not_fit_are_refused_before_they_are_built():
    asked = request(fixed_point(scattered(1000, 0.5)), ways=50_000)
    with pytest.raises(Refusal, match="guided transitions keep only one"):
        local.run(asked, limits=Limits(memory_bytes=10**8))
