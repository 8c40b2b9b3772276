"""Take a formula from the user's document to an answer about it."""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from sqpl._containers.rows import Rows
from sqpl._errors import LimitReached, SolverError
from sqpl._formula.circuit import Circuit
from sqpl._formula.document import Document, Name
from sqpl._formula.dqbf import Dqbf
from sqpl._formula.pcnf import Pcnf
from sqpl._portfolio.chains import require_fit
from sqpl._portfolio.preparation import Parts, is_analysed, parts_of, short_search
from sqpl._portfolio.request import Request
from sqpl._runtime.limits import Limits
from sqpl._steps.outcome import Problem, Verdict, size_of
from sqpl._steps.task import Stats, Task

if TYPE_CHECKING:
    from sqpl._steps.functions import Functions
    from sqpl._steps.proof import Derivation

# Sizes in literals or gates. Work on a small formula ends within a tenth of a second, and needs no
# worker to hold it to the limits. Array operations take that long only on a much larger one, and
# sweeping a circuit on a smaller one.
_TINY = 500
_SMALL = 30_000
_ARRAY_SPEED = 20
_SWEEPING_COST = 10

Value = TypeVar("Value")


@dataclass
class Answer:
    """`reason` says why the value, or the evidence that was asked for, is missing."""

    value: bool | None = None
    assignment: list[Name] = field(default_factory=list)
    functions: "Functions | None" = None
    proof: "Derivation | None" = None
    engine: str | None = None
    reason: str | None = None
    rows: Rows = field(default_factory=dict)


def answer(document: Document, request: Request, limits: Limits, herbrand: bool = True) -> Answer:
    """Without `herbrand`, a false formula needs no certificate."""
    formula: Problem = document.clauses if request.prove else document.formula
    if document.sets is not None:
        from sqpl._structure.forms import dqbf_of

        formula = dqbf_of(document) or formula
    require_fit(request.engine, formula, request.prove)
    # Under dependency sets a proof is sought only once the formula is known to be false.
    first = request if document.sets is None else replace(request, prove=False)
    run = Run(first, limits, herbrand and document.sets is None)
    found = Answer(rows=run.rows)
    try:
        with closing(run.verdicts(formula)) as verdicts:
            for verdict, found.engine in verdicts:
                found.value, found.proof = verdict.value, verdict.proof
                if verdict.value or document.sets is None:
                    found.assignment = document.spelled(verdict.first_move(document.formula))
        _add_evidence(found, document, verdict, run)
        if isinstance(formula, Dqbf) and isinstance(document.formula, Pcnf):
            _add_refutation(found, replace(formula, plays=verdict.plays), request, run)
        if request.verify and (found.functions or (found.proof and document.sets)):
            _verify(found, document, run)
            return found if request.prove else replace(found, proof=None)
    except LimitReached as limit:
        found.reason = str(limit)
    return Answer(reason=found.reason, rows=run.rows) if request.verify else found


class Run:
    """One call's request and limits, and the figures of all that it does."""

    def __init__(self, request: Request, limits: Limits, herbrand: bool = True) -> None:
        self.rows: Rows = {}
        self.request = request
        self.limits = limits
        certify = request.certify or request.verify
        self.task = Task(certify, request.seed, limits.budget, Stats(), request.prove, herbrand)

    def verdicts(
        self, formula: Problem, is_enough: Callable[[], bool] | None = None
    ) -> Generator[tuple[Verdict, str]]:
        """Yield verdicts with who found them. The last has the most evidence; there is one.

        With `is_enough`, other attempts may add their verdicts until that says so.
        """
        self.limits.check()
        request, size = self.request, size_of(formula)
        if size < _TINY and is_analysed(request) and isinstance(formula, Pcnf | Circuit):
            task = replace(self.task, stats=Stats())
            if verdict := short_search(formula, request, task):
                self._record("search", task.stats.rows)
                yield verdict, "search"
                return
        work = size * _SWEEPING_COST if isinstance(formula, Circuit) else size
        if isinstance(formula, Pcnf) and not is_analysed(request):
            work //= _ARRAY_SPEED
        parts, rows = self.call(
            "preparation", partial(_prepared, formula, request, self.task), work
        )
        self._record("preparation", rows)
        if isinstance(parts, Verdict):
            yield parts, "preparation"
            return
        from sqpl._portfolio.driver import Driver
        from sqpl._runtime.race import Race

        with Race(request.jobs, self.limits, self.rows) as race:
            task = replace(self.task, alternatives=is_enough is not None)
            driver = Driver(parts, race, request, task, self.rows)
            for verdicts, winner in driver.verdicts(is_enough):
                # This is linear, and worth overrunning a time limit for. Only `cancel` cannot wait.
                work = 0 if self.limits.cancel is None else size // _ARRAY_SPEED
                yield self.call("undoing", partial(parts.joined, verdicts), work), winner

    def call(self, name: str, function: Callable[[], Value], size: int) -> Value:
        """Call a picklable function within the limits, given the size of what it works on."""
        if size < _SMALL:
            return function()
        from sqpl._runtime.race import within_limits

        return within_limits(name, function, self.limits, self.rows)

    def _record(self, name: str, rows: Rows) -> None:
        self.rows.update({f"{name}/{row}": figures for row, figures in rows.items()})


def _prepared(formula: Problem, request: Request, task: Task) -> tuple[Verdict | Parts, Rows]:
    stats = Stats()
    return parts_of(formula, request, replace(task, stats=stats)), stats.rows


def _add_evidence(found: Answer, document: Document, verdict: Verdict, run: Run) -> None:
    task = run.task
    if verdict.certified:
        from sqpl._evidence.certificate import named_functions

        size = size_of(document.formula) + verdict.aig.size
        found.functions = run.call("certificate", partial(named_functions, document, verdict), size)
    lacks_proof = task.prove and verdict.proof is None
    if lacks_proof or (task.certify and not verdict.certified):
        verb, value = "prove" if lacks_proof else "certify", str(verdict.value).lower()
        found.reason = f"{found.engine} cannot {verb} that this formula is {value}"
        if document.sets is not None:
            found.reason = "a false formula with dependency sets has no Herbrand functions"
            if isinstance(document.formula, Circuit):
                found.reason += "; converted to DQDIMACS, it has a proof"


def _add_refutation(found: Answer, formula: Dqbf, request: Request, run: Run) -> None:
    """Refute the original clauses, starting from the plays that any attempt has left."""
    if found.value and request.prove:
        found.reason = "a true formula with dependency sets has a certificate, but no proof"
    if found.value or not (request.prove or request.verify):
        return
    wanted = replace(request, engine="auto", certify=False, verify=False, prove=True)
    proving = Run(wanted, run.limits, herbrand=False)
    try:
        *_, (verdict, engine) = proving.verdicts(formula)
    finally:
        run.rows.update({f"proof/{row}": figures for row, figures in proving.rows.items()})
    if verdict.value:
        raise SolverError(f"{found.engine} finds the formula false, but {engine} finds it true")
    found.proof = verdict.proof
    found.reason = found.reason if request.certify else None


def _verify(found: Answer, document: Document, run: Run) -> None:
    from sqpl._checker.answer import flaw_in_answer
    from sqpl._runtime.race import within_limits

    check = partial(flaw_in_answer, document, found.functions, found.assignment, found.proof)
    if flaw := within_limits("verification", check, run.limits, run.rows, "sqpl._checker.answer"):
        raise SolverError(f"the answer of {found.engine} fails its check: {flaw}")
