"""CSV, TSV and edge lists."""

import pandas as pd
import pytest

from tests.formats.files import plain, read, read_like, read_vector, refused, sample, warned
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
        (read_matrix, "0,1,2\n1.5,2,3\n", "numbered_first_row"),
        (read_graph, "My links here\n1 2\n2 3\n3 1\n", "title_skipped"),
        (read_graph, "1 2\n2 3\n1 2\n", "duplicate_entries"),
        (read_graph, "Bern Oslo\nOslo BERN\n", "similar_labels"),
        (read_graph, "source,target,year\n1,2,2020\n", "columns_skipped"),
    ],
)
def test_a_judgement_is_told(reader, content, code):
    assert warned(reader, content)[1] == [code]


def links(content, **keywords):
    contents = read(read_graph, content, **keywords)
    names, entries = contents.column_names, contents.matrix.todok()
    return {(names[i], names[j]): weight for (i, j), weight in entries.items()}


def test_numbered_nodes_are_sorted_and_named_ones_keep_their_order():
    assert read_like("snap.txt")["column_names"] == ["3", "7", "10", "200"]
    assert read_like("edges.csv")["column_names"] == ["Zürich", "Bern", "Genève", "St Gallen"]
    assert links(sample("edges.csv"))["Genève", "Zürich"] == 1234.25


@pytest.mark.parametrize(
    "content",
    [
        "5 9 1.5\n9 7 2\n",
        "5;9;1,5\n9;7;2\n",
        "5.0,9.0,1.5\n9.0,7.0,2.0\n",
        "5 9 1\n9 7 2\n5 9 0.5\n7 5 0\n",
        "weight,target,source\n1.5,9,5\n2,7,9\n",
        "Source,Target,Type,Weight\n5,9,Directed,1.5\n9,7,Directed,2\n",
        ",from,to,weight\n0,5,9,1.5\n1,9,7,2\n",
    ],
)
def test_an_edge_list_in_any_dress(content):
    assert links(content) == {("5", "9"): 1.5, ("9", "7"): 2}


def test_labels_beyond_a_float_stay_apart():
    first, second = str(2**53), str(2**53 + 1)
    assert links(f"{first} {second}\n") == {(first, second): 1}


def test_an_undirected_list_links_both_ways_once():
    found = links("# Undirected graph: friends\n1 2\n2 1\n2 3\n")
    assert found == dict.fromkeys([("1", "2"), ("2", "1"), ("2", "3"), ("3", "2")], 1)


def test_a_gset_file_is_a_symmetric_graph():
    found = links(sample("graph.gset"))
    assert len(found) == 8 and found["1", "3"] == found["3", "1"] == -1


def test_format_settles_a_square_of_numbers():
    assert links("0 1\n2 0\n", format="edgelist") == {("0", "1"): 1, ("2", "0"): 1}
    assert plain(read(read_graph, "0 1\n2 0\n", format="csv").matrix) == [[0, 1], [2, 0]]


def test_a_labelled_adjacency_table_keeps_its_labels():
    assert links(",a,b\na,0,2\nb,3,0\n") == {("a", "b"): 2, ("b", "a"): 3}
    assert links(",10,20\n10,0,2\n20,3,0\n") == {("10", "20"): 2, ("20", "10"): 3}


def test_a_separator_hint_for_excel_is_no_title():
    assert warned(read_matrix, "sep=;\na;b\n1;2\n3;4\n")[1] == []
    assert warned(read_matrix, "sep=;\nLoads\na;b\n1;2\n3;4\n")[1] == ["title_skipped"]
