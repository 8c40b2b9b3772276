"""Which attempts to make at a formula. The choice reads its structure, never its identity."""

from sqpl._formula.pcnf import Pcnf
from sqpl._portfolio.attempt import Attempt
from sqpl._portfolio.options import Choices


def plan(formula: Pcnf, engine: str, choices: Choices, certify: bool) -> list[Attempt]:
    step = "symbolic" if engine == "auto" else engine
    return [Attempt(step, choices.get(step, {}))]
