"""manywalks as a dimod sampler."""

from typing import Any

import attrs
import dimod
import numpy as np

from manywalks_client import _requests
from manywalks_client._encoding import Coordinates
from manywalks_client.client import Client
from manywalks_client.generated.models import PnsOptions

_OPTIONS = [field.name for field in attrs.fields(PnsOptions)]
_OPTIMIZING = ("schedule", "target_value", "time_limit_seconds")


class ManywalksSampler(dimod.Sampler):
    """Runs binary quadratic models on a service, given as a `Client` or as its URL and key."""

    def __init__(self, client: Client | str, api_key: str | None = None) -> None:
        self.client = Client(client, api_key) if isinstance(client, str) else client
        self._owns_client = isinstance(client, str)

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in ("num_reads", "progress", *_OPTIONS, *_requests.GENERAL)}

    @property
    def properties(self) -> dict[str, Any]:
        return {"url": self.client.url}

    def close(self) -> None:
        if self._owns_client:
            self.client.close()

    def sample(
        self, bqm: dimod.BinaryQuadraticModel, num_reads: int | None = None, **options: Any
    ) -> dimod.SampleSet:
        """`num_reads` states of low energy, each the best of one chain.

        Given `beta` or `goal="sample"`, they are draws from exp(−beta·energy) instead. The job's
        summary is in the sample set's `info`.
        """
        options = self.remove_unknown_kwargs(**options)
        if num_reads is not None and num_reads < 1:
            raise ValueError(f"num_reads should be at least 1, but is {num_reads}.")
        labels = list(bqm.variables)
        if not labels:
            return dimod.SampleSet.from_samples_bqm((np.empty((num_reads or 1, 0)), []), bqm)
        given = {name for name, value in options.items() if value is not None}
        if "goal" not in given:
            sampling = "beta" in given and not given.intersection(_OPTIMIZING)
            options["goal"] = "sample" if sampling else "optimize"
        if num_reads is not None:
            options["samples" if options["goal"] == "sample" else "chains"] = num_reads
        progress = bool(options.pop("progress", False))
        request = _requests.assemble("pns", _problem(bqm, labels), options)
        result = self.client.run(request, progress=progress)
        # Draw by draw, so that trimming to `num_reads` takes from all chains alike.
        states = result.samples.swapaxes(0, 1).reshape(-1, len(labels))[:num_reads]
        info = result.summary | {"job_id": result.job_id}
        for by_position in ("names", "best_state", "mean", "mean_standard_error"):
            del info[by_position]  # a sample set may reorder its variables
        return dimod.SampleSet.from_samples_bqm((states.astype(np.int8), labels), bqm, info=info)


def _problem(bqm: dimod.BinaryQuadraticModel, labels: list[Any]) -> dict[str, Any]:
    linear, (row, col, data), offset = bqm.to_numpy_vectors(labels)
    linear, data, shape = linear.astype(float), data.astype(float), (len(labels), len(labels))
    if bqm.vartype is dimod.SPIN:
        couplings = Coordinates(shape, row, col, data)
        return {"type": "ising", "h": linear, "J": couplings, "offset": float(offset)}
    diagonal = np.arange(len(labels))
    matrix = Coordinates(shape, np.r_[diagonal, row], np.r_[diagonal, col], np.r_[linear, data])
    return {"type": "qubo", "Q": matrix, "offset": float(offset)}
