"""The numba kernel's choice of an entry when it has no tables."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from workers.context import Context
from workers.multiway.kernels.cpu.alias import Tables
from workers.multiway.kernels.cpu.sparse import Rows, absolute_product
from workers.multiway.kernels.cpu.walk import STREAMS, Batch, walk
from workers.multiway.prepare.multiway_transitions import plain_transitions
from workers.multiway.prepare.tables import build_nodes
from workers.stats.streams import seed_streams

SIZE, WALKS = 14, 2001


@given(st.lists(st.integers(0, SIZE), min_size=1, max_size=SIZE), st.integers(0, 999))
def test_rows_of_any_length_side_by_side_give_each_entry_its_share(degrees, seed):
    random, dense = np.random.default_rng(seed), np.zeros((SIZE, SIZE))
    for row, degree in zip(random.permutation(SIZE), degrees, strict=False):
        dense[row, random.permutation(SIZE)[:degree]] = random.choice([-2, -1, 1, 3], degree)
    H = sparse.csr_array(dense)
    sums = absolute_product(H)
    nodes = build_nodes(H, plain_transitions(sums), np.ones(SIZE), 1e-9)
    starts = np.tile(np.arange(SIZE, dtype=np.uint32), WALKS)
    batch = Batch(starts, np.ones(len(starts)), starts * np.uint32(SIZE), SIZE**2, True, 1)
    streams = seed_streams(seed, "walks", range(STREAMS))
    tallies, _ = walk(Tables(nodes, None, Rows.of(H)), batch, streams, Context())
    found = tallies.reshape(SIZE, SIZE) / WALKS - np.eye(SIZE)
    errors = np.sqrt(np.abs(dense) * (sums[:, None] - np.abs(dense)) / WALKS)
    assert (np.abs(found - dense) <= 6 * errors + 1e-9).all()
