"""The paper's methods in plain NumPy, for a small dense matrix without empty rows."""

from itertools import pairwise, product

import numpy as np


def transition_matrices(M, ways):
    """Algorithm 2. The matrix that is built last is used first."""
    w, matrices = np.ones(len(M)), []
    for _ in range(ways):
        shares = np.abs(M) * w
        w = shares.sum(axis=1)
        matrices.insert(0, shares / w[:, None])
    return matrices


def weights_along(path, M, start, matrices):
    """The weight in each state of a path on M, and the probability of that path."""
    probability = abs(start[path[0]]) / np.abs(start).sum()
    weights = [start[path[0]] / probability]
    for t, (i, j) in enumerate(pairwise(path)):
        P = matrices[t % len(matrices)]
        weights.append(weights[-1] * M[i, j] / P[i, j])
        probability *= P[i, j]
    return np.array(weights), probability


def forward(path, H, b, h, ways):
    """The score of a walk, and its probability."""
    weights, probability = weights_along(path, H, h, transition_matrices(H, ways))
    return [weights @ b[list(path)]], probability


def adjoint(path, H, b, ways):
    """The tallies of a walk, and its probability."""
    weights, probability = weights_along(path, H.T, b, transition_matrices(H.T, ways))
    return np.bincount(path, weights, len(b)), probability


def sequential(path, H, b, ways, x):
    """x after a round of one walk, whose first visit gives way to the residual itself."""
    residual = b + H @ x - x
    weights, probability = weights_along(path, H.T, residual, transition_matrices(H.T, ways))
    return x + residual + np.bincount(path[1:], weights[1:], len(b)), probability


def mcsa(path, H, b, ways, x):
    return sequential(path, H, b, ways, H @ x + b)


def law(method, states, H, *arguments):
    """The outcome and the probability of every path through that many states."""
    paths = product(range(len(H)), repeat=states)
    outcomes, probabilities = zip(*(method(path, H, *arguments) for path in paths), strict=True)
    return np.array(outcomes), np.array(probabilities)
