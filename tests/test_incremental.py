"""Series of calls on one solver, against brute force."""

import operator
import pickle
import random
from contextlib import ExitStack
from functools import reduce
from itertools import product
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import sqpl
from sqpl._formula.pcnf import Pcnf
from sqpl._incremental import levels, series
from sqpl._incremental.outer import minimal
from tests.hard import pigeonhole
from tests.oracle import truth
from tests.strategies import gate_clauses

COUNT = 9
SEEDS = st.integers(0, 2**32).map(random.Random)
PREFIXES = ["e", "eae", "eae", "ae", "aea", "eaeae", "eaeae", "aeae", "eaeaeae", "eeaae"]


class Session(RuleBasedStateMachine):
    """Whatever the solver is given, the brute force gets as clauses over numbers."""

    @initialize(rng=SEEDS)
    def start(self, rng):
        self.solver, self.frames, self.blocks, self.levels = sqpl.Solver(jobs=1), [[]], [], {}
        self.free, self.rng = set(), rng
        self.named = set(rng.sample(range(1, COUNT + 1), rng.choice([0, 0, 3])))
        for quantifier in rng.choice(PREFIXES):
            self.add_block(quantifier, rng)
        self.add_gate(rng)
        self.add_clauses(rng)

    def spelled(self, literals):
        return ["-" * (e < 0) + f"v{abs(e)}" if abs(e) in self.named else e for e in literals]

    def numbered(self, literals):
        return [int(str(literal).replace("v", "")) for literal in literals]

    def built(self, clauses):
        def literal(each):
            [variable] = sqpl.variables(self.spelled([abs(each)]))
            return variable if each > 0 else ~variable

        return sqpl.all_of(sqpl.any_of(map(literal, clause)) for clause in clauses)

    def put(self, clauses, rng):
        if rng.random() < 0.2 or any(abs(e) in self.named for each in clauses for e in each):
            self.solver.add(self.built(clauses))
        else:
            self.solver.append_formula(clauses)
        self.frames[-1] += clauses
        self.free.update(abs(literal) for clause in clauses for literal in clause)

    def unbound(self, rng):
        left = [v for v in range(1, COUNT + 1) if v not in self.levels]
        return rng.sample(left, min(len(left), rng.choice([0, 1, 1, 1, 2, 2, 2])))

    def clause(self, rng, pool, sizes=(3, 4)):
        return [rng.choice([v, -v]) for v in rng.choices(pool, k=rng.randint(*sizes))]

    @rule(quantifier=st.sampled_from("ae"), rng=SEEDS)
    def add_block(self, quantifier, rng):
        variables = self.unbound(rng)
        assert self.solver.add_block(quantifier, self.spelled(variables)) == len(self.blocks)
        self.blocks.append(2 * len(self.blocks) + 2 + (quantifier == "a"))
        self.levels.update(dict.fromkeys(variables, self.blocks[-1]))

    @rule(rng=SEEDS)
    def add_variables(self, rng):
        block, variables = rng.randrange(len(self.blocks)), self.unbound(rng)
        self.solver.add_variables(block, self.spelled(variables))
        self.levels.update(dict.fromkeys(variables, self.blocks[block]))

    @rule(rng=SEEDS)
    def add_clauses(self, rng):
        pool = [v for v in self.levels for _ in range(2 - self.levels[v] % 2)]
        pool = pool if pool and rng.random() < 0.9 else range(1, COUNT + 1)
        for _ in range(rng.randint(1, 3)):
            self.put([self.clause(rng, pool)], rng)

    @rule(rng=SEEDS)
    def add_gate(self, rng):
        """Gates over universals give true formulas in which no constant will do."""
        if inner := [v for v in self.levels if self.levels[v] % 2 == 0]:
            output = max(rng.choices(inner, k=2), key=self.levels.get)
            others = [v for v in self.levels if v != output]
            earlier = [v for v in others if self.levels[v] <= self.levels[output]]
            pool = earlier if rng.random() < 0.9 else others
            if inputs := rng.sample(pool, min(2, len(pool))):
                self.put(gate_clauses(rng, output, inputs), rng)

    @rule(rng=SEEDS)
    def push(self, rng):
        self.solver.push()
        self.frames.append([])
        rng.choice([self.add_clauses, self.add_gate])(rng)

    @precondition(lambda self: len(self.frames) > 1)
    @rule()
    def pop(self):
        self.solver.pop()
        self.frames.pop()

    def formula(self, more=()):
        """Return the formula, its outer block, and whether that is existential."""
        known = dict.fromkeys(self.free, 0) | self.levels
        levels = [0, *(known.get(v, 0) for v in range(1, COUNT + 1))]
        order = sorted(known, key=known.get)
        existential = not order or known[order[0]] % 2 == 0
        end = next((i for i, v in enumerate(order) if known[v] % 2 == existential), len(order))
        clauses = [clause for frame in [*self.frames, more] for clause in frame]
        return Pcnf.of(levels, clauses), sorted(order[:end]), existential

    def solved(self, assumptions, is_minimal):
        """Now and then, a call gets no help from constants, goes to the race, or starts anew."""
        with ExitStack() as patches:
            for chance, *change in [
                (0.5, series.Series, "_won_by_constants", lambda *_: None),
                (0.1, levels.Levels, "decide", lambda *_: None),
                (0.3, levels, "_MOST_PLAYS", 0),
                (0.1, levels, "_LEAST_GARBAGE", 0),
            ]:
                if self.rng.random() < chance:
                    patches.enter_context(patch.object(*change))
            return self.solver.solve(assumptions, minimal_core=is_minimal)

    def check_model(self, formula, outer, value):
        model = self.numbered(self.solver.get_model())
        assert sorted(map(abs, model)) == outer
        assert truth(formula, model) == value
        names = self.spelled(map(abs, model))
        assert self.solver.values == {n: e > 0 for n, e in zip(names, model, strict=True)}
        return model

    @invariant()
    def solves_like_brute_force(self):
        (formula, outer, existential), rng = self.formula(), self.rng
        assumed = [rng.choice([v, -v]) for v in outer if rng.random() < 0.3]
        value = self.solved(self.spelled(assumed), is_minimal := rng.random() < 0.3)
        assert value == truth(formula, assumed)
        if value == existential:
            assert set(assumed) <= set(self.check_model(formula, outer, value))
            assert self.solver.get_core() is None
            return
        core = self.numbered(self.solver.get_core())
        assert (self.solver.get_model(), self.solver.values) == (None, {})
        assert set(core) <= set(assumed) and truth(formula, core) == value
        for spared in core if is_minimal else ():
            assert truth(formula, [each for each in core if each != spared]) != value

    @precondition(lambda self: self.levels)
    @rule(rng=SEEDS, is_minimal=st.booleans())
    def assume_named_formulas(self, rng, is_minimal):
        rules = {f"rule {n}": self.clause(rng, list(self.levels), (1, 3)) for n in range(4)}
        formula, outer, existential = self.formula(rules.values())
        value = self.solved({name: self.built([each]) for name, each in rules.items()}, is_minimal)
        assert value == truth(formula)
        if value == existential:
            self.check_model(formula, outer, value)
        core = self.solver.get_core()
        assert (core is None) == value
        assert value or not truth(self.formula([rules[name] for name in core])[0])
        for spared in core if is_minimal and core else ():
            assert truth(self.formula([rules[name] for name in core if name != spared])[0])

    @rule()
    def certify(self):
        formula = self.solver.formula()
        result = sqpl.solve(formula, certificate=True, jobs=1)
        assert result.value == truth(self.formula()[0])
        assert sqpl.check(formula, result.certificate)

    @precondition(lambda self: len(self.formula()[1]) <= 3)
    @rule()
    def enumerate(self):
        formula, outer, existential = self.formula()
        moves = product(*([-v, v] for v in outer))
        winning = [sorted(move) for move in moves if truth(formula, move) == existential]
        found = [sorted(self.numbered(model)) for model in self.solver.enum_models()]
        assert sorted(found) == sorted(winning)


