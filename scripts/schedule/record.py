"""Run each attempt of the schedule on one formula, and note its CPU time.

The attempts take turns as they do in a race, but a verdict does not end the others. Most time would
go to attempts that lose anyway, so all are cut off once enough of them have an answer.
"""

import time
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

import psutil

import sqpl
from scripts.schedule.table import Part, prefixes_of
from sqpl._portfolio import schedule
from sqpl._portfolio.attempt import Attempt, Stages, name_of, stages_of
from sqpl._portfolio.preparation import Parts, parts_of
from sqpl._portfolio.request import Request
from sqpl._portfolio.rounds import Rounds
from sqpl._portfolio.run import Run
from sqpl._portfolio.tree import Node
from sqpl._runtime.limits import Limits
from sqpl._runtime.race import Race
from sqpl._steps.outcome import Reduced, Verdict
from sqpl._structure.features import Features

_SLICES = 0.15, 0.35, 0.7, 1.8
_ENOUGH = 3, 2, 1, 0  # The answers after which a round is the last.
_START_UP = 0.15


class _Recording(Rounds):
    def __init__(self, *given: object) -> None:
        self.seconds: dict[Stages, float] = {}
        self.outcomes: dict[Stages, str] = {}
        super().__init__(*given)

    def collect(self) -> bool:
        """Charge CPU time, which a busy machine distorts less than wall time."""
        for stages, entry in self._entries.items():
            earlier = self.seconds.get(stages, 0.0)
            if entry.unpaid and entry.worker:
                with suppress(psutil.Error):
                    self.seconds[stages] = sum(psutil.Process(entry.worker.pid).cpu_times()[:2])
            entry.unpaid = self.seconds.get(stages, 0.0) - earlier
        return super().collect()

    def _take(self, stages: Stages, outcome: object) -> bool:
        self.outcomes[stages] = "left" if isinstance(outcome, Reduced) else "none"
        if isinstance(outcome, Verdict):
            self._node.settle(outcome, False, name_of(stages))  # It raises if two disagree.
            self.outcomes[stages], outcome = str(outcome.value).lower(), None
        return super()._take(stages, outcome)

    def _trade_plays(self, _: Stages, worker: object) -> None:
        worker.posted.clear()

    def _seek_evidence(self, value: bool) -> None:
        """The attempts stay as they are."""

    def is_enough(self) -> bool:
        finished = min(turn.round for turn in self.turns) - 1
        answers = sum(outcome in ("true", "false") for outcome in self.outcomes.values())
        return finished > 0 and answers >= _ENOUGH[min(finished, len(_ENOUGH)) - 1]

    def cells(self, chains: list[str]) -> dict[str, str]:
        cells = {
            name_of(
                stages
            ): f"{self.seconds.get(stages, 0):.2f} {self.outcomes.get(stages, 'open')}"
            for stages in self.seconds.keys() | self.outcomes.keys()
        }
        for chain in chains:
            runs = self._path(stages_of(chain))
            for name, run in zip(prefixes_of(chain), map(name_of, runs), strict=False):
                cells.setdefault(name, f"={run}") if run in cells else None
        return cells


def recorded(path: Path, name: str, family: str, only: str = "") -> list[Part]:
    """With `only`, just the chains that hold this text are run."""
    run, began = Run(Request("auto", {}, 0, 1), Limits()), time.process_time()
    start = parts_of(sqpl.read(path)._document.formula, run.request, run.task)
    seconds = _START_UP + time.process_time() - began
    if not isinstance(start, Parts):
        return [Part(name, family, seconds)]
    parts = []
    for part in start.parts:
        features = Features.of(part.formula)
        chains = [row.chain for row in schedule.QBF if row.applies(features) and only in row.chain]
        attempts = [Attempt(stages_of(chain), _SLICES) for chain in chains]
        listed = patch.multiple(schedule, attempts_at=lambda *_, a=attempts: a, RESTARTS=())
        with listed, Race(1, run.limits, {}) as race:
            node = Node()
            rounds = _Recording(node, part, start.whole.formula, run, race)
            while rounds.assign(node.value) and not rounds.is_enough():
                race.advance()
                rounds.collect()
        parts.append(Part(name, family, seconds, features, rounds.cells(chains)))
    return parts
