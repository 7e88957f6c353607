"""Two jobs side by side, for a person to read."""

from app.cli import Json
from app.cli.terminal import say, say_table

HEIGHTS = " ▁▂▃▄▅▆▇█"


def say_shifts(comparison: Json, limit: int) -> None:
    items = comparison["items"]
    header = ("", "shift in sd", "std. error", "first mean", "second mean", "first sd", "second sd")
    say_table([header, *map(_row, items[:limit])], numbers_from=1)
    if len(items) > limit:
        say(f"and {len(items) - limit:,} more; raise --limit to see them")
    for side in ("first", "second"):
        if names := comparison[f"only_{side}"]:
            more = f" and {len(names) - limit:,} more" if len(names) > limit else ""
            say(f"Only in the {side}: {', '.join(names[:limit])}{more}")


def _row(item: Json) -> list[str]:
    shift, error = item["shift"], item["standard_error"]
    return [
        item["name"],
        "both constant" if shift is None else f"{shift:+.2f}",
        "-" if error is None else f"{error:.2f}",
        *(f"{item[name]:.4g}" for name in ("first_mean", "second_mean", "first_sd", "second_sd")),
    ]


def say_histogram(plot: Json) -> None:
    """A line of bars for each job, on the same bins."""
    edges = plot["series"][0]["x"]
    say()
    say(f"{plot['title']}, from {edges[0]:.4g} to {edges[-1]:.4g}")
    say_table([(f"  {one['name']}", f"|{_bars(one['y'])}|") for one in plot["series"]])


def _bars(shares: list[float]) -> str:
    steps = len(HEIGHTS) - 2
    return "".join(HEIGHTS[1 + round(steps * one / max(shares)) if one else 0] for one in shares)
