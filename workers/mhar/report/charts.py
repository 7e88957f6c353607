"""Charts of the variables that mixed worst, where trouble would show first."""

import numpy as np

from schemas.plots import Plot
from workers.arrays import Array
from workers.stats import plots

MARGINALS = 6
# One that correlates this closely with one already shown, as a pathway's fluxes do, is passed over.
SAME_VARIABLE = 0.99
COMPARED_DRAWS = 2000
TRACES = 2
# A trace of fewer draws shows nothing.
TRACED_DRAWS = 16


def charts(seen: Array, names: list[str], length: int, correlation: list[float]) -> list[Plot]:
    flat = seen.reshape(-1, len(names))
    unit = flat[:: 1 + len(flat) // COMPARED_DRAWS] - flat[0]
    unit /= np.abs(unit).max(axis=0) + np.finfo(float).smallest_subnormal
    unit -= unit.mean(axis=0)
    products = np.abs(unit.T @ unit)
    alike = products >= SAME_VARIABLE * np.sqrt(np.outer(products.diagonal(), products.diagonal()))
    shown: list[int] = []
    for k in range(len(names)):
        if len(shown) < MARGINALS and not alike[k, shown].any():
            shown.append(k)
    made = [plots.histogram(flat[:, k], title=names[k]) for k in shown]
    if len(shown) > 1:
        k = shown[1]
        made.append(plots.scatter(flat[:, 0], flat[:, k], x_label=names[0], y_label=names[k]))
    if length < TRACED_DRAWS:
        return made
    made += [plots.trace(seen[:, :, k], title=names[k], length=length) for k in shown[:TRACES]]
    if correlation:
        made.append(
            plots.line(
                np.arange(len(correlation)),
                correlation,
                title=f"Autocorrelation of {names[0]}",
                group="Mixing",
                x_label="lag in draws",
                y_label="autocorrelation",
            )
        )
    return made
