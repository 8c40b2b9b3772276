"""Families of circuits.

Chain and DualParity are from Goultiaeva's thesis (2014), and true for every n. Nested
counterfactuals follow Eiter and Gottlob (1996).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations, pairwise
from operator import xor
from random import Random

import sqpl
from sqpl import Formula, all_of, any_of, exists, forall
from sqpl._applications.families import draw, require

Clauses = list[list[int]]


def chain(n: int) -> Formula:
    """∀x₁…xₙ ∃e. two neighbours differ, or e equals all: hard for terms of a Tseitin encoding."""
    require("N", n, 2)
    xs, [e] = _numbered("x", n), sqpl.variables("e")
    differ = any_of(a ^ b for a, b in pairwise(xs))
    return forall(xs, exists(e, differ | all_of(~(e ^ x) for x in xs)))


def dual_parity(n: int) -> Formula:
    """∃e ∀x₁…xₙ. x₁⊕…⊕xₙ → e⊕x₁⊕…⊕xₙ: hard for terms over the inputs alone."""
    require("N", n, 1)
    xs, [e] = _numbered("x", n), sqpl.variables("e")
    return exists(e, forall(xs, ~reduce(xor, xs) | reduce(xor, xs, e)))


def tic_tac_toe(n: int, goal: str = "win") -> Formula:
    """Whether X, who begins, can force a win on an n by n board, or for "draw" avoid a loss.

    `x3_5` says that move 3, by X, takes cell 5; cells count from 1, row by row. A player who does
    not take exactly one free cell loses.
    """
    require("N", n, 1)
    cells = n * n
    lines = [range(row * n, row * n + n) for row in range(n)]
    lines += [range(column, cells, n) for column in range(n)]
    lines += [range(0, cells, n + 1), range(n - 1, cells - 1, n - 1)] if n > 1 else []
    nothing = any_of([])
    held = [[nothing] * cells, [nothing] * cells]
    turns = []
    for turn in range(cells):
        player = turn % 2
        move = _numbered(f"{'xo'[player]}{turn + 1}_", cells)
        clashes = [m & (x | o) for m, x, o in zip(move, *held, strict=True)]
        legal = any_of(move) & ~any_of([*clashes, *(a & b for a, b in combinations(move, 2))])
        held[player] = [old | new for old, new in zip(held[player], move, strict=True)]
        wins = any_of(all_of(held[player][cell] for cell in line) for line in lines)
        turns.append((player, move, legal, wins))
    result = ~nothing if goal == "draw" else nothing
    for player, _, legal, wins in reversed(turns):
        result = ~legal | (~wins & result) if player else legal & (wins | result)
    for player, move, _, _ in reversed(turns):
        result = (forall if player else exists)(move, result)
    return result


@dataclass(frozen=True)
class Counterfactual:
    """p₁ > ¬(p₂ > ¬(… > conclusion)) over a theory. Each formula is clauses over the atoms.

    p > q holds if q follows in every maximal subset of the theory that is consistent with p. A
    nested counterfactual takes that subset, with p added, as its theory.
    """

    atoms: int
    theory: list[Clauses]
    premises: list[Clauses]
    conclusion: Clauses

    @staticmethod
    def random(n: int, depth: int, seed: int) -> "Counterfactual":
        require("N", n, 2)
        require("the depth", depth, 1)
        require("the seed", seed, 0)
        source, pool = Random(seed), list(range(1, n + 1))

        def clauses(count: int, width: int) -> Clauses:
            return [draw(source, pool, width) for _ in range(count)]

        theory = [clauses(2, 2) for _ in pool]
        return Counterfactual(n, theory, [clauses(2, 2) for _ in range(depth)], clauses(1, 3))

    def formula(self) -> Formula:
        members = list(self.theory)
        present = [all_of([])] * len(members)
        revisions = []
        for depth, premise in enumerate(self.premises, 1):
            kept = _numbered(f"keep{depth}_", len(members))
            subset = all_of(~k | p for k, p in zip(kept, present, strict=True))
            dropped = [p & ~k for k, p in zip(kept, present, strict=True)]
            members, present = [*members, premise], [*kept, all_of([])]
            some, every = (_numbered(f"{name}{depth}_", self.atoms) for name in ("some", "all"))
            consistent = exists(some, _model(some, members, present))
            more = any_of(d & _holds(every, m) for d, m in zip(dropped, members[:-1], strict=True))
            maximal = forall(every, ~(_model(every, members, present) & more))
            revisions.append((kept, subset & consistent & maximal))
        world = _numbered("world", self.atoms)
        result = ~forall(world, ~_model(world, members, present) | _holds(world, self.conclusion))
        for kept, is_revision in reversed(revisions):
            result = forall(kept, ~is_revision | ~result)
        return result


def counterfactual(n: int, depth: int = 3, seed: int = 0) -> Formula:
    """`depth` nested counterfactuals over a random theory of n formulas in n atoms."""
    return Counterfactual.random(n, depth, seed).formula()


def _model(atoms: Sequence[Formula], members: list[Clauses], present: list[Formula]) -> Formula:
    return all_of(~p | _holds(atoms, member) for p, member in zip(present, members, strict=True))


def _holds(atoms: Sequence[Formula], clauses: Clauses) -> Formula:
    return all_of(any_of(atoms[x - 1] if x > 0 else ~atoms[-x - 1] for x in c) for c in clauses)


def _numbered(stem: str, count: int) -> tuple[Formula, ...]:
    return sqpl.variables(f"{stem}{index}" for index in range(1, count + 1))
