"""`check` and its finding."""

from dataclasses import dataclass

from sqpl._api.certificate import Certificate
from sqpl._api.formula import Formula


@dataclass(frozen=True, kw_only=True)
class Check:
    """The checker's finding; it is true in an `if` when the certificate is valid.

    `counterexample` holds literals of the other player against which the functions lose.
    """

    valid: bool
    reason: str | None = None
    counterexample: list[int] | None = None

    def __bool__(self) -> bool:
        return self.valid


def check(formula: Formula, certificate: Certificate) -> Check:
    """Check a certificate against a formula, with code that no engine shares."""
    from sqpl._checker.strategy import find_flaw

    if not isinstance(formula, Formula) or not isinstance(certificate, Certificate):
        given = f"{type(formula).__name__} and {type(certificate).__name__}"
        raise TypeError(f"check needs a Formula and a Certificate, not {given}")
    flaw = find_flaw(formula._document, certificate._functions)
    if flaw is None:
        return Check(valid=True)
    play = None if flaw.counterexample is None else list(flaw.counterexample)
    return Check(valid=False, reason=flaw.reason, counterexample=play)
