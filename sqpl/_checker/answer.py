"""Check all that one run claims: its certificate, its first move and its proof."""

from sqpl._checker.proof import flaw_in_proof
from sqpl._checker.strategy import find_flaw
from sqpl._formula.aig import FALSE, TRUE
from sqpl._formula.document import Document, Name
from sqpl._steps.functions import Functions
from sqpl._steps.proof import Derivation


def flaw_in_answer(
    document: Document,
    functions: Functions | None,
    assignment: list[Name],
    proof: Derivation | None,
) -> str | None:
    if functions and (flaw := find_flaw(document, functions)):
        return flaw.reason
    played = {
        f"{'' if literal == TRUE else '-'}{name}"
        for name, literal in (functions.outputs if functions else {}).items()
        if literal in (FALSE, TRUE)
    }
    for word in map(str, assignment):
        if word not in played:
            return f"the certificate does not play {word}"
    return flaw_in_proof(document, proof.renumbered(document.names.take)) if proof else None
