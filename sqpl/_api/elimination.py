"""`eliminate` and its result."""

from dataclasses import dataclass, replace

from sqpl._api.arguments import flag
from sqpl._api.certificate import Certificate
from sqpl._api.formula import Formula
from sqpl._api.limits import Callback, Cancel, limits_for
from sqpl._api.results import answer_in
from sqpl._api.solving import request_for
from sqpl._errors import InputError
from sqpl._formula.document import Document, Name
from sqpl._formula.scope import in_scope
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
    universal_inputs: bool | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    jobs: int | None = None,
    cancel: Cancel | None = None,
    progress: Callback | None = None,
) -> Elimination:
    """Return a circuit over the free variables that is true exactly where the formula is.

    With `universal_inputs`, the first block, which must be universal, is free too. A file that
    begins with such a block and has no free variable may mean either, so it needs True or False.

    The limits, `jobs`, `cancel` and `progress` are those of `solve`.
    """
    if not isinstance(formula, Formula):
        raise TypeError(f"eliminate needs a Formula, not {type(formula).__name__}; see sqpl.read")
    request = replace(request_for("auto", {}, 0, jobs), certify=flag(functions, "functions"))
    limits = limits_for(time_limit, memory_limit, cancel, progress)
    if universal_inputs is not None:
        universal_inputs = flag(universal_inputs, "universal_inputs")
    count = flag(count, "count")
    return eliminate_within(open_formula(formula, universal_inputs, count), request, count, limits)


def eliminate_within(
    document: Document, request: Request, count: bool, limits: Limits
) -> Elimination:
    found = eliminated(document, request, count, limits)
    return Elimination(
        formula=Formula._of(found.document) if found.document else None,
        free=tuple(document.names[document.free].tolist()),
        count=found.count if count else None,
        functions=Certificate(found.functions) if found.functions else None,
        engine=found.engine,
        reason=found.reason,
    )


def open_formula(formula: Formula, universal_inputs: bool | None, count: bool) -> Document:
    """Return the formula with all the free variables that its file and the caller mean."""
    given = formula._document
    given.require_linear("quantifier elimination")
    if count and given.scope and given.scope.is_weighted:
        cause = "its lines `c p weight` ask for a weighted count, and sqpl counts each model as 1"
        raise InputError(f"{cause}; remove them for that count", given.source)
    document = in_scope(given)
    inputs = leading_universals(document)
    if universal_inputs:
        if not inputs and not leading_universals(given):
            cause = "--universal-inputs needs a prenex formula whose first block is universal"
            raise InputError(cause, given.source)
        return with_inputs(document, inputs) if inputs else document
    is_closed = set(given.names.tolist()).isdisjoint(document.names[document.free].tolist())
    if universal_inputs is None and given.source and inputs and is_closed:
        raise InputError(
            "the formula reads no free variables, so the result would be a constant. If its first "
            "universal block (the `a` line) holds the inputs, as for CADET and Manthan, add "
            "--universal-inputs; for the constant, add --no-universal-inputs. In Python, give "
            "`universal_inputs`",
            given.source,
        )
    return document
