"""Every variable that was put into a formula, a bound or a word has a value and is counted."""

import operator
import pickle
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sqpl
from sqpl import Word, exists, forall
from sqpl._api.optimization import winning_moves
from sqpl._portfolio.request import Request
from sqpl._runtime.limits import Limits

P, Q, R = sqpl.variables("p q r")
A, B = sqpl.words("a b", 2)
VALUES = {"p": (False, True), "q": (False, True), "r": (False, True), "a": range(4), "b": range(4)}


class Sample(NamedTuple):
    """A formula, or a word of two bits, with what was put into it and its value in plain Python."""

    text: str
    built: object
    names: frozenset
    value: Callable

    def __repr__(self):
        return self.text


def declared(name, built):
    return Sample(name, built, frozenset(name), operator.itemgetter(name))


def constant(value):
    return Sample(repr(value), value, frozenset(), lambda _: value)


def applied(text, build, compute, *parts):
    return Sample(
        f"{text}{parts}",
        build(*(part.built for part in parts)),
        frozenset().union(*(part.names for part in parts)),
        lambda row: compute(*(part.value(row) for part in parts)) % 4,
    )


def operation(name, *parts):
    return applied(name, getattr(operator, name), getattr(operator, name), *parts)


def choice(*parts):
    return applied("ite", sqpl.ite, lambda c, then, otherwise: then if c else otherwise, *parts)


def bound(kind, k, terms):
    parts, weights = [part for part, _ in terms], [weight for _, weight in terms]
    holds = {"at_most": operator.le, "at_least": operator.ge, "exactly": operator.eq}[kind]
    return applied(
        f"{kind}({k}, {weights})",
        lambda *bits: getattr(sqpl, kind)(bits, k, weights),
        lambda *bits: holds(sum(map(operator.mul, bits, weights)), k),
        *parts,
    )


def bit(place, word):
    return applied(f"bit {place}", lambda w: w[place], lambda n: n >> place & 1, word)


def half(place, word):
    return applied(
        f"slice {place}", lambda w: w[place : place + 1].extended(2), lambda n: n >> place & 1, word
    )


def joined(low, high):
    return applied("Word", lambda *bits: Word(bits), lambda x, y: x + 2 * y, low, high)


def rotation(name, *parts):
    return applied(name, getattr(Word, name), lambda n, k: n >> k % 2 | n << k % 2, *parts)


def absolute(word):
    return applied("abs", lambda w: abs(w.signed()).unsigned(), lambda n: min(n, 4 - n), word)


def entry(index, default, table):
    return applied(
        "lookup",
        lambda i, other, *entries: sqpl.lookup(entries, i, default=other),
        lambda i, other, *entries: entries[i] if i < len(entries) else other,
        index,
        default,
        *table,
    )


def implication(*parts):
    return applied("implies", sqpl.implies, operator.le, *parts)


def formulas(depth):
    variables = st.sampled_from([declared("p", P), declared("q", Q), declared("r", R)])
    if not depth:
        return variables
    part, word = formulas(depth - 1), words(depth - 1)
    operand = part | st.booleans().map(constant)
    terms = st.lists(st.tuples(operand, st.sampled_from([0, 1, 1, 5, -2])), max_size=3)
    kinds = st.sampled_from(["at_most", "at_least", "exactly"])
    return st.one_of(
        variables,
        st.builds(operation, st.sampled_from(["and_", "or_", "xor", "eq"]), part, operand),
        st.builds(operation, st.sampled_from(["eq", "ne", "lt", "ge"]), word, word | NUMBERS),
        st.builds(choice, operand, operand, operand),
        st.builds(implication, operand, operand),
        st.builds(entry, word, operand, st.lists(operand, max_size=4)),
        st.builds(bound, kinds, st.integers(-3, 8), terms),
        st.builds(bit, st.integers(0, 1), word),
    )


def words(depth):
    named = st.sampled_from([declared("a", A), declared("b", B)])
    if not depth:
        return named | st.builds(joined, formulas(0), formulas(0))
    word, condition = words(depth - 1), formulas(depth - 1) | st.booleans().map(constant)
    names = st.sampled_from(["add", "sub", "mul", "and_", "or_", "lshift", "rshift"])
    return st.one_of(
        named,
        st.builds(operation, names, word, word | NUMBERS),
        st.builds(operation, names, NUMBERS, word),
        st.builds(choice, condition, word, word | NUMBERS),
        st.builds(lambda c, both: choice(c, both, both), condition, word),
        st.builds(operation, st.sampled_from(["and_", "xor"]), word, MASKS),
        st.builds(rotation, st.sampled_from(["rotate_left", "rotate_right"]), word, word | NUMBERS),
        st.builds(absolute, word),
        st.builds(entry, word, word | NUMBERS, st.lists(word | NUMBERS, max_size=4)),
        st.builds(half, st.integers(0, 1), word),
        st.builds(joined, condition, condition),
    )


