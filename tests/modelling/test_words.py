"""Every operator of words, against Python's integers."""

import operator
import pickle
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sqpl
from sqpl import Word, exists, forall
from tests.modelling.support import bits, evaluated, wrapped

ARITHMETIC = "add", "sub", "mul", "floordiv", "mod", "and_", "or_", "xor"
COMPARISONS = "eq", "ne", "lt", "le", "gt", "ge"
A, S, X = sqpl.words("a s x", 8)


class Pair:
    """Two words, and the integers that they stand for."""

    def __init__(self, width, signed, first, second):
        self.width, self.signed = width, signed
        self.a, self.b = sqpl.words("a b", width, signed=signed)
        self.m, self.n = (wrapped(value, width, signed) for value in (first, second))
        self.values = bits("a", self.m, width) | bits("b", self.n, width)

    def __repr__(self):
        return f"Pair({self.width}, {self.signed}, {self.m}, {self.n})"

    def value(self, word):
        number = sum(bit << place for place, bit in enumerate(evaluated(word, self.values)))
        return wrapped(number, word.width, word._is_signed)

    def wrapped(self, number):
        return wrapped(number, self.width, self.signed)

    def operands(self):
        return (self.a, self.b), (self.a, self.n), (self.m, self.b)


numbers = st.integers(-4, 4) | st.integers(0, 2**70) | st.integers(0, 69).map(lambda n: 1 << n)
pairs = st.builds(Pair, st.integers(1, 6) | st.just(13), st.booleans(), numbers, numbers)
wide_pairs = pairs | st.builds(Pair, st.sampled_from([64, 65]), st.booleans(), numbers, numbers)


@pytest.mark.parametrize("name", ARITHMETIC)
@given(pairs)
def test_arithmetic(name, pair):
    apply = getattr(operator, name)
    if name in ("floordiv", "mod") and pair.n == 0:
        assert pair.value(apply(pair.a, pair.b)) == (pair.m if name == "mod" else pair.wrapped(-1))
        return
    for operands in pair.operands():
        assert pair.value(apply(*operands)) == pair.wrapped(apply(pair.m, pair.n))


@pytest.mark.parametrize("name", COMPARISONS)
@given(wide_pairs)
def test_comparisons(name, pair):
    apply = getattr(operator, name)
    formulas = [apply(*operands) for operands in pair.operands()]
    assert evaluated(formulas, pair.values) == [apply(pair.m, pair.n)] * 3


@given(wide_pairs, st.integers(0, 70))
def test_shifts_and_unary_operators(pair, count):
    assert pair.value(-pair.a) == pair.wrapped(-pair.m)
    assert pair.value(~pair.a) == pair.wrapped(~pair.m)
    places = Word([bool(count >> place & 1) for place in range(7)])
    for apply in operator.lshift, operator.rshift:
        expected = pair.wrapped(apply(pair.m, count))
        assert pair.value(apply(pair.a, count)) == pair.value(apply(pair.a, places)) == expected
        if not pair.signed:
            assert pair.value(apply(pair.m, pair.b)) == pair.wrapped(apply(pair.m, min(pair.n, 99)))


@given(wide_pairs, st.data())
def test_slices_joins_and_choices(pair, data):
    width, plain = pair.width, pair.m % (1 << pair.width)
    low = data.draw(st.integers(0, width - 1))
    high = data.draw(st.integers(low + 1, width))
    assert pair.value(pair.a[low:high]) == plain % (1 << high) >> low
    assert evaluated([pair.a[low], pair.a[low - width]], pair.values) == [plain >> low & 1] * 2
    assert pair.value(pair.a[::-1]) == int(f"{plain:0{width}b}"[::-1], 2)
    assert pair.value(pair.a.extended(width + 3)) == pair.m
    assert pair.value(pair.a.unsigned()) == plain
    assert pair.value(pair.a.signed()) == wrapped(plain, width, True)
    assert pair.value(Word([*pair.a, *pair.b], signed=pair.signed)) == (pair.n << width) + plain
    for then, otherwise in pair.operands():
        assert pair.value(sqpl.ite(pair.a < pair.b, then, otherwise)) == min(pair.m, pair.n)
    assert pair.value(sum([pair.a, pair.b, pair.a])) == pair.wrapped(2 * pair.m + pair.n)


