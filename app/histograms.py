"""Histograms of variables that a user picks, from the stored draws of one job or two."""

from math import ceil, prod

import numpy as np
from numpy.typing import NDArray

from app.tables import StoredArray
from schemas.plots import Plot, Series

BINS = 40
MOST_BINS = 100  # for jobs that lie far apart, each of which should keep its shape
# A larger array is read in this many evenly spaced blocks.
MOST_BLOCKS = 256
BLOCK_VALUES = 2**16
# Draws that agree to this share of their size, or are all this near to zero, get one bin.
CONSTANT, ZERO = 1e-12, 1e-300


def read_columns(array: StoredArray, places: list[int]) -> NDArray[np.float64]:
    """(draws, these variables)."""
    width = array.table.shape[-1]
    blocks = prod(array.table.shape) / max(width, BLOCK_VALUES)
    found = array.blocks(width, BLOCK_VALUES, every=ceil(blocks / MOST_BLOCKS))
    return np.concatenate([block[:, places] for _, block in found], dtype=np.float64)


def overlaid(name: str, draws: list[tuple[str, NDArray[np.float64]]]) -> Plot:
    """A series for each job, under its label, all on the same bins."""
    edges = _edges([values for _, values in draws])
    series = []
    for label, values in draws:
        shares = np.histogram(values, edges)[0] / len(values)
        series.append(Series(name=label, x=edges.tolist(), y=shares.tolist()))
    return Plot(
        type="histogram",
        group="Marginals",
        title=name,
        x_label="value",
        y_label="share of draws",
        series=series,
    )


def _edges(jobs: list[NDArray[np.float64]]) -> NDArray[np.float64]:
    values = np.concatenate(jobs)
    low, high = float(values.min()), float(values.max())
    if high - low <= max(ZERO, CONSTANT * abs(low)):
        margin = abs(low) / 100 if abs(low) > ZERO else 0.5
        return np.array([low - margin, high + margin])
    if high - low <= BINS and (values == np.rint(values)).all():
        return np.arange(low - 0.5, high + 1)
    widest = max(float(np.ptp(one)) for one in jobs) / (high - low)
    return np.linspace(low, high, round(BINS / max(widest, BINS / MOST_BINS)) + 1)
