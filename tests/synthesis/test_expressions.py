"""Words that are guessed as expressions, against brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sqpl
from sqpl._api.specification import specification_in
from sqpl._engines.bitwise import expressions, operations
from sqpl._engines.bitwise import free as bitwise
from sqpl._engines.bitwise.samples import values_of
from sqpl._engines.bitwise.settings import Settings
from sqpl._formula.aig import Aig
from sqpl._portfolio.synthesis import _words
from sqpl._steps.outcome import OpenQbf, gates_in
from sqpl._steps.task import Task
from tests.synthesis.support import assert_meets, specifications

OPERATIONS = [*operations.UNARY, *operations.BINARY]
# These are only meant for numbers that are not negative, and for positive second operands.
UNSIGNED = [*operations.UNARY[1:], *operations.BINARY[4:6], operations.BINARY[-1]]


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize("is_signed", [False, True])
@pytest.mark.parametrize("split", [1, 5, 7])
def test_each_circuit_gives_the_values(operation, is_signed, split):
    bits = np.arange(256) >> np.arange(8)[:, None] & 1 > 0
    words = [[*range(split)], [*range(split, 8)]]
    x, y = expressions.leaves_of(words, bits, is_signed)
    applied = expressions._applied(operation, *([x] if operation in operations.UNARY else [x, y]))
    meant = y.values != 0
    if operation in UNSIGNED:
        meant &= (x.values > 0) & (y.values > 0)
    aig = Aig(8)
    found = expressions.numbers_of([*range(12)], values_of(aig, applied.built(aig, 12), bits))
    assert (found == applied.values % 4096)[meant].all()


@settings(max_examples=settings().max_examples // 2)
@given(specifications(), st.randoms(use_true_random=True), st.sampled_from([1, 8]))
def test_any_grouping_into_words_is_sound(formula, rng, samples):
    blocks = [formula.owned_by(is_output) for is_output in (False, True)]
    blocks = [rng.sample(block, len(block)) for block in blocks]
    words = tuple(part for block in blocks for part in (block[:3], block[3:]) if part)
    problem = OpenQbf(formula, words=words)
    if verdict := bitwise.solve(problem, Task(True), Settings(first_samples=samples)):
        assert_meets(formula, verdict)


def solved(relation, outputs):
    document = specification_in(relation, outputs)
    problem = OpenQbf(document.formula, words=_words(document))
    return document.formula, bitwise.solve(problem, Task(True), Settings())


@pytest.mark.parametrize("by_zero", ["free", "zero"])
def test_signed_division_gets_one_divider(by_zero):
    words = sqpl.words("a b q r", 5)
    a, b, q, r = (sqpl.Word([*word, *[word[4]] * 6]).signed() for word in words)
    divided = (q * b + r == a) & (abs(r) < abs(b)) & ((r == 0) | ((r < 0) ^ (a >= 0)))
    special = (b == 0) if by_zero == "free" else (b == 0) & (q == 0) & (r == 0)
    formula, verdict = solved(special | divided, words[2:])
    assert_meets(formula, verdict)
    assert gates_in(verdict) < 400


def test_factors_are_found_by_regression():
    time, minutes, seconds = sqpl.words("time minutes seconds", 6)
    t, m, s = (sqpl.Word([*word, *[False] * 5]) for word in (time, minutes, seconds))
    formula, verdict = solved((m * 13 + s == t) & (s < 13), [minutes, seconds])
    assert_meets(formula, verdict)
    assert gates_in(verdict) < 80


def test_an_intermediate_result_may_be_an_output():
    """Without words, only trials can find the root."""
    n, root, square = sqpl.words("n root square", 6)
    wide, r, s = (sqpl.Word([*word, *[False] * 7]) for word in (n, root, square))
    relation = (s == r * r) & (s <= wide) & (wide <= s + 2 * r)
    formula = specification_in(relation, [root, square]).formula
    assert_meets(formula, bitwise.solve(OpenQbf(formula), Task(True), Settings(most_questions=0)))
