"""The game engine's search on automata, against brute force."""

from contextlib import suppress
from functools import reduce
from operator import le
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sqpl._bdd.forest import OverBudget
from sqpl._engines.game import engine
from sqpl._engines.game.board.cells import cells_of
from sqpl._engines.game.board.engine import solve
from sqpl._engines.game.board.lifting import lifted
from sqpl._engines.game.board.plies import plies_of
from sqpl._engines.game.board.strategy import _widest
from sqpl._engines.game.board.zones import Zone
from sqpl._engines.game.settings import Settings
from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.prefix import closed_up
from sqpl._steps.task import Stats, Task
from sqpl._structure.recovered import RecoveredCircuit
from tests.oracle import assert_right, truth


def solved(formula, task, moves_per_ply=512):
    circuit = RecoveredCircuit.behind(formula, Aig(formula.variable_count))
    return solve(formula, circuit, task, Settings(moves_per_ply=moves_per_ply))


def plies_in(formula, most_states=1 << 20, most_entries=1 << 20):
    cells = cells_of(formula.aig, [formula.output], formula.levels, most_states, merges=False)
    return plies_of(cells.cuts, formula.levels, 512, most_entries)


def random_board(seed):
    """Return a lifted game with random rules, in which a move may be called illegal."""
    rng = Random(seed)
    first, rounds = rng.randint(0, 1), rng.randint(1, 2)
    sizes = [2 * (1 - first), *[2, rng.randint(2, 3)] * rounds, 2, rng.randint(0, 2)]
    levels = np.array([0, *np.repeat(np.arange(len(sizes)), sizes)])
    aig = Aig(len(levels) - 1)
    blocks = [(2 * np.flatnonzero(levels[1:] == n) + 2).tolist() for n in range(len(sizes))]
    *moves, cell, inner = blocks

    def some(*literals):
        one, other, third = (rng.choice(literals) ^ rng.getrandbits(1) for _ in range(3))
        return rng.choice([one, aig.disjoin(one, other), aig.ite(one, other, third)])

    state, rules = some(*cell), []
    for level, move in enumerate(moves):
        if move:
            here = aig.all_of(aig.xor(a, b) for a, b in zip(move, cell, strict=False))
            if level % 2:
                is_legal = moves[level + 1][-1]
                honest = aig.disjoin(here ^ 1, aig.xor(is_legal, state))
                if rng.random() < 0.5:  # A neighbour counts too, and has a claim of its own.
                    claim = moves[level + 1][0]
                    beside = aig.conjoin(aig.xor(move[0], cell[0]) ^ 1, aig.xor(move[1], cell[1]))
                    honest = aig.conjoin(honest, aig.disjoin(beside ^ 1, aig.xor(claim, state)))
                    is_legal = some(is_legal, claim)
                rules.append((honest if rng.random() < 0.9 else some(*move, state), is_legal))
            else:
                allowed = aig.disjoin(aig.conjoin(here, state) ^ 1, some(*move, FALSE))
                rules.append((allowed, some(*move, *inner) if rng.random() < 0.3 else TRUE))
            state = aig.ite(here, some(TRUE, state, *move), state)
    output = aig.disjoin(some(state, state, *inner), some(state, *cell, *moves[-1]))
    for rule, goes_on in reversed(rules):
        output = aig.conjoin(rule, aig.disjoin(goes_on ^ 1, output))
    return Circuit(levels, aig, output)


@given(st.integers(0, 2**32), st.sampled_from([1, 3, 512, 512]), st.sampled_from([0, 1 << 20]))
def test_agrees_with_brute_force(seed, moves_per_ply, memory):
    formula = random_board(seed)
    with suppress(OverBudget):
        for certify in False, True:
            verdict = solved(formula, Task(certify, memory=memory), moves_per_ply)
            assert verdict.certified == certify
            assert_right(formula, verdict)


