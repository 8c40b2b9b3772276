"""Take a formula with free variables from the user's document to one without quantifiers."""

from dataclasses import dataclass, replace
from functools import partial

from sqpl._errors import LimitReached
from sqpl._evidence.certificate import named_functions
from sqpl._evidence.condition import condition_of, named_circuit
from sqpl._formula.aig import Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.document import Document
from sqpl._formula.pcnf import Pcnf
from sqpl._portfolio.request import Request
from sqpl._portfolio.run import Run
from sqpl._portfolio.solve import answer, verdicts
from sqpl._runtime.limits import Limits
from sqpl._runtime.race import within_limits
from sqpl._steps.functions import Functions
from sqpl._steps.outcome import Equivalent, OpenQbf, Qbf, Verdict, size_of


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
    if not len(document.free):
        return _closed(document, request, limits)
    formula = replace(document.formula, levels=document.opened_levels())
    formula = formula.cleaned() if isinstance(formula, Pcnf) else replace(formula, tree=())
    problem, found = OpenQbf(formula, "count" if count else "condition"), Eliminated()
    # The engines of synthesis give the condition through the functions.
    certify = request.certify or (problem.is_specification and not count)
    run = Run(replace(request, certify=certify), limits, herbrand=False)
    try:
        [(verdict, found.engine)] = verdicts(run, problem)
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


def _equivalent(formula: Qbf, verdict: Verdict) -> Equivalent:
    if isinstance(verdict, Equivalent):
        return verdict
    return Equivalent.of(verdict, condition_of(formula, verdict))


def _closed(document: Document, request: Request, limits: Limits) -> Eliminated:
    """A formula without free variables is a constant, which the whole schedule finds faster."""
    found = answer(document, request, limits, herbrand=False)
    if found.value is None:
        return Eliminated(reason=found.reason)
    constant = named_circuit(document, Aig(0), int(found.value))
    if found.value or not request.certify:
        return Eliminated(constant, found.functions, int(found.value), found.engine, found.reason)
    # The functions have to win only where the formula is true, so any will do.
    anything = named_functions(document, Verdict.blank(document.formula, True, True))
    return Eliminated(constant, anything, 0, found.engine)


def _model_count(document: Document) -> int:
    from sqpl._engines.symbolic.counting import model_count

    assert isinstance(document.formula, Circuit)
    return model_count(document.formula.aig, document.formula.output)
