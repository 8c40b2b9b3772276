"""`solve` and its result."""

import os
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from sqpl._api.formula import Formula, document_in
from sqpl._api.limits import Callback, Cancel, Limits, limits_for
from sqpl._api.requests import request_for, require_fit, splitting_for
from sqpl._api.results import answer_in
from sqpl._containers.rows import named
from sqpl._errors import InputError, LimitReached, SolverError
from sqpl._formula.circuit import Circuit
from sqpl._formula.document import Document, Name, name_from
from sqpl._formula.dqbf import Dqbf
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.words import WordShape, grouped
from sqpl._portfolio.request import Request, Splitting
from sqpl._portfolio.run import Run
from sqpl._portfolio.solve import verdicts
from sqpl._steps.outcome import Problem, Verdict, size_of

if TYPE_CHECKING:
    from sqpl._api.certificate import Certificate
    from sqpl._api.proof import Proof
    from sqpl._steps.proof import Derivation


@answer_in("value")
@dataclass(frozen=True, kw_only=True)
class Result:
    """What `solve` found.

    `value` is True, False, or None at a limit. `assignment` holds a literal for each variable of
    the outermost block, such as -3 or "-ready", if that block's owner wins, and is empty otherwise.
    `reason` says why the value, or a certificate or proof that was asked for, is missing. `engine`,
    `reason` and `stats` are for people to read: their words may change.
    """

    value: bool | None
    assignment: list[Any] = field(default_factory=list)
    certificate: "Certificate | None" = None
    proof: "Proof | None" = None
    engine: str | None = None
    reason: str | None = None
    seconds: float = 0.0
    stats: dict[str, dict[str, float]] = field(default_factory=dict, repr=False)
    _words: tuple[WordShape, ...] = field(default=(), repr=False)

    @property
    def values(self) -> dict[Name, Any]:
        """The assignment by name: a bool for each variable, and an integer for each word."""
        literals = [str(literal) for literal in self.assignment]
        bits = {name_from(each.removeprefix("-")): each[0] != "-" for each in literals}
        return grouped(bits, self._words)

    def _title(self) -> str:
        return {True: "True", False: "False", None: "Unknown"}[self.value]

    def _repr_html_(self) -> str:
        from sqpl._api.notebook import result_html

        details = {
            "certificate": self.certificate and self.certificate._summary(),
            "reason": self.reason,
            "engine": self.engine,
            "seconds": f"{self.seconds:.3f}",
        }
        return result_html(self._title(), self.values, details)

    def __bool__(self) -> bool:
        raise TypeError("a Result is true, false or unknown: test its `value`")


