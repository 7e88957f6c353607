"""The user's own equalities, which the run holds its draws against."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.formats.contents import PolytopeContents
from workers.mhar.prepare.face import GAP, Face
from workers.mhar.problem.body import AnyBody

# A draw may miss a row by this share of the row's terms at that draw.
ON_PLANE = 1e-9
# Terms that all pass near zero keep the rounding of their usual size, of which this share counts.
USUAL_SHARE = 1e-3
# Of one chunk of a run, so many draws and products are checked: all, unless draws are very cheap.
CHECKED_DRAWS = 512
CHECKED_PRODUCTS = 2**23


@dataclass(frozen=True)
class Equalities:
    rows: csr_array
    sides: Array
    names: list[str]
    limit: float
    usual: Array
    """The size of each variable."""

    @classmethod
    def of(cls, face: Face, polytope: PolytopeContents, body: AnyBody) -> "Equalities":
        """Without those that `tolerance` merged into others."""
        sources = face.system.source[face.system.equal]
        sources = sources[sources < len(polytope.row_names)]
        names = [polytope.row_names[source] for source in sources]
        limit = max(ON_PLANE, GAP * face.precision)
        usual = np.abs(body.origin) + body.widths()
        return cls(polytope.A[sources], polytope.row_high[sources], names, limit, usual)

    def missed(self, draws: Array) -> str | None:
        """What to say if one of the draws (chains, draws, variables) is off a row."""
        if not self.rows.nnz:
            return None
        count = draws.shape[0] * draws.shape[1]
        most = min(CHECKED_DRAWS, 1 + CHECKED_PRODUCTS // self.rows.nnz)
        chosen = np.unravel_index(np.arange(0, count, -(-count // most)), draws.shape[:2])
        points, sides = np.ascontiguousarray(draws[chosen].T), self.sides[:, None]
        sizes = np.abs(points) + USUAL_SHARE * self.usual[:, None]
        terms = abs(self.rows) @ sizes + np.abs(sides)
        shares = np.abs(self.rows @ points - sides) / np.maximum(terms, np.finfo(float).tiny)
        if shares.max() <= self.limit:
            return None
        return (
            f"Draws miss the equality {self.names[shares.max(axis=1).argmax()]} by "
            f"{shares.max():.1g} of its terms, where {self.limit:g} is allowed. Some equalities "
            "are nearly dependent or their numbers extreme: write them with all their digits."
        )
