"""Variables that only a DIMACS header declares, and the lines `c p show` and `c ind`."""

import io
from itertools import product
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sqpl
from tests.cli.test_solve import run

VARIABLES = st.integers(1, 5)
CLAUSES = st.lists(st.lists(st.integers(-5, 5).filter(bool), min_size=1, max_size=3), max_size=4)


def read(text):
    return sqpl.read(io.StringIO(text))


def count(formula):
    return sqpl.eliminate(formula, count=True).count


@settings(max_examples=40)
@given(CLAUSES, st.none() | st.sets(VARIABLES), st.sampled_from(["c p show", "c ind"]))
def test_counts_against_brute_force_also_after_converting(tmp_path_factory, clauses, shown, mark):
    lines = [f"p cnf 5 {len(clauses)}", *(" ".join(map(str, [*row, 0])) for row in clauses)]
    if shown is not None:
        lines += [f"{mark} 0", *(f"{mark} {variable} 0" for variable in shown)]
    counted = range(1, 6) if shown is None else sorted(shown)
    models = {
        tuple(bits[variable - 1] for variable in counted)
        for bits in product([False, True], repeat=5)
        if all(any(bits[abs(literal) - 1] == (literal > 0) for literal in row) for row in clauses)
    }
    formula = read("\n".join(lines))
    found = sqpl.eliminate(formula, count=True)
    assert (found.free, found.count) == (tuple(counted), len(models))
    for name in "copy.qdimacs", "copy.qcir", "back.qdimacs":
        formula.write(tmp_path_factory.getbasetemp() / name)
        formula = sqpl.read(tmp_path_factory.getbasetemp() / name)
        assert count(formula) == len(models), name


@pytest.mark.parametrize(
    ("text", "models"),
    [
        ("p cnf 4 1\ne 2 0\n1 2 0\n", 8),
        ("p cnf 4 1\na 2 0\n1 2 0\n", 4),
        ("c p show 1 0\np cnf 3 1\ne 1 2 0\n1 0\n", 1),
        ("c p show 1 2 0\np cnf 3 2\na 1 2 0\ne 3 0\n1 3 0\n2 -3 0\n", 3),
        ("c index of 1 0\nc ind variables follow\np cnf 2 1\n1 2 0\n", 3),
        ("P CNF 2 1\r\nC  P  SHOW 1 0 \r\n1 2 0\r\n", 2),
    ],
)
def test_counts(text, models):
    assert count(read(text)) == models


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "p cnf 2 1\n1 2 0\nc p show 1",
            "line 3: `c p show` takes variables from 1 to 2, and then",
        ),
        ("p cnf 2 1\nc ind 3 0\n1 2 0\n", "line 2: `c ind` takes variables"),
        ("p cnf 2 1\nc p show 2 0\na 1 0\ne 2 0\n1 2 0\n", "which an inner quantifier binds"),
        ("p cnf 2 1\nc p weight 1 0.3 0\n1 2 0\n", "weighted count"),
        ("p cnf 2 1\n1 5 0\n", "correct the header"),
        ("p cnf 2000000000 1\n1 0\n", "occur nowhere"),
    ],
)
def test_what_is_unclear_is_solved_but_not_counted(text, cause):
    assert sqpl.solve(read(text)).value is True
    with pytest.raises(sqpl.InputError, match=cause):
        count(read(text))


def test_gaps_in_a_formula_of_lists_do_not_become_variables(tmp_path):
    sqpl.Formula([], [[1, 5]]).write(tmp_path / "gaps.qdimacs")
    assert count(sqpl.read(tmp_path / "gaps.qdimacs")) == 3


def test_header_variables_reach_operators_synthesis_and_checks():
    formula = read("p cnf 3 1\n1 2 0\n")
    assert count(~formula) == 2
    assert sqpl.synthesize(formula, [2], optimize=0).functions.inputs == (1, 3)
    projected = read("p cnf 3 1\nc ind 1 0\n1 2 0\n")
    assert sqpl.synthesize(projected, optimize=0).functions.outputs == (2, 3)
    listing = io.StringIO("aag 0 0 0 4 0\n1\n1\n0\n1\no0 1\no1 2\no2 3\no3 result\n")
    assert sqpl.check(formula, sqpl.read_certificate(listing))


@pytest.mark.parametrize(("line", "models"), [(b"", 6), (b"c p show 1 3 0\n", 4)])
def test_enumerating_agrees_with_counting(line, models):
    output = run("enumerate", "-", stdin=b"p cnf 3 1\n1 2 0\n" + line)[1].splitlines()
    assert (len(set(output[:-1])), output[-1]) == (models, f"c {models} in all")


@pytest.mark.parametrize(
    "start",
    ["p cnf 2 2\n", "p cnf 5000000 2\n", "c p show 5 0\np cnf 5 2\n", "c ind 9\np cnf 5 2\n"],
)
def test_synthesis_needs_only_to_know_the_inputs(start):
    formula = read(start + "a 1 0\ne 5 0\n1 5 0\n-1 -5 0\n")
    found = sqpl.synthesize(formula, optimize=0)
    assert (found({1: True}), found({1: False})) == ({5: False}, {5: True})
    assert sqpl.check(formula, found.functions, synthesis=True)


def test_synthesis_refuses_a_faulty_list_of_inputs():
    with pytest.raises(sqpl.InputError, match="takes variables"):
        sqpl.synthesize(read("c p show 1\np cnf 2 1\n1 2 0\n"), [2])


@pytest.mark.parametrize("functions", [False, True])
@pytest.mark.parametrize(("clause", "models"), [("2 0\n", 0), ("2 5 0\n", 8)])
def test_free_variables_that_nothing_reads_need_no_elimination(clause, models, functions):
    formula = read(f"p cnf 6 2\ne 1 0\na 2 0\ne 5 0\n{clause}-1 -2 -5 0\n")
    with patch("sqpl._api.elimination.verdicts", side_effect=AssertionError):
        found = sqpl.eliminate(formula, count=True, functions=functions)
    assert (found.free, found.count, count(found.formula)) == ((3, 4, 6), models, models)
    if functions:
        assert (found.functions.inputs, found.functions.outputs) == ((3, 4, 6, 2), (1, 5))
        assert not models or found.functions.evaluate({2: False})[5]
