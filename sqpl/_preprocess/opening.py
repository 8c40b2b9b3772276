"""The rules that are cheap enough for every formula, and run before any engine."""

from dataclasses import replace
from functools import partial

from sqpl._formula.circuit import Circuit
from sqpl._formula.dqbf import Dqbf
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.outcome import Chain, OpenQbf, Problem, Reduced, Verdict
from sqpl._steps.preparation import prepared, then, trivial_proof
from sqpl._steps.task import Task


def simplified(
    formula: Problem, task: Task, is_analysed: bool, sweeps: bool
) -> Verdict | Reduced[Problem]:
    """Unless it `is_analysed`, it is spared only autarkies. For a proof it keeps every clause."""
    if isinstance(formula, OpenQbf):
        return Reduced(formula, Chain())
    if isinstance(formula, Dqbf) and task.prove:
        return Reduced(replace(formula, relaxed=formula.relaxed.cleaned()), Chain())
    if isinstance(formula, Dqbf):
        from sqpl._preprocess import dependent

        return dependent.prepared(formula, task, is_analysed)
    start = prepared(formula, task.certify)
    if isinstance(start, Verdict):
        if task.prove and isinstance(formula, Pcnf):
            start.proof = trivial_proof(formula.cleaned())
        return start
    if isinstance(formula, Pcnf) and not task.prove:
        from sqpl._preprocess import idle

        start = then(start, partial(idle.without_autarky, stats=task.stats), task.certify)
    if is_analysed:
        from sqpl._preprocess import linear

        start = then(start, partial(linear.solve, task=task), task.certify)
    if isinstance(start, Reduced) and isinstance(start.formula, Circuit) and sweeps:
        from sqpl._preprocess import circuit
        from sqpl._structure.features import Features

        # Sweeping such a circuit takes longer than its likely winner needs to decide it.
        if not (is_analysed and Features.of(start.formula).has_few_replies()):
            start = then(start, circuit.simplified, task.certify)
    return start
