"""`minimize`, `maximize` and their result."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sqpl._api.arguments import flag
from sqpl._api.certificate import Certificate
from sqpl._api.formula import Formula
from sqpl._api.limits import Callback, Cancel, limits_for
from sqpl._api.objectives import Cost, Objective
from sqpl._api.results import answer_in
from sqpl._api.solving import Result, request_for
from sqpl._errors import InputError, LimitReached, SolverError
from sqpl._evidence.certificate import named_functions
from sqpl._formula.document import Document, Name
from sqpl._incremental.outer import OuterMoves
from sqpl._portfolio.request import Request
from sqpl._portfolio.run import Run
from sqpl._runtime.limits import Limits
from sqpl._steps.outcome import size_of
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
    search = _Search(document, cost, sign, request, on_better)
    try:
        search.run(limits)
    except LimitReached as limit:
        search.best = replace(search.best, reason=str(limit))
    return replace(search.best, seconds=limits.elapsed())


class _Search:
    """`best` is up to date whenever a limit can strike."""

    def __init__(
        self,
        document: Document,
        cost: Cost,
        sign: int,
        request: Request,
        on_better: Callable[[Optimum], None],
    ) -> None:
        self.best = Optimum(value=None)
        self._document = document
        self._cost = cost
        self._sign = sign
        self._request = request
        self._on_better = on_better
        self._move: list[int] = []

    def run(self, limits: Limits) -> None:
        formula, cost = self._document.formula, self._cost
        deciding = replace(self._request, certify=False)
        [(verdict, _)] = Run(deciding, limits).verdicts(formula)
        if not verdict.value:
            self.best = Optimum(value=False)
            return
        self._take(verdict.first_move(formula))
        moves = OuterMoves(formula, deciding, self._leaving_time_to_certify(limits))
        try:
            for move in moves.cheaper(self._move, cost.of, cost.at_most, cost.least):
                self._take(move)
            self.best = replace(self.best, optimal=True)
        except LimitReached as limit:
            self.best = replace(self.best, reason=str(limit))
        self._certify(limits)

    def _take(self, move: list[int]) -> None:
        self._move = move
        self.best = Optimum(
            value=True,
            assignment=self._document.spelled(move),
            cost=self._sign * self._cost.of(move),
            _words=self._document.words,
        )
        self._on_better(self.best)

    def _leaving_time_to_certify(self, limits: Limits) -> Limits:
        """The first assignment's certificate shows how long the last one's may take."""
        if limits.seconds is None or not self._request.certify:
            return limits
        start = limits.elapsed()
        self._certify(limits)
        taken, left = limits.elapsed() - start, limits.seconds - limits.elapsed()
        return replace(limits, seconds=limits.seconds - min(2 * taken + _SPARE_SECONDS, left / 2))

    def _certify(self, limits: Limits) -> None:
        if not self._request.certify or self.best.certificate is not None:
            return
        run, formula = Run(self._request, limits, herbrand=False), self._document.formula
        *_, (verdict, engine) = run.verdicts(cofactor(formula, np.array(self._move, np.int32)))
        if not (verdict.value and verdict.certified):
            raise SolverError(f"{engine} finds no functions for an assignment that wins")
        verdict.make_true(self._move)
        naming = partial(named_functions, self._document, verdict)
        functions = run.call("certificate", naming, size_of(formula) + verdict.aig.size)
        self.best = replace(self.best, certificate=Certificate(functions))


def winning_moves(formula: Formula, request: Request, limits: Limits) -> Iterator[list[Name]]:
    """Yield each winning assignment of the outermost block once. Raises `LimitReached`."""
    document = formula._document
    document.require_linear("listing assignments")
    yield from map(document.spelled, OuterMoves(document.formula, request, limits).all())
