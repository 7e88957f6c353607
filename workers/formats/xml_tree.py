"""XML as a tree of elements that know their lines. Prefixes are dropped, and entities refused."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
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
    open_elements = [Element("", {}, 0, [])]

    def opened(tag: str, attributes: dict[str, str], line: int) -> None:
        if len(open_elements) > MAX_DEPTH:
            raise text.refusal(f"nests more than {MAX_DEPTH} elements deep. Flatten it.", line)
        plain = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        element = Element(tag, plain, line, [])
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def characters(content: str) -> None:
        if not open_elements[-1].children:
            open_elements[-1].text += content

    scan(text, data, opened, characters, open_elements.pop)
    return open_elements[0].children[0]


def scan(
    text: Text,
    data: bytes,
    opened: Callable[[str, dict[str, str], int], None],
    characters: Callable[[str], None],
    closed: Callable[[], object],
    may_name_dtd: bool = False,
) -> None:
    """Goes through the elements without keeping them. `opened` gets tag, attributes and line.

    `may_name_dtd` allows a DOCTYPE that defines nothing itself. The DTD is never fetched.
    """
    parser = expat.ParserCreate("UTF-8")

    def start(name: str, attributes: dict[str, str]) -> None:
        opened(name.rpartition(":")[2], attributes, parser.CurrentLineNumber)

    def doctype(name: str, system: str | None, public: str | None, has_definitions: bool) -> None:
        if has_definitions or not may_name_dtd:
            raise text.refusal(
                "has a DOCTYPE, whose entities could expand without limit. Remove it.",
                parser.CurrentLineNumber,
            )

    parser.buffer_text, parser.buffer_size = True, 2**20
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: closed()
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, doctype
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        raise text.refusal(
            f"is not valid XML ({expat.ErrorString(error.code)}). "
            "Correct it; if that is its end, the file is cut short.",
            error.lineno,
        ) from None
