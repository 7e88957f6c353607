"""The flux polytope of a metabolic network, whichever format it came in."""

from dataclasses import dataclass

import numpy as np

from workers.formats.contents import PolytopeContents
from workers.formats.source import Source
from workers.formats.sparse import from_entries, require_distinct


@dataclass(frozen=True)
class Reaction:
    name: str
    low: float
    high: float
    coefficients: list[tuple[str, float]]
    """Metabolites and their amounts, negative where consumed."""


def flux_polytope(
    source: Source, metabolites: list[str], reactions: list[Reaction], read_as: str
) -> PolytopeContents:
    """One variable a reaction, and one equality a metabolite."""
    names = require_distinct(source, [reaction.name for reaction in reactions], "reaction")
    rows = {name: i for i, name in enumerate(require_distinct(source, metabolites, "metabolite"))}
    entries = [
        (rows[name], column, value)
        for column, reaction in enumerate(reactions)
        for name, value in reaction.coefficients
    ]
    return PolytopeContents(
        A=from_entries(entries, (len(rows), len(names))),
        row_low=np.zeros(len(rows)),
        row_high=np.zeros(len(rows)),
        low=np.array([reaction.low for reaction in reactions]),
        high=np.array([reaction.high for reaction in reactions]),
        names=names,
        row_names=metabolites,
        read_as=read_as,
    )
