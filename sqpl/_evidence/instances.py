"""Instances of a formula's clauses, and the expansion refutation that they may give.

Source: Janota and Marques-Silva (2015) for ∀Exp+Res; Beyersdorff, Chew, Schmidt and Suda, "Lifting
QBF Resolution Calculi to DQBF" (SAT 2016).
"""

from collections.abc import Iterator

from sqpl._formula.dqbf import Dqbf
from sqpl._sat.refuting import refutation_of
from sqpl._steps.proof import Expansion


def refuted(instances: Expansion) -> Expansion | None:
    """Add the lemmas, and drop all that they do not need. Return None if there is a model."""
    found = refutation_of([clause for _, clause in instances.instances], len(instances.copies))
    if found is None:
        return None
    plays: dict[int, int] = {}
    copies: dict[int, int] = {}

    def play(old: int) -> int:
        return plays.setdefault(old, len(plays))

    def renumbered(clause: list[int]) -> list[int]:
        return [copies.setdefault(abs(x), len(copies) + 1) * (1 if x > 0 else -1) for x in clause]

    core = [instances.instances[position] for position in found.core]
    core = [(play(old), renumbered(clause)) for old, clause in core]
    lemmas = list(map(renumbered, found.lemmas))
    kept = [instances.copies[old - 1] for old in copies]
    kept = [(variable, play(old)) for variable, old in kept]
    deletions: dict[int, list[int]] = {}
    for clause, lemma in enumerate(found.last_use, 1):
        if lemma < len(lemmas):
            deletions.setdefault(lemma, []).append(clause)
    in_order = dict(sorted(deletions.items()))
    return Expansion([instances.plays[old] for old in plays], kept, core, lemmas, in_order)


class Instances:
    """Those of a cleaned DQBF. A set of universals is an integer, with bit k for the k-th."""

    def __init__(self, formula: Dqbf) -> None:
        self._universals = formula.relaxed.owned_by(existential=False)
        self._sees = sees = formula.masks(self._universals)
        is_universal = formula.relaxed.universal.tolist()
        # Each clause's existential literals, its universals, and those of them that are negated.
        self._clauses = [
            (
                [x for x in clause if not is_universal[abs(x)]],
                sum(sees[abs(x)] for x in clause if is_universal[abs(x)]),
                sum(sees[-x] for x in clause if x < 0 and is_universal[-x]),
            )
            for clause in formula.relaxed.clauses()
        ]
        self._found = Expansion([], [], [], [])
        self._plays: dict[int, int] = {}
        self._copies: dict[tuple[int, int], int] = {}

    def full_size(self) -> int:
        """Return at most how many literals `everywhere` gives, in clauses and in plays."""
        width = len(self._universals)
        return sum(
            len(clause) + width << self._open(clause, fixed).bit_count()
            for clause, fixed, _ in self._clauses
        )

    def everywhere(self) -> Expansion:
        for clause, fixed, true in self._clauses:
            for others in _subsets(self._open(clause, fixed)):
                self._add(clause, true | others)
        return self._found

    def under(self, plays: list[list[int]]) -> Expansion:
        for play in {sum(self._sees[universal] for universal in play) for play in plays}:
            for clause, fixed, true in self._clauses:
                if play & fixed == true:
                    self._add(clause, play)
        return self._found

    def _open(self, clause: list[int], fixed: int) -> int:
        seen = 0
        for literal in clause:
            seen |= self._sees[abs(literal)]
        return seen & ~fixed

    def _add(self, clause: list[int], play: int) -> None:
        found, instance = self._found, []
        if play not in self._plays:
            self._plays[play] = len(found.plays)
            found.plays.append([u for u in self._universals if play & self._sees[u]])
        index = self._plays[play]
        for literal in clause:
            key = abs(literal), play & self._sees[abs(literal)]
            if key not in self._copies:
                found.copies.append((abs(literal), index))
                self._copies[key] = len(found.copies)
            instance.append(self._copies[key] if literal > 0 else -self._copies[key])
        found.instances.append((index, instance))


def _subsets(mask: int) -> Iterator[int]:
    subset = mask
    while subset:
        yield subset
        subset = (subset - 1) & mask
    yield 0