TestSession = Session.TestCase
TestSession.settings = settings(max_examples=settings().max_examples // 3, stateful_step_count=15)


@given(SEEDS)
def test_a_game_that_is_kept_true(rng):
    """Frames that lose are popped, so strategies grow intricate. Each may define 9 anew."""
    order = [0, *rng.choice([[0, 0, 1, 1, 2, 2, 2, 2], [0, 1, 2, 2, 3, 3, 4, 4]]), 4]
    prefix = [("ea"[level % 2], [v]) for v, level in enumerate(order) if v]
    solver, kept = sqpl.Solver(prefix, jobs=1), []
    with patch.object(series.Series, "_won_by_constants", return_value=None):
        for _ in range(25):
            picked = rng.sample(range(1, 9), 3)
            clauses = [[rng.choice([v, -v]) for v in picked]]
            if is_gate := rng.random() < 0.3:
                clauses = [*gate_clauses(rng, 9, picked[:2]), [9, clauses[0][2]]]
            solver.push()
            solver.append_formula(clauses)
            value = solver.solve()
            assert value == truth(Pcnf.of(order, kept + clauses))
            if is_gate or not value:
                solver.pop()
            else:
                kept += clauses


@given(st.lists(st.sets(st.integers(0, 29), max_size=5), min_size=1, max_size=4))
def test_a_minimal_core_is_one_of_the_least_conflicts(conflicts):
    def core_in(members):
        return members if any(conflict.issubset(members) for conflict in conflicts) else None

    found = set(minimal(range(30), core_in))
    assert found in conflicts and not any(conflict < found for conflict in conflicts)


def test_words_and_names():
    (x, a, y), (p, q, unread) = sqpl.words("x a y", 4), sqpl.variables("p q unread")
    solver = sqpl.Solver([("e", [x, "p"]), ("a", a), ("e", y)], jobs=1)
    solver.add((y == a + x) & sqpl.implies(p, (a > 9) | (y > 5) & (y >= a)))
    solver.add(q | unread | True)
    assert solver.solve([p, "-q", ~unread]) is True
    assert solver.values == {"x": 6, "p": True, "q": False, "unread": False}
    assert sorted(solver.get_model()) == sorted(
        ["-x[0]", "x[1]", "x[2]", "-x[3]", "p", "-q", "-unread"]
    )
    for wrong in x == 7, x > 6:
        assert solver.solve([~q, wrong, p], minimal_core=True) is False
        first, second = solver.get_core()
        assert first is wrong and second == "p"
    assert len(list(solver.enum_models([x < 3, q]))) == 6
    assert sqpl.solve(solver.formula() & p).value is True
    assert pickle.loads(pickle.dumps(sqpl.Solver([("e", x)]))).solve(x == 3) is True


def test_a_universal_word_can_be_given_a_value():
    a, y = sqpl.words("a y", 3)
    solver = sqpl.Solver([("a", a), ("e", y)], jobs=1)
    solver.add(y > a)
    assert (solver.solve(), solver.values, solver.solve([a == 2])) == (False, {"a": 7}, True)
    with pytest.raises(sqpl.InputError, match="only literals and values"):
        solver.solve([a != 7])


def test_a_formula_of_clauses_keeps_its_numbers():
    solver = sqpl.Solver()
    solver.add(sqpl.Formula([], [[7, -30], [30]]))
    assert (solver.solve(), solver.values) == (True, {7: True, 30: True})
    assert solver.formula().clauses == [[7, -30], [30]]


def test_a_one_sided_gate_gives_way_to_a_later_clause():
    solver = sqpl.Solver([("a", [1, 2]), ("e", [3, 4])], [[-3, 1], [-4, -1], [3, 4, 2]], jobs=1)
    assert solver.solve() is True
    solver.add_clause([-3, -2])
    assert solver.solve() is True


@pytest.mark.parametrize("how", [{}, {"memory_limit": 500}])
def test_what_is_learned_outlasts_every_kind_of_call(how):
    """The players take one to three coins in turn. Whoever leaves a multiple of four wins."""
    [heap], moves = sqpl.words("heap", 5), sqpl.words([f"take{n}" for n in range(7)], 2)
    solver = sqpl.Solver([("e", heap), *zip("eaeaeae", moves, strict=True)], jobs=1)
    wins = False
    for turn in reversed(range(7)):
        left = reduce(operator.sub, (move.extended(5) for move in moves[:turn]), heap)
        take = moves[turn].extended(5)
        is_legal, is_last = (take != 0) & (take <= left), take == left
        wins = ~is_legal | (~is_last & wins) if turn % 2 else is_legal & (is_last | wins)
    solver.add(wins)
    expected = [size % 4 != 0 and size < 16 for size in range(32)]
    with patch.object(series, "_PATIENCE_BY_SIZE", 1):
        assert [solver.solve(heap == size, **how) for size in range(32)] == expected
        solver.push()
        solver.add(moves[2] != 1)
        assert solver.solve(heap == 9, **how) is False
        solver.pop()
        with patch.object(levels.Levels, "_refine", side_effect=AssertionError):
            assert [solver.solve(heap == size, **how) for size in range(0, 32, 4)] == [False] * 8
            assert solver.solve([heap == 9, moves[0] == 1], **how) is True


def test_wrong_names_are_refused_and_change_nothing():
    (x, a), [p] = sqpl.words("x a", 2), sqpl.variables("p")
    solver = sqpl.Solver([("e", x), ("a", a)])
    for misuse, words in [
        (lambda: solver.add(sqpl.exists([p], p | (x > 1))), "no quantifiers"),
        (lambda: solver.add(p & (sqpl.words("x", 3)[0] > 1)), "of 3 bits"),
        (lambda: solver.add(p & sqpl.variables("x")[0]), "both a word and"),
        (lambda: solver.add_block("e", ["p", "a"]), "both a word and"),
        (lambda: solver.add_block("e", [p, a]), r"a\[0\] is quantified twice"),
        (lambda: solver.solve([p, a > x]), "not in the outer block"),
        (lambda: solver.solve({"p": True}), "is a dict"),
        (lambda: solver.solve([p, True]), "holds a bool"),
        (lambda: solver.solve([x]), "takes a formula, not Word"),
        (lambda: solver.add([1, 2]), "takes a formula, not list"),
    ]:
        with pytest.raises((sqpl.InputError, TypeError), match=words):
            misuse()
    assert (solver.solve(), list(solver.values)) == (True, ["x"])


def test_a_core_leaves_out_what_does_not_matter():
    solver = sqpl.Solver([("e", [1, 2, 3]), ("a", [4]), ("e", [5])], [[-1, 4, 5], [-2, -5]])
    assert (solver.solve([1, 2, 3]), solver.get_core()) == (False, [1, 2])
    assert (solver.solve([3, -3]), solver.get_core()) == (False, [3, -3])


def test_a_limit_leaves_the_solver_usable():
    solver = sqpl.Solver()
    solver.push()
    solver.append_formula(pigeonhole())
    assert (solver.solve(time_limit=0.2), solver.get_model()) == (None, None)
    solver.pop()
    assert solver.solve() is True


def test_misuse_is_refused_and_changes_nothing():
    solver = sqpl.Solver([("e", [1]), ("a", [2])], [[1, 2]])
    for misuse, words in [
        (lambda: solver.solve([2]), "not in the outer block"),
        (lambda: solver.add_block("e", [3, 2]), "quantified twice"),
        (lambda: solver.add_variables(2, [3]), "no block 2"),
        (lambda: solver.append_formula([[-1], [0]]), "holds 0"),
    ]:
        with pytest.raises(sqpl.InputError, match=words):
            misuse()
    with pytest.raises(IndexError):
        solver.pop()
    assert (solver.formula().prefix, solver.solve()) == ([("e", [1]), ("a", [2])], True)


@pytest.mark.parametrize("taken", [0, 1])
@pytest.mark.parametrize(
    ("quantifier", "change"),
    [
        ("e", sqpl.Solver.pop),
        ("e", lambda solver: solver.add_clause([1, 3])),
        ("a", lambda solver: solver.add_clause([2])),
    ],
)
def test_a_change_that_could_hide_models_ends_their_listing(taken, quantifier, change):
    solver = sqpl.Solver([(quantifier, [1, 2])], jobs=1)
    solver.push()
    solver.add_clause([1])
    models = solver.enum_models()
    for _ in range(taken):
        next(models)
    change(solver)
    with pytest.raises(RuntimeError, match="changed during"):
        next(models)


def test_models_can_be_blocked_while_they_are_listed():
    solver, found = sqpl.Solver([("e", [1, 2])], [[1, 2]], jobs=1), []
    for model in solver.enum_models():
        found.append(model)
        solver.add_clause([-literal for literal in model])
        solver.push()
        solver.pop()
    assert sorted(found) == [[-1, 2], [1, -2], [1, 2]]
