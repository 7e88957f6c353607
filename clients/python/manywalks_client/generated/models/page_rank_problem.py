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
    from ..models.named_vector import NamedVector
    from ..models.solution_target import SolutionTarget
    from ..models.top_target import TopTarget


T = TypeVar("T", bound="PageRankProblem")


@_attrs_define
class PageRankProblem:
    """The PageRank of a graph's nodes, as NetworkX defines it.

    Attributes:
        type_ (Literal['pagerank']): Marks a PageRank problem.
        graph (CooMatrix | list[list[float]] | MatrixFile): Entry i,j is the weight of the link from i to j. A file may
            also be an edge list.
        damping (float | Unset): The probability of following a link rather than jumping.
        personalization (list[float] | MatrixFile | NamedVector | None | Unset): Where jumps land, also from nodes
            without links: one weight per node. Uniform if left out.
        target (ComponentsTarget | FunctionalTarget | None | SolutionTarget | TopTarget | Unset): What to estimate. The
            rank of every node if left out.
    """

    type_: Literal["pagerank"]
    graph: CooMatrix | list[list[float]] | MatrixFile
    damping: float | Unset = UNSET
    personalization: list[float] | MatrixFile | NamedVector | None | Unset = UNSET
    target: ComponentsTarget | FunctionalTarget | None | SolutionTarget | TopTarget | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.components_target import ComponentsTarget  # noqa: PLC0415
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.functional_target import FunctionalTarget  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415
        from ..models.solution_target import SolutionTarget  # noqa: PLC0415
        from ..models.top_target import TopTarget  # noqa: PLC0415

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

        damping = self.damping

        personalization: dict[str, Any] | list[float] | None | Unset
        if isinstance(self.personalization, Unset):
            personalization = UNSET
        elif isinstance(self.personalization, list):
            personalization = self.personalization

        elif isinstance(self.personalization, NamedVector):
            personalization = self.personalization.to_dict()
        elif isinstance(self.personalization, MatrixFile):
            personalization = self.personalization.to_dict()
        else:
            personalization = self.personalization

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
                "graph": graph,
            }
        )
        if damping is not UNSET:
            field_dict["damping"] = damping
        if personalization is not UNSET:
            field_dict["personalization"] = personalization
        if target is not UNSET:
            field_dict["target"] = target

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.components_target import ComponentsTarget  # noqa: PLC0415
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.functional_target import FunctionalTarget  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415
        from ..models.solution_target import SolutionTarget  # noqa: PLC0415
        from ..models.top_target import TopTarget  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["pagerank"], d.pop("type"))
        if type_ != "pagerank":
            raise ValueError(f"type must match const 'pagerank', got '{type_}'")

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

        damping = d.pop("damping", UNSET)

        def _parse_personalization(
            data: object,
        ) -> list[float] | MatrixFile | NamedVector | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                personalization_type_0_type_0 = cast(list[float], data)

                return personalization_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                personalization_type_0_type_1 = NamedVector.from_dict(data)

                return personalization_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                personalization_type_0_type_2 = MatrixFile.from_dict(data)

                return personalization_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float] | MatrixFile | NamedVector | None | Unset, data)

        personalization = _parse_personalization(d.pop("personalization", UNSET))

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

        page_rank_problem = cls(
            type_=type_,
            graph=graph,
            damping=damping,
            personalization=personalization,
            target=target,
        )

        return page_rank_problem