def test_random_boards_have_both_values_and_illegal_moves():
    values, with_illegal_moves = [], 0
    for formula in map(random_board, range(60)):
        try:
            values.append(solved(formula, Task()).value)
        except OverBudget:
            continue
        plies = plies_in(formula)
        with_illegal_moves += any(ply.level % 2 and ply.illegal.any() for ply in plies)
    assert min(values.count(False), values.count(True), with_illegal_moves) >= 10


def many_moves(seed):
    """Return a lifted game with a move of seven bits, few of whose values win.

    Seven cells each remember one bit, and the last one decides whether the reply may escape them.
    """
    rng = Random(seed)
    sizes = rng.choice([[7, 1, 1, 3], [0, 7, 2, 3], [1, 7, 2, 3]])
    wide = sizes.index(7)
    levels = np.array([0, *np.repeat(np.arange(4), sizes)])
    aig = Aig(len(levels) - 1)
    *moves, other, escape, one, two, four = range(2, 2 * len(levels), 2)
    escape = aig.xor(escape, other)  # Otherwise one fixed reply would do, which needs no search.

    def some(literals):
        return rng.choice(literals) ^ rng.getrandbits(1)

    is_rare = aig.all_of(some([bit]) for bit in [*rng.sample(moves[-7:], 6), some(moves)])
    *cells, last = (
        aig.all_of(bit ^ (number >> i & 1) for i, bit in enumerate([one, two, four]))
        for number in range(8)
    )
    failures = [aig.all_of([last, escape, is_rare ^ wide ^ 1])]
    for here, bit in zip(cells, moves[-7:], strict=True):
        differs = aig.xor(aig.conjoin(here, bit), some([other]))
        failures.append(aig.all_of([here, differs, escape ^ 1]))
    return Circuit(levels, aig, aig.any_of(failures) ^ 1)


