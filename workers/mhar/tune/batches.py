"""How many chains run, and in how many batches."""

from math import ceil

from workers.context import Context
from workers.mhar.methods.backends import Backend

# With this many draws a chain, chance alone seldom takes R-hat past 1.01.
LONG_CHAIN = 250
# Slightly fewer will do, if that fills the batch of every thread.
NEARLY_LONG_CHAIN = 225
# Shorter chains than this pay more for burn-in than for their draws.
SHORT_CHAIN = 24
LEAST_CHAINS = 4
# Chains are shortened only in a run of so many seconds, and if twice as many take this share of it.
LONG_RUN = 3.0
WORTH_DOUBLING = 0.8


def choose_chains(backend: Backend, samples: int, steps: float, context: Context) -> int:
    """Long chains, unless more of them would make a long run much shorter."""
    least = max(min(LEAST_CHAINS, ceil(samples / SHORT_CHAIN)), min(context.shards, samples))
    workers = context.shards * backend.threads
    most = workers * backend.best_batch()

    def seconds(chains: int) -> float:
        return steps / chains * backend.cost(ceil(chains / min(chains, workers)))

    chains = max(least, most if samples >= NEARLY_LONG_CHAIN * most else samples // LONG_CHAIN)
    while (more := min(2 * chains, samples // SHORT_CHAIN, most)) > chains:
        if seconds(chains) < LONG_RUN or seconds(more) > WORTH_DOUBLING * seconds(chains):
            break
        chains = more
    unit = next(unit for unit in (backend.lanes * workers, workers, 1) if unit <= chains)
    return dividing(samples, chains, unit) if chains > least else chains


def dividing(samples: int, most: int, unit: int) -> int:
    """A multiple of `unit` not far below `most`, if possible one that leaves no draws over."""
    top, too_few = most - most % unit, max(most // 2, min(most, LEAST_CHAINS) - 1)
    return next((count for count in range(top, too_few, -unit) if samples % count == 0), top)


def count_batches(backend: Backend, chains: int, context: Context) -> int:
    """Equally many for every shard and thread, if there are chains enough to fill their lanes."""
    vectors = ceil(chains / backend.lanes)
    workers = min(context.shards * backend.threads, max(context.shards, vectors))
    return min(chains, workers * ceil(chains / (workers * backend.largest_batch(chains))))
