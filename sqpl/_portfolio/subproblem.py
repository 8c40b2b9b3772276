"""The attempts at one formula, which share the stages that their chains have in common."""

from dataclasses import replace
from math import inf

from sqpl._errors import InputError
from sqpl._portfolio.attempt import Attempt, Stages, name_of
from sqpl._portfolio.request import Request
from sqpl._portfolio.stages import accepts, are_same_clauses, is_propositional, job_for
from sqpl._runtime.race import Entry, Race
from sqpl._steps.outcome import Problem, Reduced, Verdict, size_of
from sqpl._steps.task import Task

# What a stage is expected to need, until it has shown that it needs more.
_BYTES = 8 << 20
_BYTES_PER_LITERAL = 150


def memory_estimate(formula: Problem) -> int:
    return _BYTES + _BYTES_PER_LITERAL * size_of(formula)


class Subproblem:
    """`verdict` is the best so far, and refers to the formula before `start`."""

    def __init__(self, start: Reduced[Problem], race: Race, request: Request, task: Task) -> None:
        self.formula = start.formula
        self.verdict: Verdict | None = None
        self.winner = ""
        self.attempts: list[Attempt] = []  # Those that run, or wait for an earlier stage.
        self.entries: dict[Entry, Stages] = {}
        self._race = race
        self._request = request
        self._task = task
        self._results: dict[Stages, Reduced[Problem] | None] = {(): start}  # None: no formula came.

    def add(self, attempts: list[Attempt]) -> None:
        known = {attempt.stages for attempt in self.attempts} | self._results.keys()
        self.attempts += [
            attempt
            for attempt in attempts
            if attempt.stages not in known
            and (self.verdict is None or attempt.can_certify(self.verdict.value))
        ]
        self._start_what_is_ready()

    def take(self, entry: Entry, outcome: object) -> None:
        """Take in the outcome of a stage that has left the race."""
        stages = self.entries.pop(entry)
        self._results[stages] = outcome if isinstance(outcome, Reduced) else None
        if isinstance(outcome, Reduced) and self.verdict is None:
            self._drop_repeated_attempts_after(stages, outcome.formula)
        if isinstance(outcome, Reduced) and is_propositional(outcome.formula):
            self._keep_one_attempt_after(stages)
        if isinstance(outcome, Verdict):
            self.verdict, self.winner = outcome, name_of(stages)
            self.attempts = [each for each in self.attempts if each.can_certify(outcome.value)]
        if self.verdict is None or not self._task.is_met_by(self.verdict):
            self._start_what_is_ready()

    def close(self) -> None:
        self._race.cancel(self.entries)
        self.attempts, self.entries, self._results = [], {}, {}

    def _drop_repeated_attempts_after(self, stages: Stages, formula: Problem) -> None:
        """Two profiles often give the same clauses, which need each engine only once."""
        for other, result in self._results.items():
            if other != stages and result and are_same_clauses(result.formula, formula):
                repeats = {
                    stages + attempt.stages[len(other) :]
                    for attempt in self.attempts
                    if attempt.stages[: len(other)] == other
                    and attempt.stages[: len(stages)] != stages
                }
                self.attempts = [each for each in self.attempts if each.stages not in repeats]

    def _keep_one_attempt_after(self, stages: Stages) -> None:
        """Without universals all engines are SAT solvers, so the first gets the others' time."""
        alike = [attempt for attempt in self.attempts if attempt.stages[:-1] == stages]
        if alike:
            weight = sum(attempt.stages[-1].weight for attempt in alike)
            first = replace(alike[0], stages=(*stages, replace(alike[0].stages[-1], weight=weight)))
            self.attempts = [first, *(attempt for attempt in self.attempts if attempt not in alike)]

    def _start_what_is_ready(self) -> None:
        """Let exactly those stages run that are the next of some attempt."""
        wanted: dict[Stages, Attempt] = {}
        for attempt in list(self.attempts):
            if stages := self._up_to_next_stage(attempt):
                wanted.setdefault(stages, attempt)
            else:
                self.attempts.remove(attempt)
        unwanted = [entry for entry, stages in self.entries.items() if stages not in wanted]
        self._race.cancel(unwanted)
        for entry in unwanted:
            del self.entries[entry]
        for stages, attempt in wanted.items():
            if stages not in self.entries.values():
                self._enter(stages, attempt)

    def _up_to_next_stage(self, attempt: Attempt) -> Stages:
        """Return no stages if the attempt cannot go on."""
        for done, stage in enumerate(attempt.stages):
            start = self._results[attempt.stages[:done]]
            if start is None:
                break
            if not accepts(stage, start.formula):
                if self._request.engine != "auto" and self.verdict is None:
                    raise InputError(
                        "the determinize engine takes only formulas in which no universal variable "
                        "comes after an existential one; try the engine auto"
                    )
                break
            if attempt.stages[: done + 1] not in self._results:
                return attempt.stages[: done + 1]
        return ()

    def _enter(self, stages: Stages, attempt: Attempt) -> None:
        start, stage = self._results[stages[:-1]], stages[-1]
        assert start is not None
        entry = Entry(
            name_of(stages) + f" (seed {stage.seed})" * bool(stage.seed),
            job_for(stage, start, self._task, self._request.choices),
            stage.weight,
            attempt.budget if stages == attempt.stages else inf,
            memory_estimate(start.formula),
        )
        self.entries[entry] = stages
        self._race.enter(entry)
