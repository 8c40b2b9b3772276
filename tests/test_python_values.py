"""Python's own operators and values, where they meet formulas and options."""

import copy
import operator
import pickle
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sqpl
from sqpl import exists, forall

COPY = sqpl.Formula([("a", [1]), ("e", [2])], [[1, -2], [-1, 2]])
A, B = sqpl.words("a b", 2)


@pytest.fixture
def xyz():
    return sqpl.variables("x y z")


def value(formula):
    return sqpl.solve(formula, verify=True).value


def test_equality_is_equivalence(xyz):
    x, y, _ = xyz
    assert value(forall([x], exists([y], x == y))) is True
    assert value(exists([y], forall([x], x == y))) is False
    assert value(forall([x], exists([y], x != y))) is True
    assert value(forall([x, y], x != y)) is False


EXPRESSIONS = st.recursive(
    st.sampled_from(["x", "y", "z", "(x == True)", "(0 != y)", "(np.False_ == z)"]),
    lambda part: st.builds(
        "({} {} {})".format, part, st.sampled_from(["==", "!=", "&", "|", "^"]), part
    ),
    max_leaves=8,
)


@given(EXPRESSIONS)
def test_operators_mean_what_they_do_on_bools(text):
    names = dict(zip("xyz", sqpl.variables("x y z"), strict=True))
    formula = eval(text, {"np": np, **names})
    rows = [
        sqpl.all_of(names[name] ^ (not bit) for name, bit in zip("xyz", bits, strict=True))
        for bits in product([False, True], repeat=3)
        if eval(text, {"np": np, **dict(zip("xyz", bits, strict=True))})
    ]
    assert sqpl.solve(formula ^ sqpl.any_of(rows)).value is False


def test_formulas_and_words_are_keys(xyz):
    x, y, z = xyz
    keys = [x, y, x & y, x == y, A, A[0], A + B, A < B, None, "x", 1, (x, 1), (y, 1)]
    places = {key: place for place, key in enumerate(keys)}
    for again in keys, map(copy.copy, keys), copy.deepcopy(keys):
        assert [places[key] for key in again] == list(range(len(keys)))
    assert z not in places and B not in places and x & y not in places
    keys, places = pickle.loads(pickle.dumps((keys, places)))
    assert [places[key] for key in keys] == list(range(len(keys)))


def test_a_variable_or_word_that_is_declared_twice_is_one_key(xyz):
    (x,), (a,) = sqpl.variables("x"), sqpl.words("a", 2)
    for again in [x, a, a[1]], pickle.loads(pickle.dumps([x, a, a[1]])):
        assert set(again) == {xyz[0], A, A[1]}
    assert not {*sqpl.words("a", 3), *sqpl.words("a", 2, signed=True)} & {A}


def test_a_long_chain_of_comparisons_and_its_pickle():
    first, *rest = sqpl.variables(range(1, 3000))
    for variable in rest:
        first = first == variable
    assert sqpl.solve(pickle.loads(pickle.dumps(first))).value is True


def run(text):
    x, y, z = sqpl.variables("x y z")
    arrays = {"xy": np.array([x, y]), "yz": np.array([y, z]), "ab": np.array([A, B])}
    return eval(text, globals() | {"x": x, "y": y, "z": z} | arrays)


@pytest.mark.parametrize(
    "text",
    [
        "x and y",
        "x or y",
        "not x",
        "1 if x & y else 0",
        "all([x])",
        "bool(COPY)",
        "(x == y) or z",
        "(x != y) and z",
        "not (x == x)",
        "x == y == z",
        "x != y != z",
        "[x, z] == [y, z]",
        "x in [y, z]",
        "not A",
        "0 < A < 3",
        "(A == 1) or (A == 2)",
        "max(A, B)",
        "sorted([A, B])",
        "not sqpl.at_most([x], 5)",
        "xy == yz",
        "xy != xy",
        "xy == z",
        "xy == True",
        "np.array([True, False]) != z",
        "np.array_equal(xy, yz)",
        "np.all(xy)",
        "np.any(xy[:1])",
        "np.count_nonzero(xy)",
        "np.logical_and(xy, yz)",
        "np.where(xy, 1, 0)",
        "ab == ab[::-1]",
        "ab < 2",
        "np.int64(2) >= ab",
        "np.max(ab)",
    ],
)
def test_what_asks_for_a_truth_value_raises(text):
    with pytest.raises(TypeError, match=r"`&`, `\|` and `~`"):
        run(text)


