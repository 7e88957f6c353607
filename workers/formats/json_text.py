"""JSON files, parsed within the limits and without the silent loss of a repeated key."""

import json
import math
from typing import Any

from workers.formats.source import quoted
from workers.formats.text import Text

OPENING = rb"\A\s*[{\[]"
BYTES_PER_VALUE = 100  # a Python object and its place in a list or a dict


def load_object(text: Text) -> dict[str, Any]:
    values = sum(text.data.count(mark) for mark in (b",", b"[", b"{"))
    text.source.reserve(3 * len(text.data) + BYTES_PER_VALUE * values, "parsing its JSON")

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for key, value in pairs:
            if members.setdefault(key, value) is not value:
                raise text.refusal(f"an object has the key {quoted(key)} twice. Remove one.")
        return members

    try:
        document = json.loads(text.data.decode(), object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        raise text.refusal(
            f"is not valid JSON at column {error.colno} ({error.msg}). "
            "Correct it; if that is its end, the file is cut short.",
            error.lineno,
        ) from None
    except RecursionError:
        raise text.refusal("its JSON is nested too deeply to be a model. Check the file.") from None
    except ValueError:
        raise text.refusal("holds an integer of thousands of digits. Correct it.") from None
    if not isinstance(document, dict):
        raise text.refusal("should hold one JSON object, the model. Export the model again.")
    return document


def number(text: Text, value: Any, place: str, infinite: bool = False) -> float:
    """A JSON number, or one in quotes, as COBRApy writes infinity."""
    try:
        result = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if math.isnan(result) or (math.isinf(result) and not infinite):
        found = "missing" if value is None else quoted(value)
        kind = "a number" if infinite else "a finite number"
        raise text.refusal(f"{place} is {found}, but should be {kind}. Correct it.")
    return result
