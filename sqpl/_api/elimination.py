"""`eliminate` and its result."""

from dataclasses import dataclass, replace
from functools import partial

from sqpl._api.arguments import flag
from sqpl._api.certificate import Certificate
from sqpl._api.formula import Formula, document_in
from sqpl._api.limits import Callback, Cancel, limits_for
from sqpl._api.requests import request_for
from sqpl._api.results import answer_in
from sqpl._api.solving import solve_within
from sqpl._checker.strategy import occurs
from sqpl._containers.arrays import Vector
from sqpl._errors import InputError, LimitReached
from sqpl._evidence.certificate import named_functions
from sqpl._evidence.condition import condition_of, named_circuit
from sqpl._formula.aig import Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.document import Document, Name
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prefix import closed_up
from sqpl._formula.scope import in_scope
from sqpl._formula.specification import leading_universals, with_inputs
from sqpl._portfolio.request import Request
from sqpl._portfolio.run import Run
from sqpl._portfolio.solve import verdicts
from sqpl._runtime.limits import Limits
from sqpl._runtime.race import within_limits
from sqpl._steps.outcome import Equivalent, OpenQbf, Qbf, Verdict, size_of

_SORTING_SPEED = 20  # How much faster literals are sorted than a formula is prepared.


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
    request = request_for(jobs=jobs, certificate=flag(functions, "functions"))
    limits = limits_for(time_limit, memory_limit, cancel, progress)
    if universal_inputs is not None:
        universal_inputs = flag(universal_inputs, "universal_inputs")
    count = flag(count, "count")
    return eliminate_within(open_formula(formula, universal_inputs, count), request, count, limits)


def eliminate_within(
    document: Document, request: Request, count: bool, limits: Limits
) -> Elimination:
    if occurs(document.formula)[document.free].any():
        found = _eliminated(document, request, count, limits)
    else:
        found = _constant(document, request, limits)
    free = tuple(document.names[document.free].tolist())
    return replace(found, free=free, count=found.count if count else None)


def open_formula(formula: Formula, universal_inputs: bool | None, count: bool) -> Document:
    """Return the formula with all the free variables that its file and the caller mean."""
    given = document_in(formula, "eliminate")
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


def _eliminated(document: Document, request: Request, count: bool, limits: Limits) -> Elimination:
    formula = _under(document.formula, document.opened_levels())
    problem = OpenQbf(formula, "count" if count else "condition")
    # The engines of synthesis give the condition through the functions.
    certify = request.certify or (problem.is_specification and not count)
    run = Run(replace(request, certify=certify), limits, herbrand=False)
    found = Elimination(formula=None, free=())
    try:
        if isinstance(formula, Pcnf):
            formula = run.call("cleaning", formula.cleaned, size_of(formula) // _SORTING_SPEED)
        [(verdict, engine)] = verdicts(run, problem._replace(formula=formula))
        size = size_of(formula) + verdict.aig.size
        equivalent = run.call("condition", partial(_equivalent, formula, verdict), size)
        naming = partial(named_circuit, document, equivalent.aig, equivalent.condition)
        circuit = run.call("circuit", naming, size)
        found = replace(found, formula=Formula._of(circuit), count=equivalent.count, engine=engine)
        if request.certify:
            functions = partial(named_functions, replace(document, formula=formula), equivalent)
            found = replace(found, functions=Certificate(run.call("certificate", functions, size)))
        if count and found.count is None:
            counting = partial(_model_count, circuit)
            found = replace(found, count=within_limits("counting", counting, limits, run.rows))
    except LimitReached as limit:
        return replace(found, reason=str(limit))
    return found


def _under(formula: Qbf, levels: Vector) -> Qbf:
    formula = replace(formula, levels=levels)
    return formula if isinstance(formula, Pcnf) else replace(formula, tree=())


def _equivalent(formula: Qbf, verdict: Verdict) -> Equivalent:
    if isinstance(verdict, Equivalent):
        return verdict
    return Equivalent.of(verdict, condition_of(formula, verdict))


def _constant(document: Document, request: Request, limits: Limits) -> Elimination:
    """The matrix reads no free variable. The whole schedule finds such a constant faster."""
    closed = document
    if request.certify and len(document.free):  # As universals, they are inputs of the functions.
        formula = _under(document.formula, closed_up(document.opened_levels()))
        closed = replace(document, formula=formula, free=document.free[:0])
    solved = solve_within(Formula._of(closed), request, limits, herbrand=False)
    found = Elimination(formula=None, free=(), engine=solved.engine, reason=solved.reason)
    if solved.value is None:
        return found
    constant = Formula._of(named_circuit(document, Aig(0), int(solved.value)))
    found = replace(found, formula=constant, count=solved.value << len(document.free))
    if solved.value or not request.certify:
        return replace(found, functions=solved.certificate)
    # The functions have to win only where the formula is true, so any will do.
    anything = named_functions(closed, Verdict.blank(closed.formula, True, True))
    return replace(found, functions=Certificate(anything), reason=None)


def _model_count(document: Document) -> int:
    from sqpl._engines.symbolic.counting import model_count

    assert isinstance(document.formula, Circuit)
    return model_count(document.formula.aig, document.formula.output)
