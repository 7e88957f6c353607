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
    from ..models.named_vector import NamedVector
    from ..models.polytope_set_bounds_type_0 import PolytopeSetBoundsType0


T = TypeVar("T", bound="Polytope")


@_attrs_define
class Polytope:
    """The points x with A_ub·x ≤ b_ub and A_eq·x = b_eq, within bounds.

    Attributes:
        type_ (Literal['polytope']): Marks a polytope given by its matrices.
        set_bounds (None | PolytopeSetBoundsType0 | Unset): `[low, high]` for some variables, in place of their own.
            `null` is no bound.
        knock_out (list[str] | None | Unset): Genes of a metabolic model. A reaction whose gene rule then fails is
            closed.
        constraints (list[Constraint] | None | Unset): More rows.
        fraction_of_optimum (float | None | Unset): Keeps the file's objective within this share of its best value after
            the other edits.
        tolerance (float | None | Unset): Rows that are dependent, or conflict, by less than this share were meant to be
            exact.
        a_ub (CooMatrix | list[list[float]] | MatrixFile | None | Unset): One row for each inequality.
        b_ub (list[float | None] | MatrixFile | NamedVector | None | Unset): The right-hand side of each inequality,
            with `null` for none.
        a_eq (CooMatrix | list[list[float]] | MatrixFile | None | Unset): One row for each equality. Dependent rows are
            fine.
        b_eq (list[float] | MatrixFile | NamedVector | None | Unset): The right-hand side of each equality.
        bounds (list[float | None] | list[list[float | None] | None] | None | Unset): One `[low, high]` for all
            variables or one for each, with `null` for none. Default: free.
        names (list[str] | None | Unset): The name of each variable. Default: a CSV file's header, else x0, x1 and so
            on.
    """

    type_: Literal["polytope"]
    set_bounds: None | PolytopeSetBoundsType0 | Unset = UNSET
    knock_out: list[str] | None | Unset = UNSET
    constraints: list[Constraint] | None | Unset = UNSET
    fraction_of_optimum: float | None | Unset = UNSET
    tolerance: float | None | Unset = UNSET
    a_ub: CooMatrix | list[list[float]] | MatrixFile | None | Unset = UNSET
    b_ub: list[float | None] | MatrixFile | NamedVector | None | Unset = UNSET
    a_eq: CooMatrix | list[list[float]] | MatrixFile | None | Unset = UNSET
    b_eq: list[float] | MatrixFile | NamedVector | None | Unset = UNSET
    bounds: list[float | None] | list[list[float | None] | None] | None | Unset = UNSET
    names: list[str] | None | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415
        from ..models.polytope_set_bounds_type_0 import PolytopeSetBoundsType0  # noqa: PLC0415

        type_ = self.type_

        set_bounds: dict[str, Any] | None | Unset
        if isinstance(self.set_bounds, Unset):
            set_bounds = UNSET
        elif isinstance(self.set_bounds, PolytopeSetBoundsType0):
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

        a_ub: dict[str, Any] | list[list[float]] | None | Unset
        if isinstance(self.a_ub, Unset):
            a_ub = UNSET
        elif isinstance(self.a_ub, list):
            a_ub = []
            for a_ub_type_0_type_0_item_data in self.a_ub:
                a_ub_type_0_type_0_item = a_ub_type_0_type_0_item_data

                a_ub.append(a_ub_type_0_type_0_item)

        elif isinstance(self.a_ub, CooMatrix):
            a_ub = self.a_ub.to_dict()
        elif isinstance(self.a_ub, MatrixFile):
            a_ub = self.a_ub.to_dict()
        else:
            a_ub = self.a_ub

        b_ub: dict[str, Any] | list[float | None] | None | Unset
        if isinstance(self.b_ub, Unset):
            b_ub = UNSET
        elif isinstance(self.b_ub, list):
            b_ub = []
            for b_ub_type_0_type_0_item_data in self.b_ub:
                b_ub_type_0_type_0_item: float | None
                b_ub_type_0_type_0_item = b_ub_type_0_type_0_item_data
                b_ub.append(b_ub_type_0_type_0_item)

        elif isinstance(self.b_ub, NamedVector):
            b_ub = self.b_ub.to_dict()
        elif isinstance(self.b_ub, MatrixFile):
            b_ub = self.b_ub.to_dict()
        else:
            b_ub = self.b_ub

        a_eq: dict[str, Any] | list[list[float]] | None | Unset
        if isinstance(self.a_eq, Unset):
            a_eq = UNSET
        elif isinstance(self.a_eq, list):
            a_eq = []
            for a_eq_type_0_type_0_item_data in self.a_eq:
                a_eq_type_0_type_0_item = a_eq_type_0_type_0_item_data

                a_eq.append(a_eq_type_0_type_0_item)

        elif isinstance(self.a_eq, CooMatrix):
            a_eq = self.a_eq.to_dict()
        elif isinstance(self.a_eq, MatrixFile):
            a_eq = self.a_eq.to_dict()
        else:
            a_eq = self.a_eq

        b_eq: dict[str, Any] | list[float] | None | Unset
        if isinstance(self.b_eq, Unset):
            b_eq = UNSET
        elif isinstance(self.b_eq, list):
            b_eq = self.b_eq

        elif isinstance(self.b_eq, NamedVector):
            b_eq = self.b_eq.to_dict()
        elif isinstance(self.b_eq, MatrixFile):
            b_eq = self.b_eq.to_dict()
        else:
            b_eq = self.b_eq

        bounds: list[float | None] | list[list[float | None] | None] | None | Unset
        if isinstance(self.bounds, Unset):
            bounds = UNSET
        elif isinstance(self.bounds, list):
            bounds = []
            for bounds_type_0_type_0_item_data in self.bounds:
                bounds_type_0_type_0_item: float | None
                bounds_type_0_type_0_item = bounds_type_0_type_0_item_data
                bounds.append(bounds_type_0_type_0_item)

        elif isinstance(self.bounds, list):
            bounds = []
            for bounds_type_0_type_1_item_data in self.bounds:
                bounds_type_0_type_1_item: list[float | None] | None
                if isinstance(bounds_type_0_type_1_item_data, list):
                    bounds_type_0_type_1_item = []
                    for (
                        bounds_type_0_type_1_item_type_0_item_data
                    ) in bounds_type_0_type_1_item_data:
                        bounds_type_0_type_1_item_type_0_item: float | None
                        bounds_type_0_type_1_item_type_0_item = (
                            bounds_type_0_type_1_item_type_0_item_data
                        )
                        bounds_type_0_type_1_item.append(bounds_type_0_type_1_item_type_0_item)

                else:
                    bounds_type_0_type_1_item = bounds_type_0_type_1_item_data
                bounds.append(bounds_type_0_type_1_item)

        else:
            bounds = self.bounds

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
        if a_ub is not UNSET:
            field_dict["A_ub"] = a_ub
        if b_ub is not UNSET:
            field_dict["b_ub"] = b_ub
        if a_eq is not UNSET:
            field_dict["A_eq"] = a_eq
        if b_eq is not UNSET:
            field_dict["b_eq"] = b_eq
        if bounds is not UNSET:
            field_dict["bounds"] = bounds
        if names is not UNSET:
            field_dict["names"] = names

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.constraint import Constraint  # noqa: PLC0415
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415
        from ..models.polytope_set_bounds_type_0 import PolytopeSetBoundsType0  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["polytope"], d.pop("type"))
        if type_ != "polytope":
            raise ValueError(f"type must match const 'polytope', got '{type_}'")

        def _parse_set_bounds(data: object) -> None | PolytopeSetBoundsType0 | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                set_bounds_type_0 = PolytopeSetBoundsType0.from_dict(data)

                return set_bounds_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(None | PolytopeSetBoundsType0 | Unset, data)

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

        def _parse_a_ub(data: object) -> CooMatrix | list[list[float]] | MatrixFile | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                a_ub_type_0_type_0 = []
                _a_ub_type_0_type_0 = data
                for a_ub_type_0_type_0_item_data in _a_ub_type_0_type_0:
                    a_ub_type_0_type_0_item = cast(list[float], a_ub_type_0_type_0_item_data)

                    a_ub_type_0_type_0.append(a_ub_type_0_type_0_item)

                return a_ub_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                a_ub_type_0_type_1 = CooMatrix.from_dict(data)

                return a_ub_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                a_ub_type_0_type_2 = MatrixFile.from_dict(data)

                return a_ub_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(CooMatrix | list[list[float]] | MatrixFile | None | Unset, data)

        a_ub = _parse_a_ub(d.pop("A_ub", UNSET))

        def _parse_b_ub(
            data: object,
        ) -> list[float | None] | MatrixFile | NamedVector | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                b_ub_type_0_type_0 = []
                _b_ub_type_0_type_0 = data
                for b_ub_type_0_type_0_item_data in _b_ub_type_0_type_0:

                    def _parse_b_ub_type_0_type_0_item(data: object) -> float | None:
                        if data is None:
                            return data
                        return cast(float | None, data)

                    b_ub_type_0_type_0_item = _parse_b_ub_type_0_type_0_item(
                        b_ub_type_0_type_0_item_data
                    )

                    b_ub_type_0_type_0.append(b_ub_type_0_type_0_item)

                return b_ub_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                b_ub_type_0_type_1 = NamedVector.from_dict(data)

                return b_ub_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                b_ub_type_0_type_2 = MatrixFile.from_dict(data)

                return b_ub_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float | None] | MatrixFile | NamedVector | None | Unset, data)

        b_ub = _parse_b_ub(d.pop("b_ub", UNSET))

        def _parse_a_eq(data: object) -> CooMatrix | list[list[float]] | MatrixFile | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                a_eq_type_0_type_0 = []
                _a_eq_type_0_type_0 = data
                for a_eq_type_0_type_0_item_data in _a_eq_type_0_type_0:
                    a_eq_type_0_type_0_item = cast(list[float], a_eq_type_0_type_0_item_data)

                    a_eq_type_0_type_0.append(a_eq_type_0_type_0_item)

                return a_eq_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                a_eq_type_0_type_1 = CooMatrix.from_dict(data)

                return a_eq_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                a_eq_type_0_type_2 = MatrixFile.from_dict(data)

                return a_eq_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(CooMatrix | list[list[float]] | MatrixFile | None | Unset, data)

        a_eq = _parse_a_eq(d.pop("A_eq", UNSET))

        def _parse_b_eq(data: object) -> list[float] | MatrixFile | NamedVector | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                b_eq_type_0_type_0 = cast(list[float], data)

                return b_eq_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                b_eq_type_0_type_1 = NamedVector.from_dict(data)

                return b_eq_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                b_eq_type_0_type_2 = MatrixFile.from_dict(data)

                return b_eq_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float] | MatrixFile | NamedVector | None | Unset, data)

        b_eq = _parse_b_eq(d.pop("b_eq", UNSET))

        def _parse_bounds(
            data: object,
        ) -> list[float | None] | list[list[float | None] | None] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                bounds_type_0_type_0 = []
                _bounds_type_0_type_0 = data
                for bounds_type_0_type_0_item_data in _bounds_type_0_type_0:

                    def _parse_bounds_type_0_type_0_item(data: object) -> float | None:
                        if data is None:
                            return data
                        return cast(float | None, data)

                    bounds_type_0_type_0_item = _parse_bounds_type_0_type_0_item(
                        bounds_type_0_type_0_item_data
                    )

                    bounds_type_0_type_0.append(bounds_type_0_type_0_item)

                return bounds_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, list):
                    raise TypeError()
                bounds_type_0_type_1 = []
                _bounds_type_0_type_1 = data
                for bounds_type_0_type_1_item_data in _bounds_type_0_type_1:

                    def _parse_bounds_type_0_type_1_item(data: object) -> list[float | None] | None:
                        if data is None:
                            return data
                        try:
                            if not isinstance(data, list):
                                raise TypeError()
                            bounds_type_0_type_1_item_type_0 = []
                            _bounds_type_0_type_1_item_type_0 = data
                            for (
                                bounds_type_0_type_1_item_type_0_item_data
                            ) in _bounds_type_0_type_1_item_type_0:

                                def _parse_bounds_type_0_type_1_item_type_0_item(
                                    data: object,
                                ) -> float | None:
                                    if data is None:
                                        return data
                                    return cast(float | None, data)

                                bounds_type_0_type_1_item_type_0_item = (
                                    _parse_bounds_type_0_type_1_item_type_0_item(
                                        bounds_type_0_type_1_item_type_0_item_data
                                    )
                                )

                                bounds_type_0_type_1_item_type_0.append(
                                    bounds_type_0_type_1_item_type_0_item
                                )

                            return bounds_type_0_type_1_item_type_0
                        except (TypeError, ValueError, AttributeError, KeyError):
                            pass
                        return cast(list[float | None] | None, data)

                    bounds_type_0_type_1_item = _parse_bounds_type_0_type_1_item(
                        bounds_type_0_type_1_item_data
                    )

                    bounds_type_0_type_1.append(bounds_type_0_type_1_item)

                return bounds_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float | None] | list[list[float | None] | None] | None | Unset, data)

        bounds = _parse_bounds(d.pop("bounds", UNSET))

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

        polytope = cls(
            type_=type_,
            set_bounds=set_bounds,
            knock_out=knock_out,
            constraints=constraints,
            fraction_of_optimum=fraction_of_optimum,
            tolerance=tolerance,
            a_ub=a_ub,
            b_ub=b_ub,
            a_eq=a_eq,
            b_eq=b_eq,
            bounds=bounds,
            names=names,
        )

        return polytope
