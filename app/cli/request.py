"""From FILE and flags to a request, checked before anything is started or sent."""

import json
import re
import stat
from collections.abc import Callable
from pathlib import Path
from typing import Any

from app.cli import Json
from app.cli.exits import Exit, Failure, usage
from app.cli.fields import PROBLEMS, Field, matrix_formats, problem_fields
from schemas.errors import Refusal
from schemas.requests import parse_request

_MATRIX_SUFFIX = re.compile(r"mtx|mm|hb|rb|[rpi][surz]a|np[yz]|[ct]sv|xlsx|parquet|mat")
_GRAPH_SUFFIXES = ("edges", "edgelist", "el", "graphml")
_ANY_FILE = "file_" + "0" * 32
_FILE_ID = re.compile(r"file_[0-9a-f]{32}")
_OPENING_BYTES = 64


def _readable(path: Path) -> Path:
    try:
        facts = path.stat()
        if not stat.S_ISFIFO(facts.st_mode):  # opening a pipe would use it up
            path.open("rb").close()
    except OSError as error:
        raise usage(f"Cannot read {path}: {error.strerror}.") from None
    if stat.S_ISREG(facts.st_mode) and facts.st_size == 0:
        raise usage(f"{path} is empty.")
    return path


def _saved_request(path: Path) -> Json | None:
    """FILE's content, if it is a request rather than a model."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        opening = file.read(_OPENING_BYTES)
        encoding = json.detect_encoding(opening)
        if not opening.decode(encoding, "ignore").lstrip().startswith("{"):
            return None
        text = (opening + file.read()).decode(encoding, "replace")
    if '"problem"' not in text:
        return None
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise usage(f"{path} is not valid JSON: {error}.") from None
    if not isinstance(document.get("problem"), dict):
        return None
    return dict(with_files(document, lambda name: _beside(path, name), str))


def _beside(request: Path, name: str) -> str | Path:
    """A saved request may name a file, relative to itself, where the API wants an id."""
    return name if _FILE_ID.fullmatch(name) else request.parent / name


def with_files(value: Any, change: Callable[[Any], Any], given: type = Path) -> Any:
    """A copy of `value` with `change` applied to each `file` that is of the type `given`."""
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        return [with_files(item, change, given) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        name: change(part)
        if name == "file" and isinstance(part, given)
        else with_files(part, change, given)
        for name, part in value.items()
    }


def _problem(kind: str, path: Path, chosen: str | None, form: str | None, given: set[str]) -> Json:
    if chosen is None:
        suffix = path.name.lower().removesuffix(".gz").rpartition(".")[2]
        is_graph = form in _GRAPH_SUFFIXES if form else suffix in _GRAPH_SUFFIXES
        is_matrix = form in matrix_formats() if form else _MATRIX_SUFFIX.fullmatch(suffix)
        is_matrix = is_matrix and (kind, form or suffix) != ("mhar", "mat")  # a metabolic model
        candidates = [one for one in PROBLEMS[kind] if not (is_matrix and one == "file")]
        if is_graph:
            candidates.sort(key=lambda one: PROBLEMS[kind][one] != "graph")
        # A model's file never becomes a matrix merely because a flag does not suit it.
        if candidates[0] == "file" and "b_ub" not in given:
            candidates = ["file"]
        fitting = (one for one in candidates if given <= problem_fields(kind, one).keys())
        chosen = next(fitting, candidates[0])
    if chosen not in PROBLEMS[kind]:
        raise usage(f"--problem: should be one of {', '.join(PROBLEMS[kind])}.")
    if unsuited := sorted(given - problem_fields(kind, chosen).keys()):
        flag = Field(unsuited[0], "problem", {}).flag
        suited = [one for one in PROBLEMS[kind] if unsuited[0] in problem_fields(kind, one)]
        raise usage(f"{flag}: needs --problem {' or '.join(suited)}, but the problem is {chosen}.")
    upload = {"type": "file", "file": path} | ({"format": form} if form else {})
    return upload if chosen == "file" else {"type": chosen, PROBLEMS[kind][chosen]: upload}


def _graph_problem(kind: str, given: set[str]) -> str | None:
    """The first problem on a graph that suits the flags."""
    graphs = (one for one, filled in PROBLEMS[kind].items() if filled == "graph")
    return next((one for one in graphs if given <= problem_fields(kind, one).keys()), None)


def build(
    kind: str, path: Path, chosen: str | None, form: str | None, flags: list[tuple[Field, Any]]
) -> Json:
    """The request, with a `Path` in place of the id of each file that is still to be uploaded."""
    request = _saved_request(_readable(path))
    places = {f"/{field.section}/{field.name}".replace("//", "/"): field.flag for field, _ in flags}
    if request is None:
        given = {field.name for field, _ in flags if field.section == "problem"}
        if any(field.name in ("undirected", "weight") for field, _ in flags):
            chosen = chosen or _graph_problem(kind, given)
        request = {"problem": _problem(kind, path, chosen, form, given)}
        filled = PROBLEMS[kind][request["problem"]["type"]]
        places |= {"/problem/format": "--format", f"/problem/{filled}/format": "--format"}
        for name in problem_fields(kind, request["problem"]["type"]).keys() - {filled}:
            places.setdefault(f"/problem/{name}", Field(name, "problem", {}).flag)
    elif chosen or form:
        raise usage(f"{path} is a whole request, so --problem and --format do not apply.")
    if request.setdefault("kind", kind) != kind:
        raise usage(f"{path} is a request of the kind {request['kind']!r}, not {kind!r}.")
    for field, value in flags:
        if isinstance(section := _section(request, field), dict):
            section[field.name] = value
    _validate(request, places)
    return request


def _section(request: Json, field: Field) -> Any:
    """The part of the request that holds the field."""
    if field.section != "file":
        return request.setdefault(field.section, {}) if field.section else request
    problem = request["problem"]
    matrix = problem.get(PROBLEMS[request["kind"]].get(problem.get("type"), ""))
    if not (isinstance(matrix, dict) and "file" in matrix):
        raise usage(f"{field.flag}: applies only where FILE is a matrix or a list of edges.")
    return matrix


def _validate(request: Json, flags: dict[str, str]) -> None:
    def in_flags(pointer: str) -> str:
        head = max(
            (one for one in flags if f"{pointer}/".startswith(f"{one}/")), key=len, default=""
        )
        return f"{flags[head]} {pointer.removeprefix(head)}".strip() if head else pointer

    try:
        draft = with_files(request, lambda path: _readable(path) and _ANY_FILE)
        parse_request(json.dumps(draft).encode())
    except Refusal as refusal:
        told = [f"{in_flags(fault.pointer)}: {fault.detail}" for fault in refusal.faults[:3]]
        text = "; ".join(told) or refusal.detail
        detail = text if text.endswith((".", "?")) else f"{text}."
        raise Failure(Exit.USAGE, **refusal.problem().model_dump() | {"detail": detail}) from None


def inputs(request: Json, path: Path) -> set[Path]:
    """Every file that the job reads."""
    found = {path.resolve()}
    with_files(request, lambda other: found.add(other.resolve()))
    return found
