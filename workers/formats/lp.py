"""The LP format of CPLEX, Gurobi, GLPK and HiGHS.

HiGHS reads it too, but drops small coefficients and a constant on a constraint's left, and
names no line when it fails. The tests hold this reader to HiGHS on well-formed files.
"""

import math
import re
from typing import NamedTuple

from schemas.errors import Refusal
from workers.formats.contents import PolytopeContents
from workers.formats.linear_program import NOT_CONVEX, Interval, Program
from workers.formats.source import quoted
from workers.formats.text import Text

OPENING = (
    rb"^[ \t]*(?:m(?:in|ax)(?:imi[sz]e|imum)?|subject[ \t]+to|such[ \t]+that|s\.?t\.?)(?:[\s:]|$)"
)

# A variable may be called `bin` or `end`, so a keyword has no operator after it.
_SECTION = re.compile(
    r"\s*(?:(?P<objective>m(?:in|ax)(?:imi[sz]e|imum)?)"
    r"|(?P<constraints>subject\s+to|such\s+that|s\.t\.|st\.?|lazy\s+constraints)"
    r"|(?P<bounds>bounds?)|(?P<binary>binary|binaries|bin)|(?P<integer>generals?|gen|integers?)"
    r"|(?P<other>semi-continuous|semis?|sos|general\s+constraints|user\s+cuts)|(?P<end>end))"
    r"(?::?\s*$|\s+(?![\s:<>=+*-]|free\b|constraints\b))",
    re.IGNORECASE,
)
_LOOSE = re.compile(r"\s*(?P<objective>m(?:in|ax)(?:imi[sz]e|imum)?)[\s:]", re.IGNORECASE)
_LETTER = r"[^\s+\-<>=≤≥−:*^\[\]]"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<nonlinear>\]\s*/\s*2|[\[\]^]|->)|(?P<sign>[-+−])|(?P<times>\*)|(?P<colon>:)"
    r"|(?P<below><=?|=<|≤)|(?P<above>>=?|=>|≥)|(?P<equal>==?)"
    rf"|(?P<name>(?![.,;]){_LETTER}+(?:\[[^\]\s]*\]{_LETTER}*)*)|(?P<stray>\S)"
)
_FORMULA = re.compile(r"(?P<divided>[^/]+)/[0-9.]+|\((?P<bracketed>.+)\)(?:/[0-9.]+)?")
_RELATIONS = ("below", "above", "equal")
_REVERSED = {"below": "above", "above": "below", "equal": "equal"}
_INFINITY = ("inf", "infinity")


class Token(NamedTuple):
    kind: str
    word: str
    line: int


def read(text: Text) -> PolytopeContents:
    program = Program(text)
    binary = []
    sections = _sections(text, program)
    for section, tokens in sections:
        parser = _Parser(program, tokens)
        if section == "objective":
            _read_objective(program, tokens)
        elif section == "other" and tokens:
            raise text.refusal(
                f"has semi-continuous, SOS or general constraints. {NOT_CONVEX}", tokens[0].line
            )
        while section != "objective" and parser.next.kind != "end":
            if section == "constraints":
                parser.constraint()
            elif section == "bounds":
                parser.bound()
            else:
                column = parser.variable()
                program.integers.add(column)
                if section == "binary":
                    binary.append(program.bounds[column])
    for bounds in binary:
        bounds.low, bounds.high = max(bounds.low, 0.0), min(bounds.high, 1.0)
    _require_plain_names(program, [tokens for _, tokens in sections])
    return program.contents("LP")


def _read_objective(program: Program, tokens: list[Token]) -> None:
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        if token.kind in _RELATIONS:
            raise program.text.refusal(
                "a constraint stands before `Subject To`. Add that line.", token.line
            )
        if token.kind == "name" and not (following and following.kind == "colon"):
            program.column(token.word)
    parser = _Parser(program, tokens)
    try:
        parser.objective()
    except Refusal:
        program.objective_fault = (
            f"has an objective that cannot be read at {quoted(parser.next.word)} "
            f"on line {parser.next.line}"
        )


