"""Public metabolic models on the sparse path."""

import numpy as np
import pytest

from tests.mhar.bodies import LIMIT, codes, job
from tests.support.data import data_file
from tests.support.local import file_id, run
from workers.context import Context, LocalFile
from workers.formats.polytopes import read_polytope
from workers.mhar.prepare.sparse.body import SparseBody

UPLOAD = {"type": "file", "file": file_id()}


def sampled(name, **options):
    return run(job(UPLOAD, **options), {file_id(): data_file(name)})


def test_e_coli_core_has_the_means_of_the_dense_walk(request):
    dense = sampled("polytopes/e_coli_core.json", samples=20_000).findings
    request.getfixturevalue("sparse_path")
    outcome = sampled("polytopes/e_coli_core.json", target_ess=2000)
    sparse = outcome.findings
    assert isinstance(outcome.plan.body, SparseBody)
    assert (sparse.dimension, sparse.converged) == (24, True)
    errors = np.hypot(sparse.standard_error, dense.standard_error)
    assert (np.abs(np.subtract(sparse.mean, dense.mean)) <= LIMIT * errors + 1e-12).all()


@pytest.mark.parametrize(("name", "dimension"), [("Recon1.0model", 932), ("yeast-GEM", 1124)])
def test_every_draw_of_a_genome_keeps_its_bounds_and_balances(name, dimension):
    """The fluxes of yeast-GEM run from 1e-9 to 1e3."""
    outcome = sampled(f"metabolic/{name}.mat", samples=80, chains=4, thinning=1, burn_in=0)
    path = data_file(f"metabolic/{name}.mat")
    model = read_polytope(LocalFile(path.name, path), None, Context())
    x = np.concatenate(outcome.arrays["samples"])
    assert outcome.findings.dimension == dimension
    assert not {"nearly_dependent", "off_plane"} & set(codes(outcome))
    assert ((model.low <= x) & (x <= model.high)).all()
    assert (np.abs(model.A @ x.T) <= 1e-9 * (abs(model.A) @ np.abs(x.T))).all()
    assert ((np.ptp(x, axis=0) > 0) == outcome.plan.body.moving).all()
