"""COBRA JSON, as COBRApy and BiGG write it: S·v = 0 within each reaction's bounds."""

import math
from typing import Any

from workers.formats.contents import PolytopeContents
from workers.formats.json_text import load_object, number
from workers.formats.metabolism import MORE_CONSTRAINTS, Gene, Reaction, flux_polytope
from workers.formats.source import quoted
from workers.formats.text import Text


def read(text: Text) -> PolytopeContents:
    return from_model(text, load_object(text), "COBRA JSON")


def from_model(text: Text, model: dict[str, Any], read_as: str) -> PolytopeContents:
    listed = _members(text, model, "reactions", read_as)
    metabolites = [item["id"] for item in _members(text, model, "metabolites", read_as)]
    known = set(metabolites)
    reactions = [_reaction(text, item, known) for item in listed]
    if model.get("user_defined_constraints") or model.get("constraints"):
        raise text.refusal(f"has constraints beyond stoichiometry and bounds. {MORE_CONSTRAINTS}")
    genes = [
        Gene(item["id"], item["id"], item["name"] if isinstance(item.get("name"), str) else "")
        for item in (model["genes"] if isinstance(model.get("genes"), list) else [])
        if isinstance(item, dict) and isinstance(item.get("id"), str)
    ]
    return flux_polytope(text.source, metabolites, reactions, genes, "maximize", read_as)


def _reaction(text: Text, item: dict[str, Any], metabolites: set[str]) -> Reaction:
    subject = f"reaction {quoted(item['id'])}"
    parts, rule = item.get("metabolites"), item.get("gene_reaction_rule") or ""
    if not isinstance(parts, dict):
        raise text.refusal(f"{subject} needs `metabolites`, an object of coefficients. Add it.")
    if unknown := sorted(parts.keys() - metabolites):
        raise text.refusal(
            f"{subject} uses {quoted(unknown[0])}, which is not among the `metabolites`. "
            "Add it there, or correct its spelling."
        )
    if not isinstance(rule, str):
        raise text.refusal(f"`gene_reaction_rule` of {subject} should be text. Correct it.")
    low, high = (
        none
        if key in item and item[key] is None
        else number(text, item.get(key), f"`{key}` of {subject}", infinite=True)
        for key, none in (("lower_bound", -math.inf), ("upper_bound", math.inf))
    )
    coefficients = [
        (name, number(text, value, f"the coefficient of {quoted(name)} in {subject}"))
        for name, value in parts.items()
    ]
    gain = item.get("objective_coefficient") or 0.0
    gain = number(text, gain, f"`objective_coefficient` of {subject}")
    return Reaction(item["id"], low, high, coefficients, gain, rule)


def _members(text: Text, model: dict[str, Any], key: str, read_as: str) -> list[dict[str, Any]]:
    items = model.get(key)
    if not isinstance(items, list):
        raise text.refusal(
            f"has no list of `{key}`, so it is not a {read_as} model. "
            "Save the model with `cobra.io.save_json_model`."
        )
    for index, item in enumerate(items):
        if not isinstance(item, dict) or not isinstance(item.get("id"), str) or not item["id"]:
            raise text.refusal(f"/{key}/{index} should be an object with a text `id`. Add one.")
    return items
