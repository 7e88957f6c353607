"""Which constraints the moves can keep by themselves.

A *group* is a row that asks for exactly k ones, and shares no variable with another group. A *grid*
is some one-hot groups that other rows, its *columns*, cut across. In a *closed* grid each column
has a fixed number of ones, as in an assignment. All other rows are *soft*: a penalty holds them.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from workers.arrays import Array
from workers.pns.problem.rows import Rows
from workers.pns.problem.targets import NONE

LEAST_FILL = 0.25  # in an emptier grid, two groups can seldom trade their choices


@dataclass(frozen=True)
class Group:
    members: Array
    ones: int


@dataclass(frozen=True)
class Grid:
    groups: Array
    cells: Array
    """(groups, columns): the variable at each crossing, or `NONE`."""
    totals: Array | None
    """The ones in each column, if the grid is closed."""
    columns: Array
    """The row that each column is."""


@dataclass(frozen=True)
class Layout:
    groups: list[Group]
    grids: list[Grid]
    soft: Rows

    def scatter(self, random: np.random.Generator, states: Array) -> None:
        """Gives the groups of each state a uniform choice that keeps them and the closed grids."""
        each = np.arange(len(states))[:, None]
        for group in self.groups:
            choice = np.arange(len(group.members)) < group.ones
            states[:, group.members] = random.permuted(np.tile(choice, (len(states), 1)), axis=1)
        for grid in self.grids:
            if grid.totals is not None:
                choice = np.repeat(np.arange(len(grid.totals)), grid.totals)
                chosen = random.permuted(np.tile(choice, (len(states), 1)), axis=1)
                states[:, grid.cells] = 0
                states[each, grid.cells[np.arange(len(grid.cells)), chosen]] = 1


def lay_out(rows: Rows) -> Layout:
    counts = rows.sums(rows.A.data != 1) == 0
    exact = np.flatnonzero(
        counts & (rows.low == rows.high) & (rows.low > 0) & (rows.low < rows.sizes)
    )
    group_of, soft = np.full(rows.A.shape[1], NONE), np.ones(len(rows), bool)
    groups: list[Group] = []
    for row in exact[np.argsort(rows.low[exact] != 1, kind="stable")]:
        members = rows.variables(row)
        if (group_of[members] == NONE).all():
            group_of[members], soft[row] = len(groups), False
            groups.append(Group(members.astype(np.int64), int(rows.low[row])))
    grids = _grids(rows, soft, counts, groups, group_of) if len(groups) > 1 else []
    for grid in grids:
        soft[grid.columns] = grid.totals is None
    return Layout(groups, grids, rows.take(soft))


def _grids(
    rows: Rows, soft: Array, counts: Array, groups: list[Group], group_of: Array
) -> list[Grid]:
    column_of = _columns(rows, soft, groups, group_of)
    cells = np.flatnonzero(column_of != NONE)
    size = len(groups) + len(rows)
    crossings = (np.ones(len(cells)), (group_of[cells], len(groups) + column_of[cells]))
    part_of = connected_components(csr_array(crossings, (size, size)), directed=False)[1]
    parts = part_of[group_of[cells]]
    cells, grids = cells[np.argsort(parts, kind="stable")], []
    for part in np.split(cells, np.flatnonzero(np.diff(np.sort(parts))) + 1):
        crossed, across = np.unique(group_of[part], return_inverse=True)
        columns, down = np.unique(column_of[part], return_inverse=True)
        if len(columns) < 2 or len(part) < LEAST_FILL * len(crossed) * len(columns):
            continue
        table = np.full((len(crossed), len(columns)), NONE)
        table[across, down] = part
        whole = table.size == len(part) == sum(len(groups[group].members) for group in crossed)
        # If the limits on one side add up to the number of groups, each column is at its limit.
        sides = [side[columns] for side in (rows.low, rows.high)]
        tight = [side.astype(np.int64) for side in sides if side.sum() == len(crossed)]
        closed = whole and counts[columns].all() and tight
        grids.append(Grid(crossed, table, tight[0] if closed else None, columns))
    return grids


def _columns(rows: Rows, soft: Array, groups: list[Group], group_of: Array) -> Array:
    """For each variable, the column that it lies in. Equalities have the first choice."""
    in_one_hot = np.array([group.ones == 1 for group in groups] + [False])[group_of]
    inside = rows.sums(~in_one_hot[rows.A.indices]) == 0
    candidates = np.flatnonzero(soft & inside & (rows.sizes > 1))
    column_of = np.full(len(group_of), NONE)
    for row in candidates[np.argsort((rows.low < rows.high)[candidates], kind="stable")]:
        members = rows.variables(row)
        if (column_of[members] == NONE).all() and len(set(group_of[members])) == len(members):
            column_of[members] = row
    return column_of
