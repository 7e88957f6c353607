"""Each type of model as the kernels see it, and the scheme by which they try its moves."""

from typing import NamedTuple

from workers.arrays import Array
from workers.expressions.postfix import Expression

WIDTH = 32  # the lanes of a vector, each of which holds one state of a binary model
# Mending one rate costs about as much as recomputing this many side by side.
MENDING_COST = 24
NONE = -1  # in place of a variable, a group or a column
FLIP, SWAP, EXCHANGE = range(3)  # the kinds of move of a `Grouped` target
GAUGES = 4  # the single numbers that its replicas keep


class Scheme(NamedTuple):
    """How moves are tried. The paper's eleven algorithms combine the first four fields."""

    rejection_free: bool
    partial: bool
    random_sets: bool
    basic: bool
    """A new set after every jump, in place of every `block_steps` steps. This is biased."""
    block_steps: int
    swap_steps: int
    moves: int = 0
    set_size: int = 0
    leaping: bool = False
    """Whether leaps between modes are tried too; see `methods/leaping.py`."""


class Bits(NamedTuple):
    """f on {0, 1}ⁿ: couplings of pairs, terms of higher order, and perhaps a weight limit."""

    base: Array
    """The fields at x = 0."""
    starts: Array
    neighbours: Array
    couplings: Array
    """With the two above, the symmetric couplings by rows."""
    dense: Array
    """The same as an (n, n) array where that is quicker, else empty."""
    term_starts: Array
    terms: Array
    """The terms of order 3 or more that hold each variable."""
    factor_starts: Array
    factors: Array
    slopes: Array
    """Each term's mixed difference in two of its factors, when all the others are 1."""
    low: int
    """What a factor is when its bit is 0: 0, or −1 for a spin."""
    weights: Array
    """Whole numbers, so that the load never drifts. Empty if there is no limit."""
    capacity: float


class Menu(NamedTuple):
    """The moves that the groups and grids of `layout.py` allow."""

    families: Array
    """The kind, the group or first place in `crossed`, the number of variables or groups, and the
    moves of all families before it. One more row holds their total."""
    chances: Array
    """Of proposing a move of each family or of an earlier one."""
    flippers: Array
    places: Array
    """(variables, 2): the group and the column."""
    starts: Array
    """(groups + 1, 2): where each begins among all members, and in `cells`."""
    crossed: Array
    """The groups of each grid."""
    cells: Array


class Soft(NamedTuple):
    """The rows that a penalty holds. The first three list their coefficients by variable."""

    starts: Array
    rows: Array
    coefficients: Array
    limits: Array
    """(rows, 4): low, high, and the penalty for a unit of excess: at β = 0, and per β."""


class Grouped(NamedTuple):
    """`bits` under constraints."""

    bits: Bits
    menu: Menu
    soft: Soft
    skips: Array
    shift: int
    """Variable i's couplings to those from j·2^shift onwards begin at entry skips[i, j]."""
    width: int
    """The most variables that a move flips."""
    roaming: float
    """The share of time that an optimiser aims to be feasible for; 0 in a sampler."""
    period: int
    """The steps between its adaptations."""
    longest_excursion: int


class Edges(NamedTuple):
    """The proposal by rows, each row in order of class. Without `starts` it is uniform."""

    log_weights: Array
    starts: Array
    ends: Array
    """The state that each entry leads to."""
    classes: Array
    forward: Array
    """q(x, y)."""
    log_reverse: Array
    """ln(q(y, x) / q(x, y))."""
    cumulative: Array
    """The sum of `forward` along the row, up to and including each entry."""
    row_mass: float
    class_mass: float
    """The most probability that any state gives to all its edges, and to those of one class."""
    mixed: float
    """The factor on q when every class is in use."""
    aims: Array
    aim_beta: float
    """The running sums of the law at this β, from which a leap is drawn. Empty without leaps."""


class Maps(NamedTuple):
    """Map m takes x to scales[m]·x[sources[m]] + shifts[m]. The inverse of each is among them."""

    sources: Array
    scales: Array
    shifts: Array
    log_jacobians: Array


class Leaps(NamedTuple):
    """A mixture with a Cauchy density on each mode, and maps between the modes."""

    centres: Array
    shapes: Array
    inverses: Array
    """With `shapes`, one for each mode, in the form of `Density.shape`."""
    log_heights: Array
    """ln of each mode's weight over its volume."""
    cumulative: Array
    """The running sums of the weights."""
    maps: Maps


class Density(NamedTuple):
    expression: Expression
    low: Array
    high: Array
    shape: Array
    """δ = shape·z for standard normal z: lower triangular, or one row that holds a diagonal."""
    decades: float
    """Each δ shrinks by up to so many powers of ten, which lets an optimiser close in."""
    leaps: Leaps


Target = Bits | Grouped | Edges | Density
