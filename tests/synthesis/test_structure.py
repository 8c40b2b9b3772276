"""Guards, parts, cases, local constraints and arithmetic, against brute force."""

import random
from collections import Counter
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sqpl
from sqpl._api.specification import specification_in
from sqpl._engines.bitwise import free as bitwise
from sqpl._engines.lazy import free as lazy
from sqpl._engines.table.shannon import Shannon
from sqpl._evidence.certificate import named_functions
from sqpl._evidence.condition import unmet_input
from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.workspace import Workspace
from sqpl._optimizer.local import local_strategy
from sqpl._steps.outcome import Equivalent, OpenQbf, Verdict, gates_in
from sqpl._steps.task import Task
from sqpl._structure import cases, parts
from sqpl._structure.equations import substituted
from sqpl._structure.inversion import inverse
from sqpl._structure.recovered import RecoveredCircuit
from sqpl._structure.relation import Relation
from sqpl._structure.tables import of_table
from tests.oracle import assert_right, columns, matrix_table, node_tables, truth
from tests.strategies import circuits, formulas
from tests.synthesis.support import (
    assert_meets,
    by_table,
    document_of,
    realizable_table,
    specifications,
)
from tests.synthesis.test_steps import after

SEEDS = st.integers(0, 2**32).map(random.Random)


def structured(rng):
    """Two groups of outputs, each with a choice among systems of equations, and maybe guards."""
    aig = Aig(10)

    def term(signals):
        one, other = (rng.choice(signals) ^ rng.getrandbits(1) for _ in range(2))
        return rng.choice([aig.conjoin, aig.xor, max])(one, other)

    def guarded(goal):
        for _ in range(rng.randrange(3)):
            goal = rng.choice([aig.conjoin, aig.disjoin])(goal, term(inputs) ^ 1)
        return goal

    def case(outputs):
        some = rng.sample(outputs, rng.randint(1, 3))
        return aig.all_of([aig.xor(output, term(inputs + outputs)) for output in some])

    inputs, goals = [2, 4, 6, 8], []
    for outputs in [10, 12, 14], [16, 18, 20]:
        choice = aig.any_of([case(outputs) for _ in range(rng.randint(1, 3))])
        goals.append(guarded(aig.conjoin(choice, term(inputs + outputs) | 1)))
    levels = np.array([0, *[1] * 4, *[2] * 6], dtype=np.int32)
    return Circuit(levels, aig, guarded(aig.all_of(goals)))


def in_cases(formula, task=None):
    with patch.multiple(cases, _FEWEST_SOLVED=0.5, _LEAST_SHARE=0):
        return after(formula, "lazy", {}, task=task)


def apart(formula):
    with patch.object(parts, "_FEWEST_GATES", 1):
        return parts.Apart.of(formula)


@given(SEEDS.map(structured) | specifications())
def test_guard_and_matrix_are_the_specification(formula):
    relation = Relation(OpenQbf(formula))
    space = relation.space
    assert space.level[relation.guard >> 1] < Relation.OUTPUT
    if isinstance(formula, Circuit):
        whole = Circuit(formula.levels, space, space.disjoin(relation.guard, relation.matrix))
        assert matrix_table(whole) == matrix_table(formula)


@given(SEEDS.map(structured))
def test_cases(formula):
    verdict = in_cases(formula)
    assert_meets(formula, verdict)
    assert isinstance(verdict, Equivalent) == truth(formula)


@given(SEEDS.map(structured) | specifications(), SEEDS)
def test_any_functions_for_the_parts_meet_the_whole(formula, rng):
    found = apart(formula)
    assert_meets(formula, found.joined([by_table(part, rng) for part in found.parts]))
    assert all(map(truth, found.parts)) == truth(formula)


