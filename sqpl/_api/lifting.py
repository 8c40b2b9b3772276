"""`lift`: carry evidence for a simplified formula back to the original.

Evidence of every kind becomes a strategy for the simplified formula, which the stored steps repair.
The first move is read off the result, so it does not matter what became of the outermost block.

No step can repair a Q-resolution proof. The rules settle formulas whose proofs are all exponential
(Janota, Grigore and Marques-Silva, "On QBF Proofs and Preprocessing", 2013). So a proof of the
original is sought anew for a moment, and if there is none, the strategy stands in for it.
"""

from dataclasses import dataclass
from functools import partial
from typing import overload

from sqpl._api.arguments import flag
from sqpl._api.certificate import Certificate
from sqpl._api.checking import as_strategy
from sqpl._api.claims import strategy_behind
from sqpl._api.formula import Formula
from sqpl._api.limits import Callback, Cancel, Limits, within
from sqpl._api.proof import Proof
from sqpl._api.simplification import Undo
from sqpl._api.solving import Result
from sqpl._checker.strategy import Flaw, find_flaw, lost_play
from sqpl._engines.search.engine import short_search
from sqpl._errors import InputError, SolverError
from sqpl._evidence.certificate import named_functions
from sqpl._formats.numbering import renamed
from sqpl._formula.aig import FALSE, TRUE
from sqpl._formula.document import Document, Name
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.functions import Functions
from sqpl._steps.outcome import Verdict
from sqpl._steps.preparation import trivial_proof, trivial_verdict
from sqpl._steps.repairs import replay
from sqpl._steps.task import Task

Evidence = Certificate | Proof | Result

_PROVING_ROUNDS = 4000  # Of the search. They take about two seconds.


@dataclass(frozen=True)
class Refusal:
    """Why the evidence does not hold for the simplified formula."""

    reason: str
    counterexample: tuple[Name, ...] | None = None


@overload
def lift(
    formula: Formula,
    undo: Undo,
    evidence: Evidence,
    *,
    certificate: bool = False,
    progress: Callback | None = None,
) -> Evidence: ...


@overload
def lift(
    formula: Formula,
    undo: Undo,
    evidence: Evidence,
    *,
    certificate: bool = False,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    cancel: Cancel | None = None,
    progress: Callback | None = None,
) -> Evidence | None: ...


def lift(
    formula: Formula,
    undo: Undo,
    evidence: Evidence,
    *,
    certificate: bool = False,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    cancel: Cancel | None = None,
    progress: Callback | None = None,
) -> Evidence | None:
    """Turn evidence for `undo.simplified` into checked evidence of the same kind for `formula`.

    A `Result` stands for a verdict with a first move. A `Proof` becomes a `Certificate` unless a
    short search finds a proof of `formula`. With `certificate`, every kind becomes one.

    Returns None at a limit, or once `cancel` is set. Raises `InputError` if `undo` is for another
    formula, or if the evidence is invalid.
    """
    if not (
        isinstance(formula, Formula) and isinstance(undo, Undo) and isinstance(evidence, Evidence)
    ):
        given = ", ".join(type(each).__name__ for each in (formula, undo, evidence))
        raise TypeError(
            f"lift needs a Formula, an Undo and a Certificate, Proof or Result: {given}"
        )
    work = partial(_if_own, formula._document, undo, evidence, flag(certificate, "certificate"))
    found = within("lift", work, time_limit, memory_limit, cancel, progress)
    if isinstance(found, Refusal):
        raise InputError(f"the evidence is invalid for the simplified formula: {found.reason}")
    return found


def _if_own(
    document: Document, undo: Undo, evidence: Evidence, as_certificate: bool, limits: Limits
) -> Evidence | Refusal:
    undo._require_for(document)
    return lifted(document, undo, evidence, as_certificate, limits)


def lifted(
    document: Document, undo: Undo, evidence: Evidence, as_certificate: bool, limits: Limits
) -> Evidence | Refusal:
    """The caller has made sure that `undo` is for this document."""
    if evidence.value is False:
        document.require_linear("lifting a false verdict")
    small = undo.simplified._document
    strategy = _strategy_in(small, evidence, limits)
    if isinstance(strategy, Flaw):
        return Refusal(strategy.reason)
    functions = named_functions(document, _repaired(document, undo, strategy))
    if find_flaw(document, functions):
        if flaw := lost_play(small, strategy):
            return Refusal(flaw.reason, flaw.counterexample)
        raise InputError("the undo steps do not carry valid evidence back", undo._source)
    if isinstance(evidence, Proof) and not as_certificate:
        return _short_proof(document) or Certificate(functions)
    if isinstance(evidence, Result) and not as_certificate:
        return _result_of(document, functions)
    return Certificate(functions)


def _strategy_in(small: Document, evidence: Evidence, limits: Limits) -> Functions | Flaw:
    found: Certificate | str
    if isinstance(evidence, Proof):
        found = evidence._flaw(small) or evidence._strategy(small)
    else:
        found = (
            strategy_behind(small, evidence, limits) if isinstance(evidence, Result) else evidence
        )
    return Flaw(found) if isinstance(found, str) else as_strategy(small, found._functions)


def _repaired(document: Document, undo: Undo, strategy: Functions) -> Verdict:
    numbers = renamed(document, lambda name: isinstance(name, int)).tolist()
    verdict = Verdict.blank(document.formula, strategy.value, certified=True)
    losers = {numbers[v]: 2 * v for v in document.formula.owned_by(not strategy.value)}
    # Any other input is a gate or the padding. Those are innermost, so no function reads them.
    inputs = [FALSE, *(losers.get(name, FALSE) for name in strategy.inputs)]
    roots = verdict.aig.copy_from(strategy.aig, list(strategy.outputs.values()), inputs)
    functions = dict(zip(map(int, strategy.outputs), roots, strict=True)) | losers
    replay(undo._file.steps, verdict.aig, functions, set(losers))
    verdict.functions = [functions.get(number, FALSE) for number in numbers]
    return verdict


def _short_proof(document: Document) -> Proof | None:
    if not isinstance(document.formula, Pcnf) or document.sets is not None:
        return None
    formula = document.formula.cleaned()
    if trivial_verdict(formula, certify=False):
        proof = Proof._of(document, trivial_proof(formula))
    else:
        verdict = short_search(formula, Task(prove=True), _PROVING_ROUNDS)
        if verdict is None or verdict.proof is None:
            return None
        proof = Proof._of(document, verdict.proof)
    if flaw := proof._flaw(document):
        raise SolverError(f"the proof of the search fails its check: {flaw}")
    return proof


def _result_of(document: Document, functions: Functions) -> Result:
    formula = document.formula
    true = [v for name, v in document.numbers().items() if functions.outputs.get(name) == TRUE]
    move = Verdict.with_first_move(formula, functions.value, true).first_move(formula)
    return Result(value=functions.value, assignment=document.spelled(move), _words=document.words)
