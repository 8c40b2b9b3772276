"""Each rule and engine of synthesis, against brute force."""

import random
from collections import Counter
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sqpl._engines.symbolic import free as symbolic
from sqpl._evidence.condition import condition_of, unmet_input
from sqpl._formula.aig import TRUE, Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._portfolio import schedule
from sqpl._portfolio.attempt import Stage
from sqpl._portfolio.request import Request
from sqpl._portfolio.stages import accepts, run_stage
from sqpl._preprocess.definitions import free as definitions
from sqpl._preprocess.definitions.settings import Settings
from sqpl._steps.outcome import Chain, Equivalent, OpenQbf, Reduced, Verdict
from sqpl._steps.task import Task
from sqpl._structure.peeling import peeled
from sqpl._structure.relation import Relation
from sqpl._structure.tables import of_table
from tests.oracle import columns, matrix_table, node_tables, truth
from tests.synthesis.support import (
    assert_meets,
    by_table,
    random_specification,
    realizable_table,
    specifications,
)

ENGINES = {
    "lazy": ("lazy", {"first_batch": 2}),
    "cofactors": ("lazy", {"learning": False}),
    "repair": ("repair", {"samples": 3, "samples_per_gate": 1}),
    "unminimized": ("repair", {"samples": 1, "most_minimized": 0}),
    "determinize": ("determinize", {"samples": 2}),
    "cubes": ("determinize", {"samples": 1, "first_restart": 1, "cube_effort": 1000}),
    "cases": (
        "determinize",
        {"samples": 1, "first_restart": 1, "split_window": 1, "cube_effort": 0},
    ),
    "table": ("table", {}),
    "asked": ("table", {"most_listed": -1}),
    "paths": ("symbolic", {"along_paths": True}),
    "buckets": ("symbolic", {}),
    "abstraction": ("abstraction", {}),
}


def after(formula, step, chosen, start=None, task=None):
    start = start or Reduced(OpenQbf(formula), Chain())
    return run_stage(Stage(step, tuple(chosen.items())), start, task or Task(True), {})


@pytest.mark.parametrize("name", ENGINES)
@given(specifications())
def test_engines(name, formula):
    start = after(formula, "substitution", {})
    verdicts = [after(formula, *ENGINES[name], start) if isinstance(start, Reduced) else start]
    if name not in ("abstraction", "buckets"):
        verdicts.append(after(formula, *ENGINES[name]))
    for verdict in verdicts:
        assert_meets(formula, verdict)
        if isinstance(verdict, Equivalent) and verdict.condition == TRUE:
            assert truth(formula)


@pytest.mark.parametrize("step", ["substitution", "definitions"])
@given(specifications(), st.randoms(use_true_random=True))
def test_rules_keep_the_realizable_inputs_and_carry_any_functions_back(step, formula, rng):
    outcome = after(formula, step, {})
    if isinstance(outcome, Reduced):
        assert realizable_table(outcome.formula.formula) == realizable_table(formula)
        outcome = outcome.undo(by_table(outcome.formula.formula, rng))
    if outcome is not None:
        assert_meets(formula, outcome)


@given(st.randoms(use_true_random=True))
def test_definitions_that_read_each_other(rng):
    """Each output is a function of the variables before it."""
    aig, holds = Aig(6), TRUE
    inputs = [2, 4, 6]
    for output in 8, 10, 12:
        wanted = of_table(aig, rng.getrandbits(8), inputs[-3:])
        holds = aig.conjoin(holds, aig.xor(output, wanted))
        inputs.append(output)
    formula = Circuit(np.array([0, 1, 1, 1, 2, 2, 2], dtype=np.int32), aig, holds)
    relation = Relation(OpenQbf(formula))
    relation.substitute(definitions._definitions(relation, Settings()))
    assert relation.outputs() == []
    assert_meets(formula, relation.verdict([]))


