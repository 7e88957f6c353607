"""COBRA JSON, as COBRApy and BiGG write it: S·v = 0 within each reaction's bounds."""

from typing import Any

from workers.formats.contents import PolytopeContents
from workers.formats.json_text import load_object, number
from workers.formats.metabolism import Reaction, flux_polytope
from workers.formats.source import quoted
from workers.formats.text import Text


def read(text: Text) -> PolytopeContents:
    model = load_object(text)
    listed = _members(text, model, "reactions")
    metabolites = [item["id"] for item in _members(text, model, "metabolites")]
    known = set(metabolites)
    reactions = []
    for item in listed:
        subject = f"reaction {quoted(item['id'])}"
        parts = item.get("metabolites")
        if not isinstance(parts, dict):
            raise text.refusal(f"{subject} needs `metabolites`, an object of coefficients. Add it.")
        if unknown := sorted(parts.keys() - known):
            raise text.refusal(
                f"{subject} uses {quoted(unknown[0])}, which is not among the `metabolites`. "
                "Add it there, or correct its spelling."
            )
        low, high = (
            number(text, item.get(key), f"`{key}` of {subject}", infinite=True)
            for key in ("lower_bound", "upper_bound")
        )
        coefficients = [
            (name, number(text, value, f"the coefficient of {quoted(name)} in {subject}"))
            for name, value in parts.items()
        ]
        reactions.append(Reaction(item["id"], low, high, coefficients))
    if model.get("user_defined_constraints") or model.get("constraints"):
        raise text.refusal(
            "has constraints beyond stoichiometry and bounds. Export the model as MPS or LP."
        )
    return flux_polytope(text.source, metabolites, reactions, "COBRA JSON")


def _members(text: Text, model: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = model.get(key)
    if not isinstance(items, list):
        raise text.refusal(
            f"has no list of `{key}`, so it is not a COBRA JSON model. "
            "Save the model with `cobra.io.save_json_model`."
        )
    for index, item in enumerate(items):
        if not isinstance(item, dict) or not isinstance(item.get("id"), str) or not item["id"]:
            raise text.refusal(f"/{key}/{index} should be an object with a text `id`. Add one.")
    return items
