"""cdd/lrs, MPS, LP, SBML and COBRA JSON."""

import warnings
from math import inf

import pytest

from tests.formats.files import plain, read, read_like, refused, sample, warned
from workers.formats.polytopes import read_polytope


def edited(name, old, new):
    assert old in sample(name)
    return sample(name).replace(old, new)


def polytope_of(contents):
    fields = ("A", "row_low", "row_high", "low", "high", "names", "row_names", "read_as")
    return {field: contents[field] for field in fields}


def lp(constraints, rest=""):
    return plain(read(read_polytope, f"min\nst\n{constraints}\n{rest}\nend\n"))


def test_ine_rows_are_b_plus_ax_from_zero():
    region = read_like("region.ine")
    assert region["A"] == [[1, 0, 0], [0, 1, 0], [0, 0, -0.25], [-1, -1, -1]]
    assert region["row_low"] == [0, 0, -2.5, -1.5]
    assert region["row_high"] == [inf, inf, inf, -1.5]
    assert (region["low"], region["names"]) == ([-inf] * 3, ["x1", "x2", "x3"])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2.5 0 0 -1/4", "2.5 0\n0\n* the end\n-1/4"),
        ("4 4 rational", "***** 4 rational"),
        ("begin\n", "begin "),
        ("linearity 1 4", "linearity 1\n4"),
        ("end\n", "end\nmaximize\n0 1 1 1\n"),
    ],
)
def test_ine_dialects(old, new):
    assert read_like("region.ine", edited("region.ine", old, new)) == read_like("region.ine")


def test_ine_options_may_follow_the_end():
    content = edited("region.ine", "linearity 1 4\n", "") + "equality 1 4\nnonnegative\n"
    assert read_like("region.ine", content) == read_like("region.ine") | {"low": [0, 0, 0]}


def test_ine_rows_beyond_the_count_are_read_aloud():
    contents, warnings = warned(read_polytope, edited("region.ine", "4 4", "3 4"))
    assert (plain(contents), warnings) == (read_like("region.ine"), ["miscounted"])


@pytest.mark.parametrize(("name", "read_as"), [("region.mps", "MPS"), ("region.lp", "LP")])
def test_a_linear_program_gives_its_constraints(name, read_as):
    assert polytope_of(read_like(name)) == {
        "A": [[1, 2.5, 0], [0, 1, -0.25], [1, 0, -1]],
        "row_low": [6, 1.5, 0],
        "row_high": [10, inf, 0],
        "low": [0, -1, -inf],
        "high": [4, inf, inf],
        "names": ["x", "y", "z"],
        "row_names": ["cap", "need", "mix"],
        "read_as": read_as,
    }


@pytest.mark.parametrize(
    ("entry", "row", "interval"),
    [
        ("cap -4", 0, (6, 10)),
        ("need -4", 1, (1.5, 5.5)),
        ("mix 4", 2, (0, 4)),
        ("mix -4", 2, (-4, 0)),
    ],
)
def test_mps_ranges_follow_the_type_of_their_row(entry, row, interval):
    region = read(read_polytope, edited("region.mps", "cap       4", entry))
    assert (region.row_low[row], region.row_high[row]) == interval


@pytest.mark.parametrize(
    ("bound", "interval", "warnings"),
    [
        ("UP x 4", (0, 4), []),
        ("UP bnd x 1e30", (0, inf), []),
        ("FX bnd x 2", (2, 2), []),
        ("MI bnd x", (-inf, inf), []),
        ("FR bnd x 0", (-inf, inf), []),
        ("UP bnd x -4", (-inf, -4), ["default_bounds"]),
        ("BV bnd x", (0, 1), ["integers_relaxed"]),
        ("UI bnd x 9", (0, 9), ["integers_relaxed"]),
        ("UP bnd x 4\n UP other x 5", (0, 4), ["several_sets"]),
    ],
)
def test_mps_bounds(bound, interval, warnings):
    content = edited("region.mps", "UP bnd       x         4", bound)
    region, codes = warned(read_polytope, content)
    assert ((region.low[0], region.high[0]), codes) == (interval, warnings)


def test_mps_integer_columns_are_relaxed_aloud():
    content = edited("region.mps", "COLUMNS\n", "COLUMNS\n    m 'MARKER' 'INTORG'\n")
    region, warnings = warned(read_polytope, content)
    assert plain(region) == read_like("region.mps") | {"integers": [0, 1, 2]}
    assert warnings == ["integers_relaxed"]


