"""Linear systems on which a sample variance misleads, each with its exact solution."""

import io

import numpy as np
from scipy import sparse

from tests.multiway.systems import components, functional, request, scattered, solution, top
from tests.support.awkward import Case, errors_off, in_turn
from tests.support.local import file_id

SIZES = (3, 30, 1000, 40_000)
# Up to this size the answers come from a factorisation, and beyond it from the series.
FACTORISED = 1000
# Most users give no options, or only an error.
OPTIONS = (
    *[{}] * 5,
    {"relative_error": 0.05},
    {"method": "forward", "relative_error": 0.03},
    {"method": "adjoint", "relative_error": 0.1},
    {"method": "sequential", "tolerance": 1e-6, "max_rounds": 2000},
)


def _tame(rng):
    """A size, and a matrix on which every walk scores about the same."""
    size = int(rng.choice(SIZES))
    H = scattered(size, 1.0, int(rng.integers(2**32)))
    return size, sparse.csr_array(sparse.diags_array(rng.uniform(0.3, 0.85) / H.sum(axis=1)) @ H)


def _exact(H, b):
    if len(b) <= FACTORISED:
        return solution(H, b)
    x, own = b, 1 - H.diagonal()
    for _ in range(250):
        x = x + (b + H @ x - x) / own
    return x


def _saved(value):
    file = io.BytesIO()
    if sparse.issparse(value):
        sparse.save_npz(file, sparse.csr_array(value), compressed=False)
        return "matrix.npz", file.getvalue()
    np.save(file, value)
    return "vector.npy", file.getvalue()


def _case(family, rng, problem, arrays, x):
    """With a random target and options. Component 0 is the one that the family has led astray."""
    size, options = len(x), OPTIONS[rng.integers(len(OPTIONS))]
    weights = np.eye(1, size)[0] + rng.random(size) / size
    some = [0, *rng.integers(size, size=2).tolist()]
    count = min(size, 3)
    targets = [
        components(0),
        components(*some),
        functional(),
        top(count),
        None,
    ]
    target = targets[rng.integers(len(targets))]
    if size > FACTORISED and options.get("method") in ("adjoint", "sequential"):
        options = {}  # these are right, but take many seconds
    if target is None and size > 30 and options.get("method") == "forward":
        options = {}
    arrays = arrays | {"weights": weights}
    ids = {field: {"type": "file", "file": file_id(n)} for n, field in enumerate(arrays)}
    files = {ids[field]["file"]: _saved(value) for field, value in arrays.items()}
    by_weights = ids.pop("weights")
    if target == functional():
        target = {"type": "functional", "weights": by_weights}

    def misfit(result, array):
        if target is None:
            return errors_off(array("solution"), x, array("standard_error"))
        exact = x[result["indices"]] if result["indices"] else weights @ x
        off = errors_off(result["estimate"], exact, result["standard_error"])
        if target["type"] == "top" and size > count:
            passed_over = np.delete(x, result["indices"]).max()
            return (
                off if passed_over - 0.02 * abs(passed_over) <= result["unlisted_bound"] else np.inf
            )
        return off

    asked = request(problem | ids | {"target": target}, int(rng.integers(2**31)), **options)
    return Case(family, asked, misfit, files)


def _fixed_point(family, rng, H, b):
    return _case(family, rng, {"type": "fixed_point"}, {"H": H, "b": b}, _exact(H, b))


def _with_side_state(rng, H, chance, stay):
    """One more state, which state 0 or one that it leads to enters with this weight."""
    size = H.shape[0]
    entry = rng.choice([0, H.indices[0]])
    into = sparse.csr_array(([chance], ([entry], [0])), shape=(size, 1))
    return sparse.block_array([[H, into], [None, sparse.csr_array([[stay]])]], format="csr")


def rare_slow_state(rng):
    size, H = _tame(rng)
    leaving = 10 ** rng.uniform(-5, -2)
    H = _with_side_state(rng, H, leaving * 10 ** rng.uniform(-2, 0), 1 - leaving)
    return _fixed_point("rare slow state", rng, H, np.ones(size + 1))


