"""The winner's functions: a circuit that runs the automata, and a decision list for each ply.

Rule: play the move of a zone that holds. The scenario of a refutation is a cell that ends up lost.

Soundness: a zone's move, and each legal answer to it, leads into one of its reasons. That is kept,
or lies within a zone that is, so some zone always holds. After an illegal move, a cell is lost or a
reply makes all cells safe.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, reduce
from itertools import compress, count, pairwise
from operator import not_, or_

import numpy as np

from sqpl._bdd.circuits import Circuits, widened
from sqpl._containers.arrays import Mask, Vector
from sqpl._engines.game.board.cells import Cells, Cut
from sqpl._engines.game.board.plies import Ply
from sqpl._engines.game.board.zones import Zone
from sqpl._formula.aig import FALSE, TRUE, Aig

_NEAR = 24  # Places in the order. What is farther from a variable can mostly go all at once.


def definitions(aig: Aig, cells: Cells, plies: list[Ply], root: Zone) -> list[tuple[int, int]]:
    """Return the winner's variables with their functions in `aig`, each after those it reads."""
    found: list[tuple[int, int]] = []
    zones, signals = [root], dict.fromkeys(cells.start.tolist(), TRUE)
    for ply, following in pairwise(plies):
        signals = {state: signals.get(state, FALSE) for state in ply.states.tolist()}
        if ply.level & 1 != root.value:
            rules = [(np.frombuffer(zone.excluded, dtype=bool), zone.move) for zone in zones]
            if root.value:
                replies = {ply.default, *ply.replies}
                rules += [(~following.safe[ply.targets[move]], move) for move in replies]
            chosen = _first(aig, _conditions(aig, ply, list(signals.values()), rules))
            found += _bits(aig, ply.variables, {ply.assignments[m]: chosen[m] for m in chosen})
            signals = _moved(aig, list(signals.values()), chosen, following.states[ply.targets])
        else:
            signals = _advanced(aig, cells.cuts[ply.cut : following.cut], signals)
        zones = _widest(dict.fromkeys(reason for zone in zones for reason in zone.reasons))
    if root.value:
        return found + _innermost(aig, cells)
    lost = [signals.get(state, FALSE) for state in plies[-1].states[plies[-1].starts[:-1]].tolist()]
    return found + _bits(
        aig, cells.block, _first(aig, dict(zip(cells.scenarios, lost, strict=True)))
    )


def _widest(zones: Iterable[Zone]) -> list[Zone]:
    """Leave out each zone that lies within another, whose reasons then serve for both."""
    kept: list[Zone] = []
    excluding: dict[int, int] = defaultdict(int)  # For each state, a bit for each kept zone.
    for zone in sorted(zones, key=lambda zone: zone.excluded.count(1)):
        allowed = (state for state, is_excluded in enumerate(zone.excluded) if not is_excluded)
        if reduce(or_, map(excluding.__getitem__, allowed), 0).bit_count() == len(kept):
            for state in compress(count(), zone.excluded):
                excluding[state] |= 1 << len(kept)
            kept.append(zone)
    return kept


def _innermost(aig: Aig, cells: Cells) -> list[tuple[int, int]]:
    """Each variable reads as little as it can, which is mostly one move and the state before it.

    A function of the whole history would be far larger, and harder to check.
    """
    forest, goal, found = cells.forest, cells.matrix, []
    circuits, bits = Circuits(forest, aig), range(len(cells.block), len(forest.variables))
    for bit in reversed(forest.top_down(cells.inner)):
        low, high = forest.cofactor(goal, bit, False), forest.cofactor(goal, bit, True)
        inside, outside = high & ~low, low & ~high
        # The innermost variables come last, since one of them stands for many moves.
        others = sorted(bits, key=lambda other: (cells.inner >> other & 1, -abs(other - bit)))
        near = [other for other in others if abs(other - bit) <= _NEAR]
        waiting = [near, [other for other in others if abs(other - bit) > _NEAR]]
        inside, outside = widened(forest, inside, outside, waiting)
        found.append((forest.variables[bit], circuits.of(forest.between(inside, outside))))
        goal = low | high
    return found[::-1]


def _conditions(
    aig: Aig, ply: Ply, signals: list[int], rules: list[tuple[Mask, int]]
) -> dict[int, int]:
    """Return for each move when one of its zones holds.

    A zone's test joins those for the two halves of the board, and so on. Many zones share these.
    """
    starts = ply.starts.tolist()

    @cache
    def test(first: int, last: int, excluded: bytes) -> int:
        if not any(excluded):
            return TRUE
        if last == first + 1:
            own = signals[starts[first] : starts[last]]
            return aig.any_of(compress(own, map(not_, excluded)))
        middle = (first + last) // 2
        cut = starts[middle] - starts[first]
        return aig.conjoin(test(first, middle, excluded[:cut]), test(middle, last, excluded[cut:]))

    holding: dict[int, list[int]] = {}
    for excluded, move in rules:
        holding.setdefault(move, []).append(test(0, len(starts) - 1, excluded.tobytes()))
    return {move: aig.any_of(holding[move]) for move in holding}


def _first(aig: Aig, conditions: dict[int, int]) -> dict[int, int]:
    """Return for each case when it is the first whose condition holds. The last needs none."""
    *cases, last = conditions or [0]
    chosen, none = {}, TRUE
    for case in cases:
        chosen[case] = aig.conjoin(none, conditions[case])
        none = aig.conjoin(none, conditions[case] ^ 1)
    return chosen | {last: none}


def _bits(aig: Aig, variables: list[int], chosen: dict[int, int]) -> list[tuple[int, int]]:
    """Give the variables the bits of the number that is chosen."""
    return [
        (variable, aig.any_of(chosen[number] for number in chosen if number >> bit & 1))
        for bit, variable in enumerate(variables)
    ]


def _moved(aig: Aig, signals: list[int], chosen: dict[int, int], targets: Vector) -> dict[int, int]:
    """Return the signals after the winner's move, which is one of only a few."""
    following: dict[int, int] = {}
    for signal, column in zip(signals, targets[list(chosen)].T.tolist(), strict=True):
        moves: dict[int, list[int]] = {}
        for target, literal in zip(column, chosen.values(), strict=True):
            moves.setdefault(target, []).append(literal)
        *rare, usual = sorted(moves, key=lambda target: len(moves[target]))
        tests = {target: aig.any_of(moves[target]) for target in rare}
        tests[usual] = aig.any_of(tests.values()) ^ 1
        _pass_on(aig, signal, tests.items(), following)
    return following


def _advanced(aig: Aig, cuts: list[Cut], signals: dict[int, int]) -> dict[int, int]:
    """A state's signal says that its cell is in it. Return those after the variables of the cuts.

    `tests[state][end]` says that they lead from one to the other. Most cells share these tests.
    """
    tests = [{state: TRUE} for state in range(int(cuts[-1].successors.max()) + 1)]
    for cut in reversed(cuts):
        branches = [(tests[low], tests[high]) for low, high in cut.successors.T.tolist()]
        bit = 2 * cut.variable
        tests = [
            {end: aig.ite(bit, high.get(end, FALSE), low.get(end, FALSE)) for end in low | high}
            for low, high in branches
        ]
    following: dict[int, int] = {}
    for state, signal in signals.items():
        _pass_on(aig, signal, tests[state].items(), following)
    return following


def _pass_on(
    aig: Aig, signal: int, tests: Iterable[tuple[int, int]], following: dict[int, int]
) -> None:
    for target, test in tests:
        following[target] = aig.disjoin(following.get(target, FALSE), aig.conjoin(signal, test))
