# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..models.max_cut_problem_sense import MaxCutProblemSense, check_max_cut_problem_sense
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.constraint import Constraint
    from ..models.coo_matrix import CooMatrix
    from ..models.matrix_file import MatrixFile
    from ..models.max_cut_problem_fixed_type_0 import MaxCutProblemFixedType0


T = TypeVar("T", bound="MaxCutProblem")


@_attrs_define
class MaxCutProblem:
    """The value of x in {0, 1}ⁿ is the weight of the edges between the two sides.

    Attributes:
        type_ (Literal['maxcut']): Marks a cut problem.
        graph (CooMatrix | list[list[float]] | MatrixFile): Edge weights, or an edge list file. An edge may stand in one
            triangle or alike in both.
        constraints (list[Constraint] | None | Unset): Linear rows that every returned state satisfies. A spin counts as
            −1 or +1 in them.
        one_hot (list[list[str]] | None | Unset): Lists of names, in each of which exactly one variable is 1. Lists may
            overlap, as the rows
            and columns of an assignment do.
        fixed (MaxCutProblemFixedType0 | None | Unset): Variables that keep one value, by name: 0 or 1, or for spins −1
            or +1.
        names (list[str] | None | Unset): A name for each node.
        sense (MaxCutProblemSense | Unset): `minimize` samples exp(−β·value), `maximize` samples exp(+β·value).
    """

    type_: Literal["maxcut"]
    graph: CooMatrix | list[list[float]] | MatrixFile
    constraints: list[Constraint] | None | Unset = UNSET
    one_hot: list[list[str]] | None | Unset = UNSET
    fixed: MaxCutProblemFixedType0 | None | Unset = UNSET
    names: list[str] | None | Unset = UNSET
    sense: MaxCutProblemSense | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.max_cut_problem_fixed_type_0 import MaxCutProblemFixedType0  # noqa: PLC0415

        type_ = self.type_

        graph: dict[str, Any] | list[list[float]]
        if isinstance(self.graph, list):
            graph = []
            for graph_type_0_item_data in self.graph:
                graph_type_0_item = graph_type_0_item_data

                graph.append(graph_type_0_item)

        elif isinstance(self.graph, CooMatrix):
            graph = self.graph.to_dict()
        else:
            graph = self.graph.to_dict()

        constraints: list[dict[str, Any]] | None | Unset
        if isinstance(self.constraints, Unset):
            constraints = UNSET
        elif isinstance(self.constraints, list):
            constraints = []
            for constraints_type_0_item_data in self.constraints:
                constraints_type_0_item = constraints_type_0_item_data.to_dict()
                constraints.append(constraints_type_0_item)

        else:
            constraints = self.constraints

        one_hot: list[list[str]] | None | Unset
        if isinstance(self.one_hot, Unset):
            one_hot = UNSET
        elif isinstance(self.one_hot, list):
            one_hot = []
            for one_hot_type_0_item_data in self.one_hot:
                one_hot_type_0_item = one_hot_type_0_item_data

                one_hot.append(one_hot_type_0_item)

        else:
            one_hot = self.one_hot

        fixed: dict[str, Any] | None | Unset
        if isinstance(self.fixed, Unset):
            fixed = UNSET
        elif isinstance(self.fixed, MaxCutProblemFixedType0):
            fixed = self.fixed.to_dict()
        else:
            fixed = self.fixed

        names: list[str] | None | Unset
        if isinstance(self.names, Unset):
            names = UNSET
        elif isinstance(self.names, list):
            names = self.names

        else:
            names = self.names

        sense: str | Unset = UNSET
        if not isinstance(self.sense, Unset):
            sense = self.sense

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "graph": graph,
            }
        )
        if constraints is not UNSET:
            field_dict["constraints"] = constraints
        if one_hot is not UNSET:
            field_dict["one_hot"] = one_hot
        if fixed is not UNSET:
            field_dict["fixed"] = fixed
        if names is not UNSET:
            field_dict["names"] = names
        if sense is not UNSET:
            field_dict["sense"] = sense

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.constraint import Constraint  # noqa: PLC0415
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.max_cut_problem_fixed_type_0 import MaxCutProblemFixedType0  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["maxcut"], d.pop("type"))
        if type_ != "maxcut":
            raise ValueError(f"type must match const 'maxcut', got '{type_}'")

        def _parse_graph(data: object) -> CooMatrix | list[list[float]] | MatrixFile:
            try:
                if not isinstance(data, list):
                    raise TypeError()
                graph_type_0 = []
                _graph_type_0 = data
                for graph_type_0_item_data in _graph_type_0:
                    graph_type_0_item = cast(list[float], graph_type_0_item_data)

                    graph_type_0.append(graph_type_0_item)

                return graph_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                graph_type_1 = CooMatrix.from_dict(data)

                return graph_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            if not isinstance(data, dict):
                raise TypeError()
            graph_type_2 = MatrixFile.from_dict(data)

            return graph_type_2

        graph = _parse_graph(d.pop("graph"))

        def _parse_constraints(data: object) -> list[Constraint] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                constraints_type_0 = []
                _constraints_type_0 = data
                for constraints_type_0_item_data in _constraints_type_0:
                    constraints_type_0_item = Constraint.from_dict(constraints_type_0_item_data)

                    constraints_type_0.append(constraints_type_0_item)

                return constraints_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[Constraint] | None | Unset, data)

        constraints = _parse_constraints(d.pop("constraints", UNSET))

        def _parse_one_hot(data: object) -> list[list[str]] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                one_hot_type_0 = []
                _one_hot_type_0 = data
                for one_hot_type_0_item_data in _one_hot_type_0:
                    one_hot_type_0_item = cast(list[str], one_hot_type_0_item_data)

                    one_hot_type_0.append(one_hot_type_0_item)

                return one_hot_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[list[str]] | None | Unset, data)

        one_hot = _parse_one_hot(d.pop("one_hot", UNSET))

        def _parse_fixed(data: object) -> MaxCutProblemFixedType0 | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                fixed_type_0 = MaxCutProblemFixedType0.from_dict(data)

                return fixed_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(MaxCutProblemFixedType0 | None | Unset, data)

        fixed = _parse_fixed(d.pop("fixed", UNSET))

        def _parse_names(data: object) -> list[str] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                names_type_0 = cast(list[str], data)

                return names_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[str] | None | Unset, data)

        names = _parse_names(d.pop("names", UNSET))

        _sense = d.pop("sense", UNSET)
        sense: MaxCutProblemSense | Unset
        if isinstance(_sense, Unset):
            sense = UNSET
        else:
            sense = check_max_cut_problem_sense(_sense)

        max_cut_problem = cls(
            type_=type_,
            graph=graph,
            constraints=constraints,
            one_hot=one_hot,
            fixed=fixed,
            names=names,
            sense=sense,
        )

        return max_cut_problem
