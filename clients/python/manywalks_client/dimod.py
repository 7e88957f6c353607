"""manywalks as a dimod sampler."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import dimod
import numpy as np
from numpy.typing import NDArray

from manywalks_client import _binary, _requests
from manywalks_client.client import Client
from manywalks_client.errors import converting, invalid
from manywalks_client.generated.models import PnsOptions

Json = dict[str, Any]

_OPTIONS = [field.name for field in attrs.fields(PnsOptions)]
# What dwave-samplers' annealer calls its options.
_ANNEALING = ("beta_range", "beta_schedule_type", "num_sweeps")
_OPTIMIZING = ("schedule", "sweeps", "target_value", "time_limit_seconds")


class ManywalksSampler(dimod.Sampler, dimod.PolySampler):
    """Runs binary models on a service, given as a `Client` or as its URL and key."""

    def __init__(self, client: Client | str, api_key: str | None = None) -> None:
        self.client = Client(client, api_key) if isinstance(client, str) else client
        self._owns_client = isinstance(client, str)

    @property
    def parameters(self) -> dict[str, list[str]]:
        names = ("num_reads", "progress", *_ANNEALING, *_OPTIONS, *_requests.GENERAL)
        return {name: [] for name in names}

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
        labels = list(bqm.variables)
        problem = _binary.from_bqm(bqm, labels) if labels else {}
        states, info = self._run(problem, labels, bqm.vartype, num_reads, options)
        return dimod.SampleSet.from_samples_bqm((states, labels), bqm, info=info)

    def sample_poly(
        self, polynomial: dimod.BinaryPolynomial, num_reads: int | None = None, **options: Any
    ) -> dimod.SampleSet:
        """As `sample`, for terms of any order."""
        labels, vartype = sorted(polynomial.variables, key=repr), polynomial.vartype
        problem = _binary.from_terms(polynomial, labels, vartype is dimod.SPIN)
        states, info = self._run(problem, labels, vartype, num_reads, options)
        energies = polynomial.energies((states, labels))
        return dimod.SampleSet.from_samples((states, labels), vartype, energies, info=info)

    def sample_cqm(
        self, cqm: dimod.ConstrainedQuadraticModel, num_reads: int | None = None, **options: Any
    ) -> dimod.SampleSet:
        """As `sample`, for bits and spins under linear constraints. Every state is feasible."""
        labels = list(cqm.variables)
        spins = np.array([cqm.vartype(label) is dimod.SPIN for label in labels], bool)
        bits = cqm.spin_to_binary(inplace=False) if spins.any() else cqm
        names = [str(index) for index in range(len(labels))]
        problem = _binary.from_cqm(bits, labels, names) if labels else {}
        states, info = self._run(problem, labels, dimod.BINARY, num_reads, options)
        states[:, spins] = 2 * states[:, spins] - 1
        return dimod.SampleSet.from_samples_cqm((states, labels), cqm, info=info)

    def _run(
        self, problem: Json, labels: list[Any], vartype: Any, num_reads: int | None, options: Json
    ) -> tuple[NDArray[np.int8], Json]:
        options = self.remove_unknown_kwargs(**options)
        options = _as_ours({name: value for name, value in options.items() if value is not None})
        if num_reads is not None and num_reads < 1:
            raise invalid("num_reads", f"should be at least 1, but is {num_reads}")
        if not labels:
            return np.empty((num_reads or 1, 0), np.int8), {}
        if "initial_states" in options:
            options["initial_states"] = _states(options["initial_states"], labels, vartype)
            num_reads = num_reads or len(options["initial_states"])
        sampling = "beta" in options and options.keys().isdisjoint(_OPTIMIZING)
        options.setdefault("goal", "sample" if sampling else "optimize")
        if num_reads is not None:
            options["samples" if options["goal"] == "sample" else "chains"] = num_reads
        progress = bool(options.pop("progress", False))
        result = self.client.run(_requests.assemble("pns", problem, options), progress=progress)
        # Draw by draw, so that trimming to `num_reads` takes from all chains alike.
        states = result.samples.swapaxes(0, 1).reshape(-1, len(labels))[:num_reads]
        info = result.summary | {"job_id": result.job_id}
        for by_position in ("names", "best_state", "mean", "mean_standard_error", "structure"):
            info.pop(by_position, None)  # a sample set may reorder its variables
        return states.astype(np.int8), info


def _as_ours(options: Json) -> Json:
    schedule = {}
    if "beta_range" in options:
        with converting("beta_range", options["beta_range"]):
            schedule["beta_start"], schedule["beta_end"] = options.pop("beta_range")
    if "beta_schedule_type" in options:
        schedule["type"] = options.pop("beta_schedule_type")
    if schedule:
        options["schedule"] = {**options.get("schedule", {}), **schedule}
    if "num_sweeps" in options:
        options["sweeps"] = options.pop("num_sweeps")
    return options


def _states(given: Any, labels: Sequence[Any], vartype: Any) -> list[list[int]]:
    """Samples in any form that dimod takes, and in either vartype, in the order of `labels`."""
    with converting("initial_states", given):
        values, their_labels = dimod.as_samples(given)
    place: Mapping[Any, int] = {label: index for index, label in enumerate(their_labels)}
    if strangers := [*(one for one in labels if one not in place), *(place.keys() - set(labels))]:
        raise invalid("initial_states", f"and the model differ in the variable {strangers[0]!r}")
    if not np.isin(values, (-1, 0, 1)).all():
        raise invalid("initial_states", "should hold only 0 and 1, or −1 and +1")
    ones = values[:, [place[label] for label in labels]] > 0
    return list(np.where(ones, 1, min(vartype.value)).tolist())
