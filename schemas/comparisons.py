"""How the draws of one polytope job differ from those of another."""

from schemas.base import Output


class Shift(Output):
    """How one variable moved from the first job to the second."""

    name: str
    """The variable."""
    shift: float | None
    """The second mean less the first, over the root mean square of the two standard deviations.
    Null if the variable is constant in both jobs, at different values."""
    standard_error: float | None
    """The Monte Carlo error of `shift`. Null if that is, or if a job has too few draws to tell."""
    first_mean: float
    """Its mean in the first job."""
    second_mean: float
    """Its mean in the second job."""
    first_sd: float
    """Its standard deviation in the first job."""
    second_sd: float
    """Its standard deviation in the second job."""


class Comparison(Output):
    """Two polytope jobs, variable by variable."""

    items: list[Shift]
    """The variables that both have, the largest shift first."""
    only_first: list[str]
    """The variables that the second job lacks."""
    only_second: list[str]
    """The variables that the first job lacks."""
    converged: bool
    """False if either result cannot be trusted."""