def test_mps_names_may_hold_spaces_in_fixed_columns():
    region = read(read_polytope, edited("region.mps", " x  ", " x 1").replace("need", "n ed"))
    assert (region.names[0], region.row_names[1], region.high[0]) == ("x 1", "n ed", 4)


@pytest.mark.parametrize("name", ["region.mps", "region.lp"])
def test_coefficients_of_any_size_survive(name):
    content = edited(name, "2.5", "1e-14").replace("0.25", "1e17")
    assert [row[1:] for row in read_like(name, content)["A"][:2]] == [[1e-14, 0], [1, -1e17]]


@pytest.mark.parametrize(
    ("constraint", "row", "interval"),
    [
        ("x + y + 3 <= 5", [1, 1], (-inf, 2)),
        ("c: 2x+3 * y-x=<5", [1, 3], (-inf, 5)),
        ("c:\n+ x\n- 1e2y\n>= -\n5", [1, -100], (-5, inf)),
        ("4 >= x - - y > -inf", [1, 1], (-inf, 4)),
        ("3 <= x + y", [1, 1], (3, inf)),
        ("end + bin[1,-2] = 1 \\ two names", [1, 1], (1, 1)),
    ],
)
def test_lp_constraints(constraint, row, interval):
    region = lp(constraint)
    assert (region["A"], (*region["row_low"], *region["row_high"])) == ([row], interval)


def test_lp_names_may_hold_brackets_and_slashes():
    names = ["x", "x(1,2)", "km/h", "lot/2"]
    assert lp(" + ".join(names) + " <= 1")["names"][-3:] == names[1:]


def test_lp_bounds_and_integer_sections():
    region = lp("a + b + c + d <= 9", "BOUNDS\n-2 <= a <= 3\nb = 1\n-inf <= c\nBinaries\nd")
    assert (region["low"], region["high"]) == ([-2, 1, -inf, 0], [3, 1, inf, 1])


QUADRATIC = "OBJSENSE\n MAX\nROWS\n N obj\nCOLUMNS\n w obj -3\n x obj 0\n y obj 0\nRHS\n obj -4\n"


@pytest.mark.parametrize(
    "content",
    [
        "Maximize\n obj: -3 w + 4 + [ 2 x^2 + 5 x*y]/2\nSubject To\nEnd",
        QUADRATIC + "QUADOBJ\n x x 2\n x y 2.5\nENDATA",
        QUADRATIC + "QMATRIX\n x x 2\n x y 2.5\n y x 2.5\nENDATA",
    ],
)
def test_the_objective_is_handed_on(content):
    objective = read(read_polytope, content).objective
    assert (objective.sense, objective.offset) == ("maximize", 4)
    assert objective.linear.tolist() == [-3, 0, 0]
    both = objective.quadratic + objective.quadratic.T
    assert both.toarray().tolist() == [[0, 0, 0], [0, 2, 2.5], [0, 2.5, 0]]


def test_an_objective_that_cannot_be_read_spoils_no_polytope():
    region = read_like("region.lp", edited("region.lp", "cost: x", "cost: x y"))
    assert polytope_of(region) == polytope_of(read_like("region.lp"))
    assert region["objective"] is None and "at 'y' on line 3" in region["objective_fault"]


@pytest.mark.parametrize(
    ("name", "read_as"), [("network.json", "COBRA JSON"), ("network.xml", "SBML")]
)
def test_a_network_gives_its_flux_polytope(name, read_as):
    assert polytope_of(read_like(name)) == {
        "A": [[1, -1, 0], [0, 2.5, -1]],
        "row_low": [0, 0],
        "row_high": [0, 0],
        "low": [0, -1000, 0],
        "high": [10, inf, 10],
        "names": ["EX_a(e)", "convert", "drain"],
        "row_names": ["a", "b"],
        "read_as": read_as,
    }


def test_version_1_of_fbc_gives_the_same():
    expected = read_like("network.xml")
    with warnings.catch_warnings(action="ignore"):  # its SWIG types draw deprecation warnings
        import libsbml

    document = libsbml.readSBMLFromString(sample("network.xml"))
    properties = libsbml.ConversionProperties()
    properties.addOption("convert fbc v2 to fbc v1", True)
    assert document.convert(properties) == libsbml.LIBSBML_OPERATION_SUCCESS
    older = libsbml.writeSBMLToString(document)
    assert "lowerFluxBound" not in older
    assert read_like("network.xml", older) == expected


