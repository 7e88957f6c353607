"""Which places of a ranking are settled, and which are not."""

from itertools import groupby

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.multiway.tune.goal import Z95

MOST_RUNS_NAMED = 5


def note_close_ranks(
    estimate: Array, errors: Array, unlisted: float | None, context: Context
) -> None:
    """The entries come largest first. `unlisted` is the most that any other is likely to be."""
    close = estimate[:-1] - estimate[1:] <= Z95 * np.hypot(errors[:-1], errors[1:])
    runs, place = [], 1
    for unsettled, steps in groupby(close.tolist()):
        length = len(list(steps))
        if unsettled:
            runs.append(f"{place} {'and' if length == 1 else 'to'} {place + length}")
        place += length
    notes = []
    if runs:
        more = f" (and {len(runs) - MOST_RUNS_NAMED:,} more groups)" * (len(runs) > MOST_RUNS_NAMED)
        notes.append(f"Places {', '.join(runs[:MOST_RUNS_NAMED])}{more} cannot be told apart.")
    if unlisted is not None and (within := estimate - Z95 * errors <= unlisted).any():
        notes.append(
            f"An entry that is not listed may be as large as {unlisted:.4g}, and belong as high as "
            f"place {within.argmax() + 1}; a larger `count` would show it."
        )
    if notes:
        advice = "Unless the values are equal, a smaller `relative_error` settles their order."
        context.warn("close_ranks", " ".join([*notes, advice]))
