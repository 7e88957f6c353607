"""What the names of an edge table's columns say: which hold the ends, and which the weight."""

import re
from dataclasses import dataclass
from itertools import product

from workers.formats.source import Source, quoted
from workers.names import Names

# In each, the surer words come first. The first `_SURE` of them are hardly ever nodes.
_STARTS = "source from src origin start sender parent citing follower".split()  # noqa: SIM905
_ENDS = "target to dst dest tgt destination end receiver recipient child cited followee".split()  # noqa: SIM905
_SURE = {*_STARTS[:3], *_ENDS[:5]}
_FILLERS = {"node", "vertex", "id", "name"}
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+|[^\W\d_A-Za-z]+")
_WEIGHT = re.compile(r"(edge[ _]?)?(weights?|value|count|score|w|prob(ability)?)", re.IGNORECASE)
_TIME = re.compile(r".*(time|date|year).*|ts?", re.IGNORECASE)
_UNNAMED = re.compile(r"|unnamed: \d+|__index_level_\d+__", re.IGNORECASE)


@dataclass(frozen=True)
class Ends:
    start: int
    end: int
    sure: bool = False
    """Whether the names are such as `source` and `target`, which few nodes bear."""
    stem: str | None = None
    """What names such as `protein1` and `protein2` share. These give no direction."""


@dataclass(frozen=True)
class Columns:
    start: int
    end: int
    weight: int | None = None
    direction: int | None = None
    """Gephi's `Type`, which is `Directed` or `Undirected`."""


def named_ends(names: list[str]) -> Ends | None:
    """The columns whose names make a pair, as `from_url` and `to_url` do."""
    words = [[word.lower() for word in _WORD.findall(name)] for name in names]
    pairs = [
        (bool(stem), start_rank + end_rank, start, end, one in _SURE and other in _SURE)
        for (start, start_rank, one, stem), (end, end_rank, other, end_stem) in product(
            _bearing(words, _STARTS), _bearing(words, _ENDS)
        )
        if stem == end_stem and start != end
    ]
    if pairs:
        return Ends(*min(pairs)[2:])
    places = {tuple(name): place for place, name in enumerate(words)}
    for name, place in places.items():
        following = {"1": "2", "a": "b"}.get(name[-1]) if len(name) > 1 else None
        if following and (partner := (*name[:-1], following)) in places:
            return Ends(place, places[partner], stem=name[0])
    return None


def is_weight(name: str) -> bool:
    return _WEIGHT.fullmatch(name) is not None


def choose(
    source: Source, names: list[str], example: list[str], line: int | None = None
) -> Columns:
    """The columns to read under this header. `example` is one edge."""
    weight = _weight(source, names, line)
    free = [k for k, name in enumerate(names) if k != weight and not _UNNAMED.fullmatch(name)]
    if (ends := named_ends(names)) is None:
        ends = _first_two(source, names, free, line)
        unsaid = weight is None and source.hints.weight is None
        if unsaid and len(free) == 3 and not _TIME.fullmatch(names[free[2]]):
            weight = free[2] if re.match(r"[-+]?\.?\d", "".join(example[free[2] :])) else None
    kinds = (k for k in free if k < len(example) and k not in (ends.start, ends.end))
    direction = next((k for k in kinds if example[k].lower() in ("directed", "undirected")), None)
    source.note(f"edges from {quoted(names[ends.start])} to {quoted(names[ends.end])}")
    source.note("no weights" if weight is None else f"weights in {quoted(names[weight])}")
    others = [names[k] for k in free if k not in (ends.start, ends.end, weight, direction)]
    if others and source.hints.weight is None:
        source.warn(
            "columns_skipped",
            f"{quoted(', '.join(others))} was not read. Set `weight` to the column of weights, "
            "or to false.",
            line,
        )
    return Columns(ends.start, ends.end, weight, direction)


def _bearing(words: list[list[str]], known: list[str]) -> list[tuple[int, int, str, list[str]]]:
    """Of each name with a known word: its place, that word's rank, the word, and the rest."""
    return [
        (place, known.index(word), word, [w for w in name if w != word and w not in _FILLERS])
        for place, name in enumerate(words[:100])
        for word in name[:8]
        if word in known
    ]


def _weight(source: Source, names: list[str], line: int | None) -> int | None:
    stated = source.hints.weight
    if stated is None:
        found = [place for place, name in enumerate(names) if is_weight(name)]
        return min(found, key=lambda place: "weight" not in names[place].lower(), default=None)
    if stated and stated not in names:
        fault = Names(names, len(names), "column").unknown(stated)
        raise source.refusal(f"for `weight`, {fault}.", line)
    return names.index(stated) if stated else None


def _first_two(source: Source, names: list[str], free: list[int], line: int | None) -> Ends:
    if len(free) < 2:
        raise source.refusal("names only one end of an edge. Give `source` and `target`.", line)
    if len(free) > 3:
        raise source.refusal(
            f"which of the columns {quoted(', '.join(names))} are the ends of an edge is "
            "unclear. Name them `source` and `target`.",
            line,
        )
    first, second = free[:2]
    backwards = names[first].lower() in _ENDS or names[second].lower() in _STARTS
    return Ends(second, first) if backwards else Ends(first, second)
