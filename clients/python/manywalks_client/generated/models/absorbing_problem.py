# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.components_target import ComponentsTarget
    from ..models.coo_matrix import CooMatrix
    from ..models.functional_target import FunctionalTarget
    from ..models.matrix_file import MatrixFile
    from ..models.solution_target import SolutionTarget
    from ..models.top_target import TopTarget


T = TypeVar("T", bound="AbsorbingProblem")


@_attrs_define
class AbsorbingProblem:
    """How long a Markov chain takes to be absorbed from each state, or where it ends.

    Attributes:
        type_ (Literal['absorbing']): Marks an absorbing chain.
        transitions (CooMatrix | list[list[float]] | MatrixFile): Entry i,j is the probability of going from i to j, so
            each row sums to 1. A file may also be
            an edge list.
        absorbing (list[int | str] | None | Unset): The names of the states that end the chain. If left out, those that
            it never leaves. A whole
            number stands for the name that is written like it.
        reach (list[int | str] | None | Unset): Some absorbing states. If given, x is the chance of ending in one of
            them. Otherwise it is
            the mean number of steps until the chain ends.
        target (ComponentsTarget | FunctionalTarget | None | SolutionTarget | TopTarget | Unset): What to estimate. The
            value for every starting state if left out.
    """

    type_: Literal["absorbing"]
    transitions: CooMatrix | list[list[float]] | MatrixFile
    absorbing: list[int | str] | None | Unset = UNSET
    reach: list[int | str] | None | Unset = UNSET
    target: ComponentsTarget | FunctionalTarget | None | SolutionTarget | TopTarget | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.components_target import ComponentsTarget  # noqa: PLC0415
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.functional_target import FunctionalTarget  # noqa: PLC0415
        from ..models.solution_target import SolutionTarget  # noqa: PLC0415
        from ..models.top_target import TopTarget  # noqa: PLC0415

        type_ = self.type_

        transitions: dict[str, Any] | list[list[float]]
        if isinstance(self.transitions, list):
            transitions = []
            for transitions_type_0_item_data in self.transitions:
                transitions_type_0_item = transitions_type_0_item_data

                transitions.append(transitions_type_0_item)

        elif isinstance(self.transitions, CooMatrix):
            transitions = self.transitions.to_dict()
        else:
            transitions = self.transitions.to_dict()

        absorbing: list[int | str] | None | Unset
        if isinstance(self.absorbing, Unset):
            absorbing = UNSET
        elif isinstance(self.absorbing, list):
            absorbing = []
            for absorbing_type_0_item_data in self.absorbing:
                absorbing_type_0_item: int | str
                absorbing_type_0_item = absorbing_type_0_item_data
                absorbing.append(absorbing_type_0_item)

        else:
            absorbing = self.absorbing

        reach: list[int | str] | None | Unset
        if isinstance(self.reach, Unset):
            reach = UNSET
        elif isinstance(self.reach, list):
            reach = []
            for reach_type_0_item_data in self.reach:
                reach_type_0_item: int | str
                reach_type_0_item = reach_type_0_item_data
                reach.append(reach_type_0_item)

        else:
            reach = self.reach

        target: dict[str, Any] | None | Unset
        if isinstance(self.target, Unset):
            target = UNSET
        elif isinstance(self.target, SolutionTarget):
            target = self.target.to_dict()
        elif isinstance(self.target, ComponentsTarget):
            target = self.target.to_dict()
        elif isinstance(self.target, FunctionalTarget):
            target = self.target.to_dict()
        elif isinstance(self.target, TopTarget):
            target = self.target.to_dict()
        else:
            target = self.target

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "transitions": transitions,
            }
        )
        if absorbing is not UNSET:
            field_dict["absorbing"] = absorbing
        if reach is not UNSET:
            field_dict["reach"] = reach
        if target is not UNSET:
            field_dict["target"] = target

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.components_target import ComponentsTarget  # noqa: PLC0415
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.functional_target import FunctionalTarget  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.solution_target import SolutionTarget  # noqa: PLC0415
        from ..models.top_target import TopTarget  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["absorbing"], d.pop("type"))
        if type_ != "absorbing":
            raise ValueError(f"type must match const 'absorbing', got '{type_}'")

        def _parse_transitions(data: object) -> CooMatrix | list[list[float]] | MatrixFile:
            try:
                if not isinstance(data, list):
                    raise TypeError()
                transitions_type_0 = []
                _transitions_type_0 = data
                for transitions_type_0_item_data in _transitions_type_0:
                    transitions_type_0_item = cast(list[float], transitions_type_0_item_data)

                    transitions_type_0.append(transitions_type_0_item)

                return transitions_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                transitions_type_1 = CooMatrix.from_dict(data)

                return transitions_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            if not isinstance(data, dict):
                raise TypeError()
            transitions_type_2 = MatrixFile.from_dict(data)

            return transitions_type_2

        transitions = _parse_transitions(d.pop("transitions"))

        def _parse_absorbing(data: object) -> list[int | str] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                absorbing_type_0 = []
                _absorbing_type_0 = data
                for absorbing_type_0_item_data in _absorbing_type_0:

                    def _parse_absorbing_type_0_item(data: object) -> int | str:
                        return cast(int | str, data)

                    absorbing_type_0_item = _parse_absorbing_type_0_item(absorbing_type_0_item_data)

                    absorbing_type_0.append(absorbing_type_0_item)

                return absorbing_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[int | str] | None | Unset, data)

        absorbing = _parse_absorbing(d.pop("absorbing", UNSET))

        def _parse_reach(data: object) -> list[int | str] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                reach_type_0 = []
                _reach_type_0 = data
                for reach_type_0_item_data in _reach_type_0:

                    def _parse_reach_type_0_item(data: object) -> int | str:
                        return cast(int | str, data)

                    reach_type_0_item = _parse_reach_type_0_item(reach_type_0_item_data)

                    reach_type_0.append(reach_type_0_item)

                return reach_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[int | str] | None | Unset, data)

        reach = _parse_reach(d.pop("reach", UNSET))

        def _parse_target(
            data: object,
        ) -> ComponentsTarget | FunctionalTarget | None | SolutionTarget | TopTarget | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                target_type_0_type_0 = SolutionTarget.from_dict(data)

                return target_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                target_type_0_type_1 = ComponentsTarget.from_dict(data)

                return target_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                target_type_0_type_2 = FunctionalTarget.from_dict(data)

                return target_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                target_type_0_type_3 = TopTarget.from_dict(data)

                return target_type_0_type_3
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(
                ComponentsTarget | FunctionalTarget | None | SolutionTarget | TopTarget | Unset,
                data,
            )

        target = _parse_target(d.pop("target", UNSET))

        absorbing_problem = cls(
            type_=type_,
            transitions=transitions,
            absorbing=absorbing,
            reach=reach,
            target=target,
        )

        return absorbing_problem