def _require_plain_names(program: Program, sections: list[list[Token]]) -> None:
    """Names may hold brackets and slashes, so `2(x + y)` and `x/2` parse, as new variables."""
    for name in program.columns:
        inner = _FORMULA.fullmatch(name)
        if name.count("(") > name.count(")") or (
            inner and (inner["divided"] or inner["bracketed"]) in program.columns
        ):
            raise program.text.refusal(
                f"{quoted(name)} looks like arithmetic, but in an LP file it is the name of a "
                "variable. Multiply out brackets and write a division as a coefficient, such as "
                "`0.5 x`; or, if it is a name, rename it.",
                next(token.line for tokens in sections for token in tokens if token.word == name),
            )


def _sections(text: Text, program: Program) -> list[tuple[str, list[Token]]]:
    sections: list[tuple[str, list[Token]]] = []
    content = re.sub(r"\\\*[^\\]*\*\\", lambda m: "\n" * m[0].count("\n"), text.data.decode())
    for number, written in enumerate(content.rstrip().split("\n"), 1):
        line = written.split("\\")[0]
        opening = _SECTION.match(line)
        if not opening and not sections:
            opening = _LOOSE.match(line)
        if opening:
            section, alone = str(opening.lastgroup), not line[opening.end() :].strip()
            listing = bool(sections) and sections[-1][0] in ("binary", "integer")
            if section == "end" and alone:
                return sections
            if (
                section != "end"
                and not (sections and section == "objective")
                and (alone or not listing)
            ):
                sections.append((section, []))
                if section == "objective" and "max" in opening[0].lower():
                    program.sense = "maximize"
                line = line[opening.end() :]
        if sections:
            sections[-1][1].extend(
                Token(str(match.lastgroup), match[0], number) for match in _TOKEN.finditer(line)
            )
    if text.find(rb";[ \t]*$"):
        raise text.refusal(
            "is in the LP format of lp_solve, whose statements end in semicolons. "
            "Convert it with `lp_solve -parse -wfmps model.mps`, and upload that."
        )
    if not sections:
        raise text.refusal("has no `Minimize` or `Subject To`. Check the file and its `format`.")
    raise text.refusal("ends without `End`. It may be cut short: upload it whole.", number)


