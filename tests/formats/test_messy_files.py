"""Each sample, as people and their programs save it, and as transfers damage it."""

import codecs
import gzip
import re
import unicodedata
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.errors import Refusal
from tests.formats.files import SAMPLES, plain, read, read_like, refused, sample, warned
from workers.context import Context, Limits
from workers.formats.matrices import read_matrix

MATRIX = [[4.5, -1, 0], [0.25, 1234.5, 0], [0, -0.002, 7]]
ANY_TEXT = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip in two members": lambda text: b"".join(
        gzip.compress(part.encode()) for part in (text[:9], text[9:])
    ),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "utf-16 gzipped": lambda text: gzip.compress(text.replace("\n", "\r\n").encode("utf-16")),
    "cp1252": lambda text: text.encode("cp1252"),
    "accents apart": lambda text: unicodedata.normalize("NFD", text),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n\n" + text.replace("\n", "\n \n"),
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
    "no last line end": str.rstrip,
    "dos end mark": lambda text: text + "\x1a",
    "markdown fence": lambda text: f"```text\n{text}```\n",
}
SPACED = ["matrix.mtx", "dense.mtx", "region.ine", "model.qubo", "model.triplets", "orlib.txt"]
SPACED += ["graph.gset", "items.txt", "model.coo"]


def in_rows(change):
    """Applies a change to the lines that start with a number."""
    return lambda text: re.sub(r"(?m)^-?\d.*", lambda row: change(row[0]), text)


def with_commas(text):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text)


ROWS_OF_NUMBERS = {
    "tabs": in_rows(lambda row: row.replace(" ", "\t")),
    "aligned": in_rows(lambda row: "  " + row.replace(" ", "    ")),
    "commas": in_rows(lambda row: row.replace(" ", ",")),
    "decimal commas": in_rows(with_commas),
    "spreadsheet": in_rows(lambda row: with_commas(row).replace(" ", ";") + ";;"),
    "quoted": in_rows(lambda row: '"' + row.replace(" ", '" "') + '"'),
    "unicode minus": in_rows(lambda row: row.replace("-", "\u2212")),
    "title": lambda text: "Results of the second run, final\n\n" + text,
    "upper case": str.upper,
    "lower case": str.lower,
}


@pytest.mark.parametrize("form", ANY_TEXT)
@pytest.mark.parametrize("name", SAMPLES)
def test_any_way_of_saving_text_gives_the_same(name, form):
    assert read_like(name, ANY_TEXT[form](sample(name))) == read_like(name)


@pytest.mark.parametrize("form", ROWS_OF_NUMBERS)
@pytest.mark.parametrize("name", SPACED)
def test_any_way_of_writing_rows_gives_the_same(name, form):
    assert read_like(name, ROWS_OF_NUMBERS[form](sample(name))) == read_like(name)


@pytest.mark.parametrize(
    "name", ["matrix.mtx", "dense.mtx", "matrix.rua", "matrix.csv", "matrix.tsv"]
)
def test_the_matrix_samples_hold_one_matrix(name):
    assert read_like(name)["matrix"] == MATRIX


@pytest.mark.parametrize("name", SAMPLES)
def test_a_right_or_wrong_extension_changes_nothing(name):
    reader, format = SAMPLES[name]
    for upload in (name, name.upper() + ".GZ", "data.txt", "data.npy"):
        assert plain(read(reader, sample(name), upload, format)) == read_like(name)


@pytest.mark.parametrize(
    ("encoding", "word"),
    [("cp1251", "Температура"), ("cp932", "気温のデータ"), ("cp1252", "Größe")],
)
def test_a_code_page_is_guessed_aloud(encoding, word):
    contents, warnings = warned(read_matrix, f"{word},b\n1,2\n".encode(encoding))
    assert (contents.column_names, warnings) == ([word, "b"], ["encoding_guessed"])


def test_a_stray_byte_spoils_no_other_name():
    contents = read(read_matrix, "été,où,".encode() + b"caf\xe9\n1,2,3\n")
    assert contents.column_names == ["été", "où", "café"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b" \n\n", "only blank lines"),
        (b"\x01\x00\x00\x00\x07" * 9, "binary data"),
        (gzip.compress(b"1,2\n3,4\n" * 50)[:-9], "cut short"),
        ("1,2\n".encode("utf-16")[:-1], "UTF-16"),
        (b"BZh91AY&SY", "bzip2"),
        (gzip.compress(b"m.mtx".ljust(257, b"\0") + b"ustar\x0000"), "tar archive"),
        (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_text_file_is_named(content, words):
    assert words in refused(read_matrix, content)


# Tables, COO and YAML files declare no count, so a cut between two of their lines cannot show.
@pytest.mark.parametrize(
    "name",
    sorted(
        set(SAMPLES)
        - {"network.yml"}
        - {"matrix.csv", "matrix.tsv", "vector.csv", "edges.csv", "model.coo"}
    ),
)
def test_a_file_cut_after_any_line_is_refused_or_complete(name):
    reader, format = SAMPLES[name]
    lines, whole, refusals = sample(name).splitlines(keepends=True), read_like(name), 0
    for count in range(1, len(lines)):
        try:
            assert plain(read(reader, "".join(lines[:count]), name, format)) == whole
        except Refusal:
            refusals += 1
    assert refusals >= len(lines) - 2


WORDS = b"nan inf 1e999 1e308 -1 99999999999999999999 null [] {}".split()
PIECES = st.sampled_from([b"", *(bytes([byte]) for byte in b' \n\t,;"-09e./#x:\xe9'), *WORDS])
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 6), PIECES), min_size=1, max_size=4)


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=60)
@given(edits=EDITS)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(name, edits):
    content = sample(name).encode()
    for fraction, length, piece in edits:
        at = int(fraction * len(content))
        content = content[:at] + piece + content[at + length :]
    with suppress(Refusal):
        contents = read_like(name, content, Context(limits=Limits(memory_bytes=10**5 * 2)))
        assert "nan," not in repr(contents).replace("]", ",")
