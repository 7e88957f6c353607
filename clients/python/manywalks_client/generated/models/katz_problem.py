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


T = TypeVar("T", bound="KatzProblem")


@_attrs_define
class KatzProblem:
    """Katz scores, x = α·Aᵀ·x + β, not normalised.

    Attributes:
        type_ (Literal['katz']): Marks a Katz problem.
        graph (CooMatrix | list[list[float]] | MatrixFile): Entry i,j is the weight of the link from i to j. A file may
            also be an edge list.
        alpha (float): What each further link of a path multiplies its worth by. It must be below 1 over the
            spectral radius of the graph; a refusal gives that number.
        beta (float | list[float] | MatrixFile | NamedVector | Unset): The score that a node has of itself: one number
            for all, or a vector.
        target (ComponentsTarget | FunctionalTarget | None | SolutionTarget | TopTarget | Unset): What to estimate. The
            score of every node if left out.
    """

    type_: Literal["katz"]
    graph: CooMatrix | list[list[float]] | MatrixFile
    alpha: float
    beta: float | list[float] | MatrixFile | NamedVector | Unset = UNSET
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

        alpha = self.alpha

        beta: dict[str, Any] | float | list[float] | Unset
        if isinstance(self.beta, Unset):
            beta = UNSET
        elif isinstance(self.beta, list):
            beta = self.beta

        elif isinstance(self.beta, NamedVector):
            beta = self.beta.to_dict()
        elif isinstance(self.beta, MatrixFile):
            beta = self.beta.to_dict()
        else:
            beta = self.beta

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
                "alpha": alpha,
            }
        )
        if beta is not UNSET:
            field_dict["beta"] = beta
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
        type_ = cast(Literal["katz"], d.pop("type"))
        if type_ != "katz":
            raise ValueError(f"type must match const 'katz', got '{type_}'")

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

        alpha = d.pop("alpha")

        def _parse_beta(data: object) -> float | list[float] | MatrixFile | NamedVector | Unset:
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                beta_type_1_type_0 = cast(list[float], data)

                return beta_type_1_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                beta_type_1_type_1 = NamedVector.from_dict(data)

                return beta_type_1_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                beta_type_1_type_2 = MatrixFile.from_dict(data)

                return beta_type_1_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(float | list[float] | MatrixFile | NamedVector | Unset, data)

        beta = _parse_beta(d.pop("beta", UNSET))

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

        katz_problem = cls(
            type_=type_,
            graph=graph,
            alpha=alpha,
            beta=beta,
            target=target,
        )

        return katz_problem
