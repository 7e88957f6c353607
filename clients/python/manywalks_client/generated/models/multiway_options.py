# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar, cast

from attrs import define as _attrs_define

from ..models.multiway_options_guide import MultiwayOptionsGuide, check_multiway_options_guide
from ..models.multiway_options_method import MultiwayOptionsMethod, check_multiway_options_method
from ..models.multiway_options_scaling import MultiwayOptionsScaling, check_multiway_options_scaling
from ..models.multiway_options_transitions import (
    MultiwayOptionsTransitions,
    check_multiway_options_transitions,
)
from ..types import UNSET, Unset

T = TypeVar("T", bound="MultiwayOptions")


@_attrs_define
class MultiwayOptions:
    """How to walk, and when to stop.

    Attributes:
        method (MultiwayOptionsMethod | Unset): `forward` walks from the target and `adjoint` from b. `sequential` and
            `mcsa` repeat adjoint
            walks on the residual until it is below `tolerance`.
        transitions (MultiwayOptionsTransitions | Unset): `multiway` cycles through `ways` tables; `guided` has one,
            which looks `ways` steps ahead.
            `auto` means `multiway` if `ways` is given.
        ways (int | None | Unset): The number of tables, or the depth of the guide. 1 is the classical walk. If left
            out, one
            is chosen that makes the variance finite.
        guide (MultiwayOptionsGuide | Unset): For guided walks: `uniform` values all states alike, `extrapolated` also
            estimates what lies
            beyond `ways` steps, and `scores` also leans towards the states that score most.
            `auto` means `uniform` if `ways` is given.
        scaling (MultiwayOptionsScaling | Unset): For a `linear_system`: divide rows (`left`) or columns (`right`) by
            the diagonal. `auto` is
            left for forward walks and right for all others.
        tables (bool | None | Unset): False walks the rows as they are, which saves set-up and memory but allows only
            one way.
            Automatic if left out.
        push (bool | None | Unset): Whether to spread b along the matrix exactly before walking on what is left. If left
            out,
            a sparse b is pushed unless `ways`, `max_length` or `exact_variance` is given.
        walks (int | None | Unset): The number of walks: for each component if forward, in each round if `sequential` or
            `mcsa`.
            Together with an error to reach, the most to make.
        relative_error (float | None | Unset): Stop when the half-width of each 95% interval is this share of its
            estimate (for the whole
            solution, in the 2-norm). 0.01 unless `walks` or `absolute_error` is given.
        absolute_error (float | None | Unset): Stop when the half-width of each 95% interval is this small. If both
            errors are given,
            meeting either is enough.
        max_length (int | None | Unset): End walks after this many transitions instead of by roulette; the result bounds
            the bias.
            For `sequential` and `mcsa`, the states in a walk, which is one more than its transitions.
        tolerance (float | None | Unset): For `sequential` and `mcsa`: the 2-norm of the residual to reach, relative to
            that of b
            (default 1e-8). Giving it makes `auto` choose `sequential`.
        max_rounds (int | None | Unset): For `sequential` and `mcsa`: give up after this many rounds.
        exact_variance (bool | Unset): Also compute the variance of one walk from its formula, which costs as much as
            solving.
    """

    method: MultiwayOptionsMethod | Unset = UNSET
    transitions: MultiwayOptionsTransitions | Unset = UNSET
    ways: int | None | Unset = UNSET
    guide: MultiwayOptionsGuide | Unset = UNSET
    scaling: MultiwayOptionsScaling | Unset = UNSET
    tables: bool | None | Unset = UNSET
    push: bool | None | Unset = UNSET
    walks: int | None | Unset = UNSET
    relative_error: float | None | Unset = UNSET
    absolute_error: float | None | Unset = UNSET
    max_length: int | None | Unset = UNSET
    tolerance: float | None | Unset = UNSET
    max_rounds: int | None | Unset = UNSET
    exact_variance: bool | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        method: str | Unset = UNSET
        if not isinstance(self.method, Unset):
            method = self.method

        transitions: str | Unset = UNSET
        if not isinstance(self.transitions, Unset):
            transitions = self.transitions

        ways: int | None | Unset
        if isinstance(self.ways, Unset):
            ways = UNSET
        else:
            ways = self.ways

        guide: str | Unset = UNSET
        if not isinstance(self.guide, Unset):
            guide = self.guide

        scaling: str | Unset = UNSET
        if not isinstance(self.scaling, Unset):
            scaling = self.scaling

        tables: bool | None | Unset
        if isinstance(self.tables, Unset):
            tables = UNSET
        else:
            tables = self.tables

        push: bool | None | Unset
        if isinstance(self.push, Unset):
            push = UNSET
        else:
            push = self.push

        walks: int | None | Unset
        if isinstance(self.walks, Unset):
            walks = UNSET
        else:
            walks = self.walks

        relative_error: float | None | Unset
        if isinstance(self.relative_error, Unset):
            relative_error = UNSET
        else:
            relative_error = self.relative_error

        absolute_error: float | None | Unset
        if isinstance(self.absolute_error, Unset):
            absolute_error = UNSET
        else:
            absolute_error = self.absolute_error

        max_length: int | None | Unset
        if isinstance(self.max_length, Unset):
            max_length = UNSET
        else:
            max_length = self.max_length

        tolerance: float | None | Unset
        if isinstance(self.tolerance, Unset):
            tolerance = UNSET
        else:
            tolerance = self.tolerance

        max_rounds: int | None | Unset
        if isinstance(self.max_rounds, Unset):
            max_rounds = UNSET
        else:
            max_rounds = self.max_rounds

        exact_variance = self.exact_variance

        field_dict: dict[str, Any] = {}

        field_dict.update({})
        if method is not UNSET:
            field_dict["method"] = method
        if transitions is not UNSET:
            field_dict["transitions"] = transitions
        if ways is not UNSET:
            field_dict["ways"] = ways
        if guide is not UNSET:
            field_dict["guide"] = guide
        if scaling is not UNSET:
            field_dict["scaling"] = scaling
        if tables is not UNSET:
            field_dict["tables"] = tables
        if push is not UNSET:
            field_dict["push"] = push
        if walks is not UNSET:
            field_dict["walks"] = walks
        if relative_error is not UNSET:
            field_dict["relative_error"] = relative_error
        if absolute_error is not UNSET:
            field_dict["absolute_error"] = absolute_error
        if max_length is not UNSET:
            field_dict["max_length"] = max_length
        if tolerance is not UNSET:
            field_dict["tolerance"] = tolerance
        if max_rounds is not UNSET:
            field_dict["max_rounds"] = max_rounds
        if exact_variance is not UNSET:
            field_dict["exact_variance"] = exact_variance

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        _method = d.pop("method", UNSET)
        method: MultiwayOptionsMethod | Unset
        if isinstance(_method, Unset):
            method = UNSET
        else:
            method = check_multiway_options_method(_method)

        _transitions = d.pop("transitions", UNSET)
        transitions: MultiwayOptionsTransitions | Unset
        if isinstance(_transitions, Unset):
            transitions = UNSET
        else:
            transitions = check_multiway_options_transitions(_transitions)

        def _parse_ways(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        ways = _parse_ways(d.pop("ways", UNSET))

        _guide = d.pop("guide", UNSET)
        guide: MultiwayOptionsGuide | Unset
        if isinstance(_guide, Unset):
            guide = UNSET
        else:
            guide = check_multiway_options_guide(_guide)

        _scaling = d.pop("scaling", UNSET)
        scaling: MultiwayOptionsScaling | Unset
        if isinstance(_scaling, Unset):
            scaling = UNSET
        else:
            scaling = check_multiway_options_scaling(_scaling)

        def _parse_tables(data: object) -> bool | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(bool | None | Unset, data)

        tables = _parse_tables(d.pop("tables", UNSET))

        def _parse_push(data: object) -> bool | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(bool | None | Unset, data)

        push = _parse_push(d.pop("push", UNSET))

        def _parse_walks(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        walks = _parse_walks(d.pop("walks", UNSET))

        def _parse_relative_error(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        relative_error = _parse_relative_error(d.pop("relative_error", UNSET))

        def _parse_absolute_error(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        absolute_error = _parse_absolute_error(d.pop("absolute_error", UNSET))

        def _parse_max_length(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        max_length = _parse_max_length(d.pop("max_length", UNSET))

        def _parse_tolerance(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        tolerance = _parse_tolerance(d.pop("tolerance", UNSET))

        def _parse_max_rounds(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        max_rounds = _parse_max_rounds(d.pop("max_rounds", UNSET))

        exact_variance = d.pop("exact_variance", UNSET)

        multiway_options = cls(
            method=method,
            transitions=transitions,
            ways=ways,
            guide=guide,
            scaling=scaling,
            tables=tables,
            push=push,
            walks=walks,
            relative_error=relative_error,
            absolute_error=absolute_error,
            max_length=max_length,
            tolerance=tolerance,
            max_rounds=max_rounds,
            exact_variance=exact_variance,
        )

        return multiway_options
