"""The moves of a binary model with constraints. Each one, made twice, undoes itself.

    flip       one variable
    swap       a 1 and a 0 within a group
    exchange   two one-hot groups of a grid trade their columns

A move is a family and a number within it. Soft rows cost a penalty. A sampler that breaks one goes
on an *excursion*: it makes Metropolis steps until all rows hold again, and the whole counts as one
jump. A path and its reverse are equally long and in detailed balance, so the feasible states keep
their exact law whatever the penalty, even though an excursion that lasts too long is undone.
A *roaming* chain, which optimises, stays outside as long as it likes, and adapts its penalties.
"""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from workers.arrays import Array
from workers.jit import inlined
from workers.pns.kernels.bundles import LAZINESS
from workers.pns.kernels.cpu.flips import flip
from workers.pns.kernels.cpu.replica import VALUE, Replica, choose_moves, random
from workers.pns.problem.targets import FLIP, GAUGES, NONE, SWAP, Bits, Grouped, Menu, Scheme, Soft

# Places in `Ledger.gauges`: f even where rows are broken, their number, the factor on all
# penalties, and the steps since that was last adapted, those of excursions included.
F, BROKEN, LEVEL, CLOCK = range(GAUGES)
# Rows of `Replica.stack`: the move in each slot, and those of an excursion.
FAMILY, NUMBER, PAST_FAMILY, PAST_NUMBER = range(4)
ADAPTATION = 0.1
LEAST_LEVEL, FRESH_LEVEL, MOST_LEVEL = 1e-4, 1e-2, 1e3
BOOST_DECAY = 0.95
SET_SWEEPS = 8  # an excursion within a partial set may try each of its moves about so often

Changes = tuple[int, int, int, int]
"""The variables that a move flips, or `NONE`: two pairs, each within one group."""


class Ledger(NamedTuple):
    """What a replica keeps behind its fields."""

    order: Array
    """The members of each group, ones first."""
    place: Array
    """Of each variable in `order`."""
    ones: Array
    loads: Array
    boosts: Array
    """Each soft row's own factor on its penalty."""
    gauges: Array


@register_jitable(forceinline=True)
def ledger_of(target: Grouped, field: Array) -> Ledger:
    n, rows = len(target.menu.places), len(target.soft.limits)
    first = 3 * n + len(target.menu.starts) - 1
    loads, boosts = field[first : first + rows], field[first + rows : first + 2 * rows]
    return Ledger(
        field[n : 2 * n],
        field[2 * n : 3 * n],
        field[3 * n : first],
        loads,
        boosts,
        field[first + 2 * rows :],
    )


@inlined
def _size(menu: Menu, ledger: Ledger, family: int) -> int:
    kind, group, count = (
        menu.families[family, 0],
        menu.families[family, 1],
        menu.families[family, 2],
    )
    if kind == SWAP:
        return int(ledger.ones[group]) * (count - int(ledger.ones[group]))
    return menu.families[family + 1, 3] - menu.families[family, 3]


@inlined
def _changes(menu: Menu, ledger: Ledger, family: int, number: int) -> Changes:
    kind, first, count = (
        menu.families[family, 0],
        menu.families[family, 1],
        menu.families[family, 2],
    )
    if kind == FLIP:
        return menu.flippers[number], NONE, NONE, NONE
    if kind == SWAP:
        start, ones = menu.starts[first, 0], int(ledger.ones[first])
        if ones in (0, count):
            return NONE, NONE, NONE, NONE
        zero, one = divmod(number, ones)
        return int(ledger.order[start + one]), int(ledger.order[start + ones + zero]), NONE, NONE
    distance, one = divmod(number, count)
    other = one + distance + 1
    a = menu.crossed[first + one]
    b = menu.crossed[first + (other if other < count else other - count)]
    off_a, on_b = _handed(menu, ledger, a, b)
    off_b, on_a = _handed(menu, ledger, b, a)
    unmatched = (off_a == NONE) != (on_b == NONE) or (off_b == NONE) != (on_a == NONE)
    if unmatched or on_a == off_a or max(ledger.ones[a], ledger.ones[b]) > 1:
        return NONE, NONE, NONE, NONE
    return off_a, on_a, off_b, on_b