@pytest.mark.parametrize("simulated", [2, 256])
@given(SEEDS.map(structured) | specifications(), st.sampled_from([1, 16]))
def test_bitwise(simulated, formula, most_cubes):
    """With hardly any simulation, SAT has to find the failures."""
    with patch.object(bitwise, "_SIMULATED", simulated):
        verdict = after(formula, "bitwise", {"first_samples": 1, "most_cubes": most_cubes})
    if verdict is not None:
        assert_meets(formula, verdict)
        assert truth(formula) or not isinstance(verdict, Equivalent)


@given(SEEDS, st.integers(1, 8))
def test_a_table_inverts_a_function(rng, width):
    aig, outputs = Aig(width + 7), list(range(2 * width + 2, 2 * width + 15, 2))
    images = [of_table(aig, rng.getrandbits(16), rng.sample(outputs, 4)) for _ in range(width)]
    holds = aig.all_of([aig.xor(2 * k + 2, image) for k, image in enumerate(images)])
    formula = Circuit(np.array([0, *[1] * width, *[2] * 7], dtype=np.int32), aig, holds)
    verdict = after(formula, "table", {"most_listed": 11})
    assert verdict is not None
    assert_meets(formula, verdict)


@given(SEEDS, st.integers(0, 9), st.floats(0, 1))
def test_tables_with_open_rows(rng, width, share):
    aig, (true, *inputs) = Aig(width), columns(width)
    shannon = Shannon(aig, list(range(2, 2 * width + 1, 2)))
    rows = np.flatnonzero([rng.random() < share for _ in range(1 << width)])
    for _ in range(3):
        values = np.array([rng.getrandbits(1) for _ in rows], dtype=bool)
        root = shannon.function(rows[~values], rows[values])
        table = node_tables(aig, true, inputs)[root >> 1] ^ true * (root & 1)
        assert [table >> row & 1 for row in rows.tolist()] == values.tolist()


def test_a_bound_is_copied():
    low, high, between = sqpl.words("low high between", 32)
    formula = specification_in((low <= between) & (between <= high), [between]).formula
    assert gates_in(after(formula, "lazy", {})) == 0


@given(SEEDS)
def test_inverting_conjunctions_keeps_the_inputs_that_have_a_solution(rng):
    levels = np.array([0, *[1] * 4, *[2] * 5], dtype=np.int32)
    space, signals, goal = Workspace(levels), list(range(2, 20)), TRUE
    for _ in range(3):
        signals.append(side := space.conjoin(rng.randrange(10, 20), rng.choice(signals)))
        side, other = side ^ rng.getrandbits(1), rng.randrange(2, 12)
        differ = rng.choice(
            [space.xor(side, other), space.ite(other, side ^ 1, side), space.disjoin(side, other)]
        )
        goal = space.conjoin(goal, differ)
    [rest] = substituted(space, [goal], inverse(space, goal, 2))
    before, after = (realizable_table(Circuit(levels, space, root)) for root in (goal, rest))
    assert before == after


def test_masks_are_inverted_without_search():
    a, b, c, x, y, z = sqpl.words("a b c x y z", 16)
    formula = specification_in(((x & y) == a) & ((z & b) == c), [x, y, z]).formula
    after(formula, "lazy", {"learning": False}, task=(task := Task(True)))
    assert task.stats.get("progress", "strategies") == 1


def test_a_sum_that_is_solved_for_an_output_drops_out_of_the_goal():
    a, x, y = sqpl.words("a x y", 12)
    formula = specification_in((x + y == a) & (y != a), [x, y]).formula
    relation = Relation(after(formula, "substitution", {}).formula)
    space = Workspace(np.maximum(relation.levels - 1, 0))
    [goal] = space.copy_from(relation.space, [relation.matrix], range(0, 2 * space.size, 2))
    [case] = lazy._cases(space, goal)
    assert 3 * len(space.conjuncts(case.goal, 1)) < len(space.conjuncts(goal, 1))


