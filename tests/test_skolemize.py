"""`sqpl.skolemize`: every state has the formula's truth value, and gives a valid certificate."""

import pickle
import subprocess
import sys
from itertools import product
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Solver

import sqpl
from sqpl._engines.symbolic.rulebook import WHOLE_RULES
from sqpl._formula.document import Document
from sqpl._formula.pcnf import Pcnf
from tests.engines.symbolic.ground import seeds
from tests.engines.symbolic.paths import every_union_huge
from tests.oracle import truth
from tests.strategies import circuits, formulas

PAPER = sqpl.Formula(
    [("a", [1]), ("e", [2]), ("a", [3]), ("e", [4])], [[-1, 3, 4], [-2, -4], [1, 2, -4], [-1, 2]]
)


def public(formula):
    names = range(1, len(formula.levels))
    if isinstance(formula, Pcnf):
        blocks = [
            ("ea"[level & 1], formula.block(level)) for level in range(max(formula.levels) + 1)
        ]
        return sqpl.Formula(blocks, formula.clauses())
    return sqpl.Formula._of(Document.of_circuit(formula, (f"x{name}" for name in names), 0))


def assert_faithful(formula, symbolic, value):
    assert symbolic.value in (None, value)
    clauses = symbolic.ground_cnf()
    if symbolic.value is not False:
        assert sum(map(len, clauses)) == symbolic.ground_size
    with Solver(bootstrap_with=clauses) as solver:
        assert solver.solve() == value
        if value:
            assert sqpl.check(formula, symbolic.certificate(solver.get_model())).valid


@given(formulas(9) | circuits(6), st.sampled_from([0, 1, 2, 4, 1000]))
def test_any_number_of_steps(inner, steps):
    formula = public(inner)
    symbolic = sqpl.skolemize(formula)
    for _ in range(steps):
        before = set(symbolic.clauses)
        if not (step := symbolic.step()):
            break
        assert (before - set(step.removed)) | set(step.added) == set(symbolic.clauses)
    assert_faithful(formula, symbolic, truth(inner))


@given(formulas(9), seeds)
def test_any_order_of_rules(inner, random):
    formula = public(inner)
    symbolic = sqpl.skolemize(formula)
    for rule in random.choices(symbolic.RULES, k=4):
        variables = list(symbolic.dependencies) if rule not in WHOLE_RULES else []
        symbolic.apply(rule, random.choice([None, *variables]))
        assert_faithful(formula, symbolic, truth(inner))


@given(formulas(8))
def test_separated_clauses(inner):
    formula = public(inner)
    with every_union_huge():
        assert_faithful(formula, sqpl.skolemize(formula), truth(inner))


@pytest.mark.parametrize(("sees", "value"), [([1], True), ([2], False)])
def test_dependency_sets(sees, value):
    clauses = [[1, -3], [-1, 3], [2, -4], [-2, 4]]
    formula = sqpl.Formula([("a", [1, 2])], clauses, dependencies={3: sees, 4: [2]})
    symbolic = sqpl.skolemize(formula)
    assert symbolic.dependencies == {3: tuple(sees), 4: (2,)}
    assert_faithful(formula, symbolic, value)
    while symbolic.step():
        assert_faithful(formula, symbolic, value)
    assert symbolic.value is value


def test_the_running_example():
    symbolic = sqpl.skolemize(PAPER)
    assert repr(symbolic) == "∃[2](1) ∃[4](1,3). [4] if 1∧¬3; [¬2,¬4]; [2,¬4] if ¬1; [2] if 1"
    assert [(each.literals, list(each.scenarios())) for each in symbolic.clauses[:2]] == [
        ({4: True}, [{1: True, 3: False}]),
        ({2: False, 4: False}, [{}]),
    ]
    assert (symbolic.size, symbolic.forest_size, symbolic.ground_size) == (6, 4, 14)
    [unit] = [clause for clause in symbolic.ground_cnf() if clause == [1]]
    assert symbolic.ground_variable(*unit) == (2, {1: True})
    assert repr(symbolic.step().findings) == "(where 1: 2 is a unit, so it is made true,)"


@pytest.mark.parametrize("universals", [2, 13])
def test_a_scenario_reads_the_same_in_any_formula(universals):
    formula = sqpl.Formula([("a", [11, *range(20, 19 + universals)]), ("e", [14])], [[-11, 14]])
    symbolic = sqpl.skolemize(formula)
    assert repr(symbolic.clauses) == "[[14] if 11]"
    assert repr(symbolic.scenario({11: False}) | {20: True}) == "¬11 ∨ 20"


