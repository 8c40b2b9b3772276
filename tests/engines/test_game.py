"""The game engine against brute force."""

from dataclasses import replace
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sqpl._engines.game.engine import solve
from sqpl._engines.game.settings import Settings
from sqpl._engines.game.table import UNKNOWN, PositionTable
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.task import Stats
from sqpl._structure.gates import recover_guarded
from sqpl._structure.patterns import GUARDED
from tests.oracle import assert_right, run_engine, truth
from tests.strategies import circuits, formulas

SETTINGS = st.builds(
    Settings,
    guarded=st.booleans(),
    cells=st.just(False),
    splits_per_position=st.sampled_from([1, 200]),
)


def with_least_memory(formula, task, settings):
    return solve(formula, replace(task, memory=0), settings)


@pytest.mark.parametrize("source", [formulas(14), circuits(12)], ids=["clauses", "circuits"])
@given(data=st.data())
def test_agrees_with_brute_force(source, data):
    for _ in range(4):
        formula, settings = data.draw(source), data.draw(SETTINGS)
        engine = data.draw(st.sampled_from([solve, with_least_memory]))
        for certify in False, True:
            verdict = run_engine(engine, settings, formula, certify)
            assert verdict.certified == certify
            assert_right(formula, verdict)


@given(st.one_of(formulas(10), circuits(10)))
def test_the_default_settings_agree_with_brute_force(formula):
    assert_right(formula, run_engine(solve, Settings(), formula))


def test_a_full_table_keeps_its_size_and_what_cost_most():
    table, rng = PositionTable(100_000), Random(0)
    keys = [(rng.getrandbits(64), rng.getrandbits(64)) for _ in range(30_000)]
    for index, key in enumerate(keys):
        table.put(*key, index % 2, 1000 if index < 100 else 1)
    values = [table.get(*key) for key in keys]
    assert 8 * len(table.words) <= 100_000
    assert values[:100] == [0, 1] * 50
    assert all(value in (index % 2, UNKNOWN) for index, value in enumerate(values))
    assert values[-1] != UNKNOWN
    assert 4000 < len(keys) - values.count(UNKNOWN) <= len(table.words) // 2


def test_a_table_takes_any_amount_of_memory():
    assert PositionTable(1 << 80).get(1, 2) == UNKNOWN


def parity_game(rounds):
    """The universal player tosses coins, and the other must keep their parity."""
    levels, clauses = [0, 0], [[-1]]
    for number in range(rounds):
        before, coin, after = len(levels) - 1, len(levels), len(levels) + 1
        levels += [2 * number + 1, 2 * number + 2]
        signs = (1, 1, -1), (1, -1, 1), (-1, 1, 1), (-1, -1, -1)
        rows = [[a * before, b * coin, c * after] for a, b, c in signs]
        # A spare literal hides the gate, and is false only by a unit.
        clauses += [[*row, 1] if before != 1 else row for row in rows]
    return Pcnf.of(levels, clauses)


def test_plays_that_meet_again_are_searched_once():
    stats = Stats()
    assert run_engine(solve, Settings(), parity_game(60), stats=stats).value is True
    assert 50 < stats.get("search", "positions") < 200


def with_guards(seed):
    """Return gates whose clauses carry guards, of which some lack one or have one too many."""
    rng = Random(seed)
    levels, clauses = [0, *(rng.choice([0, 1, 1, 2, 3]) for _ in range(5))], []
    for _ in range(rng.randint(2, 5)):
        picked = [rng.choice([v, -v]) for v in rng.sample(range(1, len(levels)), rng.randint(3, 5))]
        cut, output = rng.randint(1, 2), rng.choice([len(levels), -len(levels)])
        guards, operands = picked[:cut], picked[cut:]
        clauses.append([output, *guards, *(-operand for operand in operands)])
        for operand in operands:
            others = rng.choice([guards] * 5 + [guards[1:], [*guards, -rng.choice(operands)]])
            clauses.append([-output, operand, *others])
        deepest = max(levels[abs(literal)] for literal in picked) - (rng.random() < 0.2)
        levels.append(deepest + deepest % 2)
    end_true = rng.getrandbits(1)
    while truth(Pcnf.of(levels, clauses)) and len(clauses) < 60:
        variables = {rng.randrange(6, len(levels)), *rng.sample(range(1, len(levels)), 2)}
        clauses.append([rng.choice([v, -v]) for v in variables])
    return Pcnf.of(levels, clauses[: len(clauses) - end_true])


@given(st.integers(0, 2**32).map(with_guards), SETTINGS)
def test_guarded_gates_agree_with_brute_force(formula, settings):
    for certify in False, True:
        assert_right(formula, run_engine(solve, replace(settings, guarded=True), formula, certify))


def test_guarded_gates_are_found():
    recoveries = [recover_guarded(with_guards(seed).cleaned()) for seed in range(50)]
    assert sum((recovery.gates.kinds > GUARDED).any() for recovery in recoveries) > 35


def test_the_move_that_leaves_the_least_is_searched_first():
    """Either value of variable 1 wins, but one leaves a game of 40 rounds and the other of two."""
    games = [parity_game(rounds) for rounds in (40, 2)]
    for sign in 1, -1:
        levels, clauses = [0, 0], []
        for game, guard in zip(games, (sign, -sign), strict=True):
            shift = len(levels) - 1
            clauses += [
                [guard, *(each + shift if each > 0 else each - shift for each in clause)]
                for clause in game.clauses()
            ]
            levels += game.levels[1:].tolist()
        stats, formula = Stats(), Pcnf.of(levels, clauses)
        assert run_engine(solve, Settings(cells=False), formula, stats=stats).value is True
        assert stats.get("search", "positions") < 10
