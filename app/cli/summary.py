"""A job and its result, for a person to read."""

import shutil
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from app.cli import Json
from app.cli.exits import Exit
from app.cli.terminal import printable, say, say_table

Facts = Iterator[tuple[str, Any]]

MOST_ROWS = 10
MOST_STATE_ENTRIES = 32


class Table(NamedTuple):
    """A row for each variable: first its name, then numbers."""

    columns: dict[str, Sequence[Any]]
    most_rows: int = MOST_ROWS


def _text(value: Any, digits: int = 6) -> str:
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return f"{value:,}" if isinstance(value, int) else "-" if value is None else str(value)


def _with_error(value: float, error: float | None) -> str:
    return _text(value) if error is None else f"{_text(value)} (standard error {_text(error, 2)})"


def _mixing(diagnostics: Json) -> Facts:
    if (ess := diagnostics["min_ess"]) is not None:
        slowest = diagnostics.get("slowest_variable")
        yield "Least ESS", f"{ess:,.0f}" + (f" ({slowest})" if slowest else "")
    if (rhat := diagnostics["max_rhat"]) is not None:
        yield "Largest R-hat", f"{rhat:.3f}"


def _mhar_facts(result: Json) -> Facts:
    options = result["options"]
    yield "Polytope", f"{len(result['names']):,} variables, dimension {result['dimension']:,}"
    yield "Optimum", result.get("optimum")
    if (changes := result.get("changes")) and changes["genes"]:
        closed = ", ".join(changes["closed"]) or "no reaction"
        yield "Knocked out", f"{', '.join(changes['genes'])}, which closed {closed}"
    yield "Draws", f"{options['samples']:,} from {options['chains']:,} chains"
    yield "Walk", f"{result['walk']}, thinning {options['thinning']:,}"
    yield from _mixing(result["diagnostics"])
    if volume := result["volume"]:
        yield "Volume", volume["volume"]
        yield "Log volume", _with_error(volume["log_volume"], volume["standard_error"])


def _multiway_facts(result: Json) -> Facts:
    yield "Unknowns", result["unknowns"]
    by_walks = f"{result['method']}, {result['transitions']}, ways {result['ways']:,}"
    approach = result.get("approach", "walks")
    yield "Method", by_walks if approach == "walks" else approach
    yield "Walks", result["walks"]
    yield "Rounds", result["rounds"]
    yield "Residual", result["residual"]


def _pns_facts(result: Json) -> Facts:
    state, diagnostics = result["best_state"], result["diagnostics"]
    more = " ..." if len(state) > MOST_STATE_ENTRIES else ""
    yield "Variables", len(result["names"])
    yield "Algorithm", f"{result['algorithm']}, to {result['options']['goal']}"
    yield "Groups found", len(result.get("structure") or ()) or None
    yield "Best value", f"{_text(result['best_value'], 15)} ({result['sense']})"
    yield "Best state", " ".join(f"{entry:g}" for entry in state[:MOST_STATE_ENTRIES]) + more
    if result["options"]["goal"] == "sample":
        yield "Mean value", _with_error(result["mean_value"], result["standard_error"])
    if diagnostics["runs"] is not None and diagnostics["hits"] is not None:
        yield "Reached by", f"{diagnostics['hits']:,} of {diagnostics['runs']:,} runs"
    yield "Stopped by", diagnostics["stopped_by"]
    yield from _mixing(diagnostics)


def _mhar_table(result: Json) -> Table:
    columns = {"": result["names"], "mean": result["mean"], "sd": result["sd"]}
    columns["std. error"] = result["standard_error"]
    if quantiles := result.get("quantiles"):
        columns |= {"2.5%": quantiles["values"][0], "97.5%": quantiles["values"][-1]}
    return Table(columns | {end: result[end] for end in ("minimum", "maximum") if result.get(end)})


def _multiway_table(result: Json) -> Table:
    count = len(result["estimate"])
    whole = any(array["name"] == "solution" for array in result["arrays"])
    indices = range(count) if whole else result["indices"] or ()
    names = result["names"] or [f"x[{index}]" for index in indices] or [""] * count
    columns = {"": names, "estimate": result["estimate"], "std. error": result["standard_error"]}
    return Table(columns, most_rows=count if result["indices"] else MOST_ROWS)


def _pns_table(result: Json) -> Table:
    if not (errors := result["mean_standard_error"]):
        return Table({})
    return Table({"": result["names"], "mean": result["mean"], "std. error": errors})


KINDS = {
    "mhar": (_mhar_facts, _mhar_table),
    "multiway": (_multiway_facts, _multiway_table),
    "pns": (_pns_facts, _pns_table),
}


def _say_facts(facts: Sequence[tuple[str, Any]]) -> None:
    say_table([(name, _text(value)) for name, value in facts if value is not None])


def say_job(job: Json) -> None:
    progress = job["progress"]
    during = "" if job["finished_at"] else f" ({progress['phase']}, {progress['fraction']:.0%})"
    error = job["error"]
    _say_facts(
        [
            ("Job", job["id"]),
            ("Kind", job["kind"]),
            ("Label", job["label"]),
            ("Status", job["status"] + during),
            ("Error", error and f"{error['detail']} ({error['code']})"),
            ("Attempts", job["attempts"] if job["attempts"] > 1 else None),
            ("Created", local_time(job["created_at"])),
            ("Expires", job["expires_at"] and local_time(job["expires_at"])),
        ]
    )


def local_time(stamp: str) -> str:
    from datetime import datetime

    return datetime.fromisoformat(stamp).astimezone().strftime("%Y-%m-%d %H:%M:%S")


def say_result(result: Json) -> None:
    if result["converged"]:
        say("Converged.", colour="green")
    else:
        say("NOT CONVERGED: do not rely on this result.", colour="red")
    facts, table = KINDS[result["kind"]]
    arrays = (f"{one['name']} ({' x '.join(map(str, one['shape']))})" for one in result["arrays"])
    seconds = sum(result["timings"].values())
    _say_facts(
        [
            ("Read as", result.get("read_as")),
            *facts(result),
            ("Time", f"{seconds:,.2f} s with {result['backend']} on {result['device']}"),
            ("Device", result.get("device_reason")),
            ("Seed", str(result["seed"])),
            ("Arrays", ", ".join(arrays) or None),
        ]
    )
    columns, most_rows = table(result)
    if rows := list(zip(*columns.values(), strict=True)):
        digits = [2 if title == "std. error" else 6 for title in columns]
        say()
        shown = rows[:most_rows]
        say_table([list(columns), *(list(map(_text, row, digits)) for row in shown)], 1)
        if len(rows) > len(shown):
            say(f"and {len(rows) - len(shown):,} more; --json lists them all")


def verdict(result: Json) -> Exit:
    """Tells the warnings, on standard error so that no redirection hides them."""
    width = shutil.get_terminal_size((10**6, 0)).columns
    for notice in result["warnings"]:
        text = printable(f"Warning ({notice['code']}): {notice['detail']}")
        for line in textwrap.wrap(text, width, subsequent_indent="  ", break_on_hyphens=False):
            say(line, aside=True, colour="yellow")
    return Exit.DONE if result["converged"] else Exit.UNTRUSTED
