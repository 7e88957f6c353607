"""Classic problems with constraints, and the penalty QUBOs that people write for them."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array, eye_array, kron, triu


@dataclass
class Choice:
    """Minimise xᵀQx with `ones` variables set in each group."""

    Q: csr_array
    groups: list
    ones: int = 1

    def penalised(self, weight, order=None):
        """The upper triangle and the offset with weight·(Σx − ones)² for each group."""
        n = self.Q.shape[0]
        owners = np.repeat(np.arange(len(self.groups)), [len(group) for group in self.groups])
        A = csr_array(
            (np.ones(len(owners)), (owners, np.concatenate(self.groups))), (len(self.groups), n)
        )
        Q = self.Q + weight * (A.T @ A - 2 * self.ones * eye_array(n).multiply(A.sum(axis=0)))
        Q = csr_array(Q) if order is None else csr_array(Q)[order][:, order]
        return triu(Q) + triu(Q.T, 1), weight * self.ones**2 * len(self.groups)

    def as_penalties(self, weight, order=None):
        Q, offset = self.penalised(weight, order)
        return {"type": "qubo", "Q": coo(Q), "offset": float(offset)}

    def as_constraints(self):
        rows = [row(group, 1, self.ones, self.ones) for group in self.groups]
        return {"type": "qubo", "Q": coo(self.Q), "constraints": rows}


def coo(matrix):
    matrix = coo_array(matrix)
    parts = {"row": matrix.row, "col": matrix.col, "data": matrix.data.astype(float)}
    return {"type": "coo", "shape": list(matrix.shape)} | {k: v.tolist() for k, v in parts.items()}


def row(variables, coefficients=1, low=None, high=None):
    numbers = np.broadcast_to(coefficients, len(variables)).tolist()
    terms = dict(zip(map(str, variables), numbers, strict=True))
    return {"terms": terms, "low": low, "high": high}


def lines(rows, columns):
    """The variables of each row of a table, and those of each column."""
    table = np.arange(rows * columns).reshape(rows, columns)
    return list(table), list(table.T)


def distances(seed, count):
    points = np.random.default_rng(seed).uniform(0, 100, (count, 2))
    return np.linalg.norm(points[:, None] - points, axis=2).round()


def tour(seed, cities):
    following = np.roll(np.eye(cities), 1, axis=1)
    across, down = lines(cities, cities)
    return Choice(
        csr_array(kron(csr_array(distances(seed, cities)), csr_array(following), "csr")),
        across + down,
    )


def assignment(seed, size):
    """The quadratic assignment of facilities, with flows between them, to places."""
    flows = np.triu(np.random.default_rng([seed, 1]).integers(0, 10, (size, size)), 1)
    across, down = lines(size, size)
    return Choice(csr_array(np.kron(flows, distances(seed, size))), across + down)


def colouring(seed, nodes, colours, degree):
    """The graph has a proper colouring, so the least number of clashes is 0."""
    random = np.random.default_rng(seed)
    planted = random.integers(0, colours, nodes)
    chance = degree / nodes * colours / (colours - 1)
    edges = np.triu((random.random((nodes, nodes)) < chance) & (planted[:, None] != planted), 1)
    return Choice(
        csr_array(kron(csr_array(edges * 1.0), eye_array(colours), "csr")), lines(nodes, colours)[0]
    )


def portfolio(seed, assets, chosen):
    random = np.random.default_rng(seed)
    exposures = random.normal(0, 0.1, (assets, 8))
    risk = exposures @ exposures.T - np.diag(random.uniform(0, 0.2, assets))
    return Choice(csr_array(risk), [np.arange(assets)], chosen)


def knapsack(seed, items, correlation, share):
    """Pisinger's three classes. The capacity is that share of all weights."""
    random = np.random.default_rng(seed)
    weights = random.integers(1, 1001, items)
    values = {
        "none": random.integers(1, 1001, items),
        "weak": np.maximum(1, weights + random.integers(-100, 101, items)),
        "strong": weights + 100,
    }[correlation]
    capacity = int(share * weights.sum())
    return {
        "type": "knapsack",
        "values": values.tolist(),
        "weights": weights.tolist(),
        "capacity": capacity,
    }


def best_packing(problem):
    """The exact optimum, by dynamic programming over the capacity."""
    best = np.zeros(problem["capacity"] + 1, np.int32)
    for value, weight in zip(problem["values"], problem["weights"], strict=True):
        np.maximum(best[weight:], best[:-weight] + value, out=best[weight:])
    return int(best[-1])
