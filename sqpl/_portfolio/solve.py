"""Take a formula from the user's clauses to an answer about them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from sqpl._formula.components import independent_parts, joined
from sqpl._formula.document import Document
from sqpl._formula.functions import Functions
from sqpl._formula.outcome import Reduced, Verdict, compacted
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.task import Rows, Task
from sqpl._portfolio.attempt import Attempt, Chain, prepared, run_step
from sqpl._portfolio.limits import SHARED_BY_DEFAULT, LimitReached, Limits
from sqpl._portfolio.options import Choices
from sqpl._portfolio.race import Race, within_limits
from sqpl._portfolio.schedule import Planner

# Work on fewer literals and gates than this ends within a tenth of a second, and needs no worker.
_SMALL = 30_000
# Each part gets a race of its own, which is not worth starting for a handful of clauses.
_MOST_PARTS = 6
_FEWEST_CLAUSES = 100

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


@dataclass(frozen=True)
class _Tag:
    """`refutes` says whether the attempt and all steps before it certify a false verdict."""

    part: int
    attempt: Attempt
    refutes: bool


def answer(document: Document, request: Request, limits: Limits) -> Answer:
    run = _Run(document, request, limits)
    try:
        run.decide()
    except LimitReached as limit:
        run.answer.reason = str(limit)
    return run.answer


def _cut_up(
    formula: Pcnf, certify: bool, most: int
) -> Verdict | tuple[Reduced[Pcnf], list[Reduced[Pcnf]]]:
    """Return the prepared formula and its parts, unless it is trivial."""
    start = prepared(formula, certify)
    if isinstance(start, Verdict):
        return start
    parts = independent_parts(start.formula, most, _FEWEST_CLAUSES)
    if len(parts) == 1:
        return start, [Reduced(start.formula, Chain())]
    return start, [compacted(part) for part in parts]


class _Run:
    def __init__(self, document: Document, request: Request, limits: Limits) -> None:
        self.answer = Answer()
        self._document = document
        self._request = request
        self._limits = limits
        self._task = Task(request.certify, request.seed, limits.memory or SHARED_BY_DEFAULT)
        self._planner = Planner(request.choices, request.certify)

    def decide(self) -> None:
        formula, request = self._document.pcnf, self._request
        self._limits.check_time()
        most = _MOST_PARTS if request.engine == "auto" else 1
        size = len(formula.literals)
        cut = self._call(
            "preparation", partial(_cut_up, formula, request.certify, most), size // 20
        )
        if isinstance(cut, Verdict):
            verdict = self._noted(cut, "preparation")
        else:
            verdict = self._race(*cut)
        if verdict.certified:
            from sqpl._certificates.build import named_functions

            build = partial(named_functions, self._document, verdict)
            self.answer.functions = self._call("certificate", build, size + verdict.aig.size // 50)
        elif request.certify:
            self.answer.reason = f"{self.answer.engine} cannot certify that this formula is false"

    def _race(self, start: Reduced[Pcnf], parts: list[Reduced[Pcnf]]) -> Verdict:
        request = self._request
        true_parts: dict[int, Verdict] = {}
        winners: dict[str, None] = {}
        refutation = None
        with Race[_Tag](request.jobs, self._limits, self.answer.rows) as race:
            for number, part in enumerate(parts):
                if request.engine == "auto":
                    attempts = self._planner.auto(part.formula)
                else:
                    attempts = self._planner.single(request.engine, part.formula)
                self._enter(race, part, attempts, number, "")
            for entry, outcome in race.outcomes():
                part_number, then = entry.tag.part, entry.tag.attempt.then
                if isinstance(outcome, Reduced):
                    assert then is not None
                    self._enter(race, outcome, then(outcome.formula), part_number, f"{entry.name}+")
                    continue
                assert isinstance(outcome, Verdict)
                if outcome.value:
                    true_parts[part_number], winners[entry.name] = outcome, None
                    race.cancel([other for other in race.entries if other.tag.part == part_number])
                    continue
                refutation = self._noted(start.undo(outcome), entry.name)
                if refutation.certified or not request.certify:
                    break
                # The verdict stands if time runs out, but only a certificate ends the race.
                race.cancel([other for other in race.entries if not other.tag.refutes])
            if refutation is not None:
                return refutation
            if len(true_parts) < len(parts):
                raise race.exhausted()
        verdict = joined(start.formula, [true_parts[number] for number in range(len(parts))])
        return self._noted(start.undo(verdict), ", ".join(winners))

    def _enter(
        self,
        race: Race[_Tag],
        start: Reduced[Pcnf],
        attempts: Sequence[Attempt],
        part: int,
        before: str,
    ) -> None:
        for attempt in attempts:
            job = partial(run_step, attempt.step, attempt.settings, start, self._task)
            tag = _Tag(part, attempt, attempt.refutes and not before)
            race.enter(before + attempt.step, job, tag, attempt.weight, attempt.delay)

    def _noted(self, verdict: Verdict, engine: str) -> Verdict:
        names = self._document.names.tolist()
        move = verdict.first_move(self._document.pcnf)
        self.answer.value, self.answer.engine = verdict.value, engine
        self.answer.assignment = [names[lit] if lit > 0 else -names[-lit] for lit in move]
        return verdict

    def _call(self, name: str, function: Callable[[], Value], size: int) -> Value:
        return function() if size < _SMALL else within_limits(name, function, self._limits)
