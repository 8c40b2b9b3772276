"""Autarkies and unread gates, against brute force."""

from itertools import product
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sqpl
from sqpl._formula.pcnf import Pcnf
from sqpl._preprocess import idle, linear
from sqpl._preprocess.autarky import AutarkySearch
from sqpl._steps.task import Stats
from sqpl._structure.gates import recover
from tests.oracle import assert_right, run_engine
from tests.strategies import formulas, gate_clauses, random_formula


def padding(rng, old, new, count):
    """Return clauses that one assignment of the new variables satisfies."""

    def signed(variable):
        return rng.choice([variable, -variable])

    planted, clauses = {variable: signed(variable) for variable in new}, []
    for _ in range(count):
        first, *others = rng.sample(new, 3)
        link = [signed(rng.choice(old))] * (rng.random() < 0.3)
        clauses.append([planted[first], *map(signed, others), *link])
    return clauses


def padded(seed):
    """Add an autarky in any blocks, and gates that nothing reads, to a random formula."""
    rng = Random(seed)
    formula = random_formula(rng, 8)
    old = range(1, len(formula.levels))
    new = range(old.stop, old.stop + 4)
    clauses = formula.clauses() + padding(rng, old, new, rng.randrange(12))
    levels = [*formula.levels, *rng.choices([0, 2, 10], k=4)]
    for _ in range(rng.randrange(3)):
        clauses += gate_clauses(rng, len(levels), list(range(1, len(levels))))
        levels.append(10)
    return Pcnf.of(levels, clauses)


SAMPLES = formulas() | st.integers(0, 2**32).map(padded)


def autarky(formula, task, _):
    return idle.without_autarky(formula, task.stats)


def unread_gates(formula, task, _):
    return idle.without_unread_gates(formula, recover(formula), task.stats)


def linear_rules(formula, task, _):
    with patch.object(linear, "thin"):  # It would leave nothing of most small formulas.
        return linear.solve(formula, task)


@pytest.mark.parametrize("rule", [autarky, unread_gates, linear_rules])
@given(SAMPLES)
def test_both_certificates_survive(rule, formula):
    for certify in False, True:
        with patch.multiple(idle, _FEWEST_CLAUSES=1, _UNREAD_SHARE=0):
            verdict = run_engine(rule, None, formula, certify)
        assert verdict.certified == certify
        assert_right(formula, verdict)


@given(SAMPLES, st.sampled_from([0, 1, 128]), st.sampled_from([0, 30, 10**6]))
def test_any_budget_gives_an_autarky(formula, patience, budget):
    formula = formula.cleaned()
    flags, satisfied = AutarkySearch(formula, patience, budget).found()
    true = {-(code >> 1) if code & 1 else code >> 1 for code in flags.nonzero()[0].tolist()}
    assert not any(-literal in true or formula.universal[abs(literal)] for literal in true)
    for clause, flag in zip(formula.clauses(), satisfied, strict=True):
        assert flag == bool(true & {*clause}) == bool(true & {*clause, *(-x for x in clause)})


def contradiction(variables):
    return [list(signs) for signs in product(*([v, -v] for v in variables))]


@pytest.mark.parametrize("seed", range(4))
def test_padding_goes_and_the_rest_stays(seed):
    rng = Random(seed)
    core = contradiction(range(1, 7))
    clauses = core + padding(rng, range(1, 7), range(7, 2007), 6000)
    rng.shuffle(clauses)
    formula = Pcnf.of([0, 0, 1, 2, 2, 2, 2] + [2] * 2000, clauses).cleaned()
    assert sorted(idle.without_autarky(formula, Stats()).formula.clauses()) == sorted(core)


def test_unread_gates_go_and_read_ones_stay():
    rng = Random(0)
    core = [[-3, 1], [-3, 2], [3, -1, -2], [3, 4, 1], [-3, -4, -2], [4, 2, -1], [-4, 1, 3]]
    gates = []
    for v in range(5, 305):
        a, b = rng.sample(range(1, v), 2)
        conjunction = [[-v, a], [-v, -b], [v, -a, b]]
        gates += conjunction if v % 2 else [[-v, a, b], [-v, -a, -b], [v, -a, b], [v, a, -b]]
    formula = Pcnf.of([0, 1, 1] + [2] * 302, core + gates).cleaned()
    smaller = idle.without_unread_gates(formula, recover(formula), Stats()).formula
    assert smaller.clauses() == Pcnf.of(formula.levels, core).cleaned().clauses()


@pytest.mark.parametrize("engine", ["auto", "search", "lazy"])
@pytest.mark.parametrize("value", [False, True])
def test_every_engine_is_spared_the_padding(engine, value):
    outer = [("a", [1]), ("e", [2])][:: 1 if value else -1]
    blocks = [*outer, ("e", range(3, 203))]
    clauses = [[1, 2], [-1, -2], *padding(Random(0), [1, 2], range(3, 203), 600)]
    result = sqpl.solve(sqpl.Formula(blocks, clauses), engine=engine, verify=True, jobs=1)
    assert result.value == value
    assert result.stats["preparation/idle clauses"]["autarky"] == 600
