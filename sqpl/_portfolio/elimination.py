"""Take a formula with free variables from the user's document to one without quantifiers."""

from dataclasses import dataclass, replace
from functools import partial

from sqpl._checker.strategy import occurs
from sqpl._containers.arrays import Vector
from sqpl._errors import LimitReached
from sqpl._evidence.certificate import named_functions
from sqpl._evidence.condition import condition_of, named_circuit
from sqpl._formula.aig import Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.document import Document
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prefix import closed_up
from sqpl._portfolio.request import Request
from sqpl._portfolio.run import Run
from sqpl._portfolio.solve import answer, verdicts
from sqpl._runtime.limits import Limits
from sqpl._runtime.race import within_limits
from sqpl._steps.functions import Functions
from sqpl._steps.outcome import Equivalent, OpenQbf, Qbf, Verdict, size_of

_SORTING_SPEED = 20  # How much faster literals are sorted than a formula is prepared.


@dataclass
class Eliminated:
    """`document` is None if a limit struck first. `reason` says why something is missing."""

    document: Document | None = None
    functions: Functions | None = None
    count: int | None = None
    engine: str | None = None
    reason: str | None = None


def eliminated(document: Document, request: Request, count: bool, limits: Limits) -> Eliminated:
    document.require_linear("quantifier elimination")
    if not occurs(document.formula)[document.free].any():
        return _constant(document, request, limits)
    formula = _under(document.formula, document.opened_levels())
    problem, found = OpenQbf(formula, "count" if count else "condition"), Eliminated()
    # The engines of synthesis give the condition through the functions.
    certify = request.certify or (problem.is_specification and not count)
    run = Run(replace(request, certify=certify), limits, herbrand=False)
    try:
        if isinstance(formula, Pcnf):
            formula = run.call("cleaning", formula.cleaned, size_of(formula) // _SORTING_SPEED)
        [(verdict, found.engine)] = verdicts(run, problem._replace(formula=formula))
        size = size_of(formula) + verdict.aig.size
        equivalent = run.call("condition", partial(_equivalent, formula, verdict), size)
        circuit = partial(named_circuit, document, equivalent.aig, equivalent.condition)
        found.document, found.count = run.call("circuit", circuit, size), equivalent.count
        if request.certify:
            functions = partial(named_functions, replace(document, formula=formula), equivalent)
            found.functions = run.call("certificate", functions, size)
        if count and found.count is None:
            counting = partial(_model_count, found.document)
            found.count = within_limits("counting", counting, limits, run.rows)
    except LimitReached as limit:
        found.reason = str(limit)
    return found


def _under(formula: Qbf, levels: Vector) -> Qbf:
    formula = replace(formula, levels=levels)
    return formula if isinstance(formula, Pcnf) else replace(formula, tree=())


def _equivalent(formula: Qbf, verdict: Verdict) -> Equivalent:
    if isinstance(verdict, Equivalent):
        return verdict
    return Equivalent.of(verdict, condition_of(formula, verdict))


def _constant(document: Document, request: Request, limits: Limits) -> Eliminated:
    """The matrix reads no free variable. The whole schedule finds such a constant faster."""
    closed = document
    if request.certify and len(document.free):  # As universals, they are inputs of the functions.
        formula = _under(document.formula, closed_up(document.opened_levels()))
        closed = replace(document, formula=formula, free=document.free[:0])
    found = answer(closed, request, limits, herbrand=False)
    if found.value is None:
        return Eliminated(reason=found.reason)
    constant = named_circuit(document, Aig(0), int(found.value))
    count = found.value << len(document.free)
    if found.value or not request.certify:
        return Eliminated(constant, found.functions, count, found.engine, found.reason)
    # The functions have to win only where the formula is true, so any will do.
    anything = named_functions(closed, Verdict.blank(closed.formula, True, True))
    return Eliminated(constant, anything, count, found.engine)


def _model_count(document: Document) -> int:
    from sqpl._engines.symbolic.counting import model_count

    assert isinstance(document.formula, Circuit)
    return model_count(document.formula.aig, document.formula.output)
