"""CSV and TSV, and what is refused or warned of in any delimited text."""

import numpy as np
import pandas as pd
import pytest

from tests.formats.files import plain, read, read_vector, refused, warned
from workers.formats import matrices
from workers.formats.matrices import read_graph, read_matrix

MATRIX = [[1.5, -2], [0, 4000], [7, 0.25]]
NAMES = ["a", "b"]


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("1.5,-2\n0,4000\n7,0.25", None),
        ("1.5, -2\n0, 4e3\n+7, .25\n", None),
        ("1.5,\t-2\n0,\t4000\n7,\t0.25\n", None),
        (" 1.5    -2\n   0  4000\n   7  0.25\n", None),
        ("1,5 -2\n0 4000\n7 0,25\n", None),
        ("1,5\t-2\n0\t4000\n7\t0,25\n", None),
        ("# a,b\n1.5,-2\n0,4000 # large\n7,0.25\n", None),
        ("a|b\n1.5|-2\n0|4000\n7|0.25\n", NAMES),
        ("sep=;\na;b\n1,5;-2\n0;4000\n7;0,25\n", NAMES),
        ('"a","b"\n"1,5","-2"\n"0","4000"\n"7","0,25"\n', NAMES),
        ("Loads; by site, 2024\n\na,b\n1.5,-2\n,\n0,4000\n7,0.25\n,\n", NAMES),
        (",,,\n,a,b,\n,1.5,-2,\n,0,4000,\n,7,0.25,\n", NAMES),
        ("site,a,b\nNew York,1.5,-2\nOslo,0,4000\nLima,7,0.25\n", NAMES),
        ('"a" "b"\n"1" 1.5 -2\n"2" 0 4000\n"3" 7 0.25\n', NAMES),
        (pd.DataFrame(MATRIX, columns=NAMES).to_csv(), NAMES),
        (pd.DataFrame(MATRIX, columns=NAMES).to_csv(sep="\t"), NAMES),
        (pd.DataFrame(MATRIX, columns=NAMES).to_csv(sep=";", decimal=","), NAMES),
        (pd.DataFrame(MATRIX).to_csv(), ["0", "1"]),
    ],
)
def test_a_table_in_any_dress(content, names):
    contents = read(read_matrix, content)
    assert (plain(contents.matrix), contents.column_names) == (MATRIX, names)


@pytest.mark.parametrize(
    "content",
    [
        "1.5\n-2\n0.25\n",
        "1.5,-2,0.25\n",
        "1,5;-2;0,25\n",
        "1,5\n-2\n0,25\n",
        "load\n1,5\n-2,0\n0,25\n",
        "index,value\n1,1.5\n2,-2\n3,0.25\n",
        "x,1.5\ny,-2\nz,0.25\n",
        pd.Series([1.5, -2, 0.25]).to_csv(),
    ],
)
def test_a_vector_in_any_dress(content):
    assert read(read_vector, content).tolist() == [1.5, -2, 0.25]


