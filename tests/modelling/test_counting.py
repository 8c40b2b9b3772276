import operator
from itertools import product
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sqpl
from sqpl._frontend import arithmetic
from tests.modelling.support import evaluated

KINDS = [(sqpl.at_most, operator.le), (sqpl.at_least, operator.ge), (sqpl.exactly, operator.eq)]
weights = st.lists(st.integers(-4, 9) | st.sampled_from([1, 1, 64, 2**65]), max_size=6)


@pytest.mark.parametrize("nodes", [-1, 20_000], ids=["adders", "diagram"])
@given(st.sampled_from(KINDS), weights, st.integers(-6, 20) | st.just(2**65 + 1))
def test_against_the_sum(nodes, kind, weights, k):
    (constraint, holds), names = kind, [f"x{n}" for n in range(len(weights))]
    with patch.object(arithmetic, "_MOST_DIAGRAM_NODES", nodes):
        formula = constraint(sqpl.variables(names), k, weights)
    for row in product((0, 1), repeat=len(names)):
        expected = holds(sum(map(operator.mul, row, weights)), k)
        assert evaluated([formula], dict(zip(names, row, strict=True))) == [expected]


@given(
    st.sampled_from(KINDS), st.lists(st.booleans(), max_size=6), st.integers(0, 6), st.booleans()
)
def test_under_negation_and_any_quantifiers(kind, universal, k, negate):
    (constraint, holds), bits = kind, sqpl.variables(range(1, len(universal) + 1))
    formula = constraint(bits, k) ^ negate
    for bit, is_universal in reversed(list(zip(bits, universal, strict=True))):
        formula = (sqpl.forall if is_universal else sqpl.exists)([bit], formula)

    def value(depth, count):
        if depth == len(bits):
            return holds(count, k) != negate
        return (all if universal[depth] else any)(value(depth + 1, count + n) for n in (0, 1))

    assert sqpl.solve(formula).value == value(0, 0)


def test_dicts_words_bools_and_repeats():
    (x, y), (word,) = sqpl.variables("x y"), sqpl.words("w", 4)
    assert sqpl.solve(sqpl.exactly({x: 3, y: -5}, -2)).values == {"x": True, "y": True}
    assert sqpl.solve(sqpl.exactly(word, 3) & (word < 8)).values == {"w": 7}
    assert sqpl.solve(sqpl.exactly([x, x, True, ~y], 3)).values == {"x": True, "y": True}


def test_many_bits_stay_small():
    bits = sqpl.variables(range(1, 2001))
    assert sqpl.exactly(bits, 1000)._document.formula.aig.gate_count() < 20 * len(bits)


@pytest.mark.parametrize(
    "arguments", [([1, 2], 1), ([True], 1.5), ([True], 1, [0.5]), ([True], 1, [1, 2]), ({}, 1, [])]
)
def test_misuse_is_refused(arguments):
    with pytest.raises((TypeError, ValueError), match=r"at_most|integer"):
        sqpl.at_most(*arguments)
