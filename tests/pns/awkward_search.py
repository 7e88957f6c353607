"""Optimisation problems that mislead a search, each with an optimum known by other means."""

import numpy as np
from scipy.sparse import coo_array

from tests.pns.exact import all_bits, request
from tests.support.awkward import Case

TIMEOUT_SECONDS = 6  # a search gives itself a quarter of this


def matrix(entries):
    entries = coo_array(entries)
    rows, columns, data = (part.tolist() for part in (entries.row, entries.col, entries.data))
    return {"type": "coo", "shape": list(entries.shape), "row": rows, "col": columns, "data": data}


def partition(numbers):
    """The square of the difference between two shares of the numbers, and its least value."""
    numbers = np.array(numbers)
    total, half = int(numbers.sum()), len(numbers) // 2
    Q = 4 * np.outer(numbers, numbers) - 4 * total * np.diag(numbers)
    left, right = (np.sort(2 * all_bits(len(part)) @ part) for part in np.split(numbers, [half]))
    places = np.searchsorted(right, total - left)
    nearest = right[np.clip([places - 1, places], 0, len(right) - 1)]
    problem = {"type": "qubo", "Q": Q.tolist(), "offset": total**2}
    return problem, int(np.abs(left + nearest - total).min()) ** 2


def frustrated_torus(random, side):
    """A torus tiled with squares, each with one weak bond that a hidden state has to break."""
    place, hidden = np.arange(side**2).reshape(side, side), random.choice([-1, 1], side**2)
    corners = [np.roll(place, shift, (0, 1)) for shift in [(0, 0), (0, -1), (-1, -1), (-1, 0)]]
    black = np.add.outer(np.arange(side), np.arange(side)) % 2 == 0
    squares = np.array([corner[black] for corner in corners]).T
    # With two weak bonds, a square has two best states, which makes the whole hard.
    bonds = random.permuted(np.tile([1, -1, -2, -2], (len(squares), 1)), axis=1)
    i, j = squares.ravel(), np.roll(squares, 1, axis=1).ravel()
    J = coo_array((bonds.ravel() * hidden[i] * hidden[j], (i, j)), shape=(side**2, side**2))
    return {"type": "ising", "J": matrix(J)}, int(bonds.sum())


def strip(random, width, length, decades):
    """A spin glass with fields and uneven scales on a narrow grid, solved column by column."""
    place, n = np.arange(width * length).reshape(length, width), width * length
    h, along, across = random.normal(size=(3, length, width)) * 10 ** random.uniform(
        -decades, 0, (3, length, width)
    )
    spins, least = 2 * all_bits(width) - 1, np.zeros(2**width)
    along[0] = 0
    for column in range(length):
        least = (least[:, None] + (spins * along[column]) @ spins.T).min(axis=0)
        least += spins @ h[column] + (spins * np.roll(spins, 1, axis=1)) @ across[column]
    partners = np.append(np.roll(place, 1, axis=0), np.roll(place, 1, axis=1))
    J = coo_array((np.append(along, across), (np.tile(place.ravel(), 2), partners)), shape=(n, n))
    return {"type": "ising", "h": h.ravel().tolist(), "J": matrix(J)}, float(least.min())


def case(family, random, problem, optimum):
    def misfit(result, _):
        return 0.0 if abs(result["best_value"] - optimum) <= 1e-9 * max(1, abs(optimum)) else np.inf

    body = request(problem, int(random.integers(2**31)), goal="optimize")
    return Case(family, body | {"timeout_seconds": TIMEOUT_SECONDS}, misfit)


def number_partitions(random):
    numbers = random.integers(1, 10**6, random.integers(16, 30))
    return case("number partitions", random, *partition(numbers))


def planted_tori(random):
    return case("planted tori", random, *frustrated_torus(random, 2 * random.integers(4, 11)))


def uneven_strips(random):
    shape = random.integers(4, 7), random.integers(8, 30)
    return case("uneven strips", random, *strip(random, *shape, random.uniform(0, 3)))


def hidden_null_vectors(random):
    """|Wᵀs|² is 0 at a hidden state, and many wider valleys come close (Wishart planting)."""
    n = random.integers(24, 48)
    hidden, W = random.choice([-1, 1], n), random.normal(size=(n, int(n * random.uniform(0.7, 1))))
    W -= np.outer(hidden, hidden @ W) / n
    return case("hidden null vectors", random, {"type": "ising", "J": (W @ W.T).tolist()}, 0.0)


FAMILIES = [number_partitions, planted_tori, uneven_strips, hidden_null_vectors]
