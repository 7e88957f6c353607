"""SBML with flux bounds: the fbc package, or the kinetic-law parameters that came before it.

libSBML reads it too, but takes longer to import and to parse a genome-scale model than we take to
sample one. The tests hold this reader to what libSBML writes, and to COBRApy's results.
"""

import math
import re

from schemas.pns import Sense
from workers.formats import xml_tree
from workers.formats.contents import PolytopeContents
from workers.formats.metabolism import MORE_CONSTRAINTS, Gene, Reaction, flux_polytope
from workers.formats.source import quoted
from workers.formats.text import Text
from workers.formats.xml_tree import Element

OPENING = rb"\A\s*<"

_DECLARATION = re.compile(rb"\A\s*<\?xml[^>]*\?>")
_RULE_IN_NOTES = re.compile(r"\s*GENE[ _]ASSOCIATION:(.*)", re.IGNORECASE | re.DOTALL)
_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_UNREAD = {
    "userDefinedConstraint": MORE_CONSTRAINTS,
    "submodel": "Flatten the model, as libSBML's converter does.",
    "stoichiometryMath": "Give each such amount a constant `stoichiometry`.",
}


def read(text: Text) -> PolytopeContents:
    data = _without_references(_DECLARATION.sub(lambda found: _blank(found[0]), text.data))
    root = xml_tree.parse(text, data)
    if root.tag != "sbml":
        raise text.refusal(f"is XML, but of {quoted(root.tag)}, not SBML. Check it.", root.line)
    if not (models := root.find("model")):
        raise text.refusal("holds no SBML model. Export the model again.")
    if any(tag.encode() in data for tag in _UNREAD):
        for item in (item for item in root.below() if item.tag in _UNREAD):
            message = f"uses `{item.tag}`, which is not read. {_UNREAD[item.tag]}"
            raise text.refusal(message, item.line)
    return _Network(text, models[0], level=root.get("level")).polytope()


def _blank(data: bytes) -> bytes:
    """As many line ends, so that later lines keep their numbers."""
    return b"\n" * data.count(b"\n")


def _without_references(data: bytes) -> bytes:
    """Links to databases are most of a file."""
    first, *pieces = data.split(b"<rdf:RDF")
    kept = [first]
    for piece in pieces:
        inside, closed, rest = piece.partition(b"</rdf:RDF>")
        kept += [_blank(inside), rest] if closed else [b"<rdf:RDF", piece]
    return b"".join(kept)


def _id(item: Element) -> str:
    """Level 1 has only names."""
    return item.get("id") or item.get("name")


