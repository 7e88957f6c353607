"""Small summaries of a result, ready to draw."""

from typing import Literal

from schemas.base import Output


class Series(Output):
    """One set of points. In a histogram `x` holds the bin edges, so it is one longer than `y`."""

    name: str
    """Its entry in the legend."""
    x: list[float]
    """Horizontal positions."""
    y: list[float]
    """Vertical positions."""
    low: list[float] | None = None
    """The lower end of an interval around each `y`."""
    high: list[float] | None = None
    """The upper end of an interval around each `y`."""


class Plot(Output):
    """One chart."""

    type: Literal["histogram", "line", "scatter", "bars"]
    """How to draw the series."""
    group: str
    """The heading that related charts share, such as `Marginals`."""
    title: str
    """What the chart shows."""
    x_label: str
    """The name of the horizontal axis."""
    y_label: str
    """The name of the vertical axis."""
    series: list[Series]
    """The points."""
    categories: list[str] | None = None
    """For bars, the name of each."""
    log_x: bool = False
    """Whether the horizontal axis is logarithmic."""
    log_y: bool = False
    """Whether the vertical axis is logarithmic."""


class Plots(Output):
    """The charts of a result."""

    items: list[Plot]
    """The charts, most telling first."""
