"""The one loop that races the schedule's attempts until their verdicts decide the formula."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import isfinite

from sqpl._containers.rows import Rows
from sqpl._formula.dqbf import Dqbf
from sqpl._portfolio import chains, schedule
from sqpl._portfolio.attempt import Attempt
from sqpl._portfolio.preparation import Parts
from sqpl._portfolio.request import Request
from sqpl._portfolio.subproblem import Subproblem
from sqpl._runtime.race import Entry, Race
from sqpl._steps.outcome import Equivalent, OpenQbf, Verdict
from sqpl._steps.task import Task

_MOST_ROUNDS = 1000


class Driver:
    """The formula is true exactly if all its parts are. `rows` gets the attempts as they begin."""

    def __init__(self, parts: Parts, race: Race, request: Request, task: Task, rows: Rows) -> None:
        self._parts = parts
        self._race = race
        self._task = task
        self._rows = rows
        self._chain = chains.parsed(request.engine)
        self._subproblems = [Subproblem(part, race, request, task) for part in parts.parts]
        self._open = list(self._subproblems)
        scheduled = self._open if self._chain is None else []
        self._kinds = {part: schedule.kinds_of(part.formula, task.prove) for part in scheduled}
        self._round = 0

    def verdicts(
        self, is_enough: Callable[[], bool] | None = None
    ) -> Iterator[tuple[list[Verdict], str]]:
        """Yield the verdicts of parts that decide the whole, with the attempts that found them.

        While they lack evidence the race goes on, and yields again if it finds more.
        """
        race, found = self._race, False
        while self._open and not (is_enough and is_enough()):
            while not (found and self._task.alternatives) and self._next_round_is_due():
                self._begin_round()
            if not race.entries:
                break
            if (ended := race.advance()) is None:
                continue
            entry, outcome = ended
            [part] = [part for part in self._open if entry in part.entries]
            if isinstance(part.formula, OpenQbf) and _lacks_functions(outcome):
                outcome = None
            if not isinstance(outcome, Verdict):
                part.take(entry, outcome)
            elif isinstance(part.formula, OpenQbf) and not outcome.value:
                self._kinds[part] = schedule.kinds_if_unrealizable(self._kinds[part])
                part.attempts = [each for each in part.attempts if not each.is_closed]
                part.take(entry, None)
            elif whole := self._after_verdict(part, entry, outcome):
                found = True
                yield whole
        if not found:
            raise race.exhausted()

    def _next_round_is_due(self) -> bool:
        if self._chain is not None:
            return self._round == 0
        attempts = sum(len(part.attempts) for part in self._open)
        is_idle = attempts < self._race.cores
        if self._round >= schedule.LAST_ROUND:
            last = (schedule.attempts_in_round(self._round, self._kinds[p]) for p in self._open)
            if not attempts or not any(last) or self._round >= _MOST_ROUNDS:
                return False
            is_idle &= not self._race.failures  # A copy of what has failed would fail too.
        return is_idle or self._race.spent >= schedule.round_start(self._round + 1)

    def _begin_round(self) -> None:
        self._round += 1
        for part in self._open:
            if self._chain is None:
                self._add(part, schedule.attempts_in_round(self._round, self._kinds[part]))
            else:
                self._add(part, chains.attempts_of(self._chain, part.formula))

    def _after_verdict(
        self, part: Subproblem, entry: Entry, verdict: Verdict
    ) -> tuple[list[Verdict], str] | None:
        """Return the verdicts that decide the whole, if there are now enough."""
        is_first, verdict = part.verdict is None, self._with_constants(verdict)
        part.take(entry, verdict)
        if not verdict.value:
            self._close([other for other in self._open if other is not part])
        if self._task.is_met_by(verdict):
            self._close([part])
        elif is_first and not (self._task.prove or self._task.alternatives):
            self._add(part, self._certifying_attempts(part, verdict.value))
        deciding = self._subproblems if verdict.value else [part]
        verdicts = [each.verdict for each in deciding if each.verdict is not None]
        if len(verdicts) < len(deciding):
            return None
        return verdicts, ", ".join(dict.fromkeys(p.winner for p in deciding))

    def _certifying_attempts(self, part: Subproblem, value: bool) -> list[Attempt]:
        if self._chain is None:
            return schedule.certifying_attempts(value, self._kinds[part])
        return chains.certifying_attempts(self._chain, value)

    def _with_constants(self, verdict: Verdict) -> Verdict:
        """A refuting first move is a whole strategy if no other block is universal."""
        formula = self._parts.whole.formula
        if verdict.value or verdict.certified or isinstance(formula, Dqbf | OpenQbf):
            return verdict
        true = [literal for literal in verdict.first_move(formula) if literal > 0]
        constants = Verdict.first_block_refutes(formula, true, self._task.certify)
        return replace(constants, proof=verdict.proof)

    def _add(self, part: Subproblem, attempts: list[Attempt]) -> None:
        part.add(attempts)
        for attempt in part.attempts:
            last = attempt.stages[-1]
            figures = {"round": attempt.round, "weight": last.weight, "seed": last.seed}
            figures |= {"budget": attempt.budget} if isfinite(attempt.budget) else {}
            self._rows.setdefault(f"schedule/round {attempt.round}: {attempt}", figures)

    def _close(self, parts: list[Subproblem]) -> None:
        for part in parts:
            part.close()
            self._open.remove(part)


def _lacks_functions(outcome: object) -> bool:
    """That a specification is realizable is of no use without the functions."""
    if not isinstance(outcome, Verdict) or isinstance(outcome, Equivalent):
        return False
    return outcome.value and not outcome.certified
