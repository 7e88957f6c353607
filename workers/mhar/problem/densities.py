"""The densities that a polytope may carry. The rest of the kind knows them by their potential."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy.linalg import solve_triangular
from scipy.sparse import csr_array, diags_array, eye_array

from schemas.arrays import Constraint, MatrixFile, NamedVector
from schemas.errors import invalid_at
from schemas.mhar import ExponentialDensity, ExpressionDensity, GaussianDensity, MeasurementsDensity
from workers.arrays import Array
from workers.context import Context
from workers.formats.inline import load_matrix, load_vector
from workers.formats.matching import match_square
from workers.mhar.problem.formula import Formula
from workers.names import Names

# A covariance printed with six digits or more is symmetric to this, in units of correlation.
SYMMETRY_TOLERANCE = 1e-6
COVARIANCE = "/options/density/covariance"


class Potential(NamedTuple):
    """−log density = ½·|root·z + shift|² + linear·z. Unless it is curved, root has no rows."""

    root: Array
    shift: Array
    linear: Array

    def gradient(self, z: Array) -> Array:
        return (self.root @ z + self.shift) @ self.root + self.linear


class Quadratic(NamedTuple):
    """A potential in the user's variables: ½·|root·x + shift|² + linear·x."""

    root: csr_array
    shift: Array
    linear: Array

    def potential(self, origin: Array, basis: Array) -> Potential:
        return Potential(self.root @ basis, self.root @ origin + self.shift, self.linear @ basis)


class ForbiddenRays(NamedTuple):
    """The polytope may hold no ray at all, or with `rates` none along which rates·x stays low."""

    advice: str
    rates: Array | None = None
    level: csr_array | None = None
    """If given, only the rays with level·ray = 0 are forbidden."""


class Density(Protocol):
    def potential(self, origin: Array, basis: Array) -> Potential:
        """In the coordinates z of x = origin + basis·z."""

    def quadratic(self, width: int) -> Quadratic:
        """The same in the user's variables, of which there are so many."""

    def forbidden_rays(self) -> ForbiddenRays | None:
        """Those that would give it infinite mass."""


class Uniform:
    def potential(self, origin: Array, basis: Array) -> Potential:
        return Potential(basis[:0], np.empty(0), np.zeros(basis.shape[1]))

    def quadratic(self, width: int) -> Quadratic:
        return Quadratic(csr_array((0, width)), np.empty(0), np.zeros(width))

    def forbidden_rays(self) -> ForbiddenRays:
        return ForbiddenRays(
            "No uniform law exists on it: bound those variables (they are free unless `bounds` or "
            "the file says otherwise), or choose a Gaussian density."
        )


@dataclass(frozen=True)
class Exponential:
    """exp(−rates·x)."""

    rates: Array

    @classmethod
    def read(cls, given: ExponentialDensity, names: Names, context: Context) -> "Exponential":
        return cls(load_vector(given.c, "/options/density/c", context, names, "zero"))

    def potential(self, origin: Array, basis: Array) -> Potential:
        return Potential(basis[:0], np.empty(0), self.rates @ basis)

    def quadratic(self, width: int) -> Quadratic:
        return Quadratic(csr_array((0, width)), np.empty(0), self.rates)

    def forbidden_rays(self) -> ForbiddenRays:
        advice = "c·x does not grow that way, so the density has no finite mass: bound or change c."
        return ForbiddenRays(advice, self.rates)


@dataclass(frozen=True)
class Gaussian:
    mean: Array
    sd: Array
    cholesky: Array | None = None
    """The lower factor of the correlations; None if there are none."""

    @classmethod
    def read(cls, given: GaussianDensity, names: Names, context: Context) -> "Gaussian":
        mean = np.zeros(len(names))
        if given.mean is not None:
            mean = load_vector(given.mean, "/options/density/mean", context, names)
        return cls(mean, *_factor(_covariance(given.covariance, names, context), names, context))

    def potential(self, origin: Array, basis: Array) -> Potential:
        both = np.column_stack([basis, origin - self.mean]) / self.sd[:, None]
        if self.cholesky is not None:
            both = solve_triangular(self.cholesky, both, lower=True)
        return Potential(both[:, :-1], both[:, -1], np.zeros(basis.shape[1]))

    def quadratic(self, width: int) -> Quadratic:
        root = csr_array(diags_array(1 / self.sd))
        if self.cholesky is not None:
            root = csr_array(solve_triangular(self.cholesky, root.toarray(), lower=True))
        return Quadratic(root, -(root @ self.mean), np.zeros(width))

    def forbidden_rays(self) -> None:
        return None


