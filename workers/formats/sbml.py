"""SBML with flux bounds: the fbc package, or the kinetic-law parameters that came before it."""

import html
import math
import re
import warnings
from typing import Any
from xml.parsers import expat

from schemas.pns import Sense
from workers.formats.contents import PolytopeContents
from workers.formats.metabolism import MORE_CONSTRAINTS, Gene, Reaction, flux_polytope
from workers.formats.source import quoted
from workers.formats.text import Text

OPENING = rb"\A\s*<"
MAX_DEPTH = 100  # models nest about 12 deep; libSBML recurses, and thousands overflow its stack
BYTES_PER_ELEMENT = 2000  # in libSBML's tree, annotations included

_DECLARATION = re.compile(rb"\A\s*<\?xml[^>]*\?>")
_RULE_IN_NOTES = re.compile(r"GENE[ _]ASSOCIATION:([^<]*)", re.IGNORECASE)
_UNREAD = {
    "userDefinedConstraint": MORE_CONSTRAINTS,
    "submodel": "Flatten the model, as libSBML's converter does.",
    "stoichiometryMath": "Give each such amount a constant `stoichiometry`.",
}


def read(text: Text) -> PolytopeContents:
    # The text is UTF-8 by now, whatever it declares; blank lines keep their numbers.
    body = _DECLARATION.sub(lambda found: b"\n" * found[0].count(b"\n"), text.data)
    data = b'<?xml version="1.0" encoding="UTF-8"?>' + _without_references(body)
    text.source.reserve(4 * len(data) + BYTES_PER_ELEMENT * data.count(b"<") / 2, "its XML")
    _screen(text, data)
    with warnings.catch_warnings(action="ignore"):  # its SWIG types draw deprecation warnings
        import libsbml

    document = libsbml.readSBMLFromString(data.decode())
    model = document.getModel()
    if model is None:
        raise text.refusal("holds no SBML model. Export the model again.")
    _require_values(text, document, libsbml)
    return _Network(text, model).polytope()


def _without_references(data: bytes) -> bytes:
    """Links to databases are most of a file, and most of libSBML's work. No line moves."""
    first, *pieces = data.split(b"<rdf:RDF")
    kept = [first]
    for piece in pieces:
        inside, closed, rest = piece.partition(b"</rdf:RDF>")
        kept += [b"\n" * inside.count(b"\n"), rest] if closed else [b"<rdf:RDF", piece]
    return b"".join(kept)


