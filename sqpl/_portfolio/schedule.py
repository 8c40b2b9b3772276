"""Which attempts to make at a formula. The choice reads its structure, never its identity."""

from dataclasses import dataclass
from typing import Any

from sqpl._engines.determinize.settings import accepts
from sqpl._formula.errors import InputError
from sqpl._formula.pcnf import Pcnf
from sqpl._portfolio.attempt import Attempt, Successors
from sqpl._portfolio.options import Choices

# These certify a false formula whatever its prefix.
_REFUTERS = ("search", "abstraction", "lazy")


@dataclass(frozen=True)
class Planner:
    """`choices` are the user's switches, which apply to every attempt of their step."""

    choices: Choices
    certify: bool

    def single(self, engine: str, formula: Pcnf) -> list[Attempt]:
        if engine == "determinize" and not accepts(formula):
            raise InputError(
                "the determinize engine takes only formulas in which no universal variable "
                "comes after an existential one; try the engine auto"
            )
        return [self._attempt(engine)]

    def auto(self, formula: Pcnf) -> list[Attempt]:
        attempts = [
            self._attempt("search", 0.5),
            self._attempt("preprocess", 4, then=self._after_preprocessing),
            self._attempt("lazy", 1),
            self._attempt("symbolic", 0.7, delay=0.2),
        ]
        if accepts(formula):
            attempts.insert(0, self._attempt("determinize", 1.5))
        if self.certify:
            attempts.append(self._attempt("abstraction", 0.1, delay=1, expansion_gates=0))
        return attempts

    def _after_preprocessing(self, formula: Pcnf) -> list[Attempt]:
        return [
            self._attempt("abstraction", 1, gates=False, refutation=False),
            self._attempt("lazy", 1, gates=False),
            self._attempt("search", 0.3),
        ]

    def _attempt(
        self,
        step: str,
        weight: float = 1,
        delay: float = 0,
        then: Successors | None = None,
        **settings: Any,
    ) -> Attempt:
        settings |= self.choices.get(step, {})
        return Attempt(step, settings, weight, delay, step in _REFUTERS, then)
