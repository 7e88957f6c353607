"""XML as a tree of elements that know their lines. Prefixes are dropped, and entities refused."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from xml.parsers import expat

from workers.formats.text import Text

MAX_DEPTH = 100  # models nest about 12 deep
BYTES_PER_ELEMENT = 600


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"]
    text: str = ""

    def get(self, name: str, default: str = "") -> str:
        return self.attributes.get(name, default)

    def find(self, *path: str) -> list["Element"]:
        """The elements at the end of a path of tags."""
        found = [self]
        for tag in path:
            found = [child for parent in found for child in parent.children if child.tag == tag]
        return found

    def below(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            yield from child.below()


def parse(text: Text, data: bytes) -> Element:
    """`data` is UTF-8, whatever it declares."""
    text.source.reserve(4 * len(data) + BYTES_PER_ELEMENT * data.count(b"<"), "its XML")
    parser, open_elements = expat.ParserCreate("UTF-8"), [Element("", {}, 0, [])]

    def opened(name: str, attributes: dict[str, str]) -> None:
        line = parser.CurrentLineNumber
        if len(open_elements) > MAX_DEPTH:
            raise text.refusal(f"nests more than {MAX_DEPTH} elements deep. Flatten it.", line)
        plain = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        element = Element(name.rpartition(":")[2], plain, line, [])
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def characters(content: str) -> None:
        if not open_elements[-1].children:
            open_elements[-1].text += content

    def doctype(*_: Any) -> None:
        raise text.refusal(
            "has a DOCTYPE, whose entities could expand without limit. Remove it.",
            parser.CurrentLineNumber,
        )

    parser.buffer_text, parser.buffer_size = True, 2**20
    parser.StartElementHandler, parser.EndElementHandler = opened, lambda _: open_elements.pop()
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, doctype
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        raise text.refusal(
            f"is not valid XML ({expat.ErrorString(error.code)}). "
            "Correct it; if that is its end, the file is cut short.",
            error.lineno,
        ) from None
    return open_elements[0].children[0]
