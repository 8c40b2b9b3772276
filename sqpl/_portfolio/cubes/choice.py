"""Which attempt a worker makes next, at a cube or at the whole formula.

A cube gets one attempt at a time, with a core to itself. Cubes of one formula are much alike, so
the attempts that have solved some get most of the others.
"""

from collections.abc import Collection, Iterator
from itertools import chain

from sqpl._portfolio import chains, schedule
from sqpl._portfolio.attempt import Attempt
from sqpl._steps.outcome import Qbf

_MOST_ROUNDS = 100
_LEAST_RATE = 0.1


class Choice:
    """With `value`, that is known, and the attempts are those that can give its functions."""

    def __init__(self, formula: Qbf, engine: str, kinds: set[str], value: bool | None) -> None:
        named = chains.parsed(engine)
        first: list[Attempt]
        later: Iterator[Attempt] = iter([])
        if named is None:
            first = [] if value is None else schedule.certifying_attempts(value, kinds)
            first += schedule.distinct_attempts(kinds)
            rounds = range(schedule.LAST_ROUND, _MOST_ROUNDS)
            later = (each for n in rounds for each in schedule.attempts_in_round(n, kinds))
        else:
            first = [] if value is None else chains.certifying_attempts(named, value)
            first += chains.attempts_of(named, formula)

        def is_useful(attempt: Attempt) -> bool:
            return value is None or attempt.can_certify(value)

        useful = dict.fromkeys(filter(is_useful, first))
        self.attempts = sorted(useful, key=lambda each: (each.round, -_weight(each)))
        self.for_root = chain(self.attempts, filter(is_useful, later))
        self._wasted = dict.fromkeys(self.attempts, 0.0)  # Running attempts count as failed.
        self._rates = dict.fromkeys(self.attempts, 0.0)

    def take(self, budget: float, tried: Collection[Attempt], has_stalled: bool) -> Attempt | None:
        """Return None if the cube is better split. Once it has stalled, only a winner may try."""
        untried = [attempt for attempt in self.attempts if attempt not in tried]
        if has_stalled:
            best = max(self.attempts, key=self._rates.__getitem__)
            untried = [best] if best in untried and self._rates[best] >= _LEAST_RATE else []
        if not untried:
            return None
        chosen = min(untried, key=lambda each: (self._wasted[each] + budget) / _weight(each))
        self._wasted[chosen] += budget
        return chosen

    def note(self, attempt: Attempt, budget: float, has_won: bool | None) -> None:
        """`has_won` is None if the attempt was cut off before it could show anything."""
        if has_won is not False:
            self._wasted[attempt] = max(0.0, self._wasted[attempt] - budget) / (1 + bool(has_won))
        if has_won is not None:
            self._rates[attempt] = (self._rates[attempt] + has_won) / 2


def _weight(attempt: Attempt) -> float:
    return attempt.stages[-1].weight
