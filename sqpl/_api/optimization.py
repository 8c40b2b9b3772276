"""`minimize`, `maximize` and their result."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from sqpl._api.arguments import flag
from sqpl._api.certificate import Certificate
from sqpl._api.formula import Formula
from sqpl._api.limits import Callback, Cancel, limits_for
from sqpl._api.objectives import Cost, Objective
from sqpl._api.solving import Result, request_for
from sqpl._errors import InputError, LimitReached, SolverError
from sqpl._evidence.certificate import named_functions
from sqpl._formula.aig import FALSE, TRUE
from sqpl._formula.document import Name
from sqpl._incremental.outer import OuterMoves
from sqpl._portfolio.request import Request
from sqpl._portfolio.run import Run
from sqpl._runtime.limits import Limits
from sqpl._steps.outcome import Qbf, Verdict
from sqpl._structure.cofactors import cofactor


@dataclass(frozen=True, kw_only=True, eq=False)
class Optimum(Result):
    """The best winning `assignment` that was found, with its `cost` and its `certificate`.

    `optimal` says whether no better one exists. `value` is False if no assignment wins, and None if
    a limit came before the first. In both cases `cost` is None.
    """

    cost: int | None = None
    optimal: bool = False

    def _title(self) -> str:
        proved = "optimal" if self.optimal else "not proved optimal"
        return f"Cost {self.cost}, {proved}" if self.value else super()._title()


def minimize(
    formula: Formula,
    objective: Objective,
    *,
    certificate: bool = True,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    jobs: int | None = None,
    seed: int = 0,
    cancel: Cancel | None = None,
    progress: Callback | None = None,
) -> Optimum:
    """Find the winning assignment of the outermost existential block that costs least.

    `objective` is a word, a list of literals of which the true ones count, or a dict from literals
    or words to weights. A literal is a formula, or a signed name such as -3 or "-ready". It may
    read only that block. The other arguments are those of `solve`.
    """
    request = replace(request_for("auto", {}, seed, jobs), certify=flag(certificate, "certificate"))
    limits = limits_for(time_limit, memory_limit, cancel, progress)
    return optimize_within(formula, objective, 1, request, limits)


def maximize(
    formula: Formula,
    objective: Objective,
    *,
    certificate: bool = True,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    jobs: int | None = None,
    seed: int = 0,
    cancel: Cancel | None = None,
    progress: Callback | None = None,
) -> Optimum:
    """Like `minimize`, for the largest value of the objective, which is still called `cost`."""
    request = replace(request_for("auto", {}, seed, jobs), certify=flag(certificate, "certificate"))
    limits = limits_for(time_limit, memory_limit, cancel, progress)
    return optimize_within(formula, objective, -1, request, limits)


def optimize_within(
    formula: Formula,
    objective: Objective,
    sign: int,
    request: Request,
    limits: Limits,
    on_better: Callable[[Optimum], None] = lambda _: None,
) -> Optimum:
    """`on_better` gets each improvement, without its certificate."""
    if not isinstance(formula, Formula):
        raise TypeError(f"expected a Formula, not {type(formula).__name__}; see sqpl.read")
    document = formula._document
    document.require_linear("an objective")
    cost = Cost(document, objective, sign)
    if document.formula.outer_level:
        raise InputError("an objective needs a formula whose outermost block is existential")
    moves = OuterMoves(document.formula, replace(request, certify=False), limits)
    best, verdict, reason = Optimum(value=None), None, None
    try:
        for move in moves.cheaper(cost.of, cost.at_most, cost.least):
            # Each gets its functions at once, since a limit would leave no time for that later.
            if request.certify:
                verdict = _strategy(document.formula, move, Run(request, limits, herbrand=False))
            assignment, amount = document.spelled(move), sign * cost.of(move)
            best = Optimum(value=True, assignment=assignment, cost=amount, _words=document.words)
            on_better(best)
        best = replace(best, value=best.value or False, optimal=best.value or False)
    except LimitReached as limit:
        reason = str(limit)
    if verdict is not None:
        best = replace(best, certificate=Certificate(named_functions(document, verdict)))
    return replace(best, reason=reason, seconds=limits.elapsed())


def winning_moves(formula: Formula, request: Request, limits: Limits) -> Iterator[list[Name]]:
    """Yield each winning assignment of the outermost block once. Raises `LimitReached`."""
    document = formula._document
    document.require_linear("listing assignments")
    yield from map(document.spelled, OuterMoves(document.formula, request, limits).all())


def _strategy(formula: Qbf, move: list[int], run: Run) -> Verdict:
    *_, (verdict, engine) = run.verdicts(cofactor(formula, np.array(move, dtype=np.int32)))
    if not (verdict.value and verdict.certified):
        raise SolverError(f"{engine} finds no functions for an assignment that was found to win")
    for literal in move:
        verdict.functions[abs(literal)] = TRUE if literal > 0 else FALSE
    return verdict