@pytest.mark.parametrize(
    ("reader", "content", "words"),
    [
        (read_matrix, "1,2,3\n4,,6\n", "line 2: column 2 is empty"),
        (read_matrix, ",2\n3,4\n", "line 1: column 1 is empty"),
        (read_matrix, "a,b,c\n1,2,\n3,4,\n", "line 2: column 3 is empty"),
        (read_matrix, "1,2\n3,4\n5\n", "line 3: has 1 numbers"),
        (read_matrix, "1,2\n3\n4\n", "line 2: has 1 numbers"),
        (read_matrix, "NA,NA\n3,4\n", "line 1: 'NA' is not a number"),
        (read_matrix, "one,two,3\n4,5,6\n", "line 1: mixes numbers and words"),
        (read_matrix, "one,2,3\n4,5,6\n", "line 1: 'one' is not a number"),
        (read_matrix, "1,2\n3,4\nTotal,6\n", "line 3: 'Total' is not a number"),
        (read_matrix, '"1,500",2\n"2,250",4\n', "group thousands"),
        (read_matrix, "1.234,5;2\n3;4\n", "group thousands"),
        (read_matrix, "1 234;2\n3;4\n", "'1 234' is not a number"),
        (read_matrix, "a,b\n", "no rows of numbers"),
        (read_vector, "1\n#N/A\n3\n", "line 2: '#N/A'"),
        (read_vector, "node,b\nx,\ny,2\n", "line 2: column 2 is empty"),
        (read_vector, "node,b\nx,about 1\ny,2\n", "line 2: 'about 1' is not a number"),
        (read_matrix, ",a,b,c\na,,2,3\nb,1,2,3\nc,1,2,3\n", "line 2: column 2 is empty"),
        (read_matrix, ',a,b\n"x\ny",1,2\nz,3,4\n', "line 2: has a line break"),
        (read_vector, "1O\n2\n3\n", "line 1: '1O'"),
        (read_vector, 'b\n""\n2\n', "line 2: column 1 is empty"),
        (read_vector, "b\nabout 1.5\n2\n", "line 2: 'about' is not a number"),
        (read_vector, "1,5\n2,5\n", "decimal comma, or two numbers"),
        (read_graph, "0 1\n1 0\n", "Set `format`"),
        (read_graph, "4 3\n1 2\n2 3\n3 4\n", "set `format`"),
        (read_graph, "3 3 3\n1 2 1\n2 3 1\n3 1 1\n", "without its banner"),
        (read_graph, "# Nodes: 3 Edges: 3\n1 2\n2 3\n", "line 1: declares 3 edges"),
        (read_graph, "1 2\n2 3\n3 1\n4\n", "line 4:"),
        (read_graph, "source,target,weight\na,b,n/a\nb,c,1\n", "line 2: the weight 'n/a'"),
        (read_graph, "a,b,\nb,c,1\nc,a,2\nc,d,2\n", "line 1:"),
        (read_graph, "source,weight\na,1\n", "only one end"),
    ],
)
def test_what_is_faulty_or_ambiguous_is_refused(reader, content, words):
    assert words in refused(reader, content)


@pytest.mark.parametrize(
    ("reader", "content", "code"),
    [
        (read_matrix, "Run A\na,b\n1,2\n", "title_skipped"),
        (read_vector, "x,\ny,2\nz,3\n", "title_skipped"),
        (read_vector, "y,2\nz,3\nTotal,5\n", "layout_guessed"),
        (read_matrix, "0,1,2\n1.5,2,3\n", "numbered_first_row"),
        (read_graph, "My links here\n1 2\n2 3\n3 1\n", "title_skipped"),
        (read_graph, "1 2\n2 3\n1 2\n", "duplicate_entries"),
        (read_graph, "Bern Oslo\nOslo BERN\n", "similar_labels"),
        (read_graph, "source,target,year\n1,2,2020\n", "columns_skipped"),
    ],
)
def test_a_judgement_is_told(reader, content, code):
    assert warned(reader, content)[1] == [code]


def test_a_separator_hint_for_excel_is_no_title():
    assert warned(read_matrix, "sep=;\na;b\n1;2\n3;4\n")[1] == []
    assert warned(read_matrix, "sep=;\nLoads\na;b\n1;2\n3;4\n")[1] == ["title_skipped"]


FLOWS = [[0.1, 0.2], [0.3, 0.4]]
SECTORS = pd.MultiIndex.from_tuples([("US", "food"), ("US", "steel")], names=["region", "sector"])
CODES = pd.MultiIndex.from_tuples([("US", 11), ("DE", 11)], names=["region", "sector"])


