# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..models.polynomial_problem_sense import PolynomialProblemSense, check_polynomial_problem_sense
from ..models.polynomial_problem_vartype import (
    PolynomialProblemVartype,
    check_polynomial_problem_vartype,
)
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.constraint import Constraint
    from ..models.polynomial_problem_fixed_type_0 import PolynomialProblemFixedType0
    from ..models.polynomial_term import PolynomialTerm


T = TypeVar("T", bound="PolynomialProblem")


@_attrs_define
class PolynomialProblem:
    """The value is a sum of products of binary variables or of spins.

    Attributes:
        type_ (Literal['polynomial']): Marks a polynomial.
        terms (list[PolynomialTerm]): The products to add up.
        constraints (list[Constraint] | None | Unset): Linear rows that every returned state satisfies. A spin counts as
            −1 or +1 in them.
        one_hot (list[list[str]] | None | Unset): Lists of names, in each of which exactly one variable is 1. Lists may
            overlap, as the rows
            and columns of an assignment do.
        fixed (None | PolynomialProblemFixedType0 | Unset): Variables that keep one value, by name: 0 or 1, or for spins
            −1 or +1.
        vartype (PolynomialProblemVartype | Unset): Whether the variables are 0 or 1, or −1 or +1.
        offset (float | Unset): Added to every value.
        names (list[str] | None | Unset): The variables in order. If left out, named variables stand in order of first
            use.
        sense (PolynomialProblemSense | Unset): `minimize` samples exp(−β·value), `maximize` samples exp(+β·value).
    """

    type_: Literal["polynomial"]
    terms: list[PolynomialTerm]
    constraints: list[Constraint] | None | Unset = UNSET
    one_hot: list[list[str]] | None | Unset = UNSET
    fixed: None | PolynomialProblemFixedType0 | Unset = UNSET
    vartype: PolynomialProblemVartype | Unset = UNSET
    offset: float | Unset = UNSET
    names: list[str] | None | Unset = UNSET
    sense: PolynomialProblemSense | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.polynomial_problem_fixed_type_0 import PolynomialProblemFixedType0  # noqa: PLC0415

        type_ = self.type_

        terms = []
        for terms_item_data in self.terms:
            terms_item = terms_item_data.to_dict()
            terms.append(terms_item)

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
        elif isinstance(self.fixed, PolynomialProblemFixedType0):
            fixed = self.fixed.to_dict()
        else:
            fixed = self.fixed

        vartype: str | Unset = UNSET
        if not isinstance(self.vartype, Unset):
            vartype = self.vartype

        offset = self.offset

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
                "terms": terms,
            }
        )
        if constraints is not UNSET:
            field_dict["constraints"] = constraints
        if one_hot is not UNSET:
            field_dict["one_hot"] = one_hot
        if fixed is not UNSET:
            field_dict["fixed"] = fixed
        if vartype is not UNSET:
            field_dict["vartype"] = vartype
        if offset is not UNSET:
            field_dict["offset"] = offset
        if names is not UNSET:
            field_dict["names"] = names
        if sense is not UNSET:
            field_dict["sense"] = sense

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.constraint import Constraint  # noqa: PLC0415
        from ..models.polynomial_problem_fixed_type_0 import PolynomialProblemFixedType0  # noqa: PLC0415
        from ..models.polynomial_term import PolynomialTerm  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["polynomial"], d.pop("type"))
        if type_ != "polynomial":
            raise ValueError(f"type must match const 'polynomial', got '{type_}'")

        terms = []
        _terms = d.pop("terms")
        for terms_item_data in _terms:
            terms_item = PolynomialTerm.from_dict(terms_item_data)

            terms.append(terms_item)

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

        def _parse_fixed(data: object) -> None | PolynomialProblemFixedType0 | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                fixed_type_0 = PolynomialProblemFixedType0.from_dict(data)

                return fixed_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(None | PolynomialProblemFixedType0 | Unset, data)

        fixed = _parse_fixed(d.pop("fixed", UNSET))

        _vartype = d.pop("vartype", UNSET)
        vartype: PolynomialProblemVartype | Unset
        if isinstance(_vartype, Unset):
            vartype = UNSET
        else:
            vartype = check_polynomial_problem_vartype(_vartype)

        offset = d.pop("offset", UNSET)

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
        sense: PolynomialProblemSense | Unset
        if isinstance(_sense, Unset):
            sense = UNSET
        else:
            sense = check_polynomial_problem_sense(_sense)

        polynomial_problem = cls(
            type_=type_,
            terms=terms,
            constraints=constraints,
            one_hot=one_hot,
            fixed=fixed,
            vartype=vartype,
            offset=offset,
            names=names,
            sense=sense,
        )

        return polynomial_problem
