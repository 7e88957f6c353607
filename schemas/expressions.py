"""Arithmetic typed by a user, parsed to a postfix program. The text is never run as Python."""

import math
import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import NamedTuple, NoReturn

MAX_LENGTH = 20_000
MAX_DEPTH = 50  # of nesting; it bounds the parser's recursion and the evaluator's stack

UNARY = (
    "exp", "log", "sqrt", "abs", "sin", "cos", "tan", "tanh", "sinh", "cosh", "atan", "log1p",
    "expm1", "lgamma", "erf", "floor",
)  # fmt: skip
BINARY = ("pow", "atan2")
FOLDED = ("min", "max", "logaddexp")  # of two arguments or more
FUNCTIONS = UNARY + BINARY + FOLDED
CONSTANTS = {"pi": math.pi, "e": math.e}

NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(?P<name>{NAME})"
    r"""|(?P<quoted>`[^`]+`|'[^']+'|"[^"]+")"""
    r"|(?P<sign>\*\*|[-+*/^(),])|(?P<other>\S)"
)
# What these signs become when a formula is copied from a paper. Each keeps its position.
_TYPESET = str.maketrans("−–×·⋅÷", "--***/")
_ARITHMETIC = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide"}


class Instruction(NamedTuple):
    """`number` and `variable` push their operand; every other operation pops its arguments."""

    operation: str
    operand: float = 0.0


class ExpressionError(ValueError):
    """A fault in an expression, at the 0-based `position`."""

    def __init__(self, problem: str, text: str, position: int) -> None:
        nearby = " ".join(text[position : position + 20].split())
        place = f"at {nearby!r}" if nearby else "the end"
        super().__init__(f"character {position + 1} ({place}): {problem}")
        self.position = position


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


def parse(
    text: str, variables: Sequence[str], unknown: Callable[[str], str] | None = None
) -> list[Instruction]:
    """The program that computes `text`. Powers bind tightest and group to the right.

    Any name may stand in backticks or quotes. `unknown` words the fault of one that is no variable.
    """
    return _Parser(text, variables, unknown).whole()


class _Parser:
    def __init__(
        self, text: str, variables: Sequence[str], unknown: Callable[[str], str] | None
    ) -> None:
        self.text, self.unknown = text, unknown
        self.variables = {name: index for index, name in enumerate(variables)}
        found = _TOKEN.finditer(text.translate(_TYPESET))
        self.tokens = [_Token(str(match.lastgroup), match[0], match.start()) for match in found]
        self.tokens.append(_Token("end", "", len(text)))
        self.tokens.reverse()
        self.program: list[Instruction] = []
        self.depth = 0

    def whole(self) -> list[Instruction]:
        self.sum()
        if self.next.text == ")":
            self.fail("this ')' closes nothing")
        if self.next.kind != "end":
            self.fail_for_operator()
        return self.program

    @property
    def next(self) -> _Token:
        return self.tokens[-1]

    def take(self, *signs: str) -> str | None:
        return self.tokens.pop().text if self.next.text in signs else None

    def emit(self, operation: str, operand: float = 0.0) -> None:
        self.program.append(Instruction(operation, operand))

    def fail(self, problem: str, token: _Token | None = None) -> NoReturn:
        raise ExpressionError(problem, self.text, (token or self.next).position)

    def fail_for_operator(self) -> NoReturn:
        if self.next.kind in ("name", "quoted", "number") or self.next.text == "(":
            self.fail("an operator is missing before this; write products with *")
        self.fail(f"{self.next.text!r} is not allowed here; the operators are + - * / ** ^")

    def sum(self) -> None:
        self.product()
        while sign := self.take("+", "-"):
            self.product()
            self.emit(_ARITHMETIC[sign])

    def product(self) -> None:
        self.signed()
        while sign := self.take("*", "/"):
            self.signed()
            self.emit(_ARITHMETIC[sign])

    def signed(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.fail(f"the expression is nested more than {MAX_DEPTH} deep; simplify it")
        if sign := self.take("+", "-"):
            self.signed()
            if sign == "-":
                self.emit("negate")
        else:
            self.power()
        self.depth -= 1

    def power(self) -> None:
        self.atom()
        if self.take("**", "^"):
            self.signed()
            if self.program[-1] == Instruction("number", 2.0):
                self.program[-1] = Instruction("square")
            else:
                self.emit("pow")

    def atom(self) -> None:
        token = self.next
        if token.kind == "number":
            if not math.isfinite(float(token.text)):
                self.fail("this number is too large for double precision")
            self.emit("number", float(self.tokens.pop().text))
        elif token.kind == "name":
            self.tokens.pop()
            if self.next.text == "(":
                self.call(token)
            else:
                self.name(token)
        elif token.kind == "quoted":
            start = self.tokens.pop().position + 1
            self.name(token._replace(text=self.text[start : start + len(token.text) - 2]))
        elif self.take("("):
            self.sum()
            self.close(token)
        else:
            self.fail("expected a number, a variable, a function or '('")

    def close(self, opening: _Token) -> None:
        if self.next.kind == "end":
            self.fail("this '(' is never closed", opening)
        if not self.take(")"):
            self.fail_for_operator()

    def name(self, token: _Token) -> None:
        if token.text in self.variables:
            self.emit("variable", self.variables[token.text])
        elif token.text in CONSTANTS:
            self.emit("number", CONSTANTS[token.text])
        elif token.text in FUNCTIONS:
            self.fail(f"the function {token.text} needs its argument in parentheses", token)
        elif self.unknown:
            self.fail(self.unknown(token.text[:80]), token)
        else:
            advice = _nearest(token.text, list(self.variables)) or "add it to `variables`"
            self.fail(f"{token.text[:40]!r} is not a variable; {advice}", token)

    def call(self, token: _Token) -> None:
        function = "log" if token.text == "ln" else token.text
        if function not in FUNCTIONS:
            if function in self.variables:
                self.fail_for_operator()
            advice = _nearest(function, FUNCTIONS) or f"there are {', '.join(FUNCTIONS)}"
            self.fail(f"{function[:40]!r} is not a function; {advice}", token)
        opening = self.tokens.pop()
        self.sum()
        count = 1
        while self.take(","):
            self.sum()
            self.emit(function)
            count += 1
        self.close(opening)
        if function in UNARY:
            if count != 1:
                self.fail(f"{function} takes one argument, not {count}", token)
            self.emit(function)
        elif count < 2 or (function in BINARY and count > 2):
            wanted = "two arguments" if function in BINARY else "two arguments or more"
            self.fail(f"{function} takes {wanted}, not {count}", token)


def _nearest(word: str, known: Sequence[str]) -> str | None:
    matches = get_close_matches(word[:40].lower(), known, n=1)
    return f"did you mean {matches[0]!r}?" if matches else None
