"""Pisinger's knapsack files: `n capacity` and n lines `value weight`, or his longer CSV form."""

import re

from workers.arrays import Array
from workers.formats.contents import KnapsackContents
from workers.formats.numbers import Numbers, counts, first_numeric, scan
from workers.formats.sparse import reserve_model
from workers.formats.text import Text

LONG_FORM = rb"^n[ \t]+(\d{1,18})[\s,;]+c[ \t]+(\d{1,18})[ \t,;]*\n"


def read(text: Text) -> KnapsackContents:
    if match := text.find(LONG_FORM):
        return _long_form(text, match)
    header = first_numeric(text)
    if header is None:
        raise text.refusal("has no line `items capacity`. Check the file and its `format`.")
    (size,) = counts(text, header, "items", header.fields[:1])
    reserve_model(text.source, size, 0)
    opening = scan(text, header.start, header.end).require_finite()
    capacity = opening.table(2, "the number of items and the capacity")[0, 1]
    first = first_numeric(text, header.end)
    numbers = scan(text, first.start if first else header.end).require_finite()
    # Lines after the items may give a best choice, as a 0 or a 1 for each item.
    choices = numbers.part(size, len(numbers))
    if (choices.widths == size).all() and set(choices.values) <= {0, 1}:
        numbers = numbers.part(0, size)
    numbers.require_count(len(numbers), size, "items", header)
    return _contents(numbers, numbers.table(2, "value and weight"), capacity, header.number)


def _long_form(text: Text, match: re.Match[bytes]) -> KnapsackContents:
    size, header = int(match[1]), next(text.lines(match.start()))
    reserve_model(text.source, size, 0)
    first = first_numeric(text, match.end())
    start = first.start if first else len(text.data)
    end = text.data.find(b"---", start)
    numbers = scan(text, start, end if end >= 0 else None).require_finite()
    numbers.require_count(len(numbers), size, "items", header)
    if end >= 0 and first_numeric(text, end):
        text.warn(
            "several_problems",
            "holds several problems; the first is read. For another, upload it on its own.",
        )
    table = numbers.table(4, "item, value, weight and choice")
    return _contents(numbers, table[:, 1:3], float(match[2]), header.number)


def _contents(numbers: Numbers, items: Array, capacity: float, line: int) -> KnapsackContents:
    if not len(items) or capacity < 0:
        raise numbers.text.refusal("needs an item and a capacity from 0. Correct it.", line)
    if (negative := items[:, 1] < 0).any():
        raise numbers.text.refusal(
            "a weight cannot be negative. Correct it.", int(numbers.lines[negative.argmax()])
        )
    values, weights = items.T.copy()
    return KnapsackContents(values, weights, float(capacity), "Pisinger knapsack: value, weight")
