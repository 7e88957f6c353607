"""A test of uniformity that works on any polytope.

Shrink the body about its centre until its boundary passes through a draw, by a factor r. The
shrunken body has rᵈ of the volume, so rᵈ is uniform on (0, 1) if the draws are uniform.
"""

from math import ceil

import numpy as np
from scipy.special import kolmogorov

from workers.arrays import Array
from workers.mhar.problem.body import AnyBody
from workers.stats import mixing

# Draws that count as independent are this many autocorrelation times apart, less one.
SPACING = 2.0
LEAST_DRAWS = 8
# So few at a time that their slacks stay in cache.
BLOCK_DRAWS = 256


def volume_shares(body: AnyBody, draws: Array) -> Array:
    """rᵈ for draws (chains, draws, variables)."""
    points = draws.reshape(-1, draws.shape[2])
    blocks = np.split(points, range(BLOCK_DRAWS, len(points), BLOCK_DRAWS))
    reach = np.concatenate([body.reach(body.locate(block)) for block in blocks])
    return (np.clip(reach, 0, 1) ** body.dimension).reshape(draws.shape[:2])


def uniformity_p(shares: Array) -> float | None:
    """Kolmogorov's p-value, on draws far enough apart to count as independent."""
    time = shares.size / float(mixing.ess(shares[:, :, None], method="mean")[0])
    spacing = shares.shape[1] if np.isnan(time) else max(1, ceil(SPACING * time - 1.2))
    kept = np.sort(shares[:, ::-spacing], axis=None)
    if (count := len(kept)) < LEAST_DRAWS:
        return None
    distance = np.abs(kept - (np.arange(count) + 0.5) / count).max() + 0.5 / count
    # Stephens's correction makes the limiting law hold for few draws.
    return float(kolmogorov(distance * (count**0.5 + 0.12 + 0.11 / count**0.5)))