@pytest.mark.parametrize(
    "text",
    [
        "z == xy",
        "z != np.array([True])",
        "np.sum(xy)",
        "xy @ [1, 2]",
        "xy < yz",
        "sum(each == x for each in xy)",
        "A == ab",
        "ab < A",
        "np.array([1, 2]) == A",
        "A + np.True_",
        "np.flip(A)",
        "sqpl.at_most(ab, 1)",
        "sqpl.all_of({x: False})",
        "forall({1: x}, x)",
        "sqpl.at_most({x, y}, 1, [1, 2])",
        "sqpl.at_most([x, y], 1, {1, 2})",
        "sqpl.Word({x, y})",
        "sqpl.Formula({('a', (1,)), ('e', (2,))}, [])",
        "sqpl.Solver({('a', (1,)), ('e', (2,))})",
    ],
)
def test_what_has_no_clear_meaning_raises(text):
    with pytest.raises(TypeError):
        run(text)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("sqpl.all_of(xy ^ ~yz)", "(x == y) & (y == z)"),
        ("sqpl.all_of(np.equal(xy, yz, dtype=object))", "(x == y) & (y == z)"),
        ("sqpl.any_of(xy & z)", "(x | y) & z"),
        ("sqpl.any_of(z & xy)", "(x | y) & z"),
        ("sqpl.all_of(np.where([True, False], xy, yz))", "x & z"),
        ("sqpl.at_most(xy, np.uint8(200), np.array([200, 100], np.uint8))", "~(x & y)"),
        ("(np.True_ & x) | (np.int64(0) == y)", "x | ~y"),
        ("np.sum(ab) == 3", "A + B == 3"),
        ("np.sum([A, B]) < np.int8(2)", "A + B < 2"),
        ("ab @ np.array([2, 3]) == 1", "2 * A + 3 * B == 1"),
        ("(np.int64(1) - ab)[1] > ab[0]", "1 - B > A"),
        ("exists(ab[1:], B > A)", "A < 3"),
    ],
)
def test_numpy_gives_the_right_formula(text, meaning):
    assert sqpl.solve(run(text) != run(meaning)).value is False


def test_a_comparison_that_pandas_made_is_refused(xyz):
    series = pytest.importorskip("pandas").Series
    for slip in lambda: series(xyz) == xyz[0], lambda: sqpl.any_of(series([A, B]) == 1):
        with pytest.raises(TypeError, match=r"[Ss]eries"):
            slip()


@pytest.mark.parametrize("other", [2, 0.5, "y", None, [True], {1}, range(2), object()])
@pytest.mark.parametrize("compare", [operator.eq, operator.ne])
def test_a_comparison_with_another_value_raises(xyz, compare, other):
    for sides in (xyz[0], other), (other, xyz[0]):
        with pytest.raises(TypeError, match="compared with a formula or a bool"):
            compare(*sides)


@pytest.mark.parametrize(
    ("prefix", "clause", "words"),
    [
        ([], [True, 2], "holds a bool"),
        ([], np.array([True]), "list of integers"),
        ([("a", [True])], [2], "holds a bool"),
        ([], {1: True, 2: False}, "is a dict"),
        ([], {1: -1}, "is a dict"),
        ([], b"1 2", "is text"),
    ],
)
def test_what_is_no_literal(prefix, clause, words):
    with pytest.raises(sqpl.InputError, match=words):
        sqpl.Formula(prefix, [clause])