@given(wide_pairs, st.integers(-70, 70))
def test_constants_rotations_and_absolute_values(pair, count):
    def rotated_up(places):
        plain, places = pair.m % (1 << pair.width), places % pair.width
        return pair.wrapped(plain << places | plain >> pair.width - places)

    assert pair.value(Word.constant(pair.m, pair.width, signed=pair.signed)) == pair.m
    assert pair.value(abs(pair.a)) == pair.wrapped(abs(pair.m))
    assert pair.value(abs(pair.a).unsigned()) == abs(pair.m)
    for places, number in (count, count), (pair.b.unsigned(), pair.n % (1 << pair.width)):
        assert pair.value(pair.a.rotate_left(places)) == rotated_up(number)
        assert pair.value(pair.a.rotate_right(places)) == rotated_up(-number)


@given(wide_pairs, st.sampled_from([operator.and_, operator.or_, operator.xor]))
def test_masks(pair, apply):
    plain = pair.n % (1 << pair.width)
    for mask in plain, ~plain:
        expected = pair.wrapped(apply(pair.m, mask))
        assert pair.value(apply(pair.a, mask)) == pair.value(apply(mask, pair.a)) == expected


@given(wide_pairs, st.lists(numbers, max_size=9), st.booleans())
def test_tables(pair, entries, is_present):
    index, place = pair.b.unsigned(), pair.n % (1 << pair.width)
    keys = [key % (1 << pair.width) for key in entries] + [place] * is_present
    table = {key: pair.wrapped(3 * key + 1) for key in keys}
    assert pair.value(sqpl.lookup(table, index, default=pair.a)) == table.get(place, pair.m)
    low, place = index[: min(3, pair.width)], place % 8
    listed = [entry % 1000 for entry in entries + [7] * 8][: 1 << low.width]
    assert pair.value(sqpl.lookup(listed, low, width=10)) == listed[place]
    assert pair.value(sqpl.lookup(np.arange(1 << low.width), low)) == place
    picked = sqpl.lookup(list(pair.a)[:8], low, default=True)
    assert evaluated([picked], pair.values) == [place >= pair.width or pair.m >> place & 1]


@given(st.booleans(), st.booleans())
def test_implication(first, second):
    p, q = sqpl.variables("p q")
    formulas = [sqpl.implies(x, y) for x in (p, first) for y in (q, second)]
    assert evaluated(formulas, {"p": first, "q": second}) == [first <= second] * 4


@cache
def difference(width, signed):
    """Return functions for x = a - s, and for whether the first is less."""
    a, s, x = sqpl.words("a s x", width, signed=signed)
    (less,) = sqpl.variables("less")
    formula = forall([a, s], exists([x, less], (x == a - s) & (less == (a < s))))
    return sqpl.solve(formula, certificate=True, jobs=1).certificate


@pytest.mark.parametrize("width", [3, 63, 64, 65])
@given(st.booleans(), st.lists(st.tuples(numbers, numbers)), st.sampled_from([list, np.array]))
def test_many_integers_at_once(width, signed, rows, sequence):
    first, second = ([wrapped(row[k], width, signed) for row in rows] for k in (0, 1))
    given = {"a": first, "s": sequence(second) if width < 64 else second}
    answers = difference(width, signed).evaluate_many(given)
    expected = [wrapped(a - s, width, signed) for a, s in zip(first, second, strict=True)]
    assert {name: column.tolist() for name, column in answers.items()} == {
        "x": expected,
        "less": [*map(operator.lt, first, second)],
    }


def test_many_values_of_bits_and_of_a_stored_certificate(tmp_path):
    difference(3, False).write(tmp_path / "c.aag")
    stored, columns = sqpl.read_certificate(tmp_path / "c.aag"), bits("s", np.array([1, 2]), 3)
    assert stored.evaluate_many({"a": [5, 0], **columns})["x"].tolist() == [4, 6]
    wide = difference(65, False).evaluate_many({"a": [np.uint8(9)], "s": np.uint8([2])})
    assert wide["x"].tolist() == [7]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"a": [1, 8], "s": [1, 1]}, "does not fit"),
        ({"a": np.array([1, -1]), "s": [1, 1]}, "does not fit"),
        ({"a": np.array([1.5]), "s": [1]}, "integer"),
        ({"a": [1, 2], "s": [1]}, "same length"),
        ({"a": 1, "s": [1]}, "a sequence"),
        ({"a": [1]}, "no value for variable s"),
        ({"a": [1], "s": [1], "s[0]": [0]}, "two values"),
        ({"a": [1], "s[0]": [2], "s[1]": [0], "s[2]": [0]}, "0 or 1"),
    ],
)
def test_wrong_columns_are_refused(columns, words):
    with pytest.raises((ValueError, TypeError), match=words):
        difference(3, False).evaluate_many(columns)