def test_an_sbml_bound_that_is_missing_is_told():
    content = edited("network.xml", 'fbc:lowerFluxBound="least"', "")
    region, warnings = warned(read_polytope, content)
    assert (region.low[1], warnings) == (-inf, ["default_bounds"])


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("region.ine", "H-rep", "V-rep", "row 1 is a ray or a line"),
        ("region.ine", "4 4", "5 4", "line 5: declares 5 rows, but the file has only 4"),
        ("region.ine", "0 0 1 0", "0 0 1", "line 7: the row that starts here"),
        ("region.ine", "-1/4", "-1/0", "line 8: '-1/0' is not a number"),
        ("region.ine", "linearity 1 4", "linearity 1 5", "line 3:"),
        ("region.ine", "linearity 1 4", "linearity 2 4", "line 3:"),
        ("region.mps", "x         mix", "x         mux", "line 10: the row 'mux' is not in ROWS"),
        ("region.mps", "x         mix", "x         cap", "line 10: 'x' has a second coefficient"),
        ("region.mps", "2.5", "2,5", "line 11: '2,5' is not a finite number"),
        ("region.mps", "bnd       z", "bnd       w", "line 20: 'w' is not in COLUMNS"),
        ("region.mps", " E  mix", " E  cap", "line 7: the row 'cap' occurs twice"),
        ("region.mps", "UP bnd", "SC bnd", "line 18: has semi-continuous"),
        ("region.mps", "ENDATA", "QCMATRIX cap\n x x 1\nENDATA", "line 22: has QCMATRIX"),
        ("region.lp", "2.5", "2,5", "line 5: expected"),
        ("region.lp", "x - z = 0", "x = z", "line 7: expected a number"),
        ("region.lp", "x - z = 0", "x = 2 z", "line 7: expected a new line"),
        ("region.lp", "x - z = 0", "x z = 0", "line 7: expected +, -"),
        ("region.lp", "x - z = 0", "[ x ^ 2 ] <= 1", "line 7: has quadratic"),
        ("region.lp", "x - z = 0", "2(x - z) = 0", "line 7: '(x' looks like arithmetic"),
        ("region.lp", "x - z = 0", "x/2 - z = 0", "line 7: 'x/2' looks like arithmetic"),
        ("region.lp", "x - z = 0", "x - 3(z) = 0", "line 7: '(z)' looks like arithmetic"),
        ("region.lp", "6 <= x", "6 >= x", "line 5: expected a second relation"),
        ("region.lp", "End", "Semi-continuous\n x\nEnd", "line 13: has semi-continuous"),
        ("region.lp", "Subject To\n", "", "line 4: a constraint stands before"),
        ("region.lp", "End", "int x;", "lp_solve"),
        ("network.json", '{"b": -1}', '{"c": -1}', "'drain' uses 'c'"),
        ("network.json", '{"b": -1}', '{"b": -1, "b": 2}', "key 'b' twice"),
        ("network.json", '"drain"', '"convert"', "reaction 'convert' occurs twice"),
        ("network.json", '"lower_bound": -1000, ', "", "`lower_bound` of reaction 'convert'"),
        ("network.json", "2.5", "NaN", "finite"),
        ("network.json", "2.5", "2,5", "line 7: is not valid JSON"),
        ("network.xml", '"2.5"', '"2,5"', "line 24:"),
        ("network.xml", '"-1000"', '"low"', "line "),
        ("network.xml", '"true" constant="false"', '"yes" constant="false"', "line 10:"),
        ("network.xml", 'species="M_out"', 'species="M_in"', "'M_in' in 'R_drain'"),
        ("network.xml", 'FluxBound="least"', 'FluxBound="lost"', "line 22: a flux bound"),
        ("network.xml", "FluxBound=", "Limit=", "gives no flux bounds"),
        ("network.xml", "</model>", "", "is not valid XML"),
    ],
)
def test_faults_name_their_place(name, old, new, words):
    assert words in refused(read_polytope, edited(name, old, new))


def test_content_decides_before_the_name_and_a_wrong_format_is_told():
    assert read(read_polytope, sample("region.mps"), "model.lp").read_as == "MPS"
    assert "format `mps`, not `lp`" in refused(read_polytope, sample("region.mps"), format="lp")
    assert "`A_ub`" in refused(read_polytope, sample("matrix.csv"))
