"""`check` and its finding."""

from dataclasses import dataclass
from typing import Any

from sqpl._api.certificate import Certificate
from sqpl._api.formula import Formula
from sqpl._api.proof import Proof


@dataclass(frozen=True, kw_only=True)
class Check:
    """The checker's finding; it is true in an `if` when the certificate or proof is valid.

    `counterexample` holds literals of the other player against which the functions lose.
    """

    valid: bool
    reason: str | None = None
    counterexample: list[Any] | None = None

    def __bool__(self) -> bool:
        return self.valid


def check(formula: Formula, certificate: Certificate | Proof) -> Check:
    """Check a certificate or a proof against a formula, trusting nothing that an engine found."""
    from sqpl._checker.proof import flaw_in_proof
    from sqpl._checker.strategy import find_flaw

    if not isinstance(formula, Formula) or not isinstance(certificate, Certificate | Proof):
        given = f"{type(formula).__name__} and {type(certificate).__name__}"
        raise TypeError(f"check needs a Formula and a Certificate or Proof, not {given}")
    if isinstance(certificate, Proof):
        reason = flaw_in_proof(formula._document, certificate._steps)
        return Check(valid=reason is None, reason=reason)
    flaw = find_flaw(formula._document, certificate._functions)
    if flaw is None:
        return Check(valid=True)
    play = None if flaw.counterexample is None else list(flaw.counterexample)
    return Check(valid=False, reason=flaw.reason, counterexample=play)
