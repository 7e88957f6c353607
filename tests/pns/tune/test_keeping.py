"""A search of a kept file gives what a search of a fresh one does."""

import numpy as np

from tests.pns.exact import request
from tests.support import local
from workers.cache import Cache


def test_a_kept_plan_serves_other_seeds_and_no_other_options(tmp_path):
    edges = np.argwhere(np.triu(np.random.default_rng(0).random((60, 60)) < 0.2, 1)) + 1
    path, kept = tmp_path / "graph.txt", Cache(10**8)
    path.write_text(f"60 {len(edges)}\n" + "".join(f"{i} {j} 1\n" for i, j in edges))
    files, sizes = {local.file_id(): path}, []
    problem = {"type": "file", "file": local.file_id(), "format": "gset"}
    for seed, options in [
        (0, {"target_value": 200}),
        (1, {"target_value": 200}),
        (1, {"sweeps": 9}),
    ]:
        body = request(problem, seed, **options)
        assert local.run(body, files, kept=kept).result == local.run(body, files).result
        sizes.append(kept.size)
    assert 0 < sizes[0] == sizes[1] < sizes[2]
