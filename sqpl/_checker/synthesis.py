"""Check functions against a specification: they must meet it at every input where anything does.

That is so if no input and outputs satisfy the specification while the functions break it there.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from sqpl._checker.satisfiability import Clauses, satisfy, some_false
from sqpl._checker.strategy import Flaw, matrix, play_of, substitution, true_matrix, wrong_variables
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
    formula = specification.formula
    aig, values = Aig(formula.variable_count), list(range(0, 2 * len(formula.levels), 2))
    for literal in unmet:
        values[abs(literal)] = TRUE if literal > 0 else FALSE
    solution = satisfy(aig, matrix(formula, aig, values), formula.levels.tolist())
    return None if solution is None else "the counterexample has a solution"


def why_no_functions(specification: Document, functions: Functions) -> Flaw | None:
    """The specification's inputs are universal, and its outputs existential."""
    if not functions.value:
        return Flaw("these are Herbrand functions, which meet no specification")
    kinds = "an input unless --outputs names it", "an output"
    return wrong_variables(specification, functions, kinds)


def finding_on(specification: Document, functions: Functions) -> Finding:
    if flaw := why_no_functions(specification, functions):
        return Finding(flaw=flaw)
    formula, levels = specification.formula, specification.formula.levels.tolist()
    aig = Aig(formula.variable_count)
    broken = some_false(aig, matrix(formula, aig, substitution(specification, functions, aig)))
    if satisfy(aig, [broken], levels) is None:
        return Finding(is_always_met=True)
    solution, met = _any_solution(formula, aig)
    nodes = satisfy(aig, [broken, *met], levels)
    if nodes is None:
        return Finding()
    point = play_of(specification, formula.owned_by(existential=False), solution, nodes)
    reason = "the functions break the specification at an input where it can be met"
    return Finding(flaw=Flaw(reason, point))


def _any_solution(formula: Pcnf | Circuit, aig: Aig) -> tuple[list[int], Clauses]:
    """Return a literal for each variable, and the matrix over these, with few outputs left free.

    If gates have lower numbers than what they read, the most read outputs are a better start. The
    gates of the worse order stay in the graph, unread.
    """
    outputs = formula.owned_by(existential=True)
    orders = [outputs]
    if isinstance(formula, Pcnf):
        reads = Counter(np.abs(formula.literals).tolist())
        orders.append(sorted(outputs, key=lambda v: -reads[v]))

    def solution(order: list[int]) -> tuple[list[int], Clauses]:
        values = list(range(0, 2 * len(formula.levels), 2))
        return values, true_matrix(formula, aig, values, order)

    return min(map(solution, orders), key=lambda found: sum(found[0][v] == 2 * v for v in outputs))
