"""Formulas that catch a plausible mistake which random ones seldom do."""

from dataclasses import replace

import pytest

from sqpl._formula.pcnf import Pcnf
from tests.preprocess.test_techniques import NOTHING, check

TRAPS = {
    "the outermost of equal literals stays": (
        "equivalence",
        [0, 2, 0, 1, 2],
        [[1, -2], [-1, 2], [1, 3, 4], [1, 3, -4], [-1, -3, 4], [-1, -3, -4]],
    ),
    "the outer of equal gates stays": (
        "congruence",
        [0, 1, 1, 2, 3, 4, 4, 0, 2, 4],
        [[-5, -4], [5, -2, 4], [6, 2], [-6, 4, 1, -2], [-7, 5], [7, -5, -3], [-8, -3, -7],
         [-8, 3, 7], [8, 3, -7], [8, -3, 7], [9, -3, -7], [9, 3, 7], [-9, 3, -7], [-9, -3, 7]],
    ),
    "a blocked outermost literal changes the refuting move": (
        "blocked_literal",
        [0, 1, 1, 2, 2, 2],
        [[-4, -2, -1], [-5, 2, 1], [4, 2], [5, 3], [5, -3]],
    ),
    "the outermost block is not expanded before an inner one": (
        "expansion",
        [0, 1, 1, 1, 2, 3, 4, 4],
        [[-7, 4, -5, 3], [-6, -7, -3, 5], [7, 3], [6, -2, 1], [-4, 3, 2]],
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", TRAPS)
def test_trap(name):
    technique, levels, clauses = TRAPS[name]
    check(Pcnf.of(levels, clauses), replace(NOTHING, **{f"{technique}_effort": 1}))
