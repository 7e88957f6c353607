"""A metabolic model in YAML, as RAVEN and COBRApy write it. Its content is that of COBRA JSON.

The document is built from libyaml's events. That is several times quicker than PyYAML's loaders,
and leaves every value as text: they would take the metabolite NO for `false`.
"""

import re
from typing import Any

import yaml

from workers.formats import cobra_json
from workers.formats.contents import PolytopeContents
from workers.formats.source import quoted
from workers.formats.text import BYTES_PER_CHARACTER, Text

OPENING = rb"^(?:(?:--- +)?!!omap|(?:- +)?(?:metabolites|reactions) *:[ \t]*(?:$|\[|#))"
MAX_DEPTH = 50

# Annotations are most of a file. RAVEN does not escape the backslashes of a SMILES string.
_UNUSED = re.compile(rb'\n( +)- (?:annotation: !!omap *$(?:\n\1  .*|\n *$)*|smiles: ".*" *$)', re.M)
_SPECIAL = {"": None, "~": None, "null": None, ".inf": "inf", "+.inf": "inf", "-.inf": "-inf"}
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


def read(text: Text) -> PolytopeContents:
    text.source.reserve(BYTES_PER_CHARACTER * len(text.data), "parsing its YAML")
    model = _mapping(text, _document(text))
    if not isinstance(model, dict):
        raise text.refusal("should hold one model, with `metabolites` and `reactions`. Check it.")
    for section in ("metabolites", "reactions", "genes"):
        if isinstance(model.get(section), list):
            model[section] = [_mapping(text, item) for item in model[section]]
    reactions = model["reactions"] if isinstance(model.get("reactions"), list) else []
    for reaction in (item for item in reactions if isinstance(item, dict)):
        if "metabolites" in reaction:
            reaction["metabolites"] = _mapping(text, reaction["metabolites"] or {})
        for key in reaction.keys() & {"lower_bound", "upper_bound", "gene_reaction_rule"}:
            if isinstance(value := reaction[key], str):
                reaction[key] = _SPECIAL.get(value.lower(), value)
    contents = cobra_json.from_model(text, model, "COBRA YAML")
    if "genes" not in model and contents.network and any(contents.network.rules):
        raise text.cut_short("has gene rules, but ends without the list of `genes`")
    return contents


def _document(text: Text) -> Any:
    """Lists, dicts and text. An open mapping is a list of its keys and values, in turn."""
    data = _UNUSED.sub(lambda found: b"\n" * found[0].count(b"\n"), text.data)
    items: list[Any] = []
    outer: list[list[Any]] = []
    try:
        for event in iter(_LOADER(data).get_event, None):
            kind = type(event)
            if kind is yaml.ScalarEvent:
                items.append(event.value)
            elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
                outer.append(items)
                items = []
                if len(outer) > MAX_DEPTH:
                    line = event.start_mark.line + 1
                    raise text.refusal("is nested too deeply to be a model. Check it.", line)
            elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
                closed, items = items, outer.pop()
                items.append(closed if kind is yaml.SequenceEndEvent else _paired(text, closed))
            elif kind is yaml.AliasEvent:
                items.append(_Alias(event.anchor))
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None)
        raise text.refusal(
            f"is not valid YAML ({problem or 'it holds a control character'}). "
            "Correct it; if that is its end, the file is cut short.",
            mark.line + 1 if mark else None,
        ) from None
    return items[0] if len(items) == 1 else None


class _Alias:
    """Aliases can expand without limit, so none is followed. Where one matters, it is refused."""

    def __init__(self, anchor: str) -> None:
        self.anchor = anchor

    def __str__(self) -> str:
        return f"the alias *{self.anchor}"


def _paired(text: Text, items: list[Any]) -> dict[str, Any]:
    pairs: dict[str, Any] = {}
    for at in range(0, len(items), 2):
        key = items[at]
        if not isinstance(key, str):
            raise text.refusal(f"has the key {quoted(key)}, which is not text. Correct it.")
        if key in pairs:
            raise text.refusal(f"a mapping has the key {quoted(key)} twice. Remove one.")
        pairs[key] = items[at + 1]
    return pairs


def _mapping(text: Text, value: Any) -> Any:
    """An `!!omap` is a list of mappings with one key each."""
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        return value
    return _paired(text, [part for item in value for pair in item.items() for part in pair])
