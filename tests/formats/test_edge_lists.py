"""Edge lists in text: labels, headers, comments, weights and directions."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.formats.files import links, plain, read, read_like, refused, sample, saved, warned
from workers.formats.matrices import read_graph, read_matrix

GUESS = ["layout_guessed"]


def edges(content, **keywords):
    return links(read(read_graph, content, **keywords))


def pairs(listed):
    return {tuple(pair.split(">")): 1 for pair in listed.split("|")}


def test_numbered_nodes_are_sorted_and_named_ones_keep_their_order():
    assert read_like("snap.txt")["column_names"] == ["3", "7", "10", "200"]
    assert read_like("edges.csv")["column_names"] == ["Zürich", "Bern", "Genève", "St Gallen"]
    assert edges(sample("edges.csv"))["Genève", "Zürich"] == 1234.25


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
    assert edges(content) == {("5", "9"): 1.5, ("9", "7"): 2}


def test_labels_beyond_a_float_stay_apart():
    first, second = str(2**53), str(2**53 + 1)
    assert edges(f"{first} {second}\n") == {(first, second): 1}


def test_an_undirected_list_links_both_ways_once():
    found = edges("# Undirected graph: friends\n1 2\n2 1\n2 3\n")
    assert found == dict.fromkeys([("1", "2"), ("2", "1"), ("2", "3"), ("3", "2")], 1)


def test_a_gset_file_is_a_symmetric_graph():
    found = edges(sample("graph.gset"))
    assert len(found) == 8 and found["1", "3"] == found["3", "1"] == -1


def test_format_settles_a_square_of_numbers():
    assert edges("0 1\n2 0\n", format="edgelist") == {("0", "1"): 1, ("2", "0"): 1}
    assert plain(read(read_graph, "0 1\n2 0\n", format="csv").matrix) == [[0, 1], [2, 0]]


def test_a_labelled_adjacency_table_keeps_its_labels():
    assert edges(",a,b\na,0,2\nb,3,0\n") == {("a", "b"): 2, ("b", "a"): 3}
    assert edges(",10,20\n10,0,2\n20,3,0\n") == {("10", "20"): 2, ("20", "10"): 3}


@pytest.mark.parametrize(
    ("content", "listed", "warnings"),
    [
        # Marks within labels
        ("source,target\nann,#rust\n", "ann>#rust", []),
        ("a,#x\n#x,a\n", "a>#x|#x>a", []),
        ('source,target\na,b\n"#x",a\n', "a>b|#x>a", []),
        ("source,target\n#x,a\n", "#x>a", GUESS),
        ("a\tb\nb\ta\n%C3%89\ta\n", "a>b|b>a|%C3%89>a", GUESS),
        ("%C3%89 a\na b\n", "%C3%89>a|a>b", GUESS),
        ("#x #y\n#y #z\n", "#x>#y|#y>#z", GUESS),
        ("C#,50% off\n50% off,Room #5\n", "C#>50% off|50% off>Room #5", []),
        ("source,target,color\na,b,#ff0000\n", "a>b", ["columns_skipped"]),
        # Comments
        ("# my links\na b # first\n% more\nb a\n", "a>b|b>a", []),
        ("#my links\na b\nb a\n", "a>b|b>a", GUESS),
        ("a b\n#b c\nb a\n", "a>b|b>a", GUESS),
        ("#my links\n1 2\n#2 3\n2 1\n1 1\n", "1>2|2>1|1>1", []),
        ("# target source\n1 2\n2 3\n3 4\n", "2>1|3>2|4>3", []),
        # Headers and edges
        ("home start\nstart end\nend home\n", "home>start|start>end|end>home", []),
        ("start end\nend home\n", "start>end|end>home", GUESS),
        ("source target\ntarget source\n", "source>target|target>source", GUESS),
        ("user1,user2\nuser3,user4\nuser4,user1\n", "user1>user2|user3>user4|user4>user1", []),
        ("from_url,to_url\na,b\nb,a\n", "a>b|b>a", []),
        ("toPage,fromPage\na,b\n", "b>a", []),
        ("protein1 protein2\na b\nb a\n", "a>b|b>a", GUESS),
        ("page,link\na,b\nb,a\n", "page>link|a>b|b>a", GUESS),
        ("u,v\n1,2\n2,3\n3,1\n", "1>2|2>3|3>1", GUESS),
        ("Quelle;Ziel;Gewicht\na;b;1\n", "a>b", []),
        ("0,1\na,b\nb,a\n", "a>b|b>a", GUESS),
        (",0,1\n0,a,b\n1,b,a\n", "a>b|b>a", []),
        ('"from" "to"\n"1" "a" "b"\n"2" "b" "a"\n', "a>b|b>a", []),
        ("Links, 2024\nsource,target\na,b\n", "a>b", ["title_skipped"]),
        ("source,target\na,b\nsource,target\nb,a\n", "a>b|b>a", []),
        ("sep=;\na;b\nb;a\n", "a>b|b>a", []),
        (",,\n,a,b\n,b,c\n,c,a\n", "a>b|b>c|c>a", []),
        ("start_time,end_time,src,dst\n1,2,a,b\n", "a>b", ["columns_skipped"]),
        # Numbers as labels
        ("007 7\n7 8\n8 007\n", "007>7|7>8|8>007", ["similar_labels"]),
        ("1.1 1.10\n1.10 1e3\n1e3 1000\n", "1.1>1.10|1.10>1e3|1e3>1000", GUESS),
        ("1 2\n2 3\n3 n/a\n", "1>2|2>3|3>n/a", GUESS),
        (saved(np.savetxt, [[1, 2], [2, 3], [3, 1]]), "1>2|2>3|3>1", []),
        # Directions
        ("% sym unweighted\n1 2\n", "1>2|2>1", []),
        ("% asym positive\n1 2 1 1262304000\n", "1>2", []),
        ("# Friends (undirected)\n1 2\n", "1>2|2>1", GUESS),
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed\n", "a>b|b>a|b>c", []),
        ("a b {}\nb c {}\n", "a>b|b>c", GUESS),
    ],
)
def test_every_edge_is_read_and_every_guess_is_told(content, listed, warnings):
    contents, codes = warned(read_graph, content)
    assert (links(contents), codes) == (pairs(listed), warnings)
    assert ("guessed" in contents.read_as) == (warnings == GUESS)


@pytest.mark.parametrize(
    ("content", "hints", "expected"),
    [
        ("page,link\na,b\n", {"header": True}, pairs("a>b")),
        ("source,target\na,b\n", {"header": False}, pairs("source>target|a>b")),
        ("a b\n", {"undirected": True}, pairs("a>b|b>a")),
        ("# Undirected\na b\n", {"undirected": False}, pairs("a>b")),
        ("a b {}\n", {"undirected": False}, pairs("a>b")),
        ("a b 1262304000\n", {"weight": False}, pairs("a>b")),
        ("a b likes\n", {"weight": False}, pairs("a>b")),
        ("from,to,weight,km\na,b,1,7\n", {"weight": "km"}, {("a", "b"): 7}),
        ("km,x,y\n7,a,b\n", {"weight": "km"}, {("a", "b"): 7}),
        ("a b {'km': 7}\nb a {}\n", {"weight": "km"}, {("a", "b"): 7, ("b", "a"): 1}),
        (",a,b\na,0,5\nb,0,0\n", {"undirected": True, "weight": False}, pairs("a>b|b>a")),
    ],
)
def test_the_request_overrules_a_guess(content, hints, expected):
    contents, warnings = warned(read_graph, content, **hints)
    assert (links(contents), warnings) == (expected, [])


def test_a_column_of_weights_that_is_not_there_is_refused():
    assert "did you mean 'weight'" in refused(
        read_graph, "from,to,weight\na,b,1\n", weight="Weight"
    )
    assert "no header" in refused(read_graph, "a,b,1\n", weight="km")


def test_times_are_not_quietly_taken_for_weights():
    assert warned(read_graph, "1 2 1262304000\n")[1] == GUESS


def test_an_undirected_pair_adds_its_weights_unless_all_are_mirrored():
    assert edges("# Undirected\na b 1\nb a 5\na a 2\n") == {
        ("a", "b"): 6,
        ("b", "a"): 6,
        ("a", "a"): 2,
    }
    assert edges("# Undirected\na b 5\nb a 5\n") == {("a", "b"): 5, ("b", "a"): 5}


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_networkx_writes_what_we_read(delimiter):
    graph = nx.DiGraph([("a", "b", {"note": "x, 'weight': 9", "weight": np.float64(2.5)})])
    graph.add_edges_from([("b", "c", {"weight": 3}), ("c", "b", {})])
    content = "\n".join(nx.generate_edgelist(graph, delimiter))
    assert edges(content) == {("a", "b"): 2.5, ("b", "c"): 3, ("c", "b"): 1}


def test_a_table_of_transitions_is_a_matrix():
    contents = read(read_matrix, "from,to,probability\na,b,1\nb,b,1\n")
    assert (contents.row_names, plain(contents.matrix)) == (["a", "b"], [[0, 1], [0, 1]])


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("c a graph\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS"),
        ("\n".join(nx.generate_pajek(nx.path_graph(3))), "Pajek"),
        ("\n".join(nx.generate_gml(nx.path_graph(3))), "GML"),
        ("digraph G {\na -> b\n}\n", "DOT"),
    ],
)
def test_other_formats_of_graphs_do_not_pass_for_edge_lists(content, name):
    assert name in refused(read_graph, content)


LABELS = st.sampled_from(["a", "b c", "#x", "50%", "007", "7", "start", "é", "x,y", "NA", 'q"q'])


@settings(max_examples=60)
@given(
    st.dictionaries(st.tuples(LABELS, LABELS), st.sampled_from([1.0, 2.5]), min_size=1),
    st.sampled_from(",;\t"),
    st.booleans(),
)
def test_pandas_writes_what_we_read(listed, separator, index):
    rows = [(*pair, weight) for pair, weight in listed.items()]
    table = pd.DataFrame(rows, columns=["source", "target", "weight"])
    assert edges(table.to_csv(sep=separator, index=index)) == listed


@pytest.mark.parametrize("columns", [["source", "target"], ["page", "link"]])
@pytest.mark.parametrize("index", [[0, 1, 3], [7, 2, 5], ["x", "y", "z"], [4, 4, 9]])
def test_the_index_of_a_filtered_or_sorted_table_is_no_column_of_nodes(columns, index):
    table = pd.DataFrame([["a", "b"], ["b", "c"], ["c", "a"]], index, columns)
    assert edges(table.to_csv()) == pairs("a>b|b>c|c>a")


def test_the_row_numbers_of_a_filtered_table_from_r_are_no_column_of_nodes():
    assert edges('"from" "to"\n"2" "a" "b"\n"5" "b" "c"\n') == pairs("a>b|b>c")


@pytest.mark.parametrize(
    "content", [",b,3\na,b,1\nb,c,2\nc,a,1\n", ",2,3\n5,2,1\n7,5,2\n9,5,1\n2,9,1\n"]
)
def test_a_first_edge_without_a_start_is_no_header(content):
    assert "leaves one end of its edge empty" in refused(read_graph, content)
