"""A COBRApy model as it stands, with any changes that were made to it in memory."""

import io
import json
from typing import Any

from manywalks_client.errors import invalid

Json = dict[str, Any]


def is_cobra_model(value: object) -> bool:
    return hasattr(type(value), "slim_optimize")


def as_file(model: Any) -> tuple[bytes, str]:
    """Its contents and a name. JSON is quicker, but only SBML can say that an objective is low."""
    import cobra.io

    if model.objective_direction == "max":
        return json.dumps(cobra.io.model_to_dict(model)).encode(), "model.json"
    cobra.io.write_sbml_model(model, text := io.StringIO())
    return text.getvalue().encode(), "model.xml"


def added_constraints(model: Any) -> list[Json]:
    """Those of `add_cons_vars`, and mass balances that were relaxed, which no file keeps."""
    rows = []
    for constraint in model.constraints:
        if constraint.name not in model.metabolites:
            terms = _net_terms(model, constraint)
            rows.append({"terms": terms, "low": constraint.lb, "high": constraint.ub})
        elif (constraint.lb, constraint.ub) != (0, 0):
            raise invalid(
                "/problem",
                f"the balance of {constraint.name!r} is not 0; give that metabolite a boundary "
                "reaction with those bounds instead",
            )
    return [row for row in rows if row["terms"]]


def _net_terms(model: Any, constraint: Any) -> dict[str, float]:
    """COBRApy's solver holds each flux as a forward part less a reverse part."""
    found = constraint.get_linear_coefficients(constraint.variables)
    parts = {variable.name: float(value) for variable, value in found.items() if value}
    terms = {name: value for name, value in parts.items() if name in model.reactions}
    reverse = {model.reactions.get_by_id(name).reverse_id: -value for name, value in terms.items()}
    if parts != terms | reverse:
        raise invalid(
            "/problem",
            f"the model's constraint {constraint.name!r} is not a sum of net fluxes; write it "
            "with `flux_expression`, or remove it",
        )
    return terms