@settings(max_examples=settings().max_examples // 5)
@given(specifications(8))
def test_each_closed_attempt_of_the_schedule(formula):
    """A verdict without functions must never pass for a result."""
    for attempt in schedule.attempts_at(OpenQbf(formula), Request("auto", {}, 0, 1), Task(True)):
        outcome = Reduced(OpenQbf(formula), Chain()) if attempt.stages[0].closed else None
        for stage in attempt.stages:
            if isinstance(outcome, Reduced) and accepts(stage, outcome.formula):
                outcome = run_stage(stage, outcome, Task(True, herbrand=False), {})
        if isinstance(outcome, Verdict):
            assert outcome.value == truth(formula)
            if outcome.value:
                assert_meets(formula, outcome)


def test_the_random_specifications_reach_each_path():
    seen = Counter()
    for seed in range(150):
        formula = random_specification(random.Random(seed))
        for name in "lazy", "repair", "cubes", "cases", "definitions":
            task = Task(True)
            after(formula, *ENGINES.get(name, (name, {})), task=task)
            rows = task.stats.rows.items()
            seen.update(f"{name} {row} {key}" for row, f in rows for key in f if f[key])
    wanted = {"repair progress repairs", "cubes progress cubes", "cases progress splits"}
    assert wanted | {"definitions unates found", "definitions definitions found"} <= set(seen)


@pytest.mark.parametrize("first", range(3))
@given(specifications())
def test_each_variable_order(first, formula):
    tries = symbolic._tries
    with patch.object(symbolic, "_tries", lambda circuit: list(tries(circuit))[first:]):
        assert_meets(formula, after(formula, "symbolic", {"along_paths": True}))


@given(st.integers(0, 6), st.integers(0, 2**64 - 1), st.integers(0, 2**64 - 1))
def test_tables(width, one, other):
    true, *inputs = columns(width)
    for table in one & true, one & other & true:
        aig = Aig(width)
        root = of_table(aig, table, list(range(2, 2 * width + 1, 2)))
        assert node_tables(aig, true, inputs)[root >> 1] ^ true * (root & 1) == table


def test_parities_and_majority_get_few_gates():
    for table, gates in (0x96, 6), (0xE8, 4), (0x9009, 7):
        aig = Aig(4)
        of_table(aig, table, [2, 4, 6, 8][: 3 + (table > 0xFF)])
        assert aig.gate_count() == gates


@given(specifications().filter(lambda formula: isinstance(formula, Pcnf)))
def test_peeled_gates_and_constraints_are_the_clauses(formula):
    circuit, (true, *inputs) = peeled(formula), columns(formula.variable_count)
    conjuncts = circuit.conjuncts()
    nodes = node_tables(circuit.aig, true, inputs)
    table = true
    for literal in conjuncts:
        table &= nodes[literal >> 1] ^ true * (literal & 1)
    for variable, literal in enumerate(circuit.values[1:]):
        table &= ~(inputs[variable] ^ nodes[literal >> 1] ^ true * (literal & 1))
    assert table == matrix_table(formula)


def test_a_gate_that_no_pattern_matches_is_peeled():
    clauses = [[5, -1, -2], [5, -3, -4], [-5, 1, 3], [-5, 1, 4], [-5, 2, 3], [-5, 2, 4], [5]]
    assert peeled(Pcnf.of([0, 1, 1, 2, 2, 2], clauses).cleaned()).undefined() == [1, 2, 3, 4]


@given(specifications(), st.randoms(use_true_random=True))
def test_the_condition_and_an_input_without_a_solution(formula, rng):
    verdict, (true, *inputs) = by_table(formula, rng), columns(formula.variable_count)
    condition = condition_of(formula, verdict)
    table = node_tables(verdict.aig, true, inputs)[condition >> 1] ^ true * (condition & 1)
    assert table == realizable_table(formula)
    unmet = unmet_input(formula, verdict)
    assert table == true if unmet is None else not truth(formula, unmet)
