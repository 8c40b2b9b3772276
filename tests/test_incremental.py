import random
from itertools import product
from unittest.mock import patch

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import sqpl
from sqpl._formula.pcnf import Pcnf
from sqpl._incremental import series
from tests.hard import pigeonhole
from tests.oracle import truth
from tests.strategies import gate_clauses

COUNT = 9
SEEDS = st.integers(0, 2**32).map(random.Random)


class Session(RuleBasedStateMachine):
    @initialize(rng=SEEDS)
    def start(self, rng):
        self.solver, self.frames, self.blocks, self.levels = sqpl.Solver(), [[]], [], {}
        self.free, self.rng = set(), rng
        for quantifier in rng.choice(["e", "eae", "eae", "ae", "aea", "eaeae", "eeaae"]):
            self.add_block(quantifier, rng)
        self.add_gate(rng)
        self.add_clauses(rng)

    def unbound(self, rng):
        left = [v for v in range(1, COUNT + 1) if v not in self.levels]
        return rng.sample(left, min(len(left), rng.choice([0, 1, 2, 2, 2])))

    @rule(quantifier=st.sampled_from("ae"), rng=SEEDS)
    def add_block(self, quantifier, rng):
        variables = self.unbound(rng)
        assert self.solver.add_block(quantifier, variables) == len(self.blocks)
        self.blocks.append(2 * len(self.blocks) + 2 + (quantifier == "a"))
        self.levels.update(dict.fromkeys(variables, self.blocks[-1]))

    @rule(rng=SEEDS)
    def add_variables(self, rng):
        block, variables = rng.randrange(len(self.blocks)), self.unbound(rng)
        self.solver.add_variables(block, variables)
        self.levels.update(dict.fromkeys(variables, self.blocks[block]))

    @rule(rng=SEEDS)
    def add_clauses(self, rng):
        pool = [v for v in self.levels for _ in range(2 - self.levels[v] % 2)]
        pool = pool if pool and rng.random() < 0.9 else range(1, COUNT + 1)
        for _ in range(rng.randint(1, 4)):
            clause = [rng.choice([v, -v]) for v in rng.choices(pool, k=rng.randint(3, 4))]
            self.solver.add_clause(clause)
            self.frames[-1].append(clause)
            self.free.update(map(abs, clause))

    @rule(rng=SEEDS)
    def add_gate(self, rng):
        """Gates over universals give true formulas in which no constant will do."""
        order = sorted(self.levels, key=self.levels.get)
        universals = [v for v in order if self.levels[v] % 2]
        if universals and order[-1] not in universals:
            clauses = gate_clauses(rng, order[-1], [*dict.fromkeys([order[0], universals[0]])])
            self.solver.append_formula(clauses)
            self.frames[-1] += clauses

    @rule(rng=SEEDS)
    def push(self, rng):
        self.solver.push()
        self.frames.append([])
        self.add_clauses(rng)

    @precondition(lambda self: len(self.frames) > 1)
    @rule()
    def pop(self):
        self.solver.pop()
        self.frames.pop()

    def formula(self):
        """Return the formula, its outer block, and whether that is existential."""
        known = dict.fromkeys(self.free, 0) | self.levels
        levels = [0, *(known.get(v, 0) for v in range(1, COUNT + 1))]
        order = sorted(known, key=known.get)
        existential = not order or known[order[0]] % 2 == 0
        end = next((i for i, v in enumerate(order) if known[v] % 2 == existential), len(order))
        clauses = [clause for frame in self.frames for clause in frame]
        return Pcnf.of(levels, clauses), sorted(order[:end]), existential

    @invariant()
    def solves_like_brute_force(self):
        (formula, outer, existential), rng = self.formula(), self.rng
        assumed = [rng.choice([v, -v]) for v in outer if rng.random() < 0.3]
        with patch.object(series, "_RANDOM_PLAYS", rng.choice([0, 12])):
            value = self.solver.solve(assumed)
        assert value == truth(formula, assumed)
        model, core = self.solver.get_model(), self.solver.get_core()
        if value == existential:
            assert (list(map(abs, model)), core) == (outer, None)
            assert set(assumed) <= set(model)
            assert truth(formula, model) == value
        else:
            assert model is None
            assert set(core) <= set(assumed)
            assert truth(formula, core) == value

    @precondition(lambda self: len(self.formula()[1]) <= 3)
    @rule()
    def enumerate(self):
        formula, outer, existential = self.formula()
        moves = map(list, product(*([-v, v] for v in outer)))
        winning = [move for move in moves if truth(formula, move) == existential]
        assert sorted(self.solver.enum_models()) == sorted(winning)


TestSession = Session.TestCase
TestSession.settings = settings(max_examples=settings().max_examples // 8, stateful_step_count=15)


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
