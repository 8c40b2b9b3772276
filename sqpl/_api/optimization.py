"""`minimize`, `maximize` and their result."""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sqpl._api.certificate import Certificate
from sqpl._api.formula import Formula, document_in
from sqpl._api.limits import Callback, Cancel, limits_for
from sqpl._api.objectives import Cost, Entries, Objective, entries_of
from sqpl._api.requests import request_for
from sqpl._api.results import answer_in
from sqpl._api.solving import Result
from sqpl._errors import InputError, LimitReached, SolverError
from sqpl._evidence.certificate import named_functions
from sqpl._formula.document import Document, Name
from sqpl._formula.scope import in_scope, with_all_free
from sqpl._incremental.optimum import Descent
from sqpl._incremental.outer import moves_of
from sqpl._portfolio.request import Request
from sqpl._portfolio.run import Run
from sqpl._portfolio.solve import verdicts
from sqpl._runtime.limits import Limits
from sqpl._runtime.supervision import supervised, supervised_steps
from sqpl._structure.cofactors import cofactor

_SPARE_SECONDS = 0.3


@answer_in("value", "cost")
@dataclass(frozen=True, kw_only=True)
class Optimum(Result):
    """The best winning `assignment` that was found, with its `cost` and its `certificate`.

    `optimal` says whether no better one exists. `value` is False if no assignment wins, and None if
    a limit came before the first. In both cases `cost` is None. `engine` and `stats` stay empty.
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
    request = request_for(seed=seed, jobs=jobs, certificate=certificate)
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
    request = request_for(seed=seed, jobs=jobs, certificate=certificate)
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
    document = with_all_free(document_in(formula, "minimize" if sign > 0 else "maximize"))
    document.require_linear("an objective")
    search = partial(_improvements, document, entries_of(objective), sign, request)
    best, searching = Optimum(value=None), replace(limits)
    move: list[int] = []
    try:
        with closing(supervised_steps("search", search, searching)) as improvements:
            for move, found in improvements:  # noqa: B007
                if found.certificate is None:
                    on_better(found)
                elif limits.seconds is not None:
                    # The first assignment's certificate shows how long the last one's may take.
                    taken, left = found.seconds - best.seconds, limits.seconds - limits.elapsed()
                    searching.seconds = limits.seconds - min(2 * taken + _SPARE_SECONDS, left / 2)
                best = found
        best = replace(best, value=bool(best.value), optimal=bool(best.value))
    except LimitReached as limit:
        best = replace(best, reason=str(limit))
    if best.value and request.certify and best.certificate is None:
        certifying = partial(_certificate, document, move, request)
        try:
            best = replace(best, certificate=supervised("certificate", certifying, limits))
        except LimitReached as limit:
            best = replace(best, reason=best.reason or str(limit))
    return replace(best, seconds=limits.elapsed())


def _improvements(
    document: Document, objective: Entries, sign: int, request: Request, limits: Limits
) -> Generator[tuple[list[int], Optimum]]:
    """Yield ever better winning moves, until none is left.

    Under a time limit the first comes once more with its certificate, if one is wanted.
    """
    formula, cost = document.formula, Cost(document, objective, sign)
    if formula.outer_level:
        raise InputError("an objective needs a formula whose outermost block is existential")

    def described(move: list[int]) -> Optimum:
        return Optimum(
            value=True,
            assignment=document.spelled(move),
            cost=sign * cost.of(move),
            seconds=limits.elapsed(),
            _words=document.words,
        )

    moves = Descent(formula, cost, replace(request, certify=False)).moves(limits)
    if (first := next(moves, None)) is None:
        return
    yield first, (found := described(first))
    if request.certify and limits.seconds is not None:
        certificate = _certificate(document, first, request, limits)
        yield first, replace(found, certificate=certificate, seconds=limits.elapsed())
    for move in moves:
        yield move, described(move)


def _certificate(
    document: Document, move: list[int], request: Request, limits: Limits
) -> Certificate:
    run = Run(request, limits, herbrand=False)
    *_, (verdict, engine) = verdicts(run, cofactor(document.formula, np.array(move, np.int32)))
    if not (verdict.value and verdict.certified):
        raise SolverError(f"{engine} finds no functions for an assignment that wins")
    verdict.make_true(move)
    return Certificate(named_functions(document, verdict))


def winning_moves(formula: Formula, request: Request, limits: Limits) -> Generator[list[Name]]:
    """Yield each winning assignment of the outermost block once. Raises `LimitReached`.

    If a file without a prefix has `c p show`, only those variables are listed.
    """
    document = formula._document
    document.require_linear("listing assignments")
    scope, listed = document.scope, None
    is_plain = len(document.free) == document.formula.variable_count
    if scope and is_plain and (scope.shown is not None or scope.objection):
        document = in_scope(document)
        listed = set(document.free.tolist())
    listing = partial(_listed, with_all_free(document), listed, request)
    return supervised_steps("listing", listing, limits)


def _listed(
    document: Document, variables: set[int] | None, request: Request, limits: Limits
) -> Generator[list[Name]]:
    yield from map(document.spelled, moves_of(document.formula, variables, request, limits))
