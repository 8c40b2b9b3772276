"""What the preprocessor must achieve, and what its modes must leave alone."""

import random
from dataclasses import replace
from itertools import product

import pytest

from sqpl._formula.pcnf import Pcnf
from sqpl._preprocess.engine import simplified, solve
from sqpl._preprocess.settings import Settings
from sqpl._steps.outcome import Reduced, Verdict
from sqpl._steps.task import Stats, Task
from tests.preprocess.test_techniques import NOTHING, check


def scrambled(levels, clauses):
    rng = random.Random(1)
    names = [0, *rng.sample(range(1, len(levels)), len(levels) - 1)]
    signed = [name * rng.choice([1, -1]) for name in names]
    moved = [level for _, level in sorted(zip(names, levels, strict=True))]
    rows = [[signed[v] if v > 0 else -signed[-v] for v in clause] for clause in clauses]
    rng.shuffle(rows)
    return Pcnf.of(moved, rows).cleaned()


def equality(n):
    clauses = [[s * x, s * (n + x), -2 * n - x] for x in range(1, n + 1) for s in (1, -1)]
    clauses.append(list(range(2 * n + 1, 3 * n + 1)))
    return scrambled([0, *[0] * n, *[1] * n, *[2] * n], clauses)


def squared_equality(n):
    cells = list(enumerate(product(range(1, n + 1), range(n + 1, 2 * n + 1)), 4 * n + 1))
    clauses = [
        [s * x, t * y, s * (2 * n + x), t * (2 * n + y), cell]
        for cell, (x, y) in cells
        for s, t in product((1, -1), repeat=2)
    ]
    clauses.append([-cell for cell, _ in cells])
    return scrambled([0, *[0] * 2 * n, *[1] * 2 * n, *[2] * n * n], clauses)


def parity_chain(first_input, first_output, length):
    """Return gates whose last output is the parity of `length + 1` inputs."""
    clauses, previous = [], first_input
    for step in range(length):
        bit, out = first_input + step + 1, first_output + step
        clauses += [[s * previous, t * bit, -s * t * out] for s, t in product((1, -1), repeat=2)]
        previous = out
    return clauses


@pytest.mark.parametrize("formula", [equality(60), squared_equality(12)], ids=["EQ", "EQ2"])
def test_equality_formulas_are_refuted_under_any_names(formula):
    verdict = solve(formula, Task(), Settings())
    assert isinstance(verdict, Verdict)
    assert verdict.value is False


def test_equal_gates_are_merged_at_any_depth_in_one_round():
    n = 40
    clauses = parity_chain(1, n + 2, n) + parity_chain(1, 2 * n + 2, n)
    formula = scrambled([0, *[1] * (n + 1), *[2] * 2 * n], clauses)
    smaller, _ = simplified(formula, Settings(keep_gates=True, rounds=2), Stats())
    assert smaller.clause_count == 4 * n


def test_keeping_gates_leaves_a_circuit_that_the_default_removes():
    formula = Pcnf.of([0, *[1] * 6, *[2] * 5], parity_chain(1, 7, 5)).cleaned()
    kept = solve(formula, Task(), Settings(keep_gates=True))
    assert sorted(map(sorted, kept.formula.clauses())) == sorted(map(sorted, formula.clauses()))
    assert solve(formula, Task(), Settings()).value is True


def test_expansion_can_be_left_out():
    formula = Pcnf.of([0, 0, 1, 2], parity_chain(1, 3, 1)).cleaned()
    settings = replace(NOTHING, expansion_effort=1)
    assert not simplified(formula, settings, Stats())[0].universal.any()
    assert simplified(formula, replace(settings, expansion_effort=0), Stats())[0].universal.any()


def test_expansion_that_does_not_pay_is_taken_back():
    formula = Pcnf.of([0, *[1] * 7, *[2] * 6], parity_chain(1, 8, 6)).cleaned()
    settings = replace(
        NOTHING,
        expansion_effort=1,
        expansion_gain=0.5,
        expansion_allowance=0,
        full_expansion=0,
        last_expansion=0,
    )
    task = Task()
    outcome = solve(formula, task, settings)
    assert task.stats.get("preprocess expansion", "changes") > 0
    assert outcome.formula.clause_count == formula.clause_count
    check(formula, settings)


@pytest.mark.parametrize(
    "clauses", [[[1, 2, 3], [-1, -2, 3]], [[1, 3], [2, -3], [1, 2, 4], [1, 2, -4]]]
)
def test_constants_decide_only_with_the_sat_tests(clauses):
    rest = [[-3, 4], [3, -4], [-1, -2, 3, -4], [-1, -2, -3, 4]]
    formula = Pcnf.of([0, 1, 1, 2, 2], clauses + rest).cleaned()
    assert isinstance(solve(formula, Task(), NOTHING), Reduced)
    assert isinstance(solve(formula, Task(), replace(NOTHING, sat_literals=100)), Verdict)


def test_the_budget_stops_quadratic_work_on_a_long_clause():
    n = 2000
    clauses = [[v, s * (n + v)] for v in range(1, n + 1) for s in (1, -1)]
    clauses.append([-v for v in range(1, n + 1)])
    stats = Stats()
    settings = replace(NOTHING, subsumption_effort=1, base_steps=0, steps_per_literal=20)
    simplified(Pcnf.of([0] * (2 * n + 1), clauses).cleaned(), settings, stats)
    assert 100 * n <= stats.get("preprocess subsumption", "steps") < 150 * n


def test_a_long_chain_of_equivalences_needs_no_recursion():
    n = 3000
    clauses = [[s * v, -s * (v + 1)] for v in range(1, n) for s in (1, -1)]
    verdict = solve(Pcnf.of([0, 1, *[2] * (n - 1)], clauses), Task(certify=True), Settings())
    assert verdict.functions[1:] == [2] * n