def solve(
    formula: Formula,
    *,
    certificate: bool = False,
    proof: bool = False,
    verify: bool = False,
    engine: str = "auto",
    time_limit: float | None = None,
    memory_limit: float | None = None,
    jobs: int | None = None,
    seed: int = 0,
    options: Mapping[str, object] | None = None,
    cancel: Cancel | None = None,
    progress: Callback | None = None,
    split: int | None = None,
    scheduler: object = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Result:
    """Decide a formula, in worker processes that are gone when this returns.

    `time_limit` is in seconds of wall time and `memory_limit` in megabytes, over all workers.
    `jobs` is the number of cores to use: by default those available, up to 4. `options` holds the
    switches that `sqpl --help` lists. With `verify`, a value is given only once the checker has
    accepted its certificate. Raises `SolverError` if every attempt crashes, or that check fails.

    Setting `cancel`, a `threading.Event`, ends the call as a limit does. `progress` is called with
    a `Progress`, in the calling thread.

    With more `jobs` than useful attempts the formula is also split into subproblems. `split` forces
    that many levels, and 0 none. `scheduler`, a Dask client or address, solves them on a cluster.
    The folder `checkpoint` keeps those that are finished, and the same call goes on from there.
    """
    request = request_for(
        engine, options, seed, jobs, certificate=certificate, proof=proof, verify=verify
    )
    limits = limits_for(time_limit, memory_limit, cancel, progress)
    return solve_within(formula, request, limits, splitting_for(split, scheduler, checkpoint))


def solve_within(
    formula: Formula,
    request: Request,
    limits: Limits,
    splitting: Splitting | None = None,
    herbrand: bool = True,
) -> Result:
    """Without `herbrand`, a false formula needs no certificate."""
    document, proof = document_in(formula, "solve"), None
    is_linear = document.sets is None
    # Under dependency sets a proof is sought only once the formula is known to be false.
    run = Run(replace(request, prove=request.prove and is_linear), limits, herbrand and is_linear)
    found = unknown = Result(value=None, stats=run.rows, _words=document.words)
    try:
        problem = _problem_in(document, request, run)
        with closing(verdicts(run, problem, _possible(splitting, formula, problem, run))) as stream:
            for verdict, engine in stream:
                move = verdict.first_move(document.formula) if verdict.value or is_linear else []
                literals, proof = document.spelled(move), verdict.proof
                found = replace(found, value=verdict.value, assignment=literals, engine=engine)
        found = _with_functions(found, document, verdict, run)
        if isinstance(problem, Dqbf) and isinstance(document.formula, Pcnf):
            if found.value and request.prove:
                reason = "a true formula with dependency sets has a certificate, but no proof"
                found = replace(found, reason=reason)
            elif not found.value and (request.prove or request.verify):
                proof = _refutation(replace(problem, plays=verdict.plays), engine, run)
                found = found if request.certify else replace(found, reason=None)
        if request.verify:
            if not (found.certificate or (proof and not is_linear)):
                return replace(unknown, reason=found.reason, seconds=limits.elapsed())
            _verify(found, document, proof, run)
    except LimitReached as limit:
        found = replace(unknown if request.verify else found, reason=str(limit))
    if proof and request.prove and found.value is not None:
        from sqpl._api.proof import Proof

        found = replace(found, proof=Proof._of(document, proof))
    certificate = found.certificate if request.certify else None
    return replace(found, certificate=certificate, seconds=limits.elapsed())


def _problem_in(document: Document, request: Request, run: Run) -> Problem:
    problem: Problem = document.clauses if request.prove else document.formula
    if document.sets is not None:
        from sqpl._structure.forms import dqbf_of

        size = size_of(problem) if isinstance(problem, Circuit) else 0  # Gates are encoded.
        problem = run.call("encoding", partial(dqbf_of, document), size) or problem
    require_fit(request.engine, problem, request.prove)
    return problem


def _possible(
    splitting: Splitting | None, formula: Formula, problem: Problem, run: Run
) -> Splitting | None:
    """Return the splitting if it is possible, with what an older checkpoint needs."""
    if splitting and splitting.is_asked_for and (run.task.prove or isinstance(problem, Dqbf)):
        why = "a proof cannot be joined from subproblems"
        why = why if run.task.prove else "a formula with dependency sets cannot be split"
        if splitting.scheduler is not None or splitting.checkpoint is not None:
            raise InputError(f"{why}, so it takes no scheduler and no checkpoint")
        run.limits.log(f"{why}, so the formula is solved in one piece")
        return None
    if splitting and splitting.checkpoint is not None:
        from sqpl._frontend.narrowing import narrowed

        return replace(splitting, narrowing=partial(narrowed, formula._term, formula._document))
    return splitting


def _with_functions(found: Result, document: Document, verdict: Verdict, run: Run) -> Result:
    """Add the certificate, and the reason why any evidence is missing."""
    if verdict.certified:
        from sqpl._api.certificate import Certificate
        from sqpl._evidence.certificate import named_functions

        size = size_of(document.formula) + verdict.aig.size
        functions = run.call("certificate", partial(named_functions, document, verdict), size)
        found = replace(found, certificate=Certificate(functions))
    lacks_proof = run.task.prove and verdict.proof is None
    if not lacks_proof and (verdict.certified or not run.task.certify):
        return found
    verb, value = "prove" if lacks_proof else "certify", str(verdict.value).lower()
    reason = f"{found.engine} cannot {verb} that this formula is {value}"
    if document.sets is not None:
        reason = "a false formula with dependency sets has no Herbrand functions"
        if isinstance(document.formula, Circuit):
            reason += "; converted to DQDIMACS, it has a proof"
    return replace(found, reason=reason)


def _refutation(formula: Dqbf, finder: str, run: Run) -> "Derivation | None":
    """Refute the original clauses, starting from the plays that any attempt has left."""
    wanted = replace(run.request, engine="auto", certify=False, verify=False, prove=True)
    proving = Run(wanted, run.limits, herbrand=False)
    try:
        *_, (verdict, engine) = verdicts(proving, formula)
    finally:
        run.rows |= named("proof", proving.rows)
    if verdict.value:
        raise SolverError(f"{finder} finds the formula false, but {engine} finds it true")
    return verdict.proof


def _verify(found: Result, document: Document, proof: "Derivation | None", run: Run) -> None:
    from sqpl._checker.answer import flaw_in_answer
    from sqpl._runtime.race import within_limits

    functions = found.certificate._functions if found.certificate else None
    check = partial(flaw_in_answer, document, functions, found.assignment, proof)
    if flaw := within_limits("verification", check, run.limits, run.rows, "sqpl._checker.answer"):
        raise SolverError(f"the answer of {found.engine} fails its check: {flaw}")
