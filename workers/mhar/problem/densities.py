"""The densities that a polytope may carry. The rest of the kind knows them by their potential."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy.linalg import solve_triangular
from scipy.sparse import csr_array

from schemas.errors import invalid_at
from schemas.mhar import ExponentialDensity, GaussianDensity
from workers.arrays import Array
from workers.context import Context
from workers.mhar.problem.inputs import Inputs

# A covariance printed with six digits or more is symmetric to this, in units of correlation.
SYMMETRY_TOLERANCE = 1e-6


class Potential(NamedTuple):
    """−log density = ½·|root·z + shift|² + linear·z. Unless it is curved, root has no rows."""

    root: Array
    shift: Array
    linear: Array

    def gradient(self, z: Array) -> Array:
        return (self.root @ z + self.shift) @ self.root + self.linear


class ForbiddenRays(NamedTuple):
    """The polytope may hold no ray at all, or with `rates` none along which rates·x stays low."""

    advice: str
    rates: Array | None = None


class Density(Protocol):
    def potential(self, origin: Array, basis: Array) -> Potential:
        """In the coordinates z of x = origin + basis·z."""

    def forbidden_rays(self) -> ForbiddenRays | None:
        """Those that would give it infinite mass."""


class Uniform:
    def potential(self, origin: Array, basis: Array) -> Potential:
        return Potential(basis[:0], np.empty(0), np.zeros(basis.shape[1]))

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
    def read(cls, given: ExponentialDensity, inputs: Inputs) -> "Exponential":
        return cls(inputs.vector(given.c, "/options/density/c"))

    def potential(self, origin: Array, basis: Array) -> Potential:
        return Potential(basis[:0], np.empty(0), self.rates @ basis)

    def forbidden_rays(self) -> ForbiddenRays:
        advice = "c·x does not grow that way, so the density has no finite mass: bound or change c."
        return ForbiddenRays(advice, self.rates)


@dataclass(frozen=True)
class Gaussian:
    mean: Array | float
    cholesky: Array | None
    """The lower factor of the covariance; None for the identity."""

    @classmethod
    def read(cls, given: GaussianDensity, inputs: Inputs) -> "Gaussian":
        mean = 0.0 if given.mean is None else inputs.vector(given.mean, "/options/density/mean")
        covariance = inputs.matrix(given.covariance, "/options/density/covariance")
        return cls(mean, _factor(covariance.matrix, inputs.context) if covariance else None)

    def potential(self, origin: Array, basis: Array) -> Potential:
        both = np.column_stack([basis, origin - self.mean])
        if self.cholesky is not None:
            both = solve_triangular(self.cholesky, both, lower=True)
        return Potential(both[:, :-1], both[:, -1], np.zeros(basis.shape[1]))

    def forbidden_rays(self) -> None:
        return None


DENSITIES: dict[str, Callable[[Any, Inputs], Density]] = {
    "uniform": lambda given, inputs: Uniform(),
    "gaussian": Gaussian.read,
    "exponential": Exponential.read,
}


def _factor(matrix: csr_array, context: Context) -> Array:
    pointer, (rows, columns) = "/options/density/covariance", matrix.shape
    if rows != columns:
        raise invalid_at(pointer, f"should be square, but is {rows} by {columns}")
    context.limits.require_memory(32 * rows * rows, f"A covariance of {rows:,} variables")
    covariance = matrix.toarray()
    variances = covariance.diagonal()
    if variances.min() <= 0:
        place = int(variances.argmin())
        raise invalid_at(
            pointer, f"has {variances[place]:g} at ({place}, {place}); it must be positive"
        )
    sd = np.sqrt(variances)
    correlation = covariance / sd / sd[:, None]
    skew = np.abs(correlation - correlation.T)
    if skew.max() > SYMMETRY_TOLERANCE:
        i, j = np.unravel_index(skew.argmax(), skew.shape)
        raise invalid_at(
            pointer,
            f"should be symmetric, but has {covariance[i, j]:g} at ({i}, {j}) "
            f"and {covariance[j, i]:g} at ({j}, {i})",
        )
    try:
        return sd[:, None] * np.linalg.cholesky((correlation + correlation.T) / 2)
    except np.linalg.LinAlgError:
        raise invalid_at(
            pointer, "is not positive definite; state exact linear relations in A_eq instead"
        ) from None
