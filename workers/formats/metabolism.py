"""The flux polytope of a metabolic network, whichever format it came in."""

from dataclasses import dataclass

import numpy as np

from schemas.pns import Sense
from workers.formats.contents import Network, Objective, PolytopeContents
from workers.formats.source import Source
from workers.formats.sparse import from_entries, require_distinct

MORE_CONSTRAINTS = "Remove them from the file, and state them in `constraints` of the request."


@dataclass(frozen=True)
class Reaction:
    name: str
    low: float
    high: float
    coefficients: list[tuple[str, float]]
    """Metabolites and their amounts, negative where consumed."""
    gain: float
    """Its coefficient in the objective."""
    rule: str


@dataclass(frozen=True)
class Gene:
    id: str
    word: str
    """What stands for it in the rules."""
    name: str


def flux_polytope(
    source: Source,
    metabolites: list[str],
    reactions: list[Reaction],
    genes: list[Gene],
    sense: Sense,
    read_as: str,
) -> PolytopeContents:
    """One variable a reaction, and one equality a metabolite."""
    names = require_distinct(source, [reaction.name for reaction in reactions], "reaction")
    rows = {name: i for i, name in enumerate(require_distinct(source, metabolites, "metabolite"))}
    entries = [
        (rows[name], column, value)
        for column, reaction in enumerate(reactions)
        for name, value in reaction.coefficients
    ]
    gains = np.array([reaction.gain for reaction in reactions], np.float64)
    return PolytopeContents(
        A=from_entries(entries, (len(rows), len(names))),
        row_low=np.zeros(len(rows)),
        row_high=np.zeros(len(rows)),
        low=np.array([reaction.low for reaction in reactions]),
        high=np.array([reaction.high for reaction in reactions]),
        names=names,
        row_names=metabolites,
        read_as=read_as,
        objective=Objective(gains, sense) if gains.any() and np.isfinite(gains).all() else None,
        network=Network(
            metabolites=len(rows),
            rules=[reaction.rule for reaction in reactions],
            genes={gene.id: gene.word for gene in genes},
            gene_names={gene.id: gene.name for gene in genes if gene.name},
        ),
    )
