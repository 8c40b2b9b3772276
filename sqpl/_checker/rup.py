# cython: infer_types=True
"""Check lemmas by reverse unit propagation (Goldberg and Novikov, DATE 2003).

Rule: a lemma follows from clauses if making all its literals false lets unit propagation falsify
one of them. What propagates without a lemma stays, even if its clause is deleted.

Strategy extraction has another replay, so that one mistake cannot both make a wrong proof and
pass it.
"""

from sqpl._containers.arrays import filled

_NONE = -1


class RupCheck:
    """Literal 2v is variable v, and 2v + 1 its negation. `trail[:size]` lists the true ones.

    Clause c is `literals[starts[c]:starts[c + 1]]`, and watches its first two. Watch 2c + i, of
    its literal i, is in the list that starts at `first_watch[literal]` and follows `next_watch`.
    """

    def __init__(self, variables: int, clauses: int, literals: int) -> None:
        """The numbers bound all that will be added."""
        self.literals = filled(literals)
        self.starts = filled(clauses + 1)
        self.resume = filled(clauses)  # Where the last search for a new watch ended.
        self.is_deleted = filled(clauses)
        self.count = 0
        self.first_watch = filled(2 * variables + 2, _NONE)
        self.next_watch = filled(2 * clauses)
        self.true = filled(2 * variables + 2)
        self.stored_in = filled(2 * variables + 2, _NONE)
        self.trail = filled(variables)
        self.size = 0
        self.refuted = False

    def add(self, clause: list[int]) -> None:
        """Take a clause of signed literals as given."""
        number = self.count
        self.count += 1
        start = end = self.starts[number + 1] = self.starts[number]
        if self.refuted:
            return
        for given in clause:
            if self.true[_unsigned(given)]:
                return
        for given in clause:
            literal = _unsigned(given)
            if not self.true[literal ^ 1] and self.stored_in[literal] != number:
                self.stored_in[literal] = number
                self.literals[end] = literal
                end += 1
        self.starts[number + 1] = end
        if end == start:
            self.refuted = True
        elif end == start + 1:
            self._assign(self.literals[start])
            self.refuted = self._propagates_to_conflict(self.size - 1)
        else:
            self.resume[number] = start + 2
            self._watch(2 * number, self.literals[start])
            self._watch(2 * number + 1, self.literals[start + 1])

    def delete(self, number: int) -> None:
        """Clauses count from 0, as they were added."""
        self.is_deleted[number] = 1

    def implies(self, lemma: list[int]) -> bool:
        if self.refuted:
            return True
        fixed = self.size
        conflict = False
        for given in lemma:
            literal = _unsigned(given)
            if self.true[literal]:
                conflict = True
            elif not self.true[literal ^ 1]:
                self._assign(literal ^ 1)
        conflict = conflict or self._propagates_to_conflict(fixed)
        for position in range(fixed, self.size):
            self.true[self.trail[position]] = 0
        self.size = fixed
        return conflict

    def _assign(self, literal: int) -> None:
        self.true[literal] = 1
        self.trail[self.size] = literal
        self.size += 1

    def _watch(self, watch: int, literal: int) -> None:
        self.next_watch[watch] = self.first_watch[literal]
        self.first_watch[literal] = watch

    def _unlink(self, literal: int, previous: int, following: int) -> None:
        if previous == _NONE:
            self.first_watch[literal] = following
        else:
            self.next_watch[previous] = following

    def _propagates_to_conflict(self, position: int) -> bool:
        """Propagate the trail from this position on."""
        while position < self.size:
            if self._falsifies_a_clause(self.trail[position] ^ 1):
                return True
            position += 1
        return False

    def _falsifies_a_clause(self, false: int) -> bool:
        """Visit the clauses that watch a false literal: each moves its watch, or is unit."""
        previous, watch = _NONE, self.first_watch[false]
        while watch != _NONE:
            following = self.next_watch[watch]
            if self.is_deleted[watch >> 1]:
                self._unlink(false, previous, following)
                watch = following
                continue
            start = self.starts[watch >> 1]
            other = self.literals[start + 1 - (watch & 1)]
            free = _NONE if self.true[other] else self._unwatched_not_false(watch >> 1)
            if free != _NONE:
                self._unlink(false, previous, following)
                self._watch(watch, self.literals[free])
                self.literals[start + (watch & 1)] = self.literals[free]
                self.literals[free] = false
            elif self.true[other ^ 1]:
                return True
            else:
                if not self.true[other]:
                    self._assign(other)
                previous = watch
            watch = following
        return False

    def _unwatched_not_false(self, clause: int) -> int:
        """Return such a literal's position. Searching in a circle keeps a long clause linear."""
        first, end = self.starts[clause] + 2, self.starts[clause + 1]
        position = self.resume[clause]
        for _ in range(end - first):
            if not self.true[self.literals[position] ^ 1]:
                self.resume[clause] = position
                return position
            position = position + 1 if position + 1 < end else first
        return _NONE


def _unsigned(given: int) -> int:
    return 2 * given if given > 0 else 1 - 2 * given