@settings(max_examples=settings().max_examples // 4)
@given(st.integers(0, 2**32).map(many_moves), st.booleans(), st.sampled_from([0, 1 << 80]))
def test_sets_of_moves_that_take_several_words(formula, certify, memory):
    assert_right(formula, solved(formula, Task(certify, memory=memory)))


def test_both_players_get_more_moves_than_a_word_holds():
    plies = [ply for seed in range(12) for ply in plies_in(many_moves(seed))]
    assert {ply.level for ply in plies if len(ply.assignments) > 64} == {0, 1}


def test_automata_keep_to_their_room():
    formula = many_moves(0)
    entries = sum(ply.targets.size for ply in plies_in(formula)[:-1])
    plies_in(formula, most_entries=entries)
    for room in {"most_entries": entries - 1}, {"most_states": 100}:
        with pytest.raises(OverBudget):
            plies_in(formula, **room)


def test_the_other_search_takes_over_where_the_automata_do_not_fit():
    """Each of 32 cells remembers the exclusive or of all moves, and loses if that is its number."""
    levels = np.array([0, *np.repeat(np.arange(8), 5)])
    aig = Aig(40)
    differs = [reduce(aig.xor, range(2 * bit, 72, 10), 70 + 2 * bit) for bit in range(1, 6)]
    formula = Circuit(levels, aig, aig.any_of(differs))
    for memory, has_cells in (1 << 30, True), (0, False):
        task = Task(memory=memory)
        assert not engine.solve(formula, task, Settings()).value
        assert bool(task.stats.get("cells", "cells")) == has_cells


def claiming_game(width, rounds, lines):
    """Players claim cells in turn. The first to move wins with a whole line after these rounds."""
    sizes = [width, *[width, 1 + width] * rounds, width]
    sizes[-2] += (len(lines) - 1).bit_length()
    levels = np.array([0, *np.repeat(np.arange(len(sizes)), sizes)])
    aig = Aig(len(levels) - 1)
    *moves, cell = ((2 * np.flatnonzero(levels[1:] == n) + 2).tolist() for n in range(len(sizes)))

    def names(word, number):
        return aig.all_of(bit ^ 1 ^ (number >> i & 1) for i, bit in enumerate(word))

    taken, owned, rules = FALSE, FALSE, []
    for level, move in enumerate(moves):
        here = aig.all_of(aig.xor(a, b) ^ 1 for a, b in zip(move, cell, strict=False))
        if level % 2:
            is_legal = moves[level + 1][width]
            rules.append((aig.disjoin(here ^ 1, aig.xor(is_legal, taken)), is_legal))
        else:
            owned = aig.disjoin(owned, aig.conjoin(here, taken ^ 1))
        taken = aig.disjoin(taken, here)
    output = aig.any_of(
        aig.conjoin(
            names(moves[-1][width + 1 :], number),
            aig.disjoin(owned, aig.any_of(names(cell, each) for each in line) ^ 1),
        )
        for number, line in enumerate(lines)
    )
    for rule, goes_on in reversed(rules):
        output = aig.conjoin(rule, aig.disjoin(goes_on ^ 1, output))
    return Circuit(levels, aig, output)


@pytest.mark.parametrize(
    ("lines", "value"), [([(3, 9), (9, 20)], True), ([(3, 9), (11, 20), (3, 9, 11)], False)]
)
def test_cells_outside_the_zone_need_no_search(lines, value):
    """A fork wins, and separate pairs do not. There are 32 cells and millions of positions."""
    stats = Stats()
    assert solved(claiming_game(5, 3, lines), Task(stats=stats)).value is value
    assert stats.get("search", "positions") < 300


def random_words(seed):
    """Return a game whose constraints compare words of two bits, in shuffled variables."""
    rng = Random(seed)
    first = rng.randint(0, 1)
    word_levels = [*range(first, rng.randint(3, 5)), *[4] * rng.randint(0, 2)]
    variables = rng.sample(range(1, 2 * len(word_levels) + 1), 2 * len(word_levels))
    levels, aig = np.zeros(len(variables) + 1, dtype=np.int32), Aig(len(variables))
    levels[variables] = np.repeat(word_levels, 2)
    words = [[2 * variables[i], 2 * variables[i + 1]] for i in range(0, len(variables), 2)]

    def constraint():
        one, *others = rng.sample(words, rng.randint(2, min(3, len(words))))
        equal = [aig.all_of(aig.xor(a, b) ^ 1 for a, b in zip(one, w, strict=True)) for w in others]
        return aig.any_of([*(e ^ rng.getrandbits(1) for e in equal), rng.choice([FALSE, one[0]])])

    return Circuit(closed_up(levels), aig, aig.all_of(constraint() for _ in range(3)))


@given(st.integers(0, 2**32).map(random_words), st.booleans())
def test_lifted_words_agree_with_brute_force(formula, certify):
    with suppress(OverBudget):
        assert_right(formula, solved(formula, Task(certify)))


def test_lifting_keeps_the_value():
    count = 0
    for formula in map(random_words, range(40)):
        with suppress(OverBudget):
            aig, roots, levels = lifted(
                formula.aig, formula.aig.split([formula.output]), formula.levels
            )
            assert truth(Circuit(levels, aig, aig.all_of(roots))) == truth(formula)
            count += 1
    assert count >= 15


def test_a_last_move_is_not_taken_for_a_cell():
    aig = Aig(5)
    output = aig.conjoin(aig.xor(2, 4), aig.xor(aig.xor(6, 8), 10))
    with pytest.raises(OverBudget):
        solved(Circuit(np.array([0, 0, 1, 2, 3, 4]), aig, output), Task())


@given(st.lists(st.lists(st.booleans(), min_size=4, max_size=4).map(tuple)))
def test_a_strategy_keeps_just_the_widest_zones(rows):
    kept = _widest(Zone(True, bytearray(row), 0, []) for row in rows)
    widest = {row for row in rows if not any(o != row and all(map(le, o, row)) for o in rows)}
    assert sorted(tuple(zone.excluded) for zone in kept) == sorted(widest)
