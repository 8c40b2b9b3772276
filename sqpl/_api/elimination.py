"""`eliminate` and its result."""

from dataclasses import dataclass, replace

from sqpl._api.arguments import flag
from sqpl._api.certificate import Certificate
from sqpl._api.formula import Formula
from sqpl._api.limits import Callback, Cancel, limits_for
from sqpl._api.results import answer_in
from sqpl._api.solving import request_for
from sqpl._formula.document import Name
from sqpl._formula.specification import leading_universals, with_inputs
from sqpl._portfolio.elimination import eliminated
from sqpl._portfolio.request import Request
from sqpl._runtime.limits import Limits


@answer_in("formula", "count")
@dataclass(frozen=True, kw_only=True)
class Elimination:
    """What `eliminate` found. At a limit, what is missing is None, and `reason` says so.

    `formula` has no quantifier, and the variables `free`. `count` is its number of models.
    `functions` give each existential from the free variables and the universals before it, and
    win wherever `formula` is true. `engine` and `reason` are for people to read.
    """

    formula: Formula | None
    free: tuple[Name, ...]
    count: int | None = None
    functions: Certificate | None = None
    engine: str | None = None
    reason: str | None = None

    def __bool__(self) -> bool:
        raise TypeError("an Elimination has no truth value: test `formula is None` for a limit")


def eliminate(
    formula: Formula,
    *,
    count: bool = False,
    functions: bool = False,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    jobs: int | None = None,
    cancel: Cancel | None = None,
    progress: Callback | None = None,
) -> Elimination:
    """Return a circuit over the free variables that is true exactly where the formula is.

    The limits, `jobs`, `cancel` and `progress` are those of `solve`.
    """
    if not isinstance(formula, Formula):
        raise TypeError(f"eliminate needs a Formula, not {type(formula).__name__}; see sqpl.read")
    request = replace(request_for("auto", {}, 0, jobs), certify=flag(functions, "functions"))
    limits = limits_for(time_limit, memory_limit, cancel, progress)
    return eliminate_within(formula, request, flag(count, "count"), limits)


def eliminate_within(
    formula: Formula, request: Request, count: bool, limits: Limits
) -> Elimination:
    document = formula._document
    found = eliminated(document, request, count, limits)
    return Elimination(
        formula=Formula._of(found.document) if found.document else None,
        free=tuple(document.names[document.free].tolist()),
        count=found.count if count else None,
        functions=Certificate(found.functions) if found.functions else None,
        engine=found.engine,
        reason=found.reason,
    )


def as_specification(formula: Formula) -> Formula | None:
    """Return the formula with its first block free, or None unless that is universal."""
    document = formula._document
    document.require_linear("quantifier elimination")
    inputs = leading_universals(document)
    return Formula._of(with_inputs(document, inputs)) if inputs else None
