# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.constraint import Constraint
    from ..models.coo_matrix import CooMatrix
    from ..models.matrix_file import MatrixFile
    from ..models.vertices_set_bounds_type_0 import VerticesSetBoundsType0


T = TypeVar("T", bound="Vertices")


@_attrs_define
class Vertices:
    """The convex hull of some points.

    Attributes:
        type_ (Literal['vertices']): Marks a polytope given by its vertices.
        points (CooMatrix | list[list[float]] | MatrixFile): One row for each point. Points inside the hull are fine.
        set_bounds (None | Unset | VerticesSetBoundsType0): `[low, high]` for some variables, in place of their own.
            `null` is no bound.
        knock_out (list[str] | None | Unset): Genes of a metabolic model. A reaction whose gene rule then fails is
            closed.
        constraints (list[Constraint] | None | Unset): More rows.
        fraction_of_optimum (float | None | Unset): Keeps the file's objective within this share of its best value after
            the other edits.
        tolerance (float | None | Unset): Rows that are dependent, or conflict, by less than this share were meant to be
            exact.
        names (list[str] | None | Unset): The name of each variable. Default: a CSV file's header, else x0, x1 and so
            on.
    """

    type_: Literal["vertices"]
    points: CooMatrix | list[list[float]] | MatrixFile
    set_bounds: None | Unset | VerticesSetBoundsType0 = UNSET
    knock_out: list[str] | None | Unset = UNSET
    constraints: list[Constraint] | None | Unset = UNSET
    fraction_of_optimum: float | None | Unset = UNSET
    tolerance: float | None | Unset = UNSET
    names: list[str] | None | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.vertices_set_bounds_type_0 import VerticesSetBoundsType0  # noqa: PLC0415

        type_ = self.type_

        points: dict[str, Any] | list[list[float]]
        if isinstance(self.points, list):
            points = []
            for points_type_0_item_data in self.points:
                points_type_0_item = points_type_0_item_data

                points.append(points_type_0_item)

        elif isinstance(self.points, CooMatrix):
            points = self.points.to_dict()
        else:
            points = self.points.to_dict()

        set_bounds: dict[str, Any] | None | Unset
        if isinstance(self.set_bounds, Unset):
            set_bounds = UNSET
        elif isinstance(self.set_bounds, VerticesSetBoundsType0):
            set_bounds = self.set_bounds.to_dict()
        else:
            set_bounds = self.set_bounds

        knock_out: list[str] | None | Unset
        if isinstance(self.knock_out, Unset):
            knock_out = UNSET
        elif isinstance(self.knock_out, list):
            knock_out = self.knock_out

        else:
            knock_out = self.knock_out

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

        fraction_of_optimum: float | None | Unset
        if isinstance(self.fraction_of_optimum, Unset):
            fraction_of_optimum = UNSET
        else:
            fraction_of_optimum = self.fraction_of_optimum

        tolerance: float | None | Unset
        if isinstance(self.tolerance, Unset):
            tolerance = UNSET
        else:
            tolerance = self.tolerance

        names: list[str] | None | Unset
        if isinstance(self.names, Unset):
            names = UNSET
        elif isinstance(self.names, list):
            names = self.names

        else:
            names = self.names

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "points": points,
            }
        )
        if set_bounds is not UNSET:
            field_dict["set_bounds"] = set_bounds
        if knock_out is not UNSET:
            field_dict["knock_out"] = knock_out
        if constraints is not UNSET:
            field_dict["constraints"] = constraints
        if fraction_of_optimum is not UNSET:
            field_dict["fraction_of_optimum"] = fraction_of_optimum
        if tolerance is not UNSET:
            field_dict["tolerance"] = tolerance
        if names is not UNSET:
            field_dict["names"] = names

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.constraint import Constraint  # noqa: PLC0415
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.vertices_set_bounds_type_0 import VerticesSetBoundsType0  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["vertices"], d.pop("type"))
        if type_ != "vertices":
            raise ValueError(f"type must match const 'vertices', got '{type_}'")

        def _parse_points(data: object) -> CooMatrix | list[list[float]] | MatrixFile:
            try:
                if not isinstance(data, list):
                    raise TypeError()
                points_type_0 = []
                _points_type_0 = data
                for points_type_0_item_data in _points_type_0:
                    points_type_0_item = cast(list[float], points_type_0_item_data)

                    points_type_0.append(points_type_0_item)

                return points_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                points_type_1 = CooMatrix.from_dict(data)

                return points_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            if not isinstance(data, dict):
                raise TypeError()
            points_type_2 = MatrixFile.from_dict(data)

            return points_type_2

        points = _parse_points(d.pop("points"))

        def _parse_set_bounds(data: object) -> None | Unset | VerticesSetBoundsType0:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                set_bounds_type_0 = VerticesSetBoundsType0.from_dict(data)

                return set_bounds_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(None | Unset | VerticesSetBoundsType0, data)

        set_bounds = _parse_set_bounds(d.pop("set_bounds", UNSET))

        def _parse_knock_out(data: object) -> list[str] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                knock_out_type_0 = cast(list[str], data)

                return knock_out_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[str] | None | Unset, data)

        knock_out = _parse_knock_out(d.pop("knock_out", UNSET))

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

        def _parse_fraction_of_optimum(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        fraction_of_optimum = _parse_fraction_of_optimum(d.pop("fraction_of_optimum", UNSET))

        def _parse_tolerance(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        tolerance = _parse_tolerance(d.pop("tolerance", UNSET))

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

        vertices = cls(
            type_=type_,
            points=points,
            set_bounds=set_bounds,
            knock_out=knock_out,
            constraints=constraints,
            fraction_of_optimum=fraction_of_optimum,
            tolerance=tolerance,
            names=names,
        )

        return vertices
