"""Work out from the recorded times when a schedule would answer, on one core.

It follows `sqpl/_portfolio/rounds.py`. An attempt that was cut off counts as one that never ends,
and neither restarts nor shared plays are modelled, so it errs on the slow side.
"""

from collections.abc import Callable
from itertools import groupby
from math import inf

from scripts.schedule.table import Part
from sqpl._portfolio.attempt import Attempt, name_of
from sqpl._structure.features import Features

_HORIZON = 200
_ROUNDS = 14
_WORKER_SECONDS = 0.012  # Loading a step and forking its worker.
_SYMBOLIC_SECONDS = 0.05  # Its BDD package takes longer to load.

Schedule = Callable[[Features], list[Attempt]]


def formulas_of(parts: list[Part]) -> list[list[Part]]:
    return [list(group) for _, group in groupby(parts, lambda part: part.file)]


def replayed(formula: list[Part], schedule: Schedule) -> float:
    return _whole(formula, lambda part: _raced(part, schedule(part.features)))


def fastest(formula: list[Part], chains: list[str]) -> float:
    """Return the seconds if each part got only its best attempt."""
    return _whole(formula, lambda part: min(alone(part, chain) for chain in chains))


def alone(part: Part, chain: str) -> float:
    path = list(part.path(chain))
    has_answer = path and path[-1][2] in ("true", "false")
    return sum(seconds for _, seconds, _ in path) if has_answer else inf


def _whole(formula: list[Part], seconds_of: Callable[[Part], float]) -> float:
    """The parts take turns, until one is false or all are true."""
    seconds = [seconds_of(part) for part in formula if part.features]
    is_false = [any(cell.endswith(" false") for cell in part.cells.values()) for part in formula]
    first = min(
        (each for each, false in zip(seconds, is_false, strict=False) if false), default=inf
    )
    return formula[0].start + sum(min(each, first) for each in seconds)


def _raced(part: Part, attempts: list[Attempt]) -> float:
    paths = [list(part.path(name_of(attempt.stages))) for attempt in attempts]
    left = {name: _needs(name, *figures) for path in paths for name, *figures in path}
    clock = 0.0
    for number in range(1, _ROUNDS):
        for attempt, path in zip(attempts, paths, strict=True):
            allowed = attempt.slice_in(number)
            for name, _, outcome in path:
                used = min(allowed, left[name])
                allowed, left[name], clock = allowed - used, left[name] - used, clock + used
                if left[name] == 0 and outcome in ("true", "false"):
                    return clock if clock < _HORIZON else inf
    return inf


def _needs(name: str, seconds: float, outcome: str) -> float:
    loading = _SYMBOLIC_SECONDS if "symbolic" in name else _WORKER_SECONDS
    return inf if outcome == "open" else seconds + loading