class _Network:
    def __init__(self, text: Text, model: Element, level: str) -> None:
        self.text, self.model = text, model
        # Level 3 has no default amount.
        self.amount = math.nan if level == "3" else 1.0
        self.boundary = {
            _id(item): self._truth(item, "boundaryCondition", False)
            for item in model.find("listOfSpecies", "species")
        }
        self.parameters = {
            _id(item): self._number(item, "value")
            for item in model.find("listOfParameters", "parameter")
        }
        setters = model.find("listOfInitialAssignments") + model.find("listOfRules")
        self.computed = {
            item.get("symbol") or item.get("variable") for one in setters for item in one.children
        } - {""}
        # Version 1 of fbc keeps bounds and gene rules in lists of their own.
        self.listed: dict[str, list[Element]] = {}
        for bound in model.find("listOfFluxBounds", "fluxBound"):
            self.listed.setdefault(bound.get("reaction"), []).append(bound)
        associations = model.find("annotation", "listOfGeneAssociations", "geneAssociation")
        self.associations = {item.get("reaction"): item for item in associations}
        self.products = model.find("listOfGeneProducts", "geneProduct")

    def polytope(self) -> PolytopeContents:
        items = self.model.find("listOfReactions", "reaction")
        stated = [self._bounds(item) for item in items]
        if items and all(bounds == [None, None] for bounds in stated):
            raise self.text.refusal(
                "gives no flux bounds, so it may be a kinetic model. Export a constraint-based "
                "model with the fbc package, as `cobra.io.write_sbml_model` does."
            )
        if missing := [_id(x) for x, bounds in zip(items, stated, strict=True) if None in bounds]:
            self.text.warn(
                "default_bounds",
                f"{len(missing)} reactions, such as {quoted(missing[0])}, lack a bound. They were "
                "read as unbounded there, and as from 0 if irreversible.",
            )
        balanced = [name for name, boundary in self.boundary.items() if not boundary]
        rows = dict(zip(balanced, _plain_names(balanced, "M_"), strict=True))
        names = _plain_names([_id(item) for item in items], "R_")
        reactions, (gains, sense) = [], self._objective(items)
        for item, name, (low, high) in zip(items, names, stated, strict=True):
            if not name:
                raise self.text.refusal("a reaction has no `id`. Give it one.", item.line)
            floor = -math.inf if self._truth(item, "reversible", True) else 0.0
            low, high = floor if low is None else low, math.inf if high is None else high
            amounts = [(rows[key], value) for key, value in self._amounts(item) if key in rows]
            gain = gains.get(_id(item), 0.0)
            reactions.append(Reaction(name, low, high, amounts, gain, self._rule(item)))
        metabolites, genes = list(rows.values()), self._genes()
        return flux_polytope(self.text.source, metabolites, reactions, genes, sense, "SBML")

    def _bounds(self, reaction: Element) -> list[float | None]:
        bounds = [self._in_law(reaction, "LOWER_BOUND"), self._in_law(reaction, "UPPER_BOUND")]
        for bound in self.listed.get(_id(reaction), []):
            operation = bound.get("operation").lower()
            known = operation.startswith(("less", "greater", "equal"))
            value = self._number(bound, "value") if known else math.nan
            if not operation.startswith("less"):
                bounds[0] = value
            if not operation.startswith("greater"):
                bounds[1] = value
        for side, attribute in enumerate(("lowerFluxBound", "upperFluxBound")):
            if name := reaction.get(attribute):
                fixed = name not in self.computed
                bounds[side] = self.parameters.get(name, math.nan) if fixed else math.nan
        if any(bound is not None and math.isnan(bound) for bound in bounds):
            raise self.text.refusal(
                f"a flux bound of {quoted(_id(reaction))} is undefined or computed by a rule. "
                "Give it a parameter with a constant value.",
                reaction.line,
            )
        return bounds

    def _amounts(self, reaction: Element) -> list[tuple[str, float]]:
        amounts = []
        for sign, side in ((-1, "listOfReactants"), (1, "listOfProducts")):
            for part in reaction.find(side, "speciesReference"):
                species, divisor = part.get("species"), self._number(part, "denominator", 1.0)
                value = self._number(part, "stoichiometry", self.amount) / (divisor or math.nan)
                computed = part.get("id") in self.computed
                if species not in self.boundary or computed or not math.isfinite(value):
                    raise self.text.refusal(
                        f"{quoted(species)} in {quoted(_id(reaction))} should be a listed "
                        "species with a constant `stoichiometry`. Correct it.",
                        part.line,
                    )
                amounts.append((species, sign * value))
        return amounts

    def _objective(self, reactions: list[Element]) -> tuple[dict[str, float], Sense]:
        for listed in self.model.find("listOfObjectives"):
            objectives = listed.find("objective")
            active = [one for one in objectives if _id(one) == listed.get("activeObjective")]
            for objective in active or objectives:
                gains: dict[str, float] = {}
                for term in (item for item in objective.below() if item.tag == "fluxObjective"):
                    linear = term.get("variableType", "linear") == "linear"
                    gain = self._number(term, "coefficient") if linear else math.nan
                    gains[term.get("reaction")] = gains.get(term.get("reaction"), 0.0) + gain
                return gains, "minimize" if objective.get("type") == "minimize" else "maximize"
        older = {_id(x): self._in_law(x, "OBJECTIVE_COEFFICIENT") or 0.0 for x in reactions}
        return older, "maximize"

    def _rule(self, reaction: Element) -> str:
        own = reaction.find("geneProductAssociation")
        if holder := own[0] if own else self.associations.get(_id(reaction)):
            return _joined(holder, " and ")
        notes = [] if self.products else reaction.find("notes")
        lines = (_RULE_IN_NOTES.match(item.text) for note in notes for item in note.below())
        return next((line[1].strip() for line in lines if line), "")

    def _genes(self) -> list[Gene]:
        words = [product.get("id") for product in self.products]
        ids = _plain_names([word.replace("__SBML_DOT__", ".") for word in words], "G_")
        names = [product.get("name") or product.get("label") for product in self.products]
        return [Gene(*parts) for parts in zip(ids, words, names, strict=True)]

    def _in_law(self, reaction: Element, name: str) -> float | None:
        for law in reaction.find("kineticLaw"):
            for item in law.below():
                if item.tag in ("parameter", "localParameter") and _id(item) == name:
                    return self._number(item, "value")
        return None

    def _number(self, item: Element, attribute: str, default: float = math.nan) -> float:
        try:
            return float(item.attributes.get(attribute, default))
        except ValueError:
            raise self.text.refusal(
                f"`{attribute}` is {quoted(item.get(attribute))}, but should be a number such as "
                "1.5. Correct it.",
                item.line,
            ) from None

    def _truth(self, item: Element, attribute: str, default: bool) -> bool:
        word = item.get(attribute, str(default)).strip().lower()
        if word not in _TRUTH:
            message = f"`{attribute}` is {quoted(word)}, but should be true or false. Correct it."
            raise self.text.refusal(message, item.line)
        return _TRUTH[word]


def _joined(parent: Element, word: str) -> str:
    """A gene association as a rule."""
    parts = []
    for item in parent.children:
        if item.tag in ("and", "or"):
            parts.append(f"({_joined(item, f' {item.tag} ')})")
        elif item.tag in ("geneProductRef", "gene"):
            parts.append(item.get("geneProduct") or item.get("reference"))
    return word.join(parts)


def _plain_names(identifiers: list[str], prefix: str) -> list[str]:
    """The names that COBRApy and COBRA JSON use: `R_EX_glc__40__e__41__` is `EX_glc(e)`."""

    def character(match: re.Match[str]) -> str:
        return chr(int(match[1])) if 32 <= int(match[1]) < 127 else match[0]

    names = [re.sub(r"__(\d{2,3})__", character, x.removeprefix(prefix)) for x in identifiers]
    return names if all(names) and len(set(names)) == len(names) else identifiers
