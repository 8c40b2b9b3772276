"""Race the schedule's attempts until their verdicts decide the formula."""

from math import isfinite

from sqpl._containers.rows import Rows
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
    """The formula is true exactly if all its parts are. `rows` gets the attempts as they begin.

    It keeps `cores` of the race's cores busy.
    """

    def __init__(self, parts: Parts, race: Race, request: Request, task: Task, rows: Rows) -> None:
        self.cores = race.cores
        self.has_found = False
        self._parts = parts
        self._race = race
        self._task = task
        self._rows = rows
        self._chain = chains.parsed(request.engine)
        self._subproblems = [Subproblem(part, race, request, task) for part in parts.parts]
        self._open = list(self._subproblems)
        scheduled = self._open if self._chain is None else []
        self._kinds = {
            part: schedule.kinds_of(part.formula, task.prove, task.certify) for part in scheduled
        }
        self._round = 0
        # What may certify a named engine's verdict. Racing these would not repeat exactly.
        self._in_turn: list[Attempt] = []

    def kinds(self) -> set[str]:
        return set[str]().union(*self._kinds.values())

    def useful_cores(self) -> int:
        """More than these would only repeat attempts with other seeds."""
        counts = [len(schedule.distinct_attempts(kinds)) for kinds in self._kinds.values()]
        return sum(counts) or len(self._subproblems)

    def goes_on(self) -> bool:
        """Begin the rounds that are due, and return whether any attempt is left.

        While verdicts lack evidence the race goes on, and may find more.
        """
        has_enough = self.has_found and self._task.alternatives
        while self._open and not has_enough and self._next_round_is_due():
            self._begin_round()
        for part in self._open:
            while self._in_turn and not part.attempts:
                self._add(part, [self._in_turn.pop(0)])
        return any(part.entries for part in self._open)

    def advance(self) -> tuple[list[Verdict], str] | None:
        """Race for a moment. Return any verdicts that decide the whole, and who found them."""
        if (ended := self._race.advance()) is None:
            return None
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
            self.has_found = True
            return whole
        return None

    def _next_round_is_due(self) -> bool:
        if self._chain is not None:
            return self._round == 0
        attempts = sum(len(part.attempts) for part in self._open)
        is_idle = attempts < self.cores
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
        is_first = part.verdict is None
        verdict = verdict.with_constants(self._parts.whole.formula, self._task.certify)
        part.take(entry, verdict)
        if not verdict.value:
            self._close([other for other in self._open if other is not part])
        if self._task.is_met_by(verdict):
            self._close([part])
        elif is_first and not (self._task.prove or self._task.alternatives):
            self._seek_functions(part, verdict.value)
        deciding = self._subproblems if verdict.value else [part]
        verdicts = [each.verdict for each in deciding if each.verdict is not None]
        if len(verdicts) < len(deciding):
            return None
        return verdicts, ", ".join(dict.fromkeys(p.winner for p in deciding))

    def _seek_functions(self, part: Subproblem, value: bool) -> None:
        if self._chain is None:
            self._add(part, schedule.certifying_attempts(value, self._kinds[part]))
        else:
            self._in_turn = chains.certifying_attempts(self._chain, value)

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