def test_the_random_specifications_reach_each_path():
    seen = Counter()
    for seed in range(40):
        formula = structured(random.Random(seed))
        relation = Relation(OpenQbf(formula))
        with patch.multiple(cases, _FEWEST_SOLVED=0.5, _LEAST_SHARE=0):
            seen["cases"] += len(cases.cases_of(relation.space, relation.matrix, 2)) > 2
        seen["guards"] += relation.guard != FALSE
        seen["parts"] += len(apart(formula).parts) > 1
        seen["bitwise"] += after(formula, "bitwise", {}) is not None
        seen["local"] += local(random_ring(random.Random(seed), 4)) is not None
    assert min(seen.values()) >= 5, seen


@pytest.mark.parametrize("kind", ["division", "root"])
def test_arithmetic_is_built_from_trials(kind):
    words = sqpl.words("a b q r", 6)
    a, b, q, r = (sqpl.Word([*word, *[False] * 8]) for word in words)
    relation, outputs = {
        "division": ((b == 0) | (q * b + r == a) & (r < b), words[2:]),
        "root": ((q * q <= a * 64 + b) & (a * 64 + b < (q + 1) * (q + 1)), words[2:3]),
    }[kind]
    formula = specification_in(relation, list(outputs)).formula
    verdict = after(formula, "bitwise", {})
    assert verdict.condition == TRUE and unmet_input(formula, verdict) is None
    assert gates_in(verdict) <= 3 * formula.aig.gate_count()


def test_parts_are_synthesized_and_checked_as_one():
    a, b, x, y = sqpl.words("a b x y", 8)
    found = sqpl.synthesize((x + 3 * a == 1) & (y * 2 == b + a), [x, y], verify=True, optimize=0.1)
    assert (found.counterexample["a"] + found.counterexample["b"]) % 2 == 1
    assert found({"a": 2, "b": 4})["x"] == 251


def test_a_sorter_has_a_strategy_for_each_permutation():
    a, b, c, x, y, z = sqpl.words("a b c x y z", 16)
    orders = (a, b, c), (a, c, b), (b, a, c), (b, c, a), (c, a, b), (c, b, a)
    permuted = sqpl.any_of((x == i) & (y == j) & (z == k) for i, j, k in orders)
    task, formula = Task(True), specification_in(permuted & (x <= y) & (y <= z), [x, y, z]).formula
    assert after(formula, "lazy", {}, task=task).condition == TRUE
    assert task.stats.get("progress", "strategies") == 6


def random_ring(rng, length):
    """Each constraint reads two outputs and two inputs that are next to each other."""
    clauses = [
        [rng.choice([v, -v]) for v in (i + 1, i + 2, length + 2 + i, length + 2 + (i - 1) % length)]
        for i in range(length)
        for _ in range(5)
    ]
    return Pcnf.of([0, *[1] * (length + 1), *[2] * length], clauses).cleaned()


def local(formula, fixed=None):
    circuit = RecoveredCircuit.behind(formula, Aig(formula.variable_count))
    return local_strategy(formula, circuit, fixed or {})


@given(formulas().map(Pcnf.cleaned) | circuits() | SEEDS.map(lambda r: random_ring(r, 5)), SEEDS)
def test_local_functions_win_under_any_prefix(formula, rng):
    fixed = {variable: rng.getrandbits(1) for variable in formula.block(0)[:2]}
    if (verdict := local(formula, fixed)) is not None:
        assert_right(formula, verdict)
        assert all(verdict.functions[variable] == value for variable, value in fixed.items())


def test_a_certificate_that_runs_along_a_chain_is_made_local():
    """The conjunction of all inputs so far wins, but so do far simpler functions."""
    count = 100
    clauses = [[count + v, -v, -(count + v - 1), -(v - 1)] for v in range(2, count + 1)]
    clauses += [[-(count + v), v, count + v - 1] for v in range(2, count + 1)]
    formula = Pcnf.of([0, *[1] * count, *[2] * count], clauses)
    verdict, before = Verdict.blank(formula, True, True), TRUE
    for v in range(1, count + 1):
        before = verdict.functions[count + v] = verdict.aig.conjoin(2 * v, before)
    functions = named_functions(document_of(formula), verdict)
    assert sum(functions.aig.cone([functions.outputs[2 * count]])) <= 8
