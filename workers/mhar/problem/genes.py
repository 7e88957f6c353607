"""Which reactions stop when genes are knocked out."""

import re

from schemas.errors import invalid_at
from workers.formats.contents import PolytopeContents
from workers.formats.source import quoted
from workers.names import Names

POINTER = "/problem/knock_out"

_TOKEN = re.compile(r"[()]|&&?|\|\|?|[^\s()&|]+")
_AND, _OR = {"and", "&", "&&"}, {"or", "|", "||"}
_SIGNS = _AND | _OR | {"(", ")"}


def knock_out(polytope: PolytopeContents, names: list[str]) -> tuple[list[str], list[int]]:
    """The ids of the genes with these ids or common names, and the reactions that then stop."""
    network = polytope.network
    if network is None or not any(network.rules):
        raise invalid_at(
            POINTER,
            "needs a metabolic model with gene rules, and this problem has none; close reactions "
            "with `set_bounds` instead",
        )
    listed = set(network.genes.values())
    used = dict.fromkeys(_TOKEN.findall(" ".join(network.rules)))
    unlisted = [word for word in used if word not in listed and word.lower() not in _SIGNS]
    words = {word: word for word in unlisted} | network.genes
    genes = [
        _gene(name, words, polytope, network.gene_names, f"{POINTER}/{place}")
        for place, name in enumerate(names)
    ]
    lost, closed = {words[gene] for gene in genes}, []
    for reaction, rule in enumerate(network.rules):
        tokens = _TOKEN.findall(rule)
        if lost.isdisjoint(tokens):
            continue
        if (works := holds(tokens, lost)) is None:
            raise invalid_at(
                POINTER,
                f"the gene rule of {polytope.names[reaction]!r}, {quoted(rule)}, is not made of "
                "genes, `and`, `or` and matching brackets; correct it in the file",
            )
        if not works:
            closed.append(reaction)
    return list(dict.fromkeys(genes)), closed


def _gene(
    name: str,
    words: dict[str, str],
    polytope: PolytopeContents,
    common: dict[str, str],
    pointer: str,
) -> str:
    bearers = [name] if name in words else [gene for gene in common if common[gene] == name]
    if len(bearers) == 1:
        return bearers[0]
    if bearers:
        raise invalid_at(pointer, f"{name!r} is the name of {', '.join(bearers)}; give their ids")
    if name in polytope.names:
        raise invalid_at(
            pointer,
            f"{name!r} is a reaction, not a gene; to close it, give it [0, 0] in `set_bounds`",
        )
    known = [*words, *filter(None, common.values())]
    raise invalid_at(pointer, Names(known, len(known), "gene").unknown(name))


def holds(tokens: list[str], lost: set[str]) -> bool | None:
    """Whether a rule holds without these genes; None if it is malformed. `and` binds tighter."""
    earlier, current, outer = False, True, []
    wants_gene = True
    for token in tokens:
        if wants_gene == (token == ")" or token.lower() in _AND | _OR):
            return None
        if token == "(":
            outer.append((earlier, current))
            earlier, current = False, True
        elif token == ")":
            if not outer:
                return None
            inner, (earlier, current) = earlier or current, outer.pop()
            current &= inner
        elif token.lower() in _OR:
            earlier, current, wants_gene = earlier or current, True, True
        elif token.lower() in _AND:
            wants_gene = True
        else:
            current, wants_gene = current and token not in lost, False
    return None if outer or wants_gene else earlier or current
