"""`check` and its finding."""

import os
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from sqpl._api.certificate import Certificate
from sqpl._api.formula import Formula
from sqpl._api.limits import Callback, Cancel, LimitReached, limits_for
from sqpl._api.proof import Proof
from sqpl._api.specification import Outputs, read_specification, specification_for
from sqpl._api.supervision import called_within
from sqpl._errors import InputError
from sqpl._formula.document import Document

if TYPE_CHECKING:
    from sqpl._checker.strategy import Flaw


@dataclass(frozen=True, kw_only=True)
class Check:
    """The checker's finding; it is true in an `if` when the certificate or proof is valid.

    `counterexample` holds literals of the other player against which the functions lose.
    `valid` is None if the check was cancelled.
    """

    valid: bool | None
    reason: str | None = None
    counterexample: list[Any] | None = None

    def __bool__(self) -> bool:
        return bool(self.valid)


def check(
    formula: Formula | str | os.PathLike[str],
    certificate: Certificate | Proof,
    *,
    outputs: Outputs | None = None,
    cancel: Cancel | None = None,
    progress: Callback | None = None,
) -> Check:
    """Check a certificate or a proof against a formula, trusting nothing that an engine found.

    Synthesized functions are valid if they meet the formula, as a specification, wherever that is
    possible. The formula may then be a path, and `outputs` is as for `synthesize`; if the formula
    binds no output, it defaults to the functions' own. `cancel` and `progress` are as for `solve`.
    """
    if isinstance(formula, str | os.PathLike) and is_synthesized(certificate):
        formula = read_specification(formula)
    if not isinstance(formula, Formula) or not isinstance(certificate, Certificate | Proof):
        given = f"{type(formula).__name__} and {type(certificate).__name__}"
        raise TypeError(f"check needs a Formula and a Certificate or Proof, not {given}")
    limits = limits_for(None, None, cancel, progress)
    finding = partial(_finding, formula._document, certificate)
    if is_synthesized(certificate):
        assert isinstance(certificate, Certificate)
        specification = specification_for(formula, certificate, outputs)
        finding = partial(_finding_on_synthesis, specification, certificate)
    elif outputs is not None:
        raise InputError("outputs are named only for synthesized functions, and these are not")
    try:
        return called_within("check", finding, limits)
    except LimitReached as limit:
        return Check(valid=None, reason=str(limit))


def _finding(document: Document, certificate: Certificate | Proof) -> Check:
    from sqpl._checker.proof import flaw_in_proof
    from sqpl._checker.strategy import find_flaw

    if isinstance(certificate, Proof):
        reason = flaw_in_proof(document, certificate._steps)
        return Check(valid=reason is None, reason=reason)
    return _as_check(find_flaw(document, certificate._functions))


def _finding_on_synthesis(specification: Document, functions: Certificate) -> Check:
    from sqpl._checker.synthesis import finding_on

    return _as_check(finding_on(specification, functions._functions).flaw)


def _as_check(flaw: "Flaw | None") -> Check:
    if flaw is None:
        return Check(valid=True)
    play = None if flaw.counterexample is None else list(flaw.counterexample)
    return Check(valid=False, reason=flaw.reason, counterexample=play)


def is_synthesized(evidence: Certificate | Proof) -> bool:
    return isinstance(evidence, Certificate) and evidence._functions.wherever_possible


def as_synthesized(evidence: Certificate | Proof) -> Certificate:
    """Take functions as synthesized, though their file does not say so."""
    if not isinstance(evidence, Certificate):
        raise InputError("a proof holds no synthesized functions")
    return Certificate(replace(evidence._functions, wherever_possible=True))


def strategy_in(formula: Formula, evidence: Certificate | Proof) -> Certificate:
    """Return the functions of valid evidence, without any for the gates of an encoding."""
    from sqpl._checker.strategy import Flaw, as_strategy

    if isinstance(evidence, Proof):
        evidence = evidence._strategy(formula._document)
    if is_synthesized(evidence):
        return evidence
    strategy = as_strategy(formula._document, evidence._functions)
    assert not isinstance(strategy, Flaw)
    return Certificate(strategy.about(formula._document))
