"""The attempts at one part, which take turns in rounds.

In each round the attempts run in the schedule's order, each for its slice, and are then paused. A
slice goes to the attempt's first stage that has not ended, so a stage that several attempts have in
common runs once, on the time of them all.
"""

from collections import defaultdict, deque
from collections.abc import Iterable
from typing import cast

from sqpl._errors import InputError
from sqpl._formula.pcnf import Pcnf
from sqpl._portfolio import schedule
from sqpl._portfolio.attempt import Attempt, Stages, Turn, can_certify, name_of, stages_of
from sqpl._portfolio.run import Run
from sqpl._portfolio.stages import DECIDED, accepts, memory_estimate, stage_job
from sqpl._portfolio.tree import Node
from sqpl._runtime.job import Failure
from sqpl._runtime.pool import Entry
from sqpl._runtime.race import Race
from sqpl._steps.outcome import Equivalent, OpenQbf, Problem, Qbf, Reduced, Verdict, size_of
from sqpl._steps.plays import KEPT, Play

[_SAT] = stages_of("abstraction:clausal")
_MOST_ROUNDS = 40
_RESTING_ROUNDS = 2
_PRICE_WHEN_DECIDED = 1 / 16  # What a second costs a stage that only has its functions to build.


class Rounds:
    """Verdicts go to `node`, and refer to `whole`, the formula before `start`."""

    def __init__(
        self, node: Node, start: Reduced[Problem], whole: Problem, run: Run, race: Race
    ) -> None:
        self.turns: dict[Turn, Stages] = {}  # For each, the stages up to the next that is to run.
        self._node, self._formula, self._whole = node, start.formula, whole
        self._run, self._race = run, race
        self._results: dict[Stages, Reduced[Problem] | None] = {(): start}  # None: no formula came.
        self._same: dict[Stages, Stages] = {}  # Stages that left the same clauses as earlier ones.
        self._entries: dict[Stages, Entry] = {}
        self._later: list[Attempt] = []  # Racing what certifies a named engine would not repeat.
        self._resting: list[Turn] = []
        self._unheard: dict[Stages, deque[Play]] = defaultdict(lambda: deque(maxlen=KEPT))
        self._decided: set[Stages] = set()
        self._round = 0
        self._is_auto = run.request.engine == "auto"
        self._is_certifying = self._has_changed = False
        self._add(map(Turn, schedule.attempts_at(start.formula, run.request, run.task)))

    def collect(self) -> bool:
        """Take in the time and the outcomes of the stages. Say whether one has a verdict."""
        has_verdict = False
        for stages, entry in list(self._entries.items()):
            if entry.worker and DECIDED in entry.worker.posted:
                entry.worker.posted.remove(DECIDED)
                self._decided.add(stages)
            if entry.unpaid:
                price = _PRICE_WHEN_DECIDED if stages in self._decided else 1
                self._payer(stages).charge(price * entry.unpaid)
                entry.unpaid = 0.0
            if entry.worker and entry.worker.posted:
                for play in self._trade_plays(stages, entry.worker.posted):
                    entry.worker.send(play)
            if entry.has_ended:
                del self._entries[stages]
                has_verdict |= self._take(stages, entry.outcome)
        return has_verdict

    def assign(self, sought: bool | None) -> bool:
        """Let exactly those stages race that are the next of some attempt. Say if any does."""
        if not self._node.is_needed(sought):
            self._race.cancel(self._entries.values())
            self._entries, self._has_changed = {}, True
            return False
        if self._node.value is not None and not self._is_certifying:
            self._seek_evidence(self._node.value)
        self._begin_due_round()
        while self._has_changed:
            self._has_changed = False
            self._plan()
            if self._later and not self.turns:
                self._add([Turn(self._later.pop(0))])
        for stages, entry in self._entries.items():
            payer = self._payer(stages)
            entry.rank = payer.round, list(self.turns).index(payer)
        return bool(self._entries)

    def _payer(self, stages: Stages) -> Turn:
        return min(self._waiting_for(stages), key=lambda turn: turn.round)

    def _waiting_for(self, stages: Stages) -> list[Turn]:
        return [turn for turn, wanted in self.turns.items() if wanted == stages]

    def _trade_plays(self, stages: Stages, posted: list[object]) -> list[Play]:
        """Keep its plays for the others at the same formula, and return theirs."""
        for other in self._entries:
            if other[:-1] == stages[:-1] and other != stages:
                self._unheard[other] += cast(list[Play], posted)
        posted.clear()
        return list(self._unheard.pop(stages, ()))

    def _add(self, turns: Iterable[Turn]) -> None:
        for turn in turns:
            if not self._is_certifying or can_certify(turn.attempt.stages, bool(self._node.value)):
                self.turns[turn], self._has_changed = (), True

    def _begin_due_round(self) -> None:
        """A new round may bring new attempts. An idle core brings them early."""
        race = self._race
        is_idle = len(race.entries) < race.cores and not (race.failures or self._has_changed)
        reached = min((turn.round for turn in self.turns), default=0)
        if (is_idle or reached > self._round) and self._round < _MOST_ROUNDS:
            self._round += 1
            if self._run.request.is_analysed:
                self._add(map(Turn, schedule.restarts_in(self._round, self._formula)))
        self._add(turn for turn in self._resting if turn.round <= reached)
        self._resting = [turn for turn in self._resting if turn.round > reached]

    def _seek_evidence(self, value: bool) -> None:
        request, task = self._run.request, self._run.task
        if not (task.prove or task.alternatives):
            self._is_certifying = self._has_changed = True
            self.turns = {t: () for t in self.turns if can_certify(t.attempt.stages, value)}
            self._later = schedule.certifying_attempts(self._formula, request, value)
            if self._is_auto:
                self._add(map(Turn, self._later))
                self._later = []

    def _take(self, stages: Stages, outcome: object) -> bool:
        self._results[stages], self._has_changed = None, True
        if isinstance(outcome, Reduced):
            self._keep(stages, outcome)
        elif isinstance(outcome, Failure) and outcome.out_of_memory and self._is_auto:
            self._rest(stages)
        if not isinstance(outcome, Verdict):
            return False
        if isinstance(self._formula, OpenQbf) and not isinstance(outcome, Equivalent):
            if not outcome.value:  # Some input cannot be met, so the ∀∃ formula is of no use.
                firsts = (turn.attempt.stages[:1] for turn in self.turns)
                self._results |= {first: None for first in firsts if first[0].closed}
            if not (outcome.value and outcome.certified):
                return False
        verdict = outcome.with_constants(self._whole, self._run.task.certify)
        self._node.settle(verdict, self._run.task.is_met_by(verdict), name_of(stages))
        return True

    def _keep(self, stages: Stages, result: Reduced[Problem]) -> None:
        """Two profiles often give the same clauses, which need each engine only once."""
        left = result.formula
        for other, earlier in self._results.items():
            is_as_good = all(can_certify(other, v) == can_certify(stages, v) for v in (False, True))
            if earlier and is_as_good and isinstance(left, Pcnf) and left.equals(earlier.formula):
                self._same[stages] = other
                return
        self._results[stages] = result
        if isinstance(left, Qbf):
            size, count = size_of(left), int(left.universal.sum())
            self._run.rows[f"{name_of(stages)}/left"] = {"size": size, "universals": count}

    def _rest(self, stages: Stages) -> None:
        """What did not fit into memory comes back in a later round, with another seed."""
        for turn in self._waiting_for(stages):
            again = turn.attempt.with_first(seed=turn.attempt.stages[0].seed + _MOST_ROUNDS)
            self._resting.append(Turn(again, turn.round + _RESTING_ROUNDS - 1))

    def _plan(self) -> None:
        paths = {turn: self._path(turn.attempt.stages) for turn in self.turns}
        self.turns = {t: p[-1] for t, p in paths.items() if p and p[-1] not in self._results}
        wanted = dict.fromkeys(self.turns.values())
        self._race.cancel([self._entries.pop(each) for each in self._entries.keys() - wanted])
        for stages in wanted:
            if stages not in self._entries and (start := self._results[stages[:-1]]):
                job = stage_job(stages[-1], start, self._run.task, self._run.request.choices)
                entry = Entry(name_of(stages), job, estimate=memory_estimate(start.formula))
                self._entries[stages] = entry
                self._race.enter(entry)

    def _path(self, stages: Stages) -> list[Stages]:
        """Return the runs that serve an attempt, up to the first that has not ended."""
        path: list[Stages] = []
        done: Stages = ()
        for stage in stages:
            if (start := self._results.get(done)) is None:
                break
            is_propositional = isinstance(start.formula, Pcnf) and not start.formula.levels.any()
            if self._is_auto and done and is_propositional:  # Every engine would be a SAT solver.
                stage = _SAT
            if not accepts(stage, start.formula):
                if not self._is_auto and self._node.value is None:
                    raise InputError(
                        f"the {stage.step} engine takes only formulas in which no universal "
                        "variable comes after an existential one; try the engine auto"
                    )
                break
            path.append((*done, stage))
            done = self._same.get(path[-1], path[-1])
        return path
