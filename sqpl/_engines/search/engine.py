"""Set the search up, run it, and turn its last derivation into a verdict.

Every tiny formula comes here, so what only some runs need is imported when they do.
"""

from dataclasses import replace
from typing import Any

from sqpl._engines.search.blocked import Decomposition
from sqpl._engines.search.matrix import Matrix
from sqpl._engines.search.relation import Relation
from sqpl._engines.search.schemes import scheme_relation
from sqpl._engines.search.search import Search
from sqpl._engines.search.settings import Settings
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.outcome import Qbf, Verdict
from sqpl._steps.preparation import prepared, prepared_as
from sqpl._steps.task import OutOfBudget, Stats, Task
from sqpl._structure.forms import circuit_of, clauses_of

_ROUND_TICKS = 1 << 15
_ROUND_UPDATES = 2  # Of the figures.


def solve(formula: Pcnf | Circuit, task: Task, settings: Settings) -> Verdict:
    dual = settings.dual
    if dual is None:
        dual = isinstance(formula, Circuit) and settings.dependencies == "prefix"
    dual &= not task.prove
    start = prepared_as(circuit_of if dual else clauses_of, formula, task.certify)
    if isinstance(start, Verdict):
        return start
    if isinstance(start.formula, Pcnf):
        return start.undo(_searched(start.formula, 0, task, settings))
    from sqpl._engines.search.duality import Duality

    duality = Duality(start.formula)
    return start.undo(
        duality.trivial_verdict(task.certify)
        or duality.undo(_searched(duality.formula, duality.terms, task, settings))
    )


def short_search(formula: Qbf, task: Task, rounds: int, **switches: Any) -> Verdict | None:
    """Search any formula for some rounds of about half a millisecond, unless it is trivial."""
    start = prepared(formula, task.certify)
    if isinstance(start, Verdict):
        return None
    settings = Settings(**switches, round_ticks=_ROUND_TICKS)
    stats = Stats(budget=rounds * _ROUND_UPDATES)
    try:
        verdict = solve(start.formula, replace(task, stats=stats), settings)
    except OutOfBudget:
        return None
    task.stats.rows.update(stats.rows)
    return start.undo(verdict)


def _searched(formula: Pcnf, terms: int, task: Task, settings: Settings) -> Verdict:
    matrix = Matrix(formula, terms)
    # A proof that reduces by a scheme gives functions that read later variables.
    if settings.dependencies == "prefix" or task.certify:
        scheme = Relation(matrix)
    else:
        standard = settings.dependencies == "standard"
        scheme = scheme_relation(matrix, standard, settings.scheme_classes)
    decomposition = Decomposition(matrix)
    if settings.blocked_clauses and not (task.prove or terms):
        # A scheme's soundness proof covers only repairs of what every term drops at once.
        outermost = 0 if scheme.is_prefix else matrix.innermost
        decomposition.split(outermost, settings.blocked_partners)
    search = Search(matrix, scheme, decomposition.blocking, settings, task)
    decided = False
    while not decided:
        decided = search.run(settings.round_ticks)
        figures = search.figures()
        task.stats.set("search", **figures)
        task.stats.set("progress", conflicts=figures["conflicts"], solutions=figures["solutions"])
    if task.prove and search.value() and not scheme.is_prefix:
        # Checkers know schemes for clauses only.
        return _searched(formula, 0, task, replace(settings, dependencies="prefix"))
    if task.certify:
        from sqpl._engines.search.strategy import strategy_of

        verdict = strategy_of(formula, matrix, search.refutation(), search.value())
    else:
        verdict = Verdict.with_first_move(formula, search.value(), search.first_move())
    if verdict.value:
        decomposition.repair(verdict)
    if task.prove:
        from sqpl._engines.search.tracing import Trace

        verdict.proof = Trace(formula, search.refutation(), scheme, verdict.value).resolution()
    return verdict