@pytest.mark.parametrize("width", [8, 64])
def test_a_certificate_takes_and_gives_integers(width):
    a, s, x = sqpl.words("a s x", width)
    formula = forall([a, s], exists([x], a + x == s))
    result = sqpl.solve(formula, certificate=True, verify=True)
    expected = {"x": (5 - 200) % 2**width}
    assert result.value and result.certificate.evaluate({"a": 200, "s": 5}) == expected
    assert result.certificate.evaluate({a: np.uint8(200), **bits("s", 5, width)}) == expected
    assert formula.prefix[0][1][:3] == ["a[0]", "s[0]", "a[1]"]


def test_results_give_integers_for_both_players_and_for_free_words():
    (t,), (flag,) = sqpl.words("t", 5, signed=True), sqpl.variables("flag")
    assert sqpl.solve((t * 3 == -9) & (t < 0) & (t > -5) & ~flag).values == {"t": -3, "flag": False}
    assert sqpl.solve(forall(A, A + 1 != 43)).values == {"a": 42}
    assert sqpl.solve(A[1:3] == 3).values["a"] & 6 == 6
    assert set(sqpl.solve(exists([X], forall([A], A[0] | ~A[0]))).values) == {"x"}


def test_a_word_that_the_players_share_stays_bits():
    (w,) = sqpl.words("w", 2)
    result = sqpl.solve(forall([w[0]], exists([w[1]], w[0] ^ w[1])), certificate=True)
    assert result.certificate.evaluate({"w[0]": True}) == {"w[1]": False}


def test_a_stored_certificate_gives_integers_only_if_it_gets_some(tmp_path):
    formula = forall([A], exists([X], X == A + 1))
    sqpl.solve(formula, certificate=True).certificate.write(tmp_path / "c.aag")
    stored = sqpl.read_certificate(tmp_path / "c.aag")
    assert stored.evaluate({"a": 7}) == stored.evaluate({A: 7}) == {"x": 8}
    assert stored.evaluate(bits("a", 7, 8)) == bits("x", 8, 8)
    assert sqpl.check(formula, stored)


def test_a_stored_certificate_needs_its_formula_for_signed_words(tmp_path):
    a, x = sqpl.words("a x", 4, signed=True)
    formula = forall([a], exists([x], x == -a))
    sqpl.solve(formula, certificate=True).certificate.write(tmp_path / "c.aag")
    assert sqpl.read_certificate(tmp_path / "c.aag", formula=formula).evaluate({a: 3}) == {"x": -3}
    with pytest.raises(ValueError, match="with its `formula`"):
        sqpl.read_certificate(tmp_path / "c.aag").evaluate({a: 3})


def test_synthesis_elimination_and_games():
    found = sqpl.synthesize(X + X == A, [X], optimize=0, verify=True)
    assert found({"a": 10})["x"] in (5, 133) and found.counterexample["a"] % 2 == 1
    assert sqpl.solve(found.condition & (A > 253)).values == {"a": 254}
    assert sqpl.synthesize(X == A + S, "x", optimize=0)({"a": 3, "s": 4}) == {"x": 7}
    assert sqpl.eliminate(exists([X], X * 4 == A), count=True).count == 64
    formula = forall([A], exists([X], X == ~A))
    game = sqpl.Game(formula, sqpl.solve(formula, certificate=True).certificate)
    assert game.move({"a": 1}) == {"x": 254} and game.moves == {"a": 1, "x": 254} and game.outcome


def test_pickles_keep_words():
    formula, word, successor = pickle.loads(pickle.dumps((A + 1 == 8, A, A + 1)))
    assert sqpl.solve(formula & (word > 0) & (successor == 8)).values == {"a": 7}


def test_numpy_integers_mix_in():
    assert sqpl.solve((np.int64(3) + A == np.uint8(10)) & (np.int64(5) < A)).values == {"a": 7}


NARROW, (BIT,) = A[0:4], sqpl.variables("bit")


