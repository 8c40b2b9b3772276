"""Which attempt a cube gets next.

A cube gets one attempt at a time, with a core to itself. The cubes of one formula are much alike,
so an attempt that has solved a cube is preferred for the next ones.
"""

from collections.abc import Collection

from sqpl._portfolio.attempt import Attempt

_LEAST_RATE = 0.1


class Choice:
    def __init__(self, attempts: list[Attempt]) -> None:
        self._wasted = dict.fromkeys(attempts, 0.0)  # Running attempts count as failed.
        self._rates = dict.fromkeys(attempts, 0.0)  # A moving average of its successes.

    def take(self, budget: float, tried: Collection[Attempt], has_stalled: bool) -> Attempt | None:
        """Return None if the cube is better split. Once it has stalled, only a winner may try."""
        untried = [attempt for attempt in self._rates if attempt not in tried]
        if has_stalled:
            best = max(self._rates, key=self._rates.__getitem__)
            untried = [best] if best in untried and self._rates[best] >= _LEAST_RATE else []
        if not untried:
            return None
        chosen = min(untried, key=lambda each: (self._wasted[each] + budget) / sum(each.slices))
        self._wasted[chosen] += budget
        return chosen

    def note(self, attempt: Attempt, budget: float, has_won: bool | None) -> None:
        """`has_won` is None if the attempt was cut off before it could show anything."""
        if has_won is not False:
            self._wasted[attempt] = max(0.0, self._wasted[attempt] - budget) / (1 + bool(has_won))
        if has_won is not None:
            self._rates[attempt] = (self._rates[attempt] + has_won) / 2
