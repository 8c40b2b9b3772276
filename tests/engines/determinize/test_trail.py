from itertools import product

import numpy as np

from sqpl._containers.heap import ActivityHeap
from sqpl._engines.determinize.learning import Learner
from sqpl._engines.determinize.trail import FunctionTrail
from sqpl._formula.aig import aig_literal
from sqpl._formula.pcnf import Pcnf


def test_a_case_takes_no_constant_from_a_learned_clause():
    # The matrix implies (1 ∨ 2 ∨ 3) and ¬3, so the formula is false where 1 and 2 are.
    clauses = [[1, 2, 3, *rest] for rest in product([4, -4], [5, -5])] + [[-3, 6], [-3, -6]]
    trail = FunctionTrail(Pcnf.of([0, 1, 1, 2, 2, 2, 2], clauses), [0, 0], 1, 0)
    learner = Learner(trail, ActivityHeap(np.zeros(7), 0.9))
    for decisions in [-3, 4], [4]:
        for literal in decisions:
            assert trail.propagate()
            trail.decide(aig_literal(literal))
        assert not trail.propagate()
        assert learner.learn()
    trail.set_sample(1, 2, True)
    trail.resimulate()
    assert trail.propagate()
    trail.decide(aig_literal(3))
    assert not trail.propagate()
    assert learner.learn()
    assert trail.propagate()
    assert trail.depth == 0
    assert trail.constant[aig_literal(-3)]

    trail.assume(aig_literal(-1))
    assert not trail.constant[aig_literal(2)]