@pytest.mark.parametrize(
    ("misuse", "error", "words"),
    [
        (lambda: A + 256, ValueError, "does not fit"),
        (lambda: A & 256, ValueError, "mask 256 does not fit"),
        (lambda: A | ~256, ValueError, "does not fit"),
        (lambda: Word.constant(-1, 8), ValueError, "does not fit"),
        (lambda: Word.constant(1, 0), ValueError, "width"),
        (lambda: A.rotate_left(S.signed()), ValueError, "unsigned"),
        (lambda: sqpl.implies(A, BIT), TypeError, "not Word"),
        (lambda: sqpl.lookup([1, 2, 3], NARROW), ValueError, "`default`"),
        (lambda: sqpl.lookup([A] * 17, NARROW), ValueError, "never reaches the entry 16"),
        (lambda: sqpl.lookup({-1: A}, NARROW, default=0), ValueError, "never reaches"),
        (lambda: sqpl.lookup([16], NARROW, default=0), ValueError, "does not fit"),
        (lambda: sqpl.lookup([A, NARROW], S, default=0), ValueError, "8 and 4 bits"),
        (lambda: sqpl.lookup([A, BIT], S, default=0), TypeError, "formula"),
        (lambda: sqpl.lookup([A], S, default=0, width=4), ValueError, "8 bits, not 4"),
        (lambda: sqpl.lookup([A], S.signed(), default=0), ValueError, "unsigned"),
        (lambda: sqpl.lookup({1, 2}, A[0:1]), TypeError, "order"),
        (lambda: sqpl.lookup(A, [1, 2]), TypeError, "then a word"),
        (lambda: A == -1, ValueError, "0 to 255"),
        (lambda: A.signed() < 128, ValueError, "-128 to 127"),
        (lambda: sqpl.ite(BIT, A, 300), ValueError, "does not fit"),
        (lambda: A + NARROW, ValueError, "8 and 4 bits"),
        (lambda: A == NARROW, ValueError, "8 and 4 bits"),
        (lambda: A.signed() < S, ValueError, "signed and an unsigned"),
        (lambda: A == "5", TypeError, "not str"),
        (lambda: A * 1.5, TypeError, "not float"),
        (lambda: A & True, TypeError, "not bool"),
        (lambda: BIT == A, TypeError, "formula"),
        (lambda: BIT & A, TypeError, "formula"),
        (lambda: A > 100 | A < X, TypeError, "chains"),
        (lambda: 0 < A < 9, TypeError, "chains"),
        (lambda: (A == 1) or (A == 2), TypeError, "`or`"),
        (lambda: max(A, S), TypeError, "`max`"),
        (lambda: bool(A), TypeError, "no truth value"),
        (lambda: A[8], IndexError, "0 to 7"),
        (lambda: A[4:9], IndexError, "0 to 7"),
        (lambda: A[7:0], ValueError, "no bits"),
        (lambda: A << -1, ValueError, "negative"),
        (lambda: A >> S.signed(), ValueError, "unsigned"),
        (lambda: A // 0, ZeroDivisionError, "zero"),
        (lambda: A.extended(4), ValueError, "slice"),
        (lambda: sqpl.words("a", 0), ValueError, "width"),
        (lambda: forall([A + 1], A == 1), TypeError, "expected a variable"),
        (lambda: sqpl.solve(forall("a", A == 1)), sqpl.InputError, "both a word and"),
        (lambda: sqpl.solve((A == 1) & sqpl.words("a", 4)[0][0]), sqpl.InputError, "of 4 bits"),
        (lambda: sqpl.solve(A), TypeError, "not Word"),
    ],
)
def test_misuse_is_refused(misuse, error, words):
    with pytest.raises(error, match=words):
        misuse()


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"a": 256}, "does not fit"),
        ({"a": "1"}, "integer"),
        ({"a": 1, "a[0]": False}, "two values"),
        ({"a": 1, A: 2}, "two values"),
        ({sqpl.words("a", 9)[0]: 256}, "of 9 bits"),
        ({"a": 1, ~A[0]: True}, "expected a variable"),
    ],
)
def test_wrong_values_are_refused(values, words):
    certificate = sqpl.solve(forall([A], exists([X], X == A)), certificate=True).certificate
    with pytest.raises((ValueError, TypeError), match=words):
        certificate.evaluate(values)
