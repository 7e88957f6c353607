"""Charts of a few hundred points each, from data of any size. Points not finite are left out."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from schemas.plots import Plot, Series
from workers.arrays import Array
from workers.sampler import Draws
from workers.stats.draws import spread, thinned

MAX_BINS = 40
MAX_BARS = 100
MAX_POINTS = 200
MAX_SCATTER_POINTS = 400
TRACED_CHAINS = 4
TRACE_POINTS = 100
PREVIEW_DRAWS = 10_000
PREVIEW_CHAINS = 256


def preview(draws: Draws, variables: Sequence[int] | Array) -> Array:
    """(chains, draws, these variables), thinned to what histograms and scatters need."""
    chains = min(draws.shape[0], PREVIEW_CHAINS)
    return thinned(draws, chains, PREVIEW_DRAWS // chains, np.asarray(variables, np.int64))


def histogram(
    values: ArrayLike, *, title: str, group: str = "Marginals", x_label: str = "value"
) -> Plot:
    """The share of the values in each bin. Whole numbers get bins of whole widths around them."""
    flat = np.asarray(values, np.float64).ravel()
    flat = flat[np.isfinite(flat)]
    series = Series(name=title, x=[], y=[])
    if len(flat):
        edges = _edges(flat)
        bins = np.searchsorted(edges[1:-1], flat, side="right")
        shares = np.bincount(bins, minlength=len(edges) - 1) / len(flat)
        series = Series(name=title, x=edges.tolist(), y=shares.tolist())
    return Plot(
        type="histogram",
        group=group,
        title=title,
        x_label=x_label,
        y_label="share of draws",
        series=[series],
    )


def trace(
    chains: ArrayLike,
    *,
    title: str,
    group: str = "Traces",
    y_label: str = "value",
    length: int | None = None,
) -> Plot:
    """A few of (chains, draws) over time. `length` is a chain's draws, if these were thinned."""
    table = np.atleast_2d(chains)
    times = spread(table.shape[1], TRACE_POINTS)
    x = spread(length or table.shape[1], table.shape[1])[times] if length else times
    shown = [
        _series(f"chain {chain + 1}", [x, table[chain, times]], TRACE_POINTS)
        for chain in range(min(len(table), TRACED_CHAINS))
    ]
    return Plot(
        type="line", group=group, title=title, x_label="draw", y_label=y_label, series=shown
    )


def scatter(
    x: ArrayLike,
    y: ArrayLike,
    *,
    x_label: str,
    y_label: str,
    title: str | None = None,
    group: str = "Pairs",
) -> Plot:
    """Points (x, y), evenly chosen if they are many."""
    return Plot(
        type="scatter",
        group=group,
        title=title or f"{y_label} against {x_label}",
        x_label=x_label,
        y_label=y_label,
        series=[_series("draws", [x, y], MAX_SCATTER_POINTS)],
    )


def line(
    x: ArrayLike,
    y: ArrayLike | Mapping[str, ArrayLike],
    *,
    title: str,
    group: str,
    x_label: str,
    y_label: str,
    low: ArrayLike | None = None,
    high: ArrayLike | None = None,
    log_x: bool = False,
    log_y: bool = False,
) -> Plot:
    """One curve, with a band from `low` to `high` if given, or several curves by name."""
    band = [] if low is None or high is None else [low, high]
    curves = y if isinstance(y, Mapping) else {y_label: y}
    return Plot(
        type="line",
        group=group,
        title=title,
        x_label=x_label,
        y_label=y_label,
        series=[
            _series(name, [x, curve, *band], MAX_POINTS, log_x, log_y)
            for name, curve in curves.items()
        ],
        log_x=log_x,
        log_y=log_y,
    )


def bars(
    names: Sequence[str],
    values: ArrayLike,
    *,
    title: str,
    group: str,
    x_label: str = "variable",
    y_label: str = "value",
    low: ArrayLike | None = None,
    high: ArrayLike | None = None,
) -> Plot:
    """A bar for each name. If there are too many, the first ones, and the title says so."""
    if len(names) > MAX_BARS:
        title = f"{title} (first {MAX_BARS} of {len(names):,})"
    columns = [values] if low is None or high is None else [values, low, high]
    first = [np.ravel(column)[:MAX_BARS] for column in columns]
    series = _series(y_label, [np.arange(len(first[0])), *first], MAX_BARS)
    categories = [names[int(place)] for place in series.x]
    series.x = [float(place) for place in range(len(categories))]
    return Plot(
        type="bars",
        group=group,
        title=title,
        x_label=x_label,
        y_label=y_label,
        series=[series],
        categories=categories,
    )


def _edges(values: Array) -> Array:
    low, high = float(values.min()), float(values.max())
    if max(-low, high) < 2**52 and (values == np.rint(values)).all():
        # Cuts and energies often move in steps of 2 or 4, which other widths would alias.
        unit = int(np.gcd.reduce((values - low).astype(np.int64))) or 1
        levels = int(high - low) // unit + 1
        each = -(-levels // MAX_BINS)
        return low - unit / 2 + unit * each * np.arange(-(-levels // each) + 1)
    if low == high:
        return np.array([low - abs(low) / 100, high + abs(high) / 100])
    share = np.linspace(0, 1, min(MAX_BINS, 1 + int(len(values) ** 0.5)) + 1)
    return np.unique(low * (1 - share) + high * share)


def _series(
    name: str, columns: Sequence[ArrayLike], most: int, log_x: bool = False, log_y: bool = False
) -> Series:
    table = np.array([np.ravel(column) for column in columns], np.float64)
    drawable = np.isfinite(table).all(axis=0)
    if log_x:
        drawable &= table[0] > 0
    if log_y:
        drawable &= table[1] > 0
    places = np.flatnonzero(drawable)
    if len(places) > most:
        places = places[
            _spread_by_logarithm(table[0, places], most) if log_x else spread(len(places), most)
        ]
    x, y, *band = table[:, places].tolist()
    low, high = band or (None, None)
    return Series(name=name, x=x, y=y, low=low, high=high)


def _spread_by_logarithm(rising: Array, most: int) -> Array:
    wanted = np.geomspace(rising[0], rising[-1], most)
    return np.unique(np.searchsorted(rising, wanted).clip(max=len(rising) - 1))
