from itertools import product
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sqpl._engines.abstraction import greed
from sqpl._engines.abstraction.annealing import Annealer
from sqpl._engines.abstraction.engine import solve
from sqpl._engines.abstraction.settings import Settings
from sqpl._formula.aig import Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.task import Stats
from tests.oracle import assert_right, run_engine
from tests.strategies import circuits, formulas

VARIANTS = {
    "default": Settings(),
    "clauses only": Settings(gates=False),
    "no expansion": Settings(gates=False, expansion_gates=0),
    "better replies at once": Settings(plain_replies=0),
}


@pytest.mark.parametrize("variant", VARIANTS)
@given(formulas(14) | circuits(12), st.booleans())
def test_agrees_with_brute_force(variant, formula, certify):
    verdict = run_engine(solve, VARIANTS[variant], formula, certify)
    assert_right(formula, verdict)
    assert verdict.certified == certify


def test_copied_words_enter_the_certificate():
    """∀a,b ∃c: c = a or c = b."""
    aig = Aig(12)
    a, b, c = (range(first, first + 8, 2) for first in (2, 10, 18))
    equal = [aig.all_of(aig.xor(x, z) ^ 1 for x, z in zip(w, c, strict=True)) for w in (a, b)]
    formula, stats = Circuit(np.array([0] + [1] * 8 + [2] * 4), aig, aig.any_of(equal)), Stats()
    assert_right(formula, run_engine(solve, Settings(plain_replies=1), formula, stats=stats))
    assert stats.get("progress", "copied words") > 0
    assert stats.get("progress", "refinements") <= 3


@given(st.randoms(use_true_random=False), st.sampled_from([0, 12]))
def test_annealing_agrees_with_brute_force(random, most_left):
    """With no clause left to the universals few replies are good, so moves are annealed too."""
    clauses = [
        [random.choice([v, -v]) for v in (random.randint(1, 7), *random.sample(range(8, 13), 2))]
        for _ in range(random.randint(8, 30))
    ]
    formula = Pcnf.of(np.array([0] + [1] * 7 + [2] * 5), clauses)
    with patch.multiple(greed, _MOST_LEFT=most_left, _REPLY_SWEEPS=5, _FORGIVING=1):
        assert_right(formula, run_engine(solve, Settings(gates=False, plain_replies=0), formula))


@given(st.randoms(use_true_random=False))
def test_annealing_reports_the_weight_of_its_result(random):
    clauses = [
        [2 * v + random.getrandbits(1) for v in random.sample(range(6), random.randint(1, 3))]
        for _ in range(15)
    ]
    weights = np.array([random.choice([-1, 1]) for _ in clauses])

    def weight(values):
        return weights @ [all(values[x >> 1] == x & 1 for x in clause) for clause in clauses]

    annealer = Annealer(np.concatenate(clauses), np.array(list(map(len, clauses))), 6)
    # Offers in the order of a Gray code, with every flip allowed, visit all assignments.
    offers = np.array([(step & -step).bit_length() - 1 for step in range(1, 64)])
    best = annealer.best(np.zeros(6, dtype=np.int32), weights, offers, np.full(63, 99))
    assert annealer.weight == weight(best) == min(map(weight, product((0, 1), repeat=6)))
    # Steps that must gain end where no flip gains.
    last = annealer.best(1 - best, weights, np.tile(np.arange(6), 40), np.full(240, -1))
    assert all(weight(last ^ row) >= weight(last) for row in np.eye(6, dtype=np.int32))
