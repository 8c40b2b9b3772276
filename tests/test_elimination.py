"""Quantifier elimination, counts and synthesis, against Shannon expansion."""

import io
import random
from dataclasses import replace
from itertools import product
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sqpl
from sqpl._api import elimination
from sqpl._checker.strategy import occurs
from sqpl._errors import LimitReached
from sqpl._formula.document import Document
from tests.cli.test_solve import run
from tests.hard import pigeonhole
from tests.oracle import columns, matrix_table, node_tables, truth
from tests.schedules import only
from tests.strategies import circuits, formulas


@pytest.mark.parametrize("step", ["symbolic", "abstraction", "lazy"])
@given(formulas(11) | circuits(9), st.integers(0, 2**32))
def test_agrees_with_shannon_expansion(step, formula, seed):
    count, rng = formula.variable_count, random.Random(seed)
    free = sorted(rng.sample(range(1, count + 1), rng.randint(1, min(count, 5))))
    levels = formula.levels.copy()
    levels[free] = 0
    formula = replace(formula, levels=levels)
    document = Document(formula, np.arange(count + 1), count, free=np.array(free))
    chain = step
    if step not in ("symbolic", "abstraction"):
        formula = replace(formula, levels=0 * levels)
        document, levels = replace(document, formula=formula), formula.levels
        chain = f"substitution+{step}"
    with only(chain):
        found = sqpl.eliminate(sqpl.Formula._of(document), functions=True, jobs=1)
    result = found.formula._document
    is_constant = not occurs(formula)[free].any()  # Any engine may decide that.
    assert is_constant or found.engine.split("+")[-1] in (step, "substitution")

    rows = [row[::-1] for row in product(*([-v, v] for v in reversed(free)))]
    wanted = sum(truth(formula, row) << index for index, row in enumerate(rows))
    assert matrix_table(result.formula) == wanted
    assert elimination._model_count(result) == wanted.bit_count()

    functions, (true, *inputs) = found.functions._functions, columns(count)
    nodes = node_tables(functions.aig, true, [inputs[v - 1] for v in functions.inputs])
    tables = [0, *inputs]
    deepest = functions.aig.highest(np.array([0, *levels[list(functions.inputs)]]))
    for variable, literal in functions.outputs.items():
        assert deepest[literal >> 1] <= levels[variable]
        tables[variable] = nodes[literal >> 1] ^ true * (literal & 1)
    circuit = result.formula
    holds = node_tables(circuit.aig, true, [inputs[v - 1] for v in free])[circuit.output >> 1]
    assert matrix_table(formula, tables) == holds ^ true * (circuit.output & 1) | (
        matrix_table(formula, tables)
    )


def test_a_count_beyond_floating_point():
    names = sqpl.variables(range(1, 1101))
    found = sqpl.eliminate(sqpl.exists([names[0]], ~names[0] & sqpl.any_of(names)), count=True)
    assert (found.count, len(found.free)) == (2**1099 - 1, 1099)


@pytest.mark.parametrize("value", [False, True])
def test_a_closed_formula_is_a_constant(value):
    x, y = sqpl.variables("x y")
    formula = sqpl.forall([x], sqpl.exists([y], x ^ y if value else x & y))
    found = sqpl.eliminate(formula, count=True, functions=True)
    assert (sqpl.solve(found.formula).value, found.count) == (value, value)
    assert sqpl.check(formula, found.functions).valid == value


def test_a_limit_gives_a_reason():
    formula = sqpl.Formula([("e", range(2, 273))], pigeonhole())
    found = sqpl.eliminate(formula, time_limit=0.3)
    assert (found.formula, found.reason) == (None, "time limit")


@pytest.mark.parametrize("name", ["out.qcir", "out.aag", "out.aig"])
def test_the_command(name, tmp_path):
    text = b"#QCIR-G14\nfree(y, z)\nexists(x)\noutput(g)\nf = and(x, y)\ng = or(f, z)\n"
    flags = "-o", tmp_path / name, "--count", "--functions", tmp_path / "f.aag"
    assert run("eliminate", "-", *flags, stdin=text) == (0, "3\n", "")
    y, z = sqpl.variables("y z")
    if name.endswith("qcir"):
        assert sqpl.solve(sqpl.read(tmp_path / name) ^ (y | z)).value is False
    assert sqpl.solve(sqpl.read(tmp_path / name)).value is True
    functions = sqpl.read_certificate(tmp_path / "f.aag")
    assert functions.evaluate({"y": True, "z": False}) == {"x": True}


@pytest.mark.parametrize(
    ("name", "gates"), [("f.qdimacs", False), ("f.qcir", False), ("f.qcir", True)]
)
def test_free_variables_stay_free_when_written(name, gates, tmp_path):
    solver = sqpl.Solver([("e", [4])], [[-3, 1], [-3, 2], [3, -1, -2], [3, 4]])
    solver.formula().write(tmp_path / name, gates=gates)
    assert sqpl.eliminate(sqpl.read(tmp_path / name), count=True).count == 4


@pytest.mark.parametrize(
    ("call", "text", "step"),
    [
        (sqpl.eliminate, "p cnf 2 1\ne 2 0\n1 2 0\n", "cleaning"),
        (
            sqpl.solve,
            "forall(a, b)\ndepend(x, a)\ndepend(y, b)\noutput(g)\ng = or(a, b, x, y)\n",
            "encoding",
        ),
    ],
)
def test_the_work_before_the_race_is_held_to_the_limits(call, text, step):
    struck = patch("sqpl._runtime.race.within_limits", side_effect=LimitReached("time limit"))
    with patch("sqpl._portfolio.run._SMALL", 0), struck as held:
        assert call(sqpl.read(io.StringIO(text))).reason == "time limit"
    assert held.call_args.args[0] == step