def _screen(text: Text, data: bytes) -> None:
    """Refuses what is malformed, defines entities or nests deeply, before libSBML sees it."""
    parser = expat.ParserCreate()
    depth = 0

    def opened(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        line, tag = parser.CurrentLineNumber, name.rpartition(":")[2]
        if depth == 1 and tag != "sbml":
            raise text.refusal(f"is XML, but of {quoted(name)}, not SBML. Check the file.", line)
        if depth > MAX_DEPTH:
            raise text.refusal(f"nests more than {MAX_DEPTH} elements deep. Flatten it.", line)
        if tag in _UNREAD:
            raise text.refusal(f"uses `{tag}`, which is not read. {_UNREAD[tag]}", line)

    def closed(name: str) -> None:
        nonlocal depth
        depth -= 1

    def doctype(*_: Any) -> None:
        raise text.refusal(
            "has a DOCTYPE, whose entities could expand without limit. SBML needs none: remove it.",
            parser.CurrentLineNumber,
        )

    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        raise text.refusal(
            f"is not valid XML ({expat.ErrorString(error.code)}). "
            "Correct it; if that is its end, the file is cut short.",
            error.lineno,
        ) from None


def _require_values(text: Text, document: Any, libsbml: Any) -> None:
    """libSBML logs a value that it cannot parse and goes on with a default in its place."""
    for index in range(document.getNumErrors()):
        error = document.getError(index)
        message = " ".join(error.getMessage().split())
        if error.getErrorId() == libsbml.XMLAttributeTypeMismatch and re.search(
            r"\b(stoichiometry|value|boundaryCondition|reversible)\b", message
        ):
            raise text.refusal(f"{message[:300]} Correct it.", error.getLine())


class _Network:
    def __init__(self, text: Text, model: Any) -> None:
        self.text, self.model = text, model
        self.boundary = {s.getId(): s.getBoundaryCondition() for s in model.getListOfSpecies()}
        self.parameters = {
            p.getId(): p.getValue() if p.isSetValue() else math.nan
            for p in model.getListOfParameters()
        }
        self.computed = {item.getSymbol() for item in model.getListOfInitialAssignments()}
        self.computed |= {rule.getVariable() for rule in model.getListOfRules()}
        self.listed: dict[str, list[Any]] = {}  # version 1 of fbc keeps bounds in their own list
        self.rules: dict[str, str] = {}  # and gene rules too
        self.plugin = model.getPlugin("fbc")
        if self.plugin:
            for bound in self.plugin.getListOfFluxBounds():
                self.listed.setdefault(bound.getReaction(), []).append(bound)
            for item in self.plugin.getListOfGeneAssociations():
                if association := item.getAssociation():
                    self.rules[item.getReaction()] = association.toInfix()

    def polytope(self) -> PolytopeContents:
        items = list(self.model.getListOfReactions())
        stated = [self._bounds(item) for item in items]
        if items and all(bounds == [None, None] for bounds in stated):
            raise self.text.refusal(
                "gives no flux bounds, so it may be a kinetic model. Export a constraint-based "
                "model with the fbc package, as `cobra.io.write_sbml_model` does."
            )
        if missing := [x.getId() for x, b in zip(items, stated, strict=True) if None in b]:
            self.text.warn(
                "default_bounds",
                f"{len(missing)} reactions, such as {quoted(missing[0])}, lack a bound. They were "
                "read as unbounded there, and as from 0 if irreversible.",
            )
        balanced = [name for name, boundary in self.boundary.items() if not boundary]
        rows = dict(zip(balanced, _plain_names(balanced, "M_"), strict=True))
        names = _plain_names([item.getId() for item in items], "R_")
        reactions, (gains, sense) = [], self._objective(items)
        for item, name, (low, high) in zip(items, names, stated, strict=True):
            low = (-math.inf if item.getReversible() else 0.0) if low is None else low
            high = math.inf if high is None else high
            amounts = [(rows[key], value) for key, value in self._amounts(item) if key in rows]
            reactions.append(
                Reaction(name, low, high, amounts, gains.get(item.getId(), 0.0), self._rule(item))
            )
        genes = self._genes()
        return flux_polytope(self.text.source, list(rows.values()), reactions, genes, sense, "SBML")

    def _objective(self, reactions: list[Any]) -> tuple[dict[str, float], Sense]:
        if self.plugin and self.plugin.getNumObjectives():
            active = self.plugin.getActiveObjective() or self.plugin.getObjective(0)
            terms = active.getListOfFluxObjectives()
            gains = {term.getReaction(): term.getCoefficient() for term in terms}
            return gains, "minimize" if active.getType() == "minimize" else "maximize"
        parameters = {x.getId(): _parameter(x, "OBJECTIVE_COEFFICIENT") for x in reactions}
        return {key: value for key, value in parameters.items() if value is not None}, "maximize"

    def _rule(self, reaction: Any) -> str:
        plugin = reaction.getPlugin("fbc")
        holder = plugin and plugin.getGeneProductAssociation()
        if holder and (association := holder.getAssociation()):
            return str(association.toInfix(True))  # by id, not by label
        if reaction.getId() in self.rules or (self.plugin and self.plugin.getNumGeneProducts()):
            return self.rules.get(reaction.getId(), "")
        noted = _RULE_IN_NOTES.search(reaction.getNotesString())
        return html.unescape(noted[1]).strip() if noted else ""

    def _genes(self) -> list[Gene]:
        products = self.plugin.getListOfGeneProducts() if self.plugin else []
        words = [product.getId() for product in products]
        ids = _plain_names([word.replace("__SBML_DOT__", ".") for word in words], "G_")
        names = [product.getName() or product.getLabel() for product in products]
        return [Gene(*parts) for parts in zip(ids, words, names, strict=True)]

    def _bounds(self, reaction: Any) -> list[float | None]:
        bounds = [_parameter(reaction, "LOWER_BOUND"), _parameter(reaction, "UPPER_BOUND")]
        for bound in self.listed.get(reaction.getId(), []):
            operation = (bound.getOperation() or "").lower()
            value = bound.getValue() if operation else math.nan
            if not operation.startswith("less"):
                bounds[0] = value
            if not operation.startswith("greater"):
                bounds[1] = value
        if plugin := reaction.getPlugin("fbc"):
            for side, name in enumerate((plugin.getLowerFluxBound(), plugin.getUpperFluxBound())):
                if name:
                    fixed = name not in self.computed
                    bounds[side] = self.parameters.get(name, math.nan) if fixed else math.nan
        if any(bound is not None and math.isnan(bound) for bound in bounds):
            raise self.text.refusal(
                f"a flux bound of {quoted(reaction.getId())} is undefined or computed by a rule. "
                "Give it a parameter with a constant value.",
                reaction.getLine(),
            )
        return bounds

    def _amounts(self, reaction: Any) -> list[tuple[str, float]]:
        amounts = []
        for sign, side in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
            for part in side:
                species, value = part.getSpecies(), part.getStoichiometry() / part.getDenominator()
                computed = part.isSetId() and part.getId() in self.computed
                if species not in self.boundary or computed or not math.isfinite(value):
                    raise self.text.refusal(
                        f"{quoted(species)} in {quoted(reaction.getId())} should be a listed "
                        "species with a constant `stoichiometry`. Correct it.",
                        part.getLine(),
                    )
                amounts.append((species, sign * value))
        return amounts


def _parameter(reaction: Any, name: str) -> float | None:
    """A parameter of the kinetic law; NaN if it has no value."""
    law = reaction.getKineticLaw()
    if not (parameter := law and (law.getParameter(name) or law.getLocalParameter(name))):
        return None
    return float(parameter.getValue()) if parameter.isSetValue() else math.nan


def _plain_names(identifiers: list[str], prefix: str) -> list[str]:
    """The names that COBRApy and COBRA JSON use: `R_EX_glc__40__e__41__` is `EX_glc(e)`."""

    def character(match: re.Match[str]) -> str:
        return chr(int(match[1])) if 32 <= int(match[1]) < 127 else match[0]

    names = [re.sub(r"__(\d{2,3})__", character, x.removeprefix(prefix)) for x in identifiers]
    return names if all(names) and len(set(names)) == len(names) else identifiers
