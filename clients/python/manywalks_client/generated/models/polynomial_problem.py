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
    from ..models.polynomial_term import PolynomialTerm


T = TypeVar("T", bound="PolynomialProblem")


@_attrs_define
class PolynomialProblem:
    """The value is a sum of products of binary variables or of spins.

    Attributes:
        type_ (Literal['polynomial']): Marks a polynomial.
        terms (list[PolynomialTerm]): The products to add up.
        vartype (PolynomialProblemVartype | Unset): Whether the variables are 0 or 1, or −1 or +1.
        offset (float | Unset): Added to every value.
        names (list[str] | None | Unset): The variables in order. If left out, named variables stand in order of first
            use.
        sense (PolynomialProblemSense | Unset): `minimize` samples exp(−β·value), `maximize` samples exp(+β·value).
    """

    type_: Literal["polynomial"]
    terms: list[PolynomialTerm]
    vartype: PolynomialProblemVartype | Unset = UNSET
    offset: float | Unset = UNSET
    names: list[str] | None | Unset = UNSET
    sense: PolynomialProblemSense | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        type_ = self.type_

        terms = []
        for terms_item_data in self.terms:
            terms_item = terms_item_data.to_dict()
            terms.append(terms_item)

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
            vartype=vartype,
            offset=offset,
            names=names,
            sense=sense,
        )

        return polynomial_problem
