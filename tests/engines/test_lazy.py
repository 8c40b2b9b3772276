from contextlib import contextmanager, nullcontext
from random import Random
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sqpl._engines.lazy import game
from sqpl._engines.lazy.engine import solve
from sqpl._engines.lazy.settings import Settings
from sqpl._formula.aig import Aig, aig_literal
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.workspace import Workspace
from sqpl._refinement.neighbourhood import RepairingSolver
from sqpl._steps.task import Stats
from tests.oracle import assert_right, run_engine, truth
from tests.refinement.support import every_question_is_hard, without_tables
from tests.strategies import circuits, formulas


@contextmanager
def staying_at_once():
    with without_tables(), patch.object(game, "_QUESTIONS_BEFORE_STAYING", {1: 0, 2: 0}):
        yield


VARIANTS = {
    "default": (Settings(), nullcontext),
    "without tables": (Settings(), without_tables),
    "learning at once": (Settings(first_batch=1), without_tables),
    "clauses only": (Settings(gates=False, first_batch=2), without_tables),
    "inner games stay": (Settings(first_batch=1), staying_at_once),
    "hard questions": (Settings(first_batch=1), every_question_is_hard),
    "repairing": (Settings(repairing=True), staying_at_once),
}


@pytest.mark.parametrize("variant", VARIANTS)
@given(formulas(14) | circuits(12), st.booleans())
def test_agrees_with_brute_force(variant, formula, certify):
    settings, conditions = VARIANTS[variant]
    with conditions():
        verdict = run_engine(solve, settings, formula, certify)
    assert_right(formula, verdict)
    assert verdict.certified == certify


@given(st.integers(0, 2**32).map(Random))
def test_repairing_answers_as_any_solver_would(random):
    """Calls give up at random, since on small formulas none runs out of conflicts."""
    count = 8
    space, clauses = Workspace(np.zeros(count + 1, dtype=np.int32)), []
    solver = RepairingSolver(space, list(range(3, count + 1)))
    within = solver.sat.solve_within
    solver.sat.solve_within = lambda *given: within(*given) if random.random() < 0.6 else None
    for _ in range(30):
        clauses.append([random.choice([v, -v]) for v in random.sample(range(1, count + 1), 3)])
        solver.require(space.any_of(map(aig_literal, clauses[-1])))
        formula = Pcnf.of([0] * (count + 1), clauses)
        assumed = [random.choice([v, -v]) for v in (1, 2)]
        answer = solver.solve(list(map(aig_literal, assumed)))
        assert answer == truth(formula, assumed)
        if answer:
            values = enumerate(solver.values(list(range(1, count + 1))), 1)
            model = [v if value else -v for v, value in values]
            assert model[:2] == assumed and truth(formula, model)


def test_learns_to_copy_instead_of_listing_points():
    width = 30
    clauses = [[s * v, -s * (v + width)] for v in range(1, width + 1) for s in (1, -1)]
    formula = Pcnf.of([0] + [1] * width + [2] * width, clauses)
    stats = Stats()
    assert run_engine(solve, Settings(gates=False), formula, stats=stats).value
    assert stats.get("progress", "refinements") < 1000


def test_learns_to_copy_one_of_two_words_from_a_few_replies():
    """∀a,b ∃c: c = a ⊕ b or c = a ∧ b, bit by bit."""
    width = 40
    aig = Aig(3 * width)
    a, b, c = (range(2 + 2 * width * word, 2 + 2 * width * (word + 1), 2) for word in range(3))
    choices = [
        aig.all_of(aig.xor(z, gate(x, y)) ^ 1 for x, y, z in zip(a, b, c, strict=True))
        for gate in (aig.xor, aig.conjoin)
    ]
    formula = Circuit(np.array([0] + [1] * 2 * width + [2] * width), aig, aig.any_of(choices))
    stats = Stats()
    assert run_engine(solve, Settings(), formula, stats=stats).value
    assert stats.get("progress", "projected strategies") > 0
    assert stats.get("progress", "refinements") < 10
