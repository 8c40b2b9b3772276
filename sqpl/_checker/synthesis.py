"""Check functions against a specification: they must meet it at every input where anything does.

That is so if no input and outputs satisfy the specification while the functions break it there.
"""

from dataclasses import dataclass

import numpy as np

from sqpl._checker.strategy import Flaw, substitution, wrong_variables
from sqpl._checker.validity import Premise, falsify, satisfy
from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.document import Document
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.functions import Functions


@dataclass(frozen=True)
class Finding:
    is_always_met: bool = False
    flaw: Flaw | None = None


def flaw_in_result(
    specification: Document, functions: Functions, unmet: list[int] | None
) -> str | None:
    """Also check the claim that these literals, or no input at all, leave it without a solution."""
    finding = finding_on(specification, functions)
    if finding.flaw:
        return finding.flaw.reason
    if unmet is None:
        return None if finding.is_always_met else "some input has no solution"
    aig = Aig(specification.formula.variable_count)
    values = list(range(0, 2 * aig.inputs + 1, 2))
    for literal in unmet:
        values[abs(literal)] = TRUE if literal > 0 else FALSE
    solution = satisfy(aig, _clauses(specification.formula, aig, values))
    return "the counterexample has a solution" if solution else None


def finding_on(specification: Document, functions: Functions) -> Finding:
    """The specification's inputs are universal, and its outputs existential."""
    if not functions.value:
        return Finding(flaw=Flaw("these are Herbrand functions, which meet no specification"))
    if flaw := wrong_variables(
        specification, functions, ("an input unless --outputs names it", "an output")
    ):
        return Finding(flaw=flaw)
    formula = specification.formula
    inputs = formula.owned_by(existential=False)
    # Every variable is an input of the graph. There, an output stands for any solution's value.
    aig, own = Aig(formula.variable_count), list(range(0, 2 * len(formula.levels), 2))
    given = np.where(formula.universal, own, 0).tolist()
    played = substitution(specification, functions, aig, given)
    clauses = _clauses(formula, aig, played)
    if falsify(aig, clauses) is None:
        return Finding(is_always_met=True)
    pairs = [(own[v], played[v]) for v in formula.owned_by(existential=True)]
    missed = falsify(aig, clauses, Premise(_clauses(formula, aig, own), pairs))
    if missed is None:
        return Finding()
    point = specification.spelled([v if missed.inputs[v - 1] else -v for v in inputs])
    reason = "the functions break the specification at an input where it can be met"
    return Finding(flaw=Flaw(reason, tuple(point)))


def _clauses(formula: Pcnf | Circuit, aig: Aig, values: list[int]) -> list[list[int]]:
    if isinstance(formula, Circuit):
        return [[part] for part in aig.split(aig.copy_from(formula.aig, [formula.output], values))]
    return [[values[abs(lit)] ^ (lit < 0) for lit in clause] for clause in formula.clauses()]
