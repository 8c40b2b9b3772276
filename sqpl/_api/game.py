"""Play a formula's game against the winner's strategy."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sqpl._api.arguments import truth_value
from sqpl._api.certificate import Certificate
from sqpl._api.checking import as_strategy
from sqpl._api.formula import Formula
from sqpl._api.proof import Proof
from sqpl._api.results import answer_in
from sqpl._api.values import values_from
from sqpl._containers.arrays import filled, to_vector
from sqpl._errors import InputError
from sqpl._formats.numbering import renamed
from sqpl._formula.circuit import blocks_of
from sqpl._formula.document import Name, name_from
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.words import grouped

__all__ = ["Game", "Name", "name_from", "numbered_names"]


@answer_in("outcome")
class Game:
    """You set the loser's variables, block by block, and the strategy answers.

    Raises `InputError` if `strategy` does not fit the formula. Whether a certificate always wins
    is for `check` to say.
    """

    def __init__(self, formula: Formula, strategy: Certificate | Proof) -> None:
        from sqpl._checker.strategy import Flaw

        if not isinstance(formula, Formula) or not isinstance(strategy, Certificate | Proof):
            given = f"{type(formula).__name__} and {type(strategy).__name__}"
            raise TypeError(f"a Game needs a Formula and a Certificate or Proof, not {given}")
        if strategy.value is None:
            raise InputError("synthesized functions are no strategy: they need not always win")
        formula._document.require_linear("playing")
        certificate = strategy.strategy(formula) if isinstance(strategy, Proof) else strategy
        self._document = document = formula._document
        functions = as_strategy(document, certificate._functions)
        if isinstance(functions, Flaw):
            raise InputError(f"the certificate does not fit the formula: {functions.reason}")
        self._certificate = Certificate(functions)
        self._blocks = [
            (level % 2 != strategy.value, document.spelled(block))
            for level, block in reversed(blocks_of(document.formula))
        ]
        self._moves: dict[Name, bool] = {}
        self._answer()

    @property
    def pending(self) -> tuple[Name, ...]:
        """The variables that you have yet to set in this turn; none when the game is over."""
        block = self._blocks[-1][1] if self._blocks else []
        return tuple(name for name in block if name not in self._moves)

    @property
    def moves(self) -> dict[Name, Any]:
        """The moves of both sides so far, in order."""
        return grouped(self._moves, self._document.words)

    @property
    def outcome(self) -> bool | None:
        """The value of the matrix once every variable is set, and None until then."""
        if self._blocks:
            return None
        formula = self._document.formula
        true = np.array([False, *map(self._moves.get, self._document.names[1:].tolist())])
        if isinstance(formula, Pcnf):
            holds = true[np.abs(formula.literals)] == (formula.literals > 0)
            return len(np.unique(formula.clause_of_literal()[holds])) == formula.clause_count
        nodes = filled(formula.aig.size)
        to_vector(nodes)[: len(true)] = true
        formula.aig.evaluate(nodes)
        return nodes[formula.output >> 1] != formula.output & 1

    def move(self, values: Mapping[Any, int]) -> dict[Name, Any]:
        """Set some or all pending variables. Return the strategy's answer if that ends the turn."""
        pending, given = set(self.pending), values_from(values, self._document.words)
        for name in given:
            if name not in pending:
                raise ValueError(f"variable {name} is not yours to set in this turn")
        self._moves.update({name: truth_value(value, name) for name, value in given.items()})
        if not self._blocks or self.pending:
            return {}
        self._blocks.pop()
        return grouped(self._answer(), self._document.words)

    def _answer(self) -> dict[Name, bool]:
        if not self._blocks or not self._blocks[-1][0]:
            return {}
        _, block = self._blocks.pop()
        # This block reads no later input, so those can have any value.
        inputs = {name: self._moves.get(name, False) for name in self._certificate.inputs}
        outputs = self._certificate._answer(inputs)
        answer = {name: outputs.get(name, False) for name in block}
        self._moves.update(answer)
        return answer


def numbered_names(formula: Formula) -> dict[str, Name]:
    """Return each variable's name, under the number that converting to clauses gives it."""
    numbers = renamed(formula._document, lambda name: isinstance(name, int))
    return dict(zip(map(str, numbers), formula._document.names.tolist(), strict=True))
