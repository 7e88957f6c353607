"""The arrays of a request, inline or uploaded, which must agree on the variables."""

from schemas.arrays import Matrix, MatrixFile, Vector
from schemas.errors import invalid_at
from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import MatrixContents
from workers.formats.inline import load_matrix, load_vector


class Inputs:
    """Loads arrays whose last axis runs over the variables, and notes how many each is for."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self._widths: dict[str, int] = {}
        self._vectors: dict[str, Vector] = {}

    def vector(self, given: Vector, pointer: str) -> Array:
        vector = load_vector(given, pointer, self.context)
        self._widths[pointer], self._vectors[pointer] = len(vector), given
        return vector

    def matrix(self, given: Matrix | None, pointer: str) -> MatrixContents | None:
        if not given:
            return None
        contents = load_matrix(given, pointer, self.context)
        self._widths[pointer] = contents.matrix.shape[1]
        return contents

    def common_width(self, stated: dict[str, int]) -> int:
        """The number of variables. The first of `stated` is taken to be right."""
        widths = stated | self._widths
        first, width = next(iter(widths.items()))
        for pointer, other in widths.items():
            if other != width:
                raise invalid_at(pointer, f"is for {other} variables, but {first} is for {width}")
        if width == 0:
            raise invalid_at("/problem", "has no variables; a polytope needs at least one")
        return width

    def require_order(self, names: list[str]) -> None:
        """Refuse an uploaded vector that names its entries in another order."""
        for pointer, given in self._vectors.items():
            if isinstance(given, MatrixFile):
                load_vector(given, pointer, self.context, names)
