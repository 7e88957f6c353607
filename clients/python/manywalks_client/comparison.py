"""How the draws of one polytope job differ from those of another."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from manywalks_client._connection import Connection
from manywalks_client.generated import models
from manywalks_client.generated.api.results import compare_jobs, get_histograms
from manywalks_client.generated.types import UNSET

if TYPE_CHECKING:
    import pandas

SHOWN_ROWS = 10


class Comparison:
    """A `Shift` for each variable that both jobs have, the largest first, or by name.

    `shift` is the second mean less the first in standard deviations, with its Monte Carlo
    `standard_error`. It is None for a variable that is constant in both, at different values.
    """

    def __init__(self, connection: Connection, first: str, second: str) -> None:
        self._connection, self._jobs = connection, (first, second)
        found: models.Comparison = connection.call(compare_jobs.sync_detailed, first, second)
        self._shifts = {shift.name: shift for shift in found.items}
        self.only_first, self.only_second = found.only_first, found.only_second
        self.converged = found.converged

    def __iter__(self) -> Iterator[models.Shift]:
        return iter(self._shifts.values())

    def __len__(self) -> int:
        return len(self._shifts)

    def __getitem__(self, name: str) -> models.Shift:
        return self._shifts[name]

    def __repr__(self) -> str:
        shown = list(self)[:SHOWN_ROWS]
        width = max(len(one.name) for one in shown)
        lines = [f"{'':{width}}  {'shift in sd':>17}  {'first mean':>11}  {'second mean':>11}"]
        for one in shown:
            shift = "constant in both" if one.shift is None else f"{one.shift:+.2f}"
            if one.standard_error is not None:
                shift += f" ± {one.standard_error:.2f}"
            means = f"{one.first_mean:11.4g}  {one.second_mean:11.4g}"
            lines.append(f"{one.name:{width}}  {shift:>17}  {means}")
        if len(self) > len(shown):
            lines.append(f"and {len(self) - len(shown):,} more")
        return "\n".join(lines)

    def to_pandas(self) -> "pandas.DataFrame":
        import pandas

        return pandas.DataFrame([one.to_dict() for one in self]).set_index("name").astype(float)

    def histograms(self, *names: str) -> list[models.Plot]:
        """For each name, a series for each job on the same bins: `x` has the edges."""
        return histograms(self._connection, self._jobs[0], names, self._jobs[1])


def histograms(
    connection: Connection, job: str, names: tuple[str, ...], against: str | None = None
) -> list[models.Plot]:
    route = get_histograms.sync_detailed
    return list(connection.call(route, job, name=list(names), against=against or UNSET).items)
