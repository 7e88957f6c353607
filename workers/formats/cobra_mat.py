"""A model of the COBRA Toolbox or RAVEN: [S E; C D]·v against b and d, within lb and ub."""

import numpy as np
from scipy.sparse import block_array, csr_array

from workers.arrays import Array
from workers.formats import mat_file
from workers.formats.contents import Network, Objective, PolytopeContents
from workers.formats.mat_file import Value
from workers.formats.source import Source, quoted
from workers.formats.sparse import numbered, require_distinct, reserve_model


def read(source: Source) -> PolytopeContents:
    name, fields = _find_model(source)
    return _Model(source, fields).polytope(f"MATLAB model {name}".strip())


def _find_model(source: Source) -> tuple[str, dict[str, Value]]:
    saved = mat_file.variables(source)
    structs = {name: value.fields() for name, value in saved.items() if value.is_struct}
    # `save -struct` writes the fields as variables of their own.
    models = {name: fields for name, fields in (structs | {"": saved}).items() if "S" in fields}
    if not models:
        held = ", ".join(map(quoted, list(saved)[:5])) or "nothing"
        raise source.refusal(
            f"holds {held}, but no struct with a stoichiometric matrix `S`. Save a model of the "
            "COBRA Toolbox or RAVEN; or, if it is a matrix, give it as `A_ub` or `A_eq` of a "
            "`polytope` problem."
        )
    name = next(iter(models))
    if len(models) > 1 or (name and saved[name].size > 1):
        source.warn(
            "several_problems", f"holds several models; the first, {quoted(name)}, is read."
        )
    return name, models[name]


class _Model:
    def __init__(self, source: Source, fields: dict[str, Value]) -> None:
        self.source = source
        self.fields = {name: value for name, value in fields.items() if not value.is_empty}
        self.S = fields["S"].matrix()

    def polytope(self, read_as: str) -> PolytopeContents:
        metabolites, reactions = self.S.shape
        # Before there was C, coupling rows stood below those of S in a matrix A.
        older = "A" in self.fields and self.fields["A"].is_matrix and "C" not in self.fields
        S = self.matrix("A", None, reactions) if older else self.S
        C = self.matrix("C", None, reactions)
        extra = self.fields["evars"].size if "evars" in self.fields else 0
        reserve_model(self.source, S.shape[0] + C.shape[0] + reactions + extra, S.nnz + C.nnz)
        E, D = self.matrix("E", S.shape[0], extra), self.matrix("D", C.shape[0], extra)
        low, high = self.balances(S.shape[0])
        floors, ceilings = self.sides(self.numbers("d", C.shape[0]), "dsense", needed=True)
        names = self.texts("rxns", reactions) or numbered(reactions, 0, "x")
        names += self.texts("evars", extra)
        if not all(names):
            raise self.source.refusal(f"entry {names.index('') + 1} of `rxns` is empty. Name it.")
        rows = self.texts("mets", None)[: S.shape[0]]
        rows += numbered(S.shape[0], 1, "row ")[len(rows) :]
        return PolytopeContents(
            A=csr_array(block_array([[S, E], [C, D]], format="csr")),
            row_low=np.append(low, floors),
            row_high=np.append(high, ceilings),
            low=np.append(self.numbers("lb", reactions), self.numbers("evarlb", extra)),
            high=np.append(self.numbers("ub", reactions), self.numbers("evarub", extra)),
            names=require_distinct(self.source, names, "reaction"),
            row_names=rows + (self.texts("ctrs", C.shape[0]) or numbered(C.shape[0], 1, "C")),
            read_as=read_as,
            labelled="rxns" in self.fields,
            objective=self.objective(reactions, extra),
            network=self.network(min(metabolites, S.shape[0]), reactions, extra),
        )

    def balances(self, rows: int) -> tuple[Array, Array]:
        if "b" in self.fields and self.fields["b"].shape == (rows, 2):  # RAVEN's low and high
            low, high = self.without_nan("b", self.fields["b"].matrix().toarray()).T
        else:
            low, high = self.sides(self.numbers("b", rows, 0.0), "csense", needed=False)
        boundary = self.numbers("unconstrained", rows, 0.0) != 0
        return np.where(boundary, -np.inf, low), np.where(boundary, np.inf, high)

    def sides(self, values: Array, field: str, needed: bool) -> tuple[Array, Array]:
        letters = "".join(self.texts(field, None)).upper()
        if not letters and not needed:
            return values, values
        if len(letters) != len(values) or set(letters) - set("ELG"):
            raise self.source.refusal(
                f"`{field}` should hold E, L or G for each of {len(values):,} rows, but is "
                f"{quoted(letters)}. Correct it."
            )
        senses = np.array(list(letters), "U1")
        return np.where(senses == "L", -np.inf, values), np.where(senses == "G", np.inf, values)

    def objective(self, reactions: int, extra: int) -> Objective | None:
        linear = np.append(self.numbers("c", reactions, 0.0), self.numbers("evarc", extra, 0.0))
        if not linear.any() or not np.isfinite(linear).all():
            return None
        if words := self.texts("osenseStr", 1):
            lowest = words[0].lower().startswith("min")
        else:
            lowest = self.numbers("osense", 1, -1.0)[0] > 0
        return Objective(linear, "minimize" if lowest else "maximize")

    def network(self, metabolites: int, reactions: int, extra: int) -> Network:
        ids = self.texts("genes", None)
        # The Toolbox computes with `rules`, and older files have lost the spaces of `grRules`.
        if ids and any(rules := self.texts("rules", None)) and len(rules) == reactions:
            rules = [rule.replace("x(", "(x") for rule in rules]
            genes = {gene: f"x{number}" for number, gene in enumerate(ids, 1)}
        else:
            rules = self.texts("grRules", reactions) or [""] * reactions
            genes = {gene: gene for gene in ids}
        common = self.texts("geneShortNames", None) or self.texts("geneNames", None)
        names = dict(zip(ids, common, strict=True)) if len(common) == len(ids) else {}
        return Network(metabolites, rules + [""] * extra, genes, names)

    def matrix(self, field: str, rows: int | None, columns: int) -> csr_array:
        if field not in self.fields:
            return csr_array((rows or 0, columns))
        matrix = self.fields[field].matrix()
        self.require(field, matrix.shape[0], rows, "rows")
        self.require(field, matrix.shape[1], columns, "columns")
        return matrix

    def numbers(self, field: str, count: int, default: float | None = None) -> Array:
        if field in self.fields:
            self.require(field, self.fields[field].size, count)
            return self.without_nan(field, self.fields[field].numbers())
        if default is None and count:
            raise self.source.refusal(f"its model has no `{field}`. Add that field.")
        return np.full(count, default or 0.0)

    def texts(self, field: str, count: int | None) -> list[str]:
        if field not in self.fields:
            return []
        texts = self.fields[field].texts()
        self.require(field, len(texts), count)
        return texts

    def without_nan(self, field: str, values: Array) -> Array:
        if np.isnan(values).any():
            place = np.nonzero(np.isnan(values))[0][0] + 1
            raise self.source.refusal(f"{field}({place}) is NaN. Give it a number, or Inf.")
        return values

    def require(self, field: str, found: int, wanted: int | None, noun: str = "entries") -> None:
        if wanted is not None and found != wanted:
            raise self.source.refusal(
                f"`{field}` has {found:,} {noun}, but the model needs {wanted:,}. Correct it."
            )