@inlined
def _handed(menu: Menu, ledger: Ledger, giver: int, taker: int) -> tuple[int, int]:
    """The giver's 1, and the taker's variable in the same column."""
    if ledger.ones[giver] == 0:
        return NONE, NONE
    chosen = int(ledger.order[menu.starts[giver, 0]])
    column = menu.places[chosen, 1]
    return chosen, NONE if column == NONE else menu.cells[menu.starts[taker, 1] + column]


@inlined
def _coupling(bits: Bits, skips: Array, shift: int, x: Array, i: int, j: int) -> float:
    """What raising xᵢ adds to field[j]."""
    total = 0.0
    if len(bits.dense):
        total = bits.dense[i, j]
    else:
        block = j >> shift
        for entry in range(skips[i, block], skips[i, block + 1]):
            if bits.neighbours[entry] == j:
                total = bits.couplings[entry]
    for entry in range(bits.term_starts[i], bits.term_starts[i + 1]):
        term = bits.terms[entry]
        product, shared = bits.slopes[term], False
        for place in range(bits.factor_starts[term], bits.factor_starts[term + 1]):
            factor = bits.factors[place]
            shared |= factor == j
            if factor != i and factor != j:
                product *= bits.low + (1 - bits.low) * x[factor]
        total += product if shared else 0.0
    return total


@inlined
def _load(soft: Soft, ledger: Ledger, i: int, d: float, beta: float) -> float:
    """Adds d times variable i to the soft rows. Returns the rise in their penalty."""
    rise, limits = 0.0, soft.limits
    for entry in range(soft.starts[i], soft.starts[i + 1]):
        row = soft.rows[entry]
        low, high, load = limits[row, 0], limits[row, 1], ledger.loads[row]
        before = max(0.0, low - load, load - high)
        load += d * soft.coefficients[entry]
        after = max(0.0, low - load, load - high)
        ledger.loads[row] = load
        ledger.gauges[BROKEN] += int(after > 0.0) - int(before > 0.0)
        rise += (after - before) * ledger.boosts[row] * (limits[row, 2] + beta * limits[row, 3])
    return rise * ledger.gauges[LEVEL]


@inlined
def _log_ratio(target: Grouped, replica: Replica, ledger: Ledger, changes: Changes) -> float:
    """β times the gain, less the rise in penalty. The variables are flipped in turn, and back."""
    bits, soft, skips, shift = target.bits, target.soft, target.skips, target.shift
    width = target.width
    x, fields, beta, gain, rise = replica.x, replica.field, replica.beta, 0.0, 0.0
    if max(changes) == NONE:
        return -np.inf
    for a in range(width):
        i = changes[a]
        if i != NONE:
            field = fields[i]
            for b in range(a + 1, width):
                j = changes[b]
                if j != NONE:
                    field += (1.0 - 2.0 * x[j]) * _coupling(bits, skips, shift, x, i, j)
            d = 1.0 - 2.0 * x[i]
            gain, rise = gain + d * field, rise + _load(soft, ledger, i, d, beta)
            x[i] += d
    for a in range(width):
        i = changes[a]
        if i != NONE:
            d = 1.0 - 2.0 * x[i]
            _load(soft, ledger, i, d, 0.0)
            x[i] += d
    return beta * gain - rise


@inlined
def _trade_places(ledger: Ledger, i: int, j: int) -> None:
    ledger.place[i], ledger.place[j] = ledger.place[j], ledger.place[i]
    ledger.order[int(ledger.place[i])], ledger.order[int(ledger.place[j])] = i, j


