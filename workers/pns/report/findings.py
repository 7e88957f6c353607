"""The part of a result that is the same for both goals."""

from typing import Any

from schemas.pns import FoundGroup
from workers.arrays import Array
from workers.context import Context
from workers.pns.kernels.bundles import NEVER
from workers.pns.tune.plan import Plan
from workers.verdict import converged


def common_findings(plan: Plan, score: float, state: Array, context: Context) -> dict[str, Any]:
    model = plan.model
    return {
        "kind": "pns",
        "converged": converged(context),
        "backend": plan.method.backend,
        "algorithm": plan.method.algorithm,
        "sense": model.sense,
        "read_as": model.read_as,
        "names": model.names,
        "best_value": model.sign * score + 0.0,  # the sum turns −0.0 into 0.0
        "best_state": model.shown(state).tolist(),
        "structure": [
            FoundGroup(names=[model.names[i] for i in members], ones=ones)
            for members, ones in model.structure
        ],
    }


def resolved_options(plan: Plan) -> dict[str, Any]:
    scheme = plan.method.scheme
    return {
        "algorithm": plan.method.algorithm,
        "chains": plan.chains,
        "tempering": plan.method.tempered,
        "leaps": scheme.leaping,
        "set_size": scheme.set_size if scheme.partial else None,
        "block_steps": scheme.block_steps if scheme.block_steps < NEVER else None,
        "sets": ("random" if scheme.random_sets else "systematic") if scheme.partial else None,
    }
