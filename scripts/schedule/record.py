"""Run each attempt of the schedule on one formula, and note its CPU time.

The attempts take turns as they do in a race, but a verdict does not end the others. Most time would
go to attempts that lose anyway, so all are cut off once enough of them have an answer. When only
some attempts run again, the recorded answers of the others count too.
"""

import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

import psutil

import sqpl
from scripts.schedule.replay import alone
from scripts.schedule.table import Part, prefixes_of
from sqpl._portfolio import schedule
from sqpl._portfolio.attempt import Attempt, Stages, name_of, stages_of
from sqpl._portfolio.request import Request
from sqpl._portfolio.rounds import Rounds
from sqpl._portfolio.run import Parts, Run, parts_of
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

    def _trade_plays(self, _: Stages, posted: list[object]) -> list[object]:
        posted.clear()
        return []

    def _seek_evidence(self, value: bool) -> None:
        """The attempts stay as they are."""

    def is_enough(self, others: list[float]) -> bool:
        """`others` are the seconds of the attempts that do not run."""
        finished = min(turn.round for turn in self.turns) - 1
        answers = sum(outcome in ("true", "false") for outcome in self.outcomes.values())
        answers += sum(seconds <= sum(_SLICES[:finished]) for seconds in others)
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


def recorded(
    path: Path, name: str, family: str, old: Sequence[Part] = (), again: Sequence[str] = ()
) -> list[Part]:
    """If it still has the parts of `old`, only the chains that hold a text of `again` run."""
    run, began = Run(Request("auto", {}, 0, 1), Limits()), time.process_time()
    start = parts_of(sqpl.read(path)._document.formula, run.request, run.task)
    seconds = _START_UP + time.process_time() - began
    if not isinstance(start, Parts):
        return [Part(name, family, seconds)]
    parts, is_known = [], len(old) == len(start.parts)
    for number, part in enumerate(start.parts):
        features = Features.of(part.formula)
        chains = [row.chain for row in schedule.QBF if row.applies(features)]
        kept = [chain for chain in chains if is_known and not any(text in chain for text in again)]
        others = [alone(old[number], chain) for chain in kept]
        chains = [chain for chain in chains if chain not in kept]
        attempts = [Attempt(stages_of(chain), _SLICES) for chain in chains]
        listed = patch.multiple(schedule, attempts_at=lambda *_, a=attempts: a, RESTARTS=())
        with listed, Race(1, run.limits, {}) as race:
            node = Node()
            rounds = _Recording(node, part, start.whole.formula, run, race)
            while rounds.assign(node.value) and not rounds.is_enough(others):
                race.advance()
                rounds.collect()
        cells = _merged(old[number].cells if is_known else {}, rounds.cells(chains))
        parts.append(Part(name, family, seconds, features, cells))
    return parts


def _merged(old: dict[str, str], new: dict[str, str]) -> dict[str, str]:
    """A run that was cut off sooner than the recorded one says nothing new."""

    def seconds(cell: str) -> float:
        return 0 if cell.startswith("=") else float(cell.split()[0])

    return old | {
        name: cell
        for name, cell in new.items()
        if not cell.endswith(" open") or seconds(cell) >= seconds(old.get(name, "0"))
    }