@dataclass(frozen=True)
class Measurements:
    """The likelihood of forms·x = mean ± sd, held as the errors in units of sd."""

    errors: Quadratic

    @classmethod
    def read(cls, given: MeasurementsDensity, names: Names, context: Context) -> "Measurements":
        pointer, rows = "/options/density/measurements", given.measurements
        forms = names.rows([Constraint(terms=row.terms) for row in rows], pointer)[0]
        mean, sd = np.array([(row.mean, row.sd) for row in rows]).T
        with np.errstate(over="ignore"):
            root, shift = csr_array(diags_array(1 / sd) @ forms), -mean / sd
        if not (np.isfinite(root.data).all() and np.isfinite(shift).all()):
            raise invalid_at(f"{pointer}/{sd.argmin()}/sd", "is too small for double precision")
        root.eliminate_zeros()
        root.sort_indices()
        return cls(Quadratic(root, shift, np.zeros(len(names))))

    def potential(self, origin: Array, basis: Array) -> Potential:
        return self.errors.potential(origin, basis)

    def quadratic(self, width: int) -> Quadratic:
        return self.errors

    def forbidden_rays(self) -> ForbiddenRays:
        advice = "No measurement changes that way: bound those variables, or measure them."
        return ForbiddenRays(advice, level=self.errors.root)


@dataclass(frozen=True)
class FormulaDensity(Uniform):
    """A formula. The body is first prepared as a uniform one, and then tilted by it."""

    formula: Formula

    @classmethod
    def read(cls, given: ExpressionDensity, names: Names, context: Context) -> "FormulaDensity":
        return cls(Formula.read(given.log_density, names))

    def forbidden_rays(self) -> ForbiddenRays:
        return ForbiddenRays(
            "A formula is sampled only on a bounded polytope: give those variables bounds that lie "
            "well beyond its mass."
        )


DENSITIES: dict[str, Callable[[Any, Names, Context], Density]] = {
    "uniform": lambda given, names, context: Uniform(),
    "gaussian": Gaussian.read,
    "exponential": Exponential.read,
    "measurements": Measurements.read,
    "expression": FormulaDensity.read,
}


def _covariance(given: Any, names: Names, context: Context) -> csr_array:
    if not given:
        return csr_array(eye_array(len(names)))
    if not isinstance(given, NamedVector) and not (
        isinstance(given, list) and np.ndim(given[0]) == 0
    ):
        table = load_matrix(given, COVARIANCE, context)
        if not isinstance(given, MatrixFile) or sorted(table.matrix.shape) != [1, len(names)]:
            return match_square(table, names, COVARIANCE, context)
    return csr_array(diags_array(load_vector(given, COVARIANCE, context, names)))


def _factor(matrix: csr_array, names: Names, context: Context) -> tuple[Array, Array | None]:
    def entry(i: int, j: int) -> str:
        place = (i, j) if names.numbered else (names[i], names[j])
        return f"{matrix[i, j]:g} at ({place[0]}, {place[1]})"

    variances, rows = matrix.diagonal(), len(names)
    if variances.min() <= 0:
        least = int(variances.argmin())
        raise invalid_at(COVARIANCE, f"has {entry(least, least)}; a variance must be positive")
    sd = np.sqrt(variances)
    if matrix.nnz == rows:
        return sd, None
    context.limits.require_memory(32 * rows * rows, f"A covariance of {rows:,} variables")
    correlation = matrix.toarray() / sd / sd[:, None]
    skew = np.abs(correlation - correlation.T)
    if skew.max() > SYMMETRY_TOLERANCE:
        i, j = divmod(int(skew.argmax()), rows)
        raise invalid_at(
            COVARIANCE, f"should be symmetric, but has {entry(i, j)} and {entry(j, i)}"
        )
    try:
        return sd, np.linalg.cholesky((correlation + correlation.T) / 2)
    except np.linalg.LinAlgError:
        raise invalid_at(
            COVARIANCE,
            "is not positive definite; state exact linear relations in `constraints`, and use "
            "`measurements` if only some directions are known",
        ) from None