def test_a_name_that_looks_like_notation_is_quoted():
    u, e = sqpl.variables(["a∧b", "¬c"])
    assert repr(sqpl.skolemize(sqpl.forall(u, sqpl.exists(e, u | e))).clauses) == (
        "[['¬c'] if ¬'a∧b']"
    )


def test_a_narrow_start_has_the_engines_dependency_sets():
    gate = [[-4, 1], [-4, 2], [4, -1, -2]]
    formula = sqpl.Formula([("e", [1]), ("a", [2, 3]), ("e", [4, 5])], [*gate, [3, 4, 5]])
    assert sqpl.skolemize(formula).dependencies[4] == (2, 3)
    assert sqpl.skolemize(formula, narrow=True).dependencies[4] == (2,)


def test_steps_go_on_after_one_that_changes_only_a_dependency_set(monkeypatch):
    monkeypatch.setattr("sqpl._api.symbolic.formula.RULES", ("dependencies", "units"))
    symbolic = sqpl.skolemize(sqpl.Formula([("a", [1]), ("e", [2, 3])], [[1, 3], [-1, -3], [2, 3]]))
    step = symbolic.step()
    assert (repr(step.findings), step.removed) == ("(2 need not see 1,)", ())
    assert symbolic.step().rule == "units"


def test_a_wide_formula_is_measured_but_not_expanded():
    pairs = [(u, u + 100) for u in range(1, 101)]
    clauses = [[sign * u, -sign * e] for u, e in pairs for sign in (1, -1)]
    formula = sqpl.Formula([("a", range(1, 101)), ("e", range(101, 201))], clauses)
    symbolic = sqpl.skolemize(formula)
    assert symbolic.ground_size == 100 * 2**100
    with pytest.raises(sqpl.InputError, match=r"2\^106.6 literals"):
        symbolic.ground_cnf()
    assert len(symbolic.step().variables) == 100
    assert sqpl.check(formula, symbolic.certificate([])).valid


def test_a_rule_that_runs_out_of_work_leaves_a_right_formula(monkeypatch):
    clauses = [[a * 2, b * 3, c * 4, a * b] for a, b, c in product([1, -1], repeat=3) if a + c < 2]
    formula = sqpl.Formula([("a", [1]), ("e", [2, 3, 4])], clauses)
    for steps, rule in product(range(0, 400, 20), sqpl.SymbolicFormula.RULES):
        monkeypatch.setattr("sqpl._engines.symbolic.stepwise._STEPS_AT_ONCE", steps)
        symbolic = sqpl.skolemize(formula)
        symbolic.apply(rule)
        assert_faithful(formula, symbolic, True)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda symbolic: symbolic.apply("unit"), "the rules are equal gates, units"),
        (lambda symbolic: symbolic.apply("units", 1), "1 is not an existential"),
        (lambda symbolic: symbolic.apply("units", 9), "9 is not an existential"),
        (lambda symbolic: symbolic.apply("dependencies", 2), "all variables at once"),
        (lambda symbolic: symbolic.certificate([1, 2]), "does not satisfy"),
        (lambda symbolic: symbolic.certificate([1, -1]), "both values"),
        (lambda symbolic: symbolic.certificate(), "undecided"),
        (lambda symbolic: symbolic.split(3), "since 2 does not see it"),
        (lambda symbolic: symbolic.split(9), "9 is not a variable"),
        (lambda symbolic: symbolic.assign(2, True, {3: True}), "2 does not see 3"),
        (lambda symbolic: symbolic.assign(2, True, {4: True}), "4 is not a universal"),
        (lambda symbolic: symbolic.assign(2, "no"), "True or False"),
        (lambda symbolic: symbolic.add_clause([2, -4]), "must be a dict"),
        (lambda symbolic: symbolic.add_clause({}, sqpl.skolemize(PAPER).scenario()), "another"),
        (lambda symbolic: symbolic.ground_variable(0), "no value"),
        (pickle.dumps, "cannot be pickled"),
        (sqpl.skolemize, "needs a Formula"),
    ],
)
def test_misuse(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(sqpl.skolemize(PAPER))


def test_names_stay_text_in_a_notebook():
    u, e = sqpl.variables(["<u>", "<script>&"])
    html = sqpl.skolemize(sqpl.forall(u, sqpl.exists(e, (u | e) & (~u | ~e))))._repr_html_()
    root = ElementTree.fromstring(html)
    assert {"[<script>&] if ¬<u>", "<u>"} <= set(root.itertext())
    assert root.find(".//svg/path") is not None


def test_it_is_freed_quietly_from_a_reference_cycle():
    script = (
        "import gc; from tests.test_skolemize import *\n"
        "for _ in range(3):\n"
        "    cycle = [sqpl.skolemize(PAPER)]\n"
        "    cycle += cycle, cycle[0].step()\n"
        "    gc.collect()\n"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