def rare_payoff(rng):
    size, H = _tame(rng)
    chance = 10 ** rng.uniform(-12, -3)
    b = np.append(np.ones(size), rng.choice([-0.1, 1]) * 10 ** rng.uniform(-2, 0.5) / chance)
    return _fixed_point("rare payoff", rng, _with_side_state(rng, H, chance, 0.1), b)


def distant_payoff(rng):
    """Roulette ends every walk long before the end of the line."""
    size, H = _tame(rng)
    length = int(rng.integers(10, 60))
    line = sparse.eye_array(length, k=1) / 2
    into = sparse.csr_array(([0.1], ([0], [0])), shape=(size, length))
    b = np.append(np.ones(size + length - 1), 2.0**length * rng.uniform(0.1, 10))
    H = sparse.block_array([[H, into], [None, line]], format="csr")
    return _fixed_point("distant payoff", rng, H, b)


def outliers(rng):
    size, H = _tame(rng)
    b = np.ones(size)
    b[rng.integers(size, size=rng.integers(1, 4))] = size * 10 ** rng.uniform(-1, 2)
    return _fixed_point("outliers in b", rng, H, b)


def heavy_tails(rng):
    size, H = _tame(rng)
    b = rng.pareto(rng.uniform(0.5, 2), size) if rng.random() < 0.5 else rng.lognormal(0, 4, size)
    return _fixed_point("heavy tails", rng, H, b)


def bad_scales(rng):
    """Equations and unknowns in units that are orders of magnitude apart."""
    size, H = _tame(rng)
    b = rng.random(size) + 0.5
    rows, columns = 10 ** rng.uniform(-6, 6, (2, size))
    A = sparse.diags_array(rows) @ (sparse.eye_array(size) - H) @ sparse.diags_array(columns)
    arrays = {"A": A, "b": rows * b}
    return _case("bad scales", rng, {"type": "linear_system"}, arrays, _exact(H, b) / columns)


def point_source(rng):
    size, H = _tame(rng)
    b = np.zeros(size)
    b[H.indices[rng.integers(H.indptr[1])]] = 10 ** rng.uniform(-20, 20)
    return _fixed_point("point source", rng, H, b)


def hubs(rng):
    """Personalised PageRank where a few nodes draw most links, and some have none of their own."""
    size = int(rng.choice(SIZES[1:]))
    ends = rng.integers(size, size=4 * size), (size * rng.random(4 * size) ** 4).astype(int)
    graph = sparse.csr_array((rng.lognormal(0, 2, 4 * size), ends), shape=(size, size))
    jumps = np.eye(1, size, ends[0][0])[0]
    H = 0.85 * graph.T @ sparse.diags_array(1 / np.maximum(graph.sum(axis=1), 1e-300))
    y = _exact(sparse.csr_array(H), jumps)
    arrays = {"graph": graph, "personalization": jumps}
    return _case("hubs", rng, {"type": "pagerank"}, arrays, y / y.sum())


def sticky_chain(rng):
    """The time to absorption, where a rare detour lasts very long."""
    size, H = _tame(rng)
    leaving = 10 ** rng.uniform(-6, -2)
    H = _with_side_state(rng, H, min(0.1, leaving * rng.uniform(0.1, 10)), 1 - leaving)
    out = sparse.csr_array(1 - H.sum(axis=1)[:, None])
    P = sparse.block_array([[H, out], [None, sparse.csr_array([[1.0]])]])
    x = np.append(_exact(H, np.ones(size + 1)), 0.0)
    return _case("sticky chain", rng, {"type": "absorbing"}, {"transitions": P}, x)


FAMILIES = [
    rare_slow_state,
    rare_payoff,
    distant_payoff,
    outliers,
    heavy_tails,
    bad_scales,
    point_source,
    hubs,
    sticky_chain,
]


def cases(count, seed):
    return in_turn(FAMILIES, count, seed)