def test_assumptions_and_weighted_clauses_as_a_dict_are_refused():
    with pytest.raises(sqpl.InputError, match="are a dict"):
        sqpl.Formula([], {(1, 2): 5})
    with pytest.raises(sqpl.InputError, match="is a dict"):
        sqpl.Solver([("e", [1])], [[1]]).solve({1: False})


@pytest.mark.parametrize(
    "text",
    [
        "sqpl.solve(x, verify='no')",
        "sqpl.solve(x, certificate='out.aag')",
        "sqpl.solve(x, proof=[False])",
        "sqpl.solve(x, time_limit=True)",
        "sqpl.solve(x, memory_limit=np.True_)",
        "sqpl.solve(x, jobs=True)",
        "sqpl.solve(x, seed=False)",
        "sqpl.solve(x, options=['search.restarts'])",
        "sqpl.maximize(x, [x], certificate='no')",
        "sqpl.minimize(x, [x], time_limit=True)",
        "sqpl.eliminate(x, count=5)",
        "sqpl.eliminate(x, functions='f.aag')",
        "sqpl.synthesize(x, [x], verify='no')",
        "sqpl.Solver().solve(time_limit=True)",
        "sqpl.Solver([('e', [1])]).add_variables(False, [2])",
        "sqpl.words('a', 2, signed='no')",
        "sqpl.Word([x], signed='no')",
        "x.write('unwritten.qcir', gates='no')",
    ],
)
def test_an_option_of_the_wrong_kind_raises(text):
    with pytest.raises(TypeError, match="must be"):
        run(text)


@pytest.mark.parametrize(
    "text",
    [
        "sqpl.solve(x)",
        "sqpl.minimize(x, [x])",
        "sqpl.eliminate(x)",
        "sqpl.synthesize(x, [x], optimize=0)",
        "sqpl.check(COPY, sqpl.solve(COPY, certificate=True).certificate)",
        "sqpl.solve(COPY, certificate=True).certificate",
        "sqpl.solve(COPY, proof=True).proof",
        "sqpl.Game(COPY, sqpl.solve(COPY, certificate=True).certificate)",
        "sqpl.skolemize(COPY)",
    ],
)
def test_a_result_does_not_pass_for_its_answer(text):
    result = run(text)
    for compare, other in product([operator.eq, operator.ne], [True, np.False_, 1, "sat"]):
        for sides in (result, other), (other, result):
            with pytest.raises(TypeError, match="compare its `"):
                compare(*sides)
    assert result == result and result != None  # noqa: E711
    if not isinstance(result, sqpl.Check | sqpl.Certificate | sqpl.Proof | sqpl.Game):
        with pytest.raises(TypeError, match="test "):
            bool(result)


def test_the_values_of_a_play(xyz):
    x, y, _ = xyz
    formula = forall([x], exists([y], x == y))
    certificate = sqpl.solve(formula, certificate=True).certificate
    assert certificate.evaluate({x: np.True_}) == {"y": True}
    assert sqpl.Game(formula, certificate).move({x: 0}) == {"y": False}
    for play in certificate.evaluate, sqpl.Game(formula, certificate).move:
        for wrong in {"x": "0"}, {"x": -1}, {"x": 2}, {"x": None}, {"x": ~y}, ["x"]:
            with pytest.raises((TypeError, ValueError), match="must be"):
                play(wrong)


@pytest.mark.parametrize(
    ("call", "culprit"),
    [
        (lambda: sqpl.minimize("a.qdimacs", [1]), "minimize"),
        (lambda: sqpl.maximize("a.qdimacs", [1]), "maximize"),
        (lambda: sqpl.read_certificate("a.aag", formula="a.qdimacs"), "formula="),
        (lambda: sqpl.read_result("a.txt", formula="a.qdimacs"), "formula="),
    ],
)
def test_a_path_for_a_formula_is_not_blamed_on_another_argument(call, culprit):
    with pytest.raises(TypeError, match=f"^{culprit} needs a Formula, not str"):
        call()
