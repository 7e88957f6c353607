"""Every method, by goal. Of those that share a name, the more special stands first."""

from typing import Any

from schemas.pns import Algorithm, Goal, PnsOptions
from workers.pns.methods.annealing import (
    Annealing,
    LaneAnnealing,
    PartialAnnealing,
    RejectionFreeAnnealing,
)
from workers.pns.methods.guided_annealing import GuidedAnnealing
from workers.pns.methods.metropolis import (
    AlternatingMetropolis,
    LaneMetropolis,
    Metropolis,
    PartialMetropolis,
)
from workers.pns.methods.partial_neighbor_search import (
    AlternatingRejectionFree,
    BasicPartialNeighborSearch,
    PartialNeighborSearch,
)
from workers.pns.methods.protocol import Method
from workers.pns.methods.recombination import Recombination
from workers.pns.methods.rejection_free import RejectionFree
from workers.pns.methods.relocation import GuidedRelocation, LaneRelocation, Relocation
from workers.pns.methods.selection import SelectiveAnnealing
from workers.pns.methods.tempering import LaneTempering
from workers.pns.problem.model import Model

METHODS: dict[Goal, list[type[Method]]] = {
    "sample": [
        LaneMetropolis,
        Metropolis,
        RejectionFree,
        BasicPartialNeighborSearch,
        AlternatingMetropolis,
        AlternatingRejectionFree,
        PartialNeighborSearch,
        PartialMetropolis,
    ],
    "optimize": [
        LaneTempering,
        GuidedAnnealing,
        LaneRelocation,
        GuidedRelocation,
        Relocation,
        Recombination,
        SelectiveAnnealing,
        LaneAnnealing,
        Annealing,
        RejectionFreeAnnealing,
        PartialAnnealing,
    ],
}


def methods_named(name: Algorithm, model: Model, options: PnsOptions) -> list[Any]:
    """Those of the options' goal that apply, each with its settings."""
    named = [method for method in METHODS[options.goal] if method.name == name]
    return [method.of(model, options) for method in named if method.applies(model, options)]