def square(labels):
    return pd.DataFrame(FLOWS, labels, labels)


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("Code,11,21\n11,0.1,0.2\n21,0.3,0.4\n", ["11", "21"]),
        ("Use table, 2017\nCode;11;21\n11;0,1;0,2\n21;0,3;0,4\n", ["11", "21"]),
        ("IOCode,111CA,211\n111CA,0.1,0.2\n211,0.3,0.4\n", ["111CA", "211"]),
        ("ISIC,01.1,01.10\n01.1,0.1,0.2\n01.10,0.3,0.4\n", ["01.1", "01.10"]),
        ("code,title,11,21\n11,Farms,0.1,0.2\n21,Mines,0.3,0.4\n", ["11", "21"]),
        ("code,11,21\n,Farms,Mines\n11,0.1,0.2\n21,0.3,0.4\n", ["11", "21"]),
        ('"11" "21"\n"11" 0.1 0.2\n"21" 0.3 0.4\n', ["11", "21"]),
        (",#a,%b\n#a,0.1,0.2\n%b,0.3,0.4\n", ["#a", "%b"]),
        ("#id,a,b\na,0.1,0.2\nb,0.3,0.4\n", ["a", "b"]),
        (",NA,C #2\nNA,0.1,0.2\nC #2,0.3,0.4\n", ["NA", "C #2"]),
        (square(SECTORS).to_csv(), ["US/food", "US/steel"]),
        (square(SECTORS).to_csv(sep="\t"), ["US/food", "US/steel"]),
        (square(SECTORS.set_names([None, None])).to_csv(), ["US/food", "US/steel"]),
        (square(CODES).to_csv(), ["US/11", "DE/11"]),
        (",,US,\n,,food,steel\nUS,food,0.1,0.2\n,steel,0.3,0.4\n", ["US/food", "US/steel"]),
        (square(["a", "b"]).to_string(), ["a", "b"]),
    ],
)
@pytest.mark.parametrize("reader", [read_matrix, read_graph])
def test_a_square_table_keeps_its_names(reader, content, names):
    contents, warnings = warned(reader, content)
    assert (plain(contents.matrix), contents.row_names, contents.column_names) == (
        FLOWS,
        names,
        names,
    )
    assert set(warnings) <= {"title_skipped"}


@pytest.mark.parametrize(
    ("content", "names", "warnings"),
    [
        ("node,weight\n7,1\n5,2\n", ["7", "5"], []),
        ("node,weight\n007,1\nx,2\n", ["007", "x"], []),
        ("page,weight\n7,1\n5,2\n", ["7", "5"], ["layout_guessed"]),
        ("node,weight\n#rust,1\nann,2\n", ["#rust", "ann"], ["layout_guessed"]),
        ("ann,1\n%C3%89ire,2\n", ["ann", "%C3%89ire"], ["layout_guessed"]),
        ('node,weight\n# a note\n"#rust",1\nann,2 # large\n', ["#rust", "ann"], []),
        (pd.Series([1, 2], [7, 5]).to_csv(), ["7", "5"], []),
        (pd.Series([1, 2], [7, 5]).rename_axis("node").to_csv(), ["7", "5"], []),
        (pd.Series([1, 2], SECTORS, name="demand").to_csv(), ["US/food", "US/steel"], []),
        (pd.Series([1, 2], CODES).to_csv(), ["US/11", "DE/11"], []),
        (pd.DataFrame([[1], [2]], SECTORS, SECTORS[:1]).to_csv(), ["US/food", "US/steel"], []),
    ],
)
def test_a_vector_keeps_its_names(content, names, warnings):
    contents, codes = warned(matrices.read_vector, content)
    assert (contents.values.tolist(), contents.names, codes) == ([1, 2], names, warnings)


def test_one_named_entry_is_no_row_of_two():
    assert read(matrices.read_vector, "node,weight\n7,1\n").names == ["7"]


@pytest.mark.parametrize("first", ["-1,0", "1,0", "0.5,2", "3,3"])
def test_a_gap_in_the_corner_costs_no_row(first):
    a, b = first.split(",")
    content = f",{first}\n{a},4,1\n{b},1,4\n"
    assert "line 1: column 1 is empty" in refused(read_matrix, content)
    assert read(read_matrix, content, header=True).column_names == [a, b]


def test_header_overrules_a_guess():
    content = ",10,20\n10,0,2\n20,3,0\n"
    contents, warnings = warned(read_matrix, content)
    assert warnings == ["layout_guessed"] and "corner is blank" in contents.read_as
    assert warned(read_matrix, content, header=True)[1] == []
    assert "column 1 is empty" in refused(read_matrix, content, header=False)
    for content in ("2020,2021\n1,2\n", "# 2020,2021\n1,2\n"):
        assert read(read_matrix, content, header=True).column_names == ["2020", "2021"]


def test_totals_and_percentages_are_not_taken_for_values():
    assert "totals" in refused(read_matrix, ",a,b,Total\na,1,2,3\nb,1,1,2\nTotal,2,3,5\n")
    for content in ("50 %\n25 %\n", "a,50 %\nb,25 %\n", "a 50 %\nb 25 %\n"):
        refused(read_vector, content)


def test_a_limit_may_be_infinite_but_not_undefined():
    assert read(read_vector, "1\ninf\n", infinite=True).tolist() == [1, np.inf]
    assert "line 2" in refused(read_vector, "1\nnan\n", infinite=True)
