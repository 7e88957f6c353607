"""Which walk gives an effective sample for the least work."""

from math import ceil

from schemas.mhar import MharOptions, Walk
from workers.context import Context
from workers.mhar.methods.backends import choose_backend
from workers.mhar.methods.protocol import Method, Moves
from workers.mhar.methods.table import METHODS, method_for
from workers.mhar.problem.body import AnyBody
from workers.mhar.tune.batches import choose_chains, count_batches
from workers.mhar.tune.pilot import CHAINS, DRAWS, Mixing, Pilot


def _affordable(body: AnyBody, context: Context) -> list[Method]:
    """The first promising method leads."""
    methods = [method(body, Moves(method.walk)) for method in METHODS if method.applies(body)]
    methods = [method for method in methods if method.affordable(context)] or methods
    if context.backend == "torch":
        methods = [method for method in methods if not method.torch_obstacle] or methods
    first = next((method for method in methods if method.promising()), methods[0])
    return [first, *(method for method in methods if method is not first)]


def likely_best(body: AnyBody, context: Context) -> Moves:
    return _affordable(body, context)[0].moves


def candidates(body: AnyBody, options: MharOptions, context: Context) -> list[Walk]:
    if options.walk != "auto":
        _require_room(method_for(body, Moves(options.walk)), context)
        return [options.walk]
    methods = _affordable(body, context)
    _require_room(methods[0], context)
    if options.thinning:
        # Steps are then fixed, so only those that get furthest count.
        methods = [method for method in methods if method.crosses_body] or methods
    return [method.moves.walk for method in methods]


def _require_room(method: Method, context: Context) -> None:
    what = f"A {method.walk} walk among {method.body.facets:,} facets"
    context.limits.require_memory(
        method.matrix_bytes(), f"{what} in dimension {method.dimension:,}"
    )


def race(
    pilot: Pilot, best: Mixing, moves: Moves, options: MharOptions, context: Context
) -> Mixing:
    """The better of two walks. The challenger gets a few times the work that the leader needs."""

    def seconds(found: Mixing) -> float:
        return found.time * price(method_for(pilot.body, found.moves), options, context)

    challenger, leader = method_for(pilot.body, moves), seconds(best)
    steps = leader / price(challenger, options, context)
    thinning = max(1, int(steps / 3))
    work = challenger.cpu_cost(CHAINS) * thinning * DRAWS
    if steps < challenger.stride or pilot.spent + work > pilot.budget:
        return best
    found = pilot.run(moves, thinning, burn=0)
    if found.settled and found.time < 2 * thinning and thinning > 2 * challenger.stride:
        found = pilot.measure(found.moves)
    return found if found.settled and (seconds(found) < leader or not best.settled) else best


def price(method: Method, options: MharOptions, context: Context) -> float:
    """Seconds for one step of one chain, in a batch of the size that the run would have."""
    backend = choose_backend(method, context)
    chains = options.chains or choose_chains(backend, wanted_draws(options), 0.0, context)
    batch = ceil(chains / count_batches(backend, chains, context))
    return backend.cost(batch) / batch


def wanted_draws(options: MharOptions) -> int:
    return max(options.samples, ceil(options.target_ess or 0))
