"""Take a formula from the user's clauses to an answer about them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from sqpl._certificates.build import named_functions
from sqpl._formula.document import Document
from sqpl._formula.functions import Functions
from sqpl._formula.outcome import Reduced, Verdict
from sqpl._formula.task import Rows, Task
from sqpl._portfolio.attempt import Attempt, prepared, run_step
from sqpl._portfolio.limits import SHARED_BY_DEFAULT, LimitReached, Limits
from sqpl._portfolio.options import Choices
from sqpl._portfolio.race import Race, within_limits
from sqpl._portfolio.schedule import plan

# Linear work on fewer items than this ends within milliseconds, and needs no worker.
_SMALL = 200_000

Value = TypeVar("Value")


@dataclass(frozen=True)
class Request:
    engine: str
    choices: Choices
    certify: bool
    seed: int
    jobs: int


@dataclass
class Answer:
    """`reason` says why the value, or the functions that were asked for, are missing."""

    value: bool | None = None
    assignment: list[int] = field(default_factory=list)
    functions: Functions | None = None
    engine: str | None = None
    reason: str | None = None
    rows: Rows = field(default_factory=dict)


def answer(document: Document, request: Request, limits: Limits) -> Answer:
    run = _Run(document, request, limits)
    try:
        run.decide()
    except LimitReached as limit:
        run.answer.reason = str(limit)
    return run.answer


class _Run:
    def __init__(self, document: Document, request: Request, limits: Limits) -> None:
        self.answer = Answer()
        self._document = document
        self._request = request
        self._limits = limits
        self._task = Task(request.certify, request.seed, limits.memory or SHARED_BY_DEFAULT)

    def decide(self) -> None:
        formula, request = self._document.pcnf, self._request
        self._limits.check_time()
        size = len(formula.literals)
        start = self._call("prepare", partial(prepared, formula, request.certify), size)
        if isinstance(start, Verdict):
            verdict = start
            self._note(verdict, "trivial")
        else:
            verdict = self._race(start)
        if verdict.certified:
            build = partial(named_functions, self._document, verdict)
            self.answer.functions = self._call("certificate", build, size + verdict.aig.size)
        elif request.certify:
            self.answer.reason = f"{self.answer.engine} cannot certify a false formula"

    def _race(self, start: Reduced) -> Verdict:
        request = self._request
        verdict = None
        with Race[Attempt](request.jobs, self._limits, self.answer.rows) as race:
            attempts = plan(start.formula, request.engine, request.choices, request.certify)
            self._enter(race, start, attempts, "")
            for entry, outcome in race.outcomes():
                if isinstance(outcome, Reduced):
                    assert entry.tag.then is not None
                    self._enter(race, outcome, entry.tag.then(outcome.formula), f"{entry.name}+")
                    continue
                assert isinstance(outcome, Verdict)
                verdict = outcome
                self._note(verdict, entry.name)
                if verdict.certified or not request.certify:
                    break
                race.cancel([other for other in race.entries if not other.tag.refutes])
            if verdict is None:
                raise race.exhausted()
        return verdict

    def _enter(
        self, race: Race[Attempt], start: Reduced, attempts: Sequence[Attempt], before: str
    ) -> None:
        for attempt in attempts:
            job = partial(run_step, attempt.step, attempt.settings, start, self._task)
            race.enter(before + attempt.step, job, attempt, attempt.weight, attempt.delay)

    def _note(self, verdict: Verdict, engine: str) -> None:
        names = self._document.names
        move = verdict.first_move(self._document.pcnf)
        self.answer.value, self.answer.engine = verdict.value, engine
        self.answer.assignment = [int(names[lit] if lit > 0 else -names[-lit]) for lit in move]

    def _call(self, name: str, function: Callable[[], Value], size: int) -> Value:
        return function() if size < _SMALL else within_limits(name, function, self._limits)
