"""Set the search up, run it, and turn its last derivation into a verdict."""

from sqpl._engines.search.blocked import Decomposition
from sqpl._engines.search.extraction import Replay
from sqpl._engines.search.matrix import Matrix
from sqpl._engines.search.relation import Relation
from sqpl._engines.search.schemes import scheme_relation
from sqpl._engines.search.search import Search
from sqpl._engines.search.settings import Settings
from sqpl._formula.outcome import Verdict
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.task import Task


def solve(formula: Pcnf, task: Task, settings: Settings) -> Verdict:
    matrix = Matrix(formula)
    # A proof that reduces by a scheme gives functions that read later variables.
    if settings.dependencies == "prefix" or task.certify:
        scheme = Relation(matrix)
    else:
        standard = settings.dependencies == "standard"
        scheme = scheme_relation(matrix, standard, settings.scheme_classes)
    decomposition = Decomposition(matrix)
    if settings.blocked_clauses:
        # A scheme's soundness proof covers only repairs of what every cube drops at once.
        outermost = 0 if scheme.is_prefix else matrix.innermost
        decomposition.split(outermost, settings.blocked_partners)
    search = Search(matrix, scheme, decomposition.blocking, settings, task)
    decided = False
    while not decided:
        decided = search.run(settings.round_ticks)
        figures = search.figures()
        task.stats.set("search", **figures)
        task.stats.set("progress", conflicts=figures["conflicts"], solutions=figures["solutions"])
    if task.certify:
        verdict = Replay(matrix, search.refutation(), search.value()).strategy(formula)
    else:
        verdict = Verdict.opening(formula, search.value(), search.first_move())
    if verdict.value:
        decomposition.repair(verdict)
    return verdict
