"""Writing to the terminal. Names, labels and messages are other people's text, and stay text."""

import contextlib
import json
import os
import sys
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import typer

from app.cli.exits import Failure, Interrupted, interruptible

# Controls can drive a terminal; format characters and separators can reorder or split a line.
_UNSAFE = ("Cc", "Cf", "Cs", "Zl", "Zp")


def printable(text: str) -> str:
    return "".join(
        ascii(mark)[1:-1] if unicodedata.category(mark) in _UNSAFE else mark for mark in text
    )


def say(text: str = "", *, aside: bool = False, colour: str | None = None) -> None:
    """One line, on standard error if it is `aside`."""
    stream = sys.stderr if aside else sys.stdout
    encoding = stream.encoding or "utf-8"  # there is none while a progress bar holds the stream
    line = printable(text).encode(encoding, "backslashreplace").decode(encoding)
    if colour and stream.isatty() and not os.environ.get("NO_COLOR"):
        line = typer.style(line, fg=colour)
    print(line, file=stream, flush=True)


def say_json(value: Any) -> None:
    print(json.dumps(value, indent=2))


def say_table(rows: Sequence[Sequence[str]], numbers_from: int | None = None) -> None:
    """Aligned columns, which are never wrapped or cut, so that an id can be copied."""
    from rich.cells import cell_len

    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        padded = (
            gap + cell if numbers_from is not None and place >= numbers_from else cell + gap
            for place, (cell, gap) in enumerate(zip(row, gaps, strict=True))
        )
        say("  ".join(padded).rstrip())


@contextlib.contextmanager
def reporting(as_json: bool) -> Iterator[None]:
    """Turns a failure or an interruption into its message and exit code."""
    try:
        with interruptible():
            yield
    except Failure as failure:
        if as_json:
            say_json({"error": failure.problem})
        say(f"manywalks: {failure} ({failure.problem['code']})", aside=True, colour="red")
        raise typer.Exit(failure.exit) from None
    except Interrupted as interruption:
        raise typer.Exit(interruption.exit) from None


@contextlib.contextmanager
def progress(quiet: bool) -> Iterator[Callable[[str, float | None], None]]:
    """Gives `show(phase, fraction)`: a bar on a terminal, and elsewhere a line for each phase."""
    if quiet or not sys.stderr.isatty():
        told = {"done", "queued", "failed", "cancelled"}

        def tell(phase: str, _: float | None) -> None:
            if not quiet and phase not in told:
                told.add(phase)
                say(f"{phase}...", aside=True)

        yield tell
        return
    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("starting", total=100)
        # Short of 100, at which rich would stop the clock for all later phases.
        yield lambda phase, fraction: bar.update(
            task, description=printable(phase), completed=min(99.9, 100 * (fraction or 0))
        )