class _Parser:
    def __init__(self, program: Program, tokens: list[Token]) -> None:
        self.program = program
        self.tokens = [*tokens, *[Token("end", "", tokens[-1].line if tokens else 0)] * 2]
        self.at = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    @property
    def at_label(self) -> bool:
        return self.next.kind in ("name", "number") and self.tokens[self.at + 1].kind == "colon"

    @property
    def on_same_line(self) -> bool:
        return self.next.kind != "end" and self.next.line == self.tokens[self.at - 1].line

    def unexpected(self, expected: str) -> Refusal:
        token = self.next
        if token.kind == "nonlinear":
            message = f"has quadratic or indicator constraints. {NOT_CONVEX}"
        else:
            found = quoted(token.word) if token.word else "the end of the section"
            advice = "Write numbers with a decimal point" if token.word == "," else "Correct it"
            message = f"expected {expected}, but found {found}. {advice}."
        return self.program.text.refusal(message, token.line)

    def take(self, expected: str, *kinds: str) -> Token:
        if self.next.kind not in kinds:
            raise self.unexpected(expected)
        self.at += 1
        return self.tokens[self.at - 1]

    def sign(self) -> float:
        sign = 1.0
        while self.next.kind == "sign":
            sign *= 1 if self.take("", "sign").word == "+" else -1
        return sign

    def constant(self) -> float:
        sign = self.sign()
        if self.next.word.lower() in _INFINITY:
            return sign * float(self.take("", "name").word)
        return sign * float(self.take("a number", "number").word)

    def leading_limit(self, interval: Interval) -> str | None:
        """Reads the `3 <=` of `3 <= x`, if it is there, and returns its relation."""
        ahead = self.at
        while self.tokens[ahead].kind == "sign":
            ahead += 1
        first, second = self.tokens[ahead : ahead + 2]
        if second.kind not in _RELATIONS or not (
            first.kind == "number" or first.word.lower() in _INFINITY
        ):
            return None
        value, relation = self.constant(), self.take("", *_RELATIONS).kind
        _limit(interval, _REVERSED[relation], value)
        return relation

    def trailing_limit(self, interval: Interval, leading: str | None) -> None:
        if leading is None:
            relation = self.take("+, -, <=, >= or =", *_RELATIONS).kind
        elif self.next.kind in _RELATIONS and leading != "equal":
            relation = self.take("a second relation in the same direction", leading).kind
        else:
            return
        _limit(interval, relation, self.constant())

    def objective(self) -> None:
        program = self.program
        self.at += 2 if self.at_label else 0
        first = self.at
        while self.next.kind != "end":
            if self.at > first and self.next.kind != "sign":
                raise self.unexpected("+ or -")
            sign = self.sign()
            if self.next.word == "[":
                self.bracket(sign)
                continue
            constant = self.next.kind == "number"
            constant &= self.tokens[self.at + 1].kind in ("sign", "end")
            value = sign * self.coefficient()
            if constant:
                program.offset += value
            else:
                program.costs.append((self.variable(), value))

    def bracket(self, sign: float) -> None:
        """The quadratic part of an objective: `[ 2 x ^ 2 + x * y ] / 2`."""
        self.at += 1
        products = []
        while not self.next.word.startswith("]"):
            value = sign * self.sign() * self.coefficient()
            first = self.variable()
            if self.next.word == "^" and self.tokens[self.at + 1].word in ("2", "2.0"):
                second, self.at = first, self.at + 2
            else:
                self.take("* or ^ 2", "times")
                second = self.variable()
            products.append((first, second, value))
        divisor = 1 if self.take("", "nonlinear").word == "]" else 2
        self.program.products += [(i, j, value / divisor) for i, j, value in products]

    def coefficient(self) -> float:
        if self.next.kind != "number":
            return 1.0
        value = float(self.take("", "number").word)
        self.at += self.next.kind == "times"
        return value

    def variable(self) -> int:
        return self.program.column(self.take("a variable", "name").word)

    def constraint(self) -> None:
        program, label = self.program, None
        if self.at_label:
            label, self.at = self.next.word, self.at + 2
        row = program.add_row(label or f"row {len(program.rows) + 1}")
        interval = program.rows[row]
        leading = self.leading_limit(interval)
        shift, first = 0.0, True
        # With its limit in front and no name, only the line's end shows where a constraint stops.
        while self.next.kind not in _RELATIONS and (
            first or (self.next.kind == "sign" and (label or not leading or self.on_same_line))
        ):
            value, first = self.sign(), False
            if self.next.kind == "number":
                value *= float(self.take("", "number").word)
                if self.next.kind == "times":
                    self.at += 1
                elif self.next.kind != "name" or self.at_label:
                    shift += value
                    continue
            program.entries.append((row, self.variable(), value))
        self.trailing_limit(interval, leading)
        if not math.isfinite(shift):
            raise self.unexpected("finite constants before this")
        interval.low, interval.high = interval.low - shift, interval.high - shift
        if self.on_same_line and not self.at_label:
            raise self.unexpected("a new line, with all variables on the left of the relation")

    def bound(self) -> None:
        stated = Interval(math.nan, math.nan)
        leading = self.leading_limit(stated)
        bounds = self.program.bounds[self.variable()]
        if leading is None and self.next.word.lower() == "free":
            stated, self.at = Interval(-math.inf, math.inf), self.at + 1
        else:
            self.trailing_limit(stated, leading)
        bounds.low = bounds.low if math.isnan(stated.low) else stated.low
        bounds.high = bounds.high if math.isnan(stated.high) else stated.high


def _limit(interval: Interval, relation: str, value: float) -> None:
    if relation != "above":
        interval.high = value
    if relation != "below":
        interval.low = value
