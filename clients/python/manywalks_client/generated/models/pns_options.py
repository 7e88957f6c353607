# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeVar, cast

from attrs import define as _attrs_define

from ..models.pns_options_algorithm import PnsOptionsAlgorithm, check_pns_options_algorithm
from ..models.pns_options_goal import PnsOptionsGoal, check_pns_options_goal
from ..models.pns_options_sets_type_0 import PnsOptionsSetsType0, check_pns_options_sets_type_0
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.annealing_schedule import AnnealingSchedule
    from ..models.matrix_file import MatrixFile
    from ..models.named_vector import NamedVector


T = TypeVar("T", bound="PnsOptions")


@_attrs_define
class PnsOptions:
    """How to sample or optimise. Whatever is left out is chosen from the model and a pilot run.

    Attributes:
        goal (PnsOptionsGoal | Unset): Draw from the distribution, or search for the best state. If left out, it is
            `optimize`
            when `schedule`, `sweeps`, `target_value` or `time_limit_seconds` is given.
        algorithm (PnsOptionsAlgorithm | Unset): All are exact but `basic_pns`. `metropolis`, `rejection_free` and `pns`
            also optimise.
        beta (float | Unset): The inverse temperature to sample at.
        steps (int | None | Unset): Steps of each chain after burn-in; when optimising, the length of one run.
        sweeps (int | None | Unset): The length of one run of an optimiser in sweeps over all variables, in place of
            `steps`.
        chains (int | None | Unset): The number of independent chains.
        samples (int | None | Unset): Draws in all, rounded up to whole draws per chain. By default 10,000, falling to
            1,000 for
            large models. When optimising, each chain gives one: its best state.
        set_size (int | None | Unset): The number of moves in a partial neighbour set.
        block_steps (int | None | Unset): The number of steps for which one partial set is used.
        sets (None | PnsOptionsSetsType0 | Unset): Whether partial sets follow one another in order or are drawn afresh.
        burn_in (int | None | Unset): Steps of each chain to discard.
        burn_in_jumps (int | Unset): Jumps of optimisation PNS to make before the burn-in.
        tempering (bool | None | Unset): Parallel tempering. If left out, it is switched on when the pilot's chains
            disagree.
        leaps (bool | None | Unset): For a density or a discrete target, exact moves between its modes, beside the
            algorithm's
            own. If left out, they are made when there are several modes or the pilot's chains disagree.
        keep_jumps (bool | Unset): Also return the jump chain: the arrays `jumps`, `multiplicities` and `jump_chains`.
        step_size (float | None | Unset): For a continuous target, the standard deviation of the offsets. If left out,
            their
            covariance is tuned.
        schedule (AnnealingSchedule | None | Unset): The temperatures of an optimiser.
        target_value (float | None | Unset): Stop optimising at a value at least as good as this.
        time_limit_seconds (float | None | Unset): Optimise for this long, unless the target or a proven optimum is
            reached first.
        initial_states (list[list[float] | MatrixFile | NamedVector] | None | Unset): States for the chains to start
            from, taken in turn. Each lists a value for every variable,
            in order or by name.
    """

    goal: PnsOptionsGoal | Unset = UNSET
    algorithm: PnsOptionsAlgorithm | Unset = UNSET
    beta: float | Unset = UNSET
    steps: int | None | Unset = UNSET
    sweeps: int | None | Unset = UNSET
    chains: int | None | Unset = UNSET
    samples: int | None | Unset = UNSET
    set_size: int | None | Unset = UNSET
    block_steps: int | None | Unset = UNSET
    sets: None | PnsOptionsSetsType0 | Unset = UNSET
    burn_in: int | None | Unset = UNSET
    burn_in_jumps: int | Unset = UNSET
    tempering: bool | None | Unset = UNSET
    leaps: bool | None | Unset = UNSET
    keep_jumps: bool | Unset = UNSET
    step_size: float | None | Unset = UNSET
    schedule: AnnealingSchedule | None | Unset = UNSET
    target_value: float | None | Unset = UNSET
    time_limit_seconds: float | None | Unset = UNSET
    initial_states: list[list[float] | MatrixFile | NamedVector] | None | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.annealing_schedule import AnnealingSchedule  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415

        goal: str | Unset = UNSET
        if not isinstance(self.goal, Unset):
            goal = self.goal

        algorithm: str | Unset = UNSET
        if not isinstance(self.algorithm, Unset):
            algorithm = self.algorithm

        beta = self.beta

        steps: int | None | Unset
        if isinstance(self.steps, Unset):
            steps = UNSET
        else:
            steps = self.steps

        sweeps: int | None | Unset
        if isinstance(self.sweeps, Unset):
            sweeps = UNSET
        else:
            sweeps = self.sweeps

        chains: int | None | Unset
        if isinstance(self.chains, Unset):
            chains = UNSET
        else:
            chains = self.chains

        samples: int | None | Unset
        if isinstance(self.samples, Unset):
            samples = UNSET
        else:
            samples = self.samples

        set_size: int | None | Unset
        if isinstance(self.set_size, Unset):
            set_size = UNSET
        else:
            set_size = self.set_size

        block_steps: int | None | Unset
        if isinstance(self.block_steps, Unset):
            block_steps = UNSET
        else:
            block_steps = self.block_steps

        sets: None | str | Unset
        if isinstance(self.sets, Unset):
            sets = UNSET
        elif isinstance(self.sets, str):
            sets = self.sets
        else:
            sets = self.sets

        burn_in: int | None | Unset
        if isinstance(self.burn_in, Unset):
            burn_in = UNSET
        else:
            burn_in = self.burn_in

        burn_in_jumps = self.burn_in_jumps

        tempering: bool | None | Unset
        if isinstance(self.tempering, Unset):
            tempering = UNSET
        else:
            tempering = self.tempering

        leaps: bool | None | Unset
        if isinstance(self.leaps, Unset):
            leaps = UNSET
        else:
            leaps = self.leaps

        keep_jumps = self.keep_jumps

        step_size: float | None | Unset
        if isinstance(self.step_size, Unset):
            step_size = UNSET
        else:
            step_size = self.step_size

        schedule: dict[str, Any] | None | Unset
        if isinstance(self.schedule, Unset):
            schedule = UNSET
        elif isinstance(self.schedule, AnnealingSchedule):
            schedule = self.schedule.to_dict()
        else:
            schedule = self.schedule

        target_value: float | None | Unset
        if isinstance(self.target_value, Unset):
            target_value = UNSET
        else:
            target_value = self.target_value

        time_limit_seconds: float | None | Unset
        if isinstance(self.time_limit_seconds, Unset):
            time_limit_seconds = UNSET
        else:
            time_limit_seconds = self.time_limit_seconds

        initial_states: list[dict[str, Any] | list[float]] | None | Unset
        if isinstance(self.initial_states, Unset):
            initial_states = UNSET
        elif isinstance(self.initial_states, list):
            initial_states = []
            for initial_states_type_0_item_data in self.initial_states:
                initial_states_type_0_item: dict[str, Any] | list[float]
                if isinstance(initial_states_type_0_item_data, list):
                    initial_states_type_0_item = initial_states_type_0_item_data

                elif isinstance(initial_states_type_0_item_data, NamedVector):
                    initial_states_type_0_item = initial_states_type_0_item_data.to_dict()
                else:
                    initial_states_type_0_item = initial_states_type_0_item_data.to_dict()

                initial_states.append(initial_states_type_0_item)

        else:
            initial_states = self.initial_states

        field_dict: dict[str, Any] = {}

        field_dict.update({})
        if goal is not UNSET:
            field_dict["goal"] = goal
        if algorithm is not UNSET:
            field_dict["algorithm"] = algorithm
        if beta is not UNSET:
            field_dict["beta"] = beta
        if steps is not UNSET:
            field_dict["steps"] = steps
        if sweeps is not UNSET:
            field_dict["sweeps"] = sweeps
        if chains is not UNSET:
            field_dict["chains"] = chains
        if samples is not UNSET:
            field_dict["samples"] = samples
        if set_size is not UNSET:
            field_dict["set_size"] = set_size
        if block_steps is not UNSET:
            field_dict["block_steps"] = block_steps
        if sets is not UNSET:
            field_dict["sets"] = sets
        if burn_in is not UNSET:
            field_dict["burn_in"] = burn_in
        if burn_in_jumps is not UNSET:
            field_dict["burn_in_jumps"] = burn_in_jumps
        if tempering is not UNSET:
            field_dict["tempering"] = tempering
        if leaps is not UNSET:
            field_dict["leaps"] = leaps
        if keep_jumps is not UNSET:
            field_dict["keep_jumps"] = keep_jumps
        if step_size is not UNSET:
            field_dict["step_size"] = step_size
        if schedule is not UNSET:
            field_dict["schedule"] = schedule
        if target_value is not UNSET:
            field_dict["target_value"] = target_value
        if time_limit_seconds is not UNSET:
            field_dict["time_limit_seconds"] = time_limit_seconds
        if initial_states is not UNSET:
            field_dict["initial_states"] = initial_states

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.annealing_schedule import AnnealingSchedule  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415

        d = dict(src_dict)
        _goal = d.pop("goal", UNSET)
        goal: PnsOptionsGoal | Unset
        if isinstance(_goal, Unset):
            goal = UNSET
        else:
            goal = check_pns_options_goal(_goal)

        _algorithm = d.pop("algorithm", UNSET)
        algorithm: PnsOptionsAlgorithm | Unset
        if isinstance(_algorithm, Unset):
            algorithm = UNSET
        else:
            algorithm = check_pns_options_algorithm(_algorithm)

        beta = d.pop("beta", UNSET)

        def _parse_steps(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        steps = _parse_steps(d.pop("steps", UNSET))

        def _parse_sweeps(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        sweeps = _parse_sweeps(d.pop("sweeps", UNSET))

        def _parse_chains(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        chains = _parse_chains(d.pop("chains", UNSET))

        def _parse_samples(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        samples = _parse_samples(d.pop("samples", UNSET))

        def _parse_set_size(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        set_size = _parse_set_size(d.pop("set_size", UNSET))

        def _parse_block_steps(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        block_steps = _parse_block_steps(d.pop("block_steps", UNSET))

        def _parse_sets(data: object) -> None | PnsOptionsSetsType0 | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, str):
                    raise TypeError()
                sets_type_0 = check_pns_options_sets_type_0(data)

                return sets_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(None | PnsOptionsSetsType0 | Unset, data)

        sets = _parse_sets(d.pop("sets", UNSET))

        def _parse_burn_in(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        burn_in = _parse_burn_in(d.pop("burn_in", UNSET))

        burn_in_jumps = d.pop("burn_in_jumps", UNSET)

        def _parse_tempering(data: object) -> bool | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(bool | None | Unset, data)

        tempering = _parse_tempering(d.pop("tempering", UNSET))

        def _parse_leaps(data: object) -> bool | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(bool | None | Unset, data)

        leaps = _parse_leaps(d.pop("leaps", UNSET))

        keep_jumps = d.pop("keep_jumps", UNSET)

        def _parse_step_size(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        step_size = _parse_step_size(d.pop("step_size", UNSET))

        def _parse_schedule(data: object) -> AnnealingSchedule | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                schedule_type_0 = AnnealingSchedule.from_dict(data)

                return schedule_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(AnnealingSchedule | None | Unset, data)

        schedule = _parse_schedule(d.pop("schedule", UNSET))

        def _parse_target_value(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        target_value = _parse_target_value(d.pop("target_value", UNSET))

        def _parse_time_limit_seconds(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        time_limit_seconds = _parse_time_limit_seconds(d.pop("time_limit_seconds", UNSET))

        def _parse_initial_states(
            data: object,
        ) -> list[list[float] | MatrixFile | NamedVector] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                initial_states_type_0 = []
                _initial_states_type_0 = data
                for initial_states_type_0_item_data in _initial_states_type_0:

                    def _parse_initial_states_type_0_item(
                        data: object,
                    ) -> list[float] | MatrixFile | NamedVector:
                        try:
                            if not isinstance(data, list):
                                raise TypeError()
                            initial_states_type_0_item_type_0 = cast(list[float], data)

                            return initial_states_type_0_item_type_0
                        except (TypeError, ValueError, AttributeError, KeyError):
                            pass
                        try:
                            if not isinstance(data, dict):
                                raise TypeError()
                            initial_states_type_0_item_type_1 = NamedVector.from_dict(data)

                            return initial_states_type_0_item_type_1
                        except (TypeError, ValueError, AttributeError, KeyError):
                            pass
                        if not isinstance(data, dict):
                            raise TypeError()
                        initial_states_type_0_item_type_2 = MatrixFile.from_dict(data)

                        return initial_states_type_0_item_type_2

                    initial_states_type_0_item = _parse_initial_states_type_0_item(
                        initial_states_type_0_item_data
                    )

                    initial_states_type_0.append(initial_states_type_0_item)

                return initial_states_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[list[float] | MatrixFile | NamedVector] | None | Unset, data)

        initial_states = _parse_initial_states(d.pop("initial_states", UNSET))

        pns_options = cls(
            goal=goal,
            algorithm=algorithm,
            beta=beta,
            steps=steps,
            sweeps=sweeps,
            chains=chains,
            samples=samples,
            set_size=set_size,
            block_steps=block_steps,
            sets=sets,
            burn_in=burn_in,
            burn_in_jumps=burn_in_jumps,
            tempering=tempering,
            leaps=leaps,
            keep_jumps=keep_jumps,
            step_size=step_size,
            schedule=schedule,
            target_value=target_value,
            time_limit_seconds=time_limit_seconds,
            initial_states=initial_states,
        )

        return pns_options