@inlined
def _make(target: Grouped, replica: Replica, ledger: Ledger, changes: Changes) -> None:
    menu, soft = target.menu, target.soft
    for pair in range(target.width // 2):
        i, j = changes[2 * pair], changes[2 * pair + 1]
        alone = max(i, j)
        if min(i, j) != NONE:
            _trade_places(ledger, i, j)
        elif alone != NONE and menu.places[alone, 0] != NONE:
            # It crosses the border between its group's ones and zeros.
            group = menu.places[alone, 0]
            border = menu.starts[group, 0] + int(ledger.ones[group] - replica.x[alone])
            _trade_places(ledger, alone, int(ledger.order[border]))
            ledger.ones[group] += 1.0 - 2.0 * replica.x[alone]
    replica.sums[VALUE] = ledger.gauges[F]
    for a in range(target.width):
        i = changes[a]
        if i != NONE:
            _load(soft, ledger, i, 1.0 - 2.0 * replica.x[i], 0.0)
            flip(target.bits, replica, i)
    ledger.gauges[F] = replica.sums[VALUE]
    if ledger.gauges[BROKEN]:
        replica.sums[VALUE] = -np.inf


@inlined
def _member(menu: Menu, replica: Replica, slot: int) -> tuple[int, int]:
    """The move in a slot of the partial set."""
    move = np.int64(replica.members[slot])
    family = _first_above(menu.families[:, 3], move) - 1
    return family, move - menu.families[family, 3]


@inlined
def _first_above(rising: Array, value: float | np.integer) -> int:
    first, count = 0, len(rising)
    while count > 1:
        half = count // 2
        first += half * (rising[first + half - 1] <= value)
        count -= half
    return first


@inlined
def _draw(menu: Menu, replica: Replica, ledger: Ledger, scheme: Scheme) -> tuple[int, int]:
    if scheme.partial:
        return _member(menu, replica, int(random(replica.stream) * scheme.set_size))
    family = _first_above(menu.chances, random(replica.stream))
    return family, int(random(replica.stream) * _size(menu, ledger, family))


@inlined
def _adapt(target: Grouped, ledger: Ledger, steps: int) -> None:
    """Now and then, raises the penalties of a roaming chain that is outside, else lowers them."""
    gauges, limits = ledger.gauges, target.soft.limits
    gauges[CLOCK] += steps
    if target.roaming == 0.0 or gauges[CLOCK] < target.period:
        return
    level = gauges[LEVEL] * np.exp(ADAPTATION * (target.roaming - (gauges[BROKEN] == 0)))
    # A chain that the highest penalties cannot bring back is caught by them, so they start afresh.
    gauges[LEVEL] = max(level, LEAST_LEVEL) if level < MOST_LEVEL else FRESH_LEVEL
    gauges[CLOCK] = 0.0
    for row in range(len(ledger.loads)):
        holds = limits[row, 0] <= ledger.loads[row] <= limits[row, 1]
        ledger.boosts[row] = 1.0 + BOOST_DECAY * (ledger.boosts[row] - 1.0) + (not holds)


def settle(target: Grouped, replica: Replica, scheme: Scheme, _: int) -> None:
    """Begins at x = 0 and flips the ones in."""
    ledger, x, wanted = ledger_of(target, replica.field), replica.x, replica.rates
    menu, limits = target.menu, target.soft.limits
    gauges, starts = ledger.gauges, menu.starts
    gauges[F], gauges[BROKEN], gauges[LEVEL], gauges[CLOCK] = 0.0, 0.0, 1.0, 0.0
    for row in range(len(ledger.loads)):
        ledger.loads[row], ledger.boosts[row] = 0.0, 1.0
        gauges[BROKEN] += limits[row, 0] > 0.0 or limits[row, 1] < 0.0
    replica.sums[VALUE] = -np.inf if gauges[BROKEN] else 0.0
    ledger.ones[:] = 0.0
    for i in range(len(x)):
        wanted[i], x[i], replica.field[i] = x[i], 0.0, target.bits.base[i]
        group = menu.places[i, 0]
        if group != NONE:  # `ones` counts its members for the moment
            place = starts[group, 0] + int(ledger.ones[group])
            ledger.order[place], ledger.place[i] = i, place
            ledger.ones[group] += 1
    ledger.ones[:] = 0.0
    for i in range(len(x)):
        if wanted[i]:
            _make(target, replica, ledger, (i, NONE, NONE, NONE))
    # A partial set names swaps by places in `order`, which must tell nothing more than x does.
    for group in range(len(ledger.ones) if scheme.partial else 0):
        border = starts[group, 0] + int(ledger.ones[group])
        for place in range(starts[group, 0], starts[group + 1, 0]):
            end = border if place < border else starts[group + 1, 0]
            other = place + int(random(replica.stream) * (end - place))
            _trade_places(ledger, int(ledger.order[place]), int(ledger.order[other]))


def choose_set(target: Grouped, replica: Replica, scheme: Scheme, block: int) -> None:
    choose_moves(replica, scheme, block)


def weigh(target: Grouped, replica: Replica, scheme: Scheme, _: int) -> tuple[int, float]:
    """r(x, y) = q·min(1, exp(βΔf − Δpenalty)), with q uniform on a partial set or a family."""
    ledger, stack, count = ledger_of(target, replica.field), replica.stack, 0
    menu = target.menu
    _adapt(target, ledger, scheme.set_size)
    if scheme.partial:
        count = scheme.set_size
        for slot in range(count):
            stack[FAMILY, slot], stack[NUMBER, slot] = _member(menu, replica, slot)
            replica.rates[slot] = 0.0
    else:
        for family in range(len(menu.chances)):
            size = _size(menu, ledger, family)
            chance = menu.chances[family] - (menu.chances[family - 1] if family else 0.0)
            log_q = np.log(chance / size)
            for number in range(size):
                stack[FAMILY, count], stack[NUMBER, count] = family, number
                replica.rates[count] = log_q
                count += 1
    for slot in range(count):
        changes = _changes(menu, ledger, int(stack[FAMILY, slot]), int(stack[NUMBER, slot]))
        replica.rates[slot] += min(0.0, _log_ratio(target, replica, ledger, changes))
    return count, 1.0 / count if scheme.partial else 1.0


def propose(target: Grouped, replica: Replica, scheme: Scheme, _: int) -> tuple[int, float]:
    ledger, menu = ledger_of(target, replica.field), target.menu
    _adapt(target, ledger, 1)
    family, number = _draw(menu, replica, ledger, scheme)
    replica.stack[FAMILY, 0], replica.stack[NUMBER, 0] = family, number
    return 0, _log_ratio(target, replica, ledger, _changes(menu, ledger, family, number))


def move(target: Grouped, replica: Replica, scheme: Scheme, slot: int) -> None:
    """The move in `slot`, and the excursion that it may begin."""
    ledger, menu, stack = ledger_of(target, replica.field), target.menu, replica.stack
    family, number = int(stack[FAMILY, slot]), int(stack[NUMBER, slot])
    made, left = 0, target.longest_excursion
    if scheme.partial:
        left = min(left, SET_SWEEPS * scheme.set_size)
    while True:
        _make(target, replica, ledger, _changes(menu, ledger, family, number))
        if target.roaming or not ledger.gauges[BROKEN]:
            return
        if left >= 0:
            stack[PAST_FAMILY, made], stack[PAST_NUMBER, made] = family, number
            made, left = made + 1, left - 1
        while left >= 0:
            ledger.gauges[CLOCK] += 1
            family, number = _draw(menu, replica, ledger, scheme)
            ratio = _log_ratio(target, replica, ledger, _changes(menu, ledger, family, number))
            if random(replica.stream) < LAZINESS * np.exp(min(0.0, ratio)):
                break
            left -= 1
        if left < 0:  # out of steps, so it retraces its moves
            if made == 0:
                return
            made -= 1
            family, number = int(stack[PAST_FAMILY, made]), int(stack[PAST_NUMBER, made])
