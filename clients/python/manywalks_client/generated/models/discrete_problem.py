# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.coo_matrix import CooMatrix
    from ..models.matrix_file import MatrixFile
    from ..models.named_vector import NamedVector


T = TypeVar("T", bound="DiscreteProblem")


@_attrs_define
class DiscreteProblem:
    """States 0, 1, … with probabilities in proportion to exp(β·log_weights).

    Attributes:
        type_ (Literal['discrete']): Marks a general discrete target.
        log_weights (list[float] | MatrixFile | NamedVector): The logarithm of each state's weight.
        proposal (CooMatrix | list[list[float]] | MatrixFile | None | Unset): Entry (x, y) is the probability of
            proposing y at x. Uniform if left out. Rows sum to at
            most 1, and (y, x) is positive wherever (x, y) is.
        proposals (list[CooMatrix | list[list[float]] | MatrixFile] | None | Unset): Several proposals in place of one.
            The alternating and partial algorithms take them in
            turn; the others pick one at random for each step.
    """

    type_: Literal["discrete"]
    log_weights: list[float] | MatrixFile | NamedVector
    proposal: CooMatrix | list[list[float]] | MatrixFile | None | Unset = UNSET
    proposals: list[CooMatrix | list[list[float]] | MatrixFile] | None | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415

        type_ = self.type_

        log_weights: dict[str, Any] | list[float]
        if isinstance(self.log_weights, list):
            log_weights = self.log_weights

        elif isinstance(self.log_weights, NamedVector):
            log_weights = self.log_weights.to_dict()
        else:
            log_weights = self.log_weights.to_dict()

        proposal: dict[str, Any] | list[list[float]] | None | Unset
        if isinstance(self.proposal, Unset):
            proposal = UNSET
        elif isinstance(self.proposal, list):
            proposal = []
            for proposal_type_0_type_0_item_data in self.proposal:
                proposal_type_0_type_0_item = proposal_type_0_type_0_item_data

                proposal.append(proposal_type_0_type_0_item)

        elif isinstance(self.proposal, CooMatrix):
            proposal = self.proposal.to_dict()
        elif isinstance(self.proposal, MatrixFile):
            proposal = self.proposal.to_dict()
        else:
            proposal = self.proposal

        proposals: list[dict[str, Any] | list[list[float]]] | None | Unset
        if isinstance(self.proposals, Unset):
            proposals = UNSET
        elif isinstance(self.proposals, list):
            proposals = []
            for proposals_type_0_item_data in self.proposals:
                proposals_type_0_item: dict[str, Any] | list[list[float]]
                if isinstance(proposals_type_0_item_data, list):
                    proposals_type_0_item = []
                    for proposals_type_0_item_type_0_item_data in proposals_type_0_item_data:
                        proposals_type_0_item_type_0_item = proposals_type_0_item_type_0_item_data

                        proposals_type_0_item.append(proposals_type_0_item_type_0_item)

                elif isinstance(proposals_type_0_item_data, CooMatrix):
                    proposals_type_0_item = proposals_type_0_item_data.to_dict()
                else:
                    proposals_type_0_item = proposals_type_0_item_data.to_dict()

                proposals.append(proposals_type_0_item)

        else:
            proposals = self.proposals

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "log_weights": log_weights,
            }
        )
        if proposal is not UNSET:
            field_dict["proposal"] = proposal
        if proposals is not UNSET:
            field_dict["proposals"] = proposals

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["discrete"], d.pop("type"))
        if type_ != "discrete":
            raise ValueError(f"type must match const 'discrete', got '{type_}'")

        def _parse_log_weights(data: object) -> list[float] | MatrixFile | NamedVector:
            try:
                if not isinstance(data, list):
                    raise TypeError()
                log_weights_type_0 = cast(list[float], data)

                return log_weights_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                log_weights_type_1 = NamedVector.from_dict(data)

                return log_weights_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            if not isinstance(data, dict):
                raise TypeError()
            log_weights_type_2 = MatrixFile.from_dict(data)

            return log_weights_type_2

        log_weights = _parse_log_weights(d.pop("log_weights"))

        def _parse_proposal(
            data: object,
        ) -> CooMatrix | list[list[float]] | MatrixFile | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                proposal_type_0_type_0 = []
                _proposal_type_0_type_0 = data
                for proposal_type_0_type_0_item_data in _proposal_type_0_type_0:
                    proposal_type_0_type_0_item = cast(
                        list[float], proposal_type_0_type_0_item_data
                    )

                    proposal_type_0_type_0.append(proposal_type_0_type_0_item)

                return proposal_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                proposal_type_0_type_1 = CooMatrix.from_dict(data)

                return proposal_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                proposal_type_0_type_2 = MatrixFile.from_dict(data)

                return proposal_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(CooMatrix | list[list[float]] | MatrixFile | None | Unset, data)

        proposal = _parse_proposal(d.pop("proposal", UNSET))

        def _parse_proposals(
            data: object,
        ) -> list[CooMatrix | list[list[float]] | MatrixFile] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                proposals_type_0 = []
                _proposals_type_0 = data
                for proposals_type_0_item_data in _proposals_type_0:

                    def _parse_proposals_type_0_item(
                        data: object,
                    ) -> CooMatrix | list[list[float]] | MatrixFile:
                        try:
                            if not isinstance(data, list):
                                raise TypeError()
                            proposals_type_0_item_type_0 = []
                            _proposals_type_0_item_type_0 = data
                            for (
                                proposals_type_0_item_type_0_item_data
                            ) in _proposals_type_0_item_type_0:
                                proposals_type_0_item_type_0_item = cast(
                                    list[float], proposals_type_0_item_type_0_item_data
                                )

                                proposals_type_0_item_type_0.append(
                                    proposals_type_0_item_type_0_item
                                )

                            return proposals_type_0_item_type_0
                        except (TypeError, ValueError, AttributeError, KeyError):
                            pass
                        try:
                            if not isinstance(data, dict):
                                raise TypeError()
                            proposals_type_0_item_type_1 = CooMatrix.from_dict(data)

                            return proposals_type_0_item_type_1
                        except (TypeError, ValueError, AttributeError, KeyError):
                            pass
                        if not isinstance(data, dict):
                            raise TypeError()
                        proposals_type_0_item_type_2 = MatrixFile.from_dict(data)

                        return proposals_type_0_item_type_2

                    proposals_type_0_item = _parse_proposals_type_0_item(proposals_type_0_item_data)

                    proposals_type_0.append(proposals_type_0_item)

                return proposals_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[CooMatrix | list[list[float]] | MatrixFile] | None | Unset, data)

        proposals = _parse_proposals(d.pop("proposals", UNSET))

        discrete_problem = cls(
            type_=type_,
            log_weights=log_weights,
            proposal=proposal,
            proposals=proposals,
        )

        return discrete_problem
