"""Objectives and lists of winning assignments, against brute force."""

import json
import threading
from itertools import combinations, product
from random import Random
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import sqpl
from sqpl import exists, forall
from sqpl._api.optimization import winning_moves
from sqpl._incremental.optimum import Descent
from sqpl._portfolio.request import Request
from sqpl._runtime.limits import Limits
from tests.checker.support import always_wins, named
from tests.cli.test_solve import FALSE, run
from tests.hard import pigeonhole
from tests.oracle import truth
from tests.strategies import circuits, formulas

qbfs = formulas(9) | formulas(10, (0, 1, 2)) | formulas(6, (0,)) | circuits(8)
A, X, Y = sqpl.words("a x y", 8)
CLAUSES = sqpl.Formula([], [[1, 2, 3]])
CHOICE = b"p cnf 4 3\ne 1 2 0\na 3 0\ne 4 0\n1 3 4 0\n2 -4 0\n-3 -4 1 2 0\n"


def winning(qbf):
    moves = product(*((v, -v) for v in qbf.block(qbf.outer_level)))
    return [list(move) for move in moves if truth(qbf, move) != qbf.outer_level]


@settings(max_examples=2 * settings().max_examples)
@given(qbfs, st.booleans(), st.integers(0, 2**32).map(Random))
def test_the_optimum(qbf, maximize, random):
    assume(qbf.outer_level == 0)
    block = qbf.block(0)
    terms = [
        (random.choice([v, -v]), random.choice([1, 1, 0, -3, 7, 20, 2**40]))
        for v in random.choices(block, k=2 * len(block))
    ]

    def cost(move):
        return sum(weight for literal, weight in terms if literal in move)

    optimize, best = (sqpl.maximize, max) if maximize else (sqpl.minimize, min)
    found = optimize(named(qbf), [(str(3 * literal), weight) for literal, weight in terms])
    assert found.cost == best(map(cost, winning(qbf)), default=None)
    assert found.value == found.optimal == truth(qbf)
    if found.value:
        move = [name // 3 for name in found.assignment]
        assert move in winning(qbf) and cost(move) == found.cost
        assert always_wins(qbf, found.certificate) and sqpl.check(named(qbf), found.certificate)
        played = found.certificate.evaluate(dict.fromkeys(found.certificate.inputs, False))
        assert found.values.items() <= played.items()


@given(st.integers(0, 2**32).map(Random), st.sampled_from(["_by_core", "_by_bound", "both"]))
def test_each_search_on_a_covering_problem(random, search):
    """Its cores overlap, so counters are counted in turn. Tiny windows hold only some terms."""
    block, heaviest = range(1, 9), random.choice([1, 3, 50])
    rows = [random.sample(block, random.randint(2, 4)) for _ in range(random.randint(8, 30))]
    if random.random() < 0.5:  # Most of the block must be true, so that counters count far.
        rows = list(combinations(block, random.randint(3, 6)))
    weights = {v: random.randint(1, heaviest) for v in block}
    formula = sqpl.Formula([("e", block)], rows)
    covers = winning(formula._document.formula)
    searches = Descent._by_core, Descent._by_bound

    calls = iter(range(2000))

    def step(self, limits):
        assert next(calls, None) is not None, "the search does not end"
        return (random.choice(searches) if search == "both" else searches["bound" in search])(
            self, limits
        )

    with (
        patch.object(Descent, "_by_core", step),
        patch("sqpl._incremental.optimum._LEAST_WINDOW", random.choice([2, 200])),
    ):
        found = sqpl.minimize(formula, weights, certificate=False)
    assert found.optimal and found.assignment in covers
    assert found.cost == min(sum(weights.get(each, 0) for each in move) for move in covers)


def test_independent_pairs_need_no_bound_on_their_sum():
    formula = sqpl.Formula([], [[v, v + 300] for v in range(1, 301)])
    with patch.object(Descent, "_by_bound", Descent._by_core):
        found = sqpl.minimize(formula, range(1, 601))
    assert (found.cost, found.optimal) == (300, True) and sqpl.check(formula, found.certificate)


@given(qbfs)
def test_every_winning_move_is_listed_once(qbf):
    moves = winning_moves(named(qbf), Request("auto", {}, 0, 1), Limits())
    assert sorted([name // 3 for name in move] for move in moves) == sorted(winning(qbf))


@settings(max_examples=settings().max_examples // 5)
@given(st.booleans(), st.booleans(), st.integers(0, 7), st.integers(0, 7))
def test_words_as_objectives(signed, maximize, mask, offset):
    a, x = sqpl.words("a x", 4, signed=signed)
    formula = exists([x], forall([a], ((a & mask) != 1) | (a + x != offset)))
    span = range(-8 * signed, 16 - 8 * signed)
    wins = [n for n in span if all(m & mask != 1 or (m + n - offset) % 16 for m in span)]
    optimize, best = (sqpl.maximize, max) if maximize else (sqpl.minimize, min)
    assert optimize(formula, x ^ 5).cost == best((n ^ 5 for n in wins), default=None)


def test_the_least_strict_bound():
    formula = exists([X], forall([A], (A > 100) | (A < X)))
    found = sqpl.minimize(formula, X)
    assert (found.cost, found.optimal, found.values) == (101, True, {"x": 101})
    assert found.certificate.evaluate({"a": 3}) == {"x": 101}
    assert sqpl.minimize(formula, X, certificate=False).certificate is None


def test_the_forms_of_an_objective():
    p, q = sqpl.variables("p q")
    formula = (p | q) & (X.extended(9) + Y.extended(9) == 300)
    assert sqpl.minimize(formula, [p, q]).cost == sqpl.minimize(formula, ["p", "q"]).cost == 1
    assert sqpl.minimize(formula, {p: 3, "-q": -1, X: 2, "y": 1}).cost == 2 * 45 + 255
    assert sqpl.minimize(formula, [(p, 3), ("q", 1), (q, 1)]).cost == 2
    assert sqpl.minimize(formula, np.array([X, Y])).cost == 300
    assert sqpl.maximize(formula, p & (X == 45)).cost == 1


@pytest.mark.parametrize("limit", ["cancelled", "time limit"])
def test_a_limit_gives_the_best_so_far(limit, monkeypatch):
    """Only a refutation of the pigeonhole principle would show that 1000 must be true."""
    clauses = [[1000, *clause] for clause in pigeonhole()] + [[-1000, 1001], [1002, 1003]]
    formula, stop, limits = sqpl.Formula([], clauses), threading.Event(), []
    check = Limits.check

    def end_in_the_hard_call(progress):
        if progress.running.get("abstraction", {}).get("conflicts", 0) > 30_000:
            stop.set() if limit == "cancelled" else setattr(limits[-1], "seconds", 0)

    monkeypatch.setattr(
        Limits, "check", lambda self: (self.progress and limits.append(self)) or check(self)
    )
    weights = {1000: 5, 1001: 2, 1002: 1, 1003: 2}
    found = sqpl.minimize(
        formula, weights, cancel=stop, time_limit=600, progress=end_in_the_hard_call
    )
    assert (found.value, found.optimal, found.reason) == (True, False, limit)
    assert found.cost == sum(weights.get(literal, 0) for literal in found.assignment) >= 8
    assert limit == "cancelled" or sqpl.check(formula, found.certificate)
    stop.set()
    assert sqpl.minimize(formula, [1000], cancel=stop).value is None


def test_a_word_that_is_both_free_and_bound_counts_as_the_free_one():
    assert sqpl.minimize((X >= 16) & exists([X], X == 5), X).cost == 16


@pytest.mark.parametrize(
    ("formula", "objective", "words"),
    [
        (exists([X], forall([A], A <= X)), A, "not in the outermost"),
        (forall([A], exists([X], A <= X)), X, "not in the outermost"),
        (forall([A], exists([X], A <= X)), [], "outermost block is existential"),
        (X > 3, Y, "no variable of the formula"),
        (X > 3, {"z": 0}, "no variable of the formula"),
        (X > 3, [exists([A], A > X)], "no quantifier"),
        (X > 3, {X: 0.5}, "integer"),
        (X > 3, sqpl.words("x", 4)[0], "of 4 bits"),
        (X > 3, ["-x"], "negative weight"),
        (X > 3, None, "an objective is"),
        (CLAUSES, b"\1\2", "an objective is"),
        (CLAUSES, [[1, -3], [2, -3]], "may be a clause"),
        (CLAUSES, [(1, 2), 3], "may be a clause"),
        (CLAUSES, [[1], [2]], "may be a clause"),
        (CLAUSES, [([1, 2], 5)], "may be a clause"),
        (CLAUSES, zip(np.array([1, 2]), [3, 1], strict=True), "may be a clause"),
        (CLAUSES, np.array([[1, 2], [2, 3]]), "not ndarray"),
        (CLAUSES, {(1, 2): 5}, "not tuple"),
        (X > 3, [(X[0], X[1])], "may be a clause"),
        (X > 3, X + Y * 0, "no variable of the formula"),
        (exists([X], X > 3) | exists([X], X > 5), X, "bound more than once"),
    ],
)
def test_a_wrong_objective_is_refused(formula, objective, words):
    with pytest.raises((sqpl.InputError, TypeError), match=words):
        sqpl.minimize(formula, objective)


def test_from_the_command_line(tmp_path):
    code, output, _ = run("minimize", "-", "1:5", "2:3", stdin=CHOICE)
    assert code == 30 and output.endswith("o 3\ns cnf 1 4 3\nV -1 0\nV 2 0\nc Optimal\n")
    (tmp_path / "terms").write_bytes(b"\xef\xbb\xbf# Gains\r\n~1:2 -2:4\r\n")
    words = "--objective", tmp_path / "terms", "--certificate", tmp_path / "c.aag", "--json"
    code, output, _ = run("maximize", "-", *words, stdin=CHOICE)
    assert (code, json.loads(output)["cost"], json.loads(output)["assignment"]) == (30, 4, [1, -2])
    assert run("check", "-", tmp_path / "c.aag", stdin=CHOICE)[0] == 0
    assert run("minimize", "-", "1", stdin=b"p cnf 1 2\n1 0\n-1 0\n")[0] == 20


def test_a_bus_in_a_file_is_a_number():
    text = b"#QCIR-G14\nexists(n[0], n[1])\noutput(g)\ng = xor(n[0], n[1])\n"
    assert "o 2\ns cnf 1" in run("maximize", "-", "--jobs", 1, "n", stdin=text)[1]
    for other in b"[3]", b"[-1]":
        code, _, errors = run("maximize", "-", "n", stdin=text.replace(b"[1]", other))
        assert code == 2 and "without a gap" in errors


def test_bad_terms_name_their_place(tmp_path):
    (tmp_path / "terms").write_text("1\n2:1.5\n")
    code, _, errors = run("minimize", "-", "--objective", tmp_path / "terms", stdin=CHOICE)
    assert code == 2 and "terms: line 2: the weight" in errors
    assert (
        run("minimize", "-", "3", stdin=CHOICE)[0] == run("minimize", "-", "", stdin=CHOICE)[0] == 2
    )


def test_listing_from_the_command_line():
    code, output, _ = run("enumerate", "-", stdin=CHOICE)
    expected = ["V -1 2 0", "V 1 -2 0", "V 1 2 0", "c 3 in all"]
    assert (code, sorted(output.splitlines())) == (10, expected)
    assert run("enumerate", "-", stdin=FALSE)[:2] == (20, "V -1 2 0\nc 1 in all\n")
    assert "may be more" in run("enumerate", "-", "--most", 2, stdin=CHOICE)[1]
