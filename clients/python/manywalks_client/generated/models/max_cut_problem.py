# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..models.max_cut_problem_sense import MaxCutProblemSense, check_max_cut_problem_sense
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.coo_matrix import CooMatrix
    from ..models.matrix_file import MatrixFile


T = TypeVar("T", bound="MaxCutProblem")


@_attrs_define
class MaxCutProblem:
    """The value of x in {0, 1}ⁿ is the weight of the edges between the two sides.

    Attributes:
        type_ (Literal['maxcut']): Marks a cut problem.
        graph (CooMatrix | list[list[float]] | MatrixFile): Edge weights, or an edge list file. An edge may stand in one
            triangle or alike in both.
        names (list[str] | None | Unset): A name for each node.
        sense (MaxCutProblemSense | Unset): `minimize` samples exp(−β·value), `maximize` samples exp(+β·value).
    """

    type_: Literal["maxcut"]
    graph: CooMatrix | list[list[float]] | MatrixFile
    names: list[str] | None | Unset = UNSET
    sense: MaxCutProblemSense | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415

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
        if names is not UNSET:
            field_dict["names"] = names
        if sense is not UNSET:
            field_dict["sense"] = sense

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415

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
            names=names,
            sense=sense,
        )

        return max_cut_problem
