"""Check a proof of either kind against the user's formula."""

import numpy as np

from sqpl._checker.instances import flaw_in_expansion
from sqpl._checker.resolution import ResolutionCheck
from sqpl._checker.scheme import unjustified
from sqpl._formula.document import Document
from sqpl._steps.proof import Derivation, Resolution


def flaw_in_proof(document: Document, proof: Derivation) -> str | None:
    """`proof` is over the user's variable numbers."""
    variables = proof.variables()
    formula, names = document.clauses.cleaned(), document.names
    for stranger in variables[~np.isin(variables, names[1:])][:1]:
        return f"variable {stranger} is not a variable of the formula"
    proof = proof.renumbered(names.searchsorted)
    if not isinstance(proof, Resolution):
        return flaw_in_expansion(formula, document.sets, proof)
    if document.sets is not None:
        return "a formula with dependency sets has no proof by Q-resolution"
    root = proof.root()
    if root is None:
        return f"no step is the empty {'term' if proof.value else 'clause'}"
    labels = np.arange(1, root + 2) if proof.labels is None else proof.labels
    replay = ResolutionCheck(formula, proof)
    if reason := replay.flaw(root):
        return f"step {labels[replay.failed]} {reason}"
    if not replay.scheme_steps:
        return None
    # A scheme is not known to be sound for terms, or together with merged literals.
    if proof.value or replay.merges:
        wrong: tuple[int, int] | None = replay.scheme_steps[0]
    else:
        wrong = unjustified(formula, proof, replay.scheme_steps)
    if wrong is None:
        return None
    step, variable = labels[wrong[0]], names[wrong[1]]
    return f"step {step} reduces variable {variable}, on which a remaining literal may depend"
