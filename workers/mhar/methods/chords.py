"""What hit-and-run and the coordinate walk share: each step goes to a uniform point of a chord.

Under a density the chord is first cut to a slice. With `shared` directions all chains take the same
one in a step, each with its own random numbers, so its rates are found once for them all.
"""

from workers.mhar.kernels.cpu.batch import CHAIN_LANES
from workers.mhar.methods.dense import DenseMethod
from workers.mhar.methods.protocol import Moves
from workers.mhar.problem.body import Body


class ChordMethod(DenseMethod):
    def __init__(self, body: Body, moves: Moves) -> None:
        self.shared = self.chains_in_lanes = moves.directions == "shared"
        super().__init__(body, moves)

    def chord_cost(self, chains: int, direction: float, touched_rows: float) -> float:
        """`cpu_cost`, given the nanoseconds for a direction and the rows that it moves."""
        if self.shared:
            density = 0 if self.body.uniform else 40 + self.dimension
            vector = 1.3 * touched_rows + 15 + density
            return 1e-9 * (direction + vector * -(-chains // CHAIN_LANES))
        density = 0 if self.body.uniform else 20 + self.dimension
        return 1e-9 * chains * (direction + 0.7 * self.padded_rows + 12 + density)

    def torch_cost(self, one_pass: float, product: float) -> float:
        return (5 if self.body.uniform else 12) * one_pass
