"""What a job found, with its arrays as NumPy."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from manywalks_client.generated import models

if TYPE_CHECKING:
    import arviz
    import pandas

Model = models.MharResult | models.MultiwayResult | models.PnsResult
_MODELS: dict[str, type[Model]] = {
    "mhar": models.MharResult,
    "multiway": models.MultiwayResult,
    "pns": models.PnsResult,
}
_NOT_NUMBERS = ("names", "warnings", "arrays", "structure", "loops")


class Result:
    """Every array and every field of the summary is an attribute: `samples`, `mean`, `converged`.

    Lists of numbers come as NumPy arrays, with NaN for null. `summary` is the JSON as it was sent,
    `model` the same as typed objects, and `result[name]` is an array or else an entry of `summary`.
    """

    def __init__(
        self, summary: dict[str, Any], job_id: str, fetch: Callable[[str], NDArray[Any]]
    ) -> None:
        self.summary, self.job_id, self._fetch = summary, job_id, fetch
        self.model = _MODELS[summary["kind"]].from_dict(summary)
        self._shapes = {array.name: tuple(array.shape) for array in self.model.arrays}
        self._loaded: dict[str, NDArray[Any]] = {}

    def __repr__(self) -> str:
        verdict = "converged" if self.model.converged else "NOT converged"
        arrays = "".join(f", {name} {shape}" for name, shape in self._shapes.items())
        notices = "".join(f", warning {notice.code}" for notice in self.model.warnings)
        return f"<Result of {self.model.kind}: {verdict}{arrays}{notices}>"

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.summary, *self._shapes})

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name in self._shapes:
            return self.array(name)
        if name not in self.summary:
            arrays = ", ".join(self._shapes) or "none"
            raise AttributeError(f"This result has no {name!r}. Its arrays are: {arrays}.")
        value = getattr(self.model, name, self.summary[name])
        if isinstance(value, list) and name not in _NOT_NUMBERS:
            return np.array(value, float if None in value else None)
        return value

    def __getitem__(self, name: str) -> Any:
        return self.array(name) if name in self._shapes else self.summary[name]

    def __contains__(self, name: str) -> bool:
        return name in self._shapes or name in self.summary

    def __getstate__(self) -> dict[str, Any]:
        """A pickled result holds all its arrays, and no connection or key."""
        return vars(self.load()) | {"_fetch": None}

    def array(self, name: str) -> NDArray[Any]:
        if name not in self._shapes:
            raise KeyError(f"This result's arrays are: {', '.join(self._shapes) or 'none'}.")
        if name not in self._loaded:
            self._loaded[name] = self._fetch(name)
        return self._loaded[name]

    def load(self) -> Self:
        """Fetches every array that is not here yet."""
        for name in self._shapes:
            self.array(name)
        return self

    @property
    def flat_samples(self) -> NDArray[Any]:
        """`samples` with a row for each draw, chain after chain."""
        samples = self.array("samples")
        return samples.reshape(-1, samples.shape[-1])

    def to_pandas(self) -> "pandas.DataFrame":
        """The draws by chain and draw, or a linear system's estimates with their errors."""
        import pandas

        names = self.summary["names"]
        if self.model.kind == "multiway":
            estimate = self.solution if "solution" in self._shapes else self.estimate
            labels = names or self.summary["indices"]
            table = {"estimate": estimate, "standard_error": self.standard_error}
            return pandas.DataFrame(table, index=labels)
        rows = map(range, self._shapes["samples"][:2])
        index = pandas.MultiIndex.from_product(list(rows), names=["chain", "draw"])
        return pandas.DataFrame(self.flat_samples, index=index, columns=names)

    def to_arviz(self) -> "arviz.InferenceData":
        """The draws as the posterior `x`, along `variable`; a model's values as `value`."""
        if "samples" not in self._shapes:
            raise ValueError("A linear system's result has no draws; use to_pandas().")
        import arviz
        import xarray

        chains, draws, _ = self._shapes["samples"]
        axes = {"chain": np.arange(chains), "draw": np.arange(draws)}
        posterior = {"x": ((*axes, "variable"), self.samples)}
        if "values" in self._shapes:
            posterior["value"] = ((*axes,), self.array("values"))
        coordinates = axes | {"variable": self.summary["names"]}
        return arviz.InferenceData(posterior=xarray.Dataset(posterior, coordinates))