NUMBERS = st.sampled_from([0, 0, 1, 2, 3]).map(constant)
MASKS = st.sampled_from([~0, ~1, ~3]).map(constant)
SAMPLES = formulas(2) | formulas(3)


def models(sample):
    names = sorted(sample.names)
    rows = (dict(zip(names, row, strict=True)) for row in product(*map(VALUES.get, names)))
    return [row for row in rows if sample.value(row)]


def bits_of(names):
    return {bit for n in names for bit in ([f"{n}[0]", f"{n}[1]"] if n in "ab" else [n])}


@given(SAMPLES)
def test_every_variable_has_a_value_and_is_counted(sample):
    right, found = models(sample), sqpl.eliminate(sample.built, count=True, jobs=1)
    assert set(found.free) == bits_of(sample.names) and found.count == len(right)
    result = sqpl.solve(sample.built, certificate=True, jobs=1)
    assert result.value == bool(right)
    if right:
        assert result.values in right and result.certificate.evaluate({}) == result.values


@given(SAMPLES)
def test_every_variable_is_listed_and_can_be_optimized(sample):
    right, limits = models(sample), Limits()
    moves = list(winning_moves(sample.built, Request("auto", {}, 0, 1), limits))
    assert len(moves) == len(right)
    best = sqpl.maximize(sample.built, sorted(sample.names), certificate=False, jobs=1)
    assert best.cost == max((sum(row.values()) for row in right), default=None)


@given(formulas(2) | formulas(4), st.sets(st.sampled_from(sorted(bits_of(VALUES)))))
def test_what_no_quantifier_binds_is_free(sample, bound):
    formula = forall(sorted(bound), sample.built)
    for each in formula, pickle.loads(pickle.dumps(formula)) & True:
        assert {name for _, block in each.prefix for name in block} == bits_of(sample.names) | bound
        assert set(each._document.names[each._document.free]) == bits_of(sample.names) - bound


@pytest.mark.parametrize(
    ("formula", "count"),
    [
        (sqpl.at_most([P, Q, R], 7, weights=[1, 5, 5]), 6),
        ((P & ~P) | Q, 2),
        (A - A == 0, 4),
        (Word.constant(3, 2).rotate_left(A) == 3, 4),
        (sqpl.lookup([1, 1, 1, 1], A, default=B) == 1, 16),
        ((A * 0 + B) // 1 == 2, 4),
        (sqpl.lookup([Word([P, Q]), Word([P, R])], A[0:1])[0], 16),
        (A.extended(4)[2:] == 0, 4),
        (exists([A[0]], A[0]), 2),
        (exists([P], Word([P, Q, R])[0]), 4),
        (Word([*A, *B])[0:2] == 1, 4),
        (exists([P], P) & sqpl.at_least([P], 0), 2),
        (sqpl.at_most([forall([P], P | Q)], 1), 2),
    ],
)
def test_counts(formula, count):
    found = sqpl.eliminate(formula, count=True, jobs=1)
    assert found.count == sqpl.eliminate(found.formula, count=True, jobs=1).count == count


def test_a_quantifier_is_neither_dropped_nor_copied():
    first, second = exists([P], P), exists([Q], ~Q)
    for formula in sqpl.at_most([~first, second], 0, [1, 0]), Word([first, second]) * 0 == 0:
        assert sqpl.solve(formula).values.keys() == {"p", "q"}


def test_a_picked_bit_is_still_a_variable():
    word = Word([P, Q])
    formula = forall(word[0:1], word[0] | exists([word[1]], word[1]))
    assert formula.prefix == [("a", ["p"]), ("e", ["q"])]
    assert sqpl.solve(formula, certificate=True).certificate.evaluate({word[0]: False})["q"]


def test_a_solver_keeps_free_variables_that_are_in_no_clause():
    solver = sqpl.Solver(clauses=[[1]])
    solver.push()
    solver.add_clause([2])
    solver.pop()
    assert solver.solve([3]) and len(list(solver.enum_models())) == 4
    assert sqpl.eliminate(solver.formula(), count=True, jobs=1).count == 4
