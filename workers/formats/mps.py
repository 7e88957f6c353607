"""MPS, free or in fixed columns.

HiGHS reads MPS too, but drops small coefficients, makes a column of a misspelt row and names
no line when it fails. The tests hold this reader to HiGHS on well-formed files.
"""

import math
from collections.abc import Callable

from schemas.errors import Refusal
from workers.formats.contents import PolytopeContents
from workers.formats.linear_program import NOT_CONVEX, Program
from workers.formats.numbers import to_number
from workers.formats.source import quoted
from workers.formats.text import Text

ROWS = rb"^[ \t]*ROWS[ \t]*$"

_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_OBJECTIVE = {"OBJSENSE", "OBJSENS", "OBJNAME", "QUADOBJ", "QMATRIX"}
_NONLINEAR = {"QCMATRIX", "QSECTION", "CSECTION", "SOS", "SETS", "INDICATORS", "GENCONS"}
_LINEAR = {"ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
_WITH_VALUE, _WITHOUT_VALUE = {"UP", "LO", "FX", "LI", "UI"}, {"FR", "MI", "PL", "BV"}
_BOUND_LINE = "type [set] column [value], of type UP, LO, FX, FR, MI, PL, BV, LI or UI"


def read(text: Text) -> PolytopeContents:
    try:
        return _Reader(text).read(str.split)
    except Refusal as refusal:
        # Only fixed columns allow spaces in names, and free reading trips over those.
        try:
            return _Reader(text).read(_fixed_fields)
        except (Refusal, ValueError):
            raise refusal from None


def _fixed_fields(line: str) -> list[str]:
    fields = [line[start:end].strip() for start, end in _FIXED_FIELDS]
    if "".join("".join(fields).split()) != "".join(line[:72].split()):
        raise ValueError("not in fixed columns")
    return [field for field in fields if field]


def _beyond(side: float, span: float) -> float:
    """The far end of a range, which is infinite with its span even if the side is −∞."""
    return math.inf if math.isinf(span) else side + abs(span)


class _Reader:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.program = Program(text)
        self.line = 0
        self.kinds: dict[str, str] = {}
        self.indices: dict[str, int] = {}
        self.values: dict[str, dict[str, float]] = {"RHS": {}, "RANGES": {}}
        self.sets: dict[str, str] = {}
        self.places: set[tuple[str, int]] = set()
        self.objective = ""
        self.integer = False
        self.marked: set[int] = set()
        self.bounded: set[int] = set()
        self.bounded_below: set[int] = set()

    def read(self, split: Callable[[str], list[str]]) -> PolytopeContents:
        section = ""
        for number, written in enumerate(self.text.data.decode().rstrip().split("\n"), 1):
            self.line, words = number, written.split()
            if written.upper().startswith("*SENSE:MAX"):  # as PuLP states it
                self.program.sense = "maximize"
            if not words or words[0].startswith("*"):
                continue
            keyword = words[0].upper()
            if keyword in _LINEAR and len(words) == 1:
                section = keyword
            elif keyword in _OBJECTIVE | _NONLINEAR and not written[0].isspace():
                of_objective = len(words) > 1 and self.kinds.get(words[1]) == "N"
                section = "QUADOBJ" if keyword == "QSECTION" and of_objective else keyword
                if section.startswith("OBJ") and len(words) > 1:
                    self._objective_entry(section, words[1:])
            elif section in _OBJECTIVE:
                self._objective_entry(section, words)
            elif section:
                self._entry(section, split(written.split(" $ ")[0]))
            if section == "ENDATA":
                return self._finish()
        if not self.kinds:
            raise self.text.refusal("has no section ROWS. Check the file and its `format`.")
        raise self._refusal("ends without ENDATA. It may be cut short: upload it whole.")

    def _refusal(self, message: str) -> Refusal:
        return self.text.refusal(message, self.line)

    def _expect(self, holds: bool, layout: str, words: list[str]) -> None:
        if not holds:
            found = quoted(" ".join(words))
            raise self._refusal(f"expected `{layout}`, but found {found}. Correct that line.")

    def _number(self, word: str, infinite: bool = False) -> float:
        value = to_number(word)
        if value is None or math.isnan(value) or (math.isinf(value) and not infinite):
            raise self._refusal(f"{quoted(word)} is not a finite number such as 1.5. Correct it.")
        return value

    def _entry(self, section: str, words: list[str]) -> None:
        if section in ("ROWS", "LAZYCONS"):
            self._row(words)
        elif section == "COLUMNS":
            self._column(words)
        elif section == "BOUNDS":
            self._bound(words)
        elif section in self.values:
            self._sides(section, words)
        else:
            raise self._refusal(f"has {section} constraints. {NOT_CONVEX}")

    def _objective_entry(self, section: str, words: list[str]) -> None:
        program, value = self.program, to_number(words[-1])
        columns = [program.columns[word] for word in words[:2] if word in program.columns]
        if section == "OBJNAME":
            self.objective = words[0]
        elif section.startswith("OBJ") and words[0].upper().startswith(("MAX", "MIN")):
            program.sense = "maximize" if words[0].upper().startswith("MAX") else "minimize"
        elif len(words) == 3 and len(columns) == 2 and value is not None:
            # Both hold the Q of ½·xᵀQx: QMATRIX all of it, and QUADOBJ one triangle.
            halved = section == "QMATRIX" or columns[0] == columns[1]
            program.products.append((columns[0], columns[1], value / 2 if halved else value))
        elif not program.objective_fault:
            program.objective_fault = f"has an objective that cannot be read on line {self.line}"

    def _row(self, words: list[str]) -> None:
        valid = len(words) == 2 and words[0].upper() in ("N", "L", "G", "E")
        self._expect(valid, "N, L, G or E, then a row's name", words)
        kind, name = words[0].upper(), words[1]
        if name in self.kinds:
            raise self._refusal(f"the row {quoted(name)} occurs twice. Rename one of them.")
        self.kinds[name] = kind
        if kind != "N":
            self.indices[name] = self.program.add_row(name)
        elif not self.objective:
            self.objective = name

    def _pairs(self, words: list[str], infinite: bool = False) -> list[tuple[str, float]]:
        for name in words[::2]:
            if name not in self.kinds:
                raise self._refusal(f"the row {quoted(name)} is not in ROWS. Add or correct it.")
        values = [self._number(word, infinite) for word in words[1::2]]
        return list(zip(words[::2], values, strict=True))

    def _column(self, words: list[str]) -> None:
        if (
            len(words) == 3
            and words[1].strip("'").upper() == "MARKER"
            and words[1] not in self.kinds
        ):
            marker = words[2].strip("'").upper()
            self._expect(
                marker in ("INTORG", "INTEND"), "name 'MARKER' 'INTORG' or 'INTEND'", words
            )
            self.integer = marker == "INTORG"
            return
        self._expect(len(words) in (3, 5), "column row value [row value]", words)
        column = self.program.column(words[0])
        if self.integer:
            self.marked.add(column)
        for name, value in self._pairs(words[1:]):
            if name == self.objective:
                self.program.costs.append((column, value))
            if name not in self.indices:
                continue
            if (name, column) in self.places:
                raise self._refusal(
                    f"{quoted(words[0])} has a second coefficient in {quoted(name)}. Keep one."
                )
            self.places.add((name, column))
            self.program.entries.append((self.indices[name], column, value))

    def _in_first_set(self, section: str, name: str) -> bool:
        first = self.sets.setdefault(section, name)
        if first != name:
            message = f"has several sets of {section}; only the first, {quoted(first)}, is read."
            self.text.warn("several_sets", message)
        return first == name

    def _sides(self, section: str, words: list[str]) -> None:
        self._expect(2 <= len(words) <= 5, "[set] row value [row value]", words)
        named = len(words) % 2
        pairs = self._pairs(words[named:], infinite=True)
        if named and not self._in_first_set(section, words[0]):
            return
        for name, value in pairs:
            if self.values[section].setdefault(name, value) != value:
                raise self._refusal(f"{quoted(name)} has a second value in {section}. Keep one.")

    def _bound(self, words: list[str]) -> None:
        kind = words[0].upper() if words else ""
        if kind in ("SC", "SI"):
            raise self._refusal(f"has semi-continuous variables. {NOT_CONVEX}")
        rest, value = words[1:], 0.0
        valueless = kind in _WITHOUT_VALUE and 1 <= len(rest) <= 3
        self._expect(valueless or (kind in _WITH_VALUE and len(rest) in (2, 3)), _BOUND_LINE, words)
        if not valueless:
            value = self._number(rest.pop(), infinite=True)
        elif len(rest) == 3 or (
            rest[-1] not in self.program.columns and rest[0] in self.program.columns
        ):
            self._number(rest.pop(), infinite=True)  # some writers add a value that means nothing
        if rest[-1] not in self.program.columns:
            raise self._refusal(f"{quoted(rest[-1])} is not in COLUMNS. Add or correct it.")
        if len(rest) == 1 or self._in_first_set("BOUNDS", rest[0]):
            self._apply(kind, self.program.columns[rest[-1]], value)

    def _apply(self, kind: str, column: int, value: float) -> None:
        bounds = self.program.bounds[column]
        low = {"LO": value, "LI": value, "FX": value, "FR": -math.inf, "MI": -math.inf, "BV": 0.0}
        high = {"UP": value, "UI": value, "FX": value, "FR": math.inf, "PL": math.inf, "BV": 1.0}
        bounds.low, bounds.high = low.get(kind, bounds.low), high.get(kind, bounds.high)
        self.bounded.add(column)
        if kind in low:
            self.bounded_below.add(column)
        if kind in ("LI", "UI", "BV"):
            self.program.integers.add(column)

    def _finish(self) -> PolytopeContents:
        program = self.program
        for name, index in self.indices.items():
            kind, side = self.kinds[name], self.values["RHS"].get(name, 0.0)
            span = self.values["RANGES"].get(name, 0.0 if kind == "E" else math.inf)
            upward = kind == "G" or (kind == "E" and span > 0)
            row = program.rows[index]
            if upward:
                row.low, row.high = side, _beyond(side, span)
            else:
                row.low, row.high = -_beyond(-side, span), side
        program.offset -= self.values["RHS"].get(self.objective, 0.0)
        program.integers |= self.marked
        # Solvers disagree on these two defaults, so the choice is told.
        if unbounded := self.marked - self.bounded:
            for column in unbounded:
                program.bounds[column].high = 1.0
            self.text.warn("default_bounds", "integer columns without bounds were read as 0 to 1.")
        for column in self.bounded - self.bounded_below:
            if program.bounds[column].high < 0:
                program.bounds[column].low = -math.inf
                self.text.warn(
                    "default_bounds",
                    "a column with only a negative upper bound was read as having no lower bound.",
                )
        return program.contents("MPS")
