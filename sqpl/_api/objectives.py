"""What `minimize` is given, as a weighted sum of terms over a formula's outermost block."""

import numbers
import re
from collections.abc import Iterable, Mapping
from typing import Any

from sqpl._api.arguments import is_bool
from sqpl._api.counting import made_positive, whole
from sqpl._api.expressions import variables
from sqpl._api.formula import Formula, terms_of
from sqpl._api.words import Word
from sqpl._containers.arrays import filled
from sqpl._errors import InputError
from sqpl._formula.aig import Aig
from sqpl._formula.document import Document, name_from
from sqpl._formula.operators import Operator
from sqpl._formula.words import unambiguous
from sqpl._frontend import arithmetic
from sqpl._frontend.terms import Term, netlist_of

Objective = Word | str | Mapping[Any, int] | Iterable[Any]


class Cost:
    """The objective times `sign`, so that less is always better. It is never below `least`."""

    def __init__(self, document: Document, objective: Objective, sign: int) -> None:
        self._document = document
        self._numbers = document.numbers()
        self._words = {shape.name: shape for shape in document.words}
        given = [pair for entry in _entries(objective) for pair in self._terms(*entry)]
        terms, self._weights = [term for term, _ in given], [sign * weight for _, weight in given]
        self._aig, self._literals = self._built(terms)
        self._positive, self.least = made_positive(zip(terms, self._weights, strict=True))

    def of(self, move: list[int]) -> int:
        nodes = filled(self._aig.size)
        for literal in move:
            nodes[abs(literal)] = literal > 0
        self._aig.evaluate(nodes)
        pairs = zip(self._literals, self._weights, strict=True)
        return sum(weight for literal, weight in pairs if nodes[literal >> 1] != literal & 1)

    def at_most(self, bound: int) -> tuple[Aig, int]:
        aig, [literal] = self._built([arithmetic.at_most(self._positive, bound - self.least)])
        return aig, literal

    def _terms(self, given: object, weight: int) -> list[tuple[Term, int]]:
        if isinstance(given, str | numbers.Integral) and not is_bool(given):
            name = str(given).removeprefix("-")
            is_negated = name != str(given)
            if name_from(name) not in self._numbers and (bus := self._bus(name)):
                if is_negated:
                    raise InputError(
                        f"{name} is a number, not a literal; give it a negative weight"
                    )
                return [(bit, weight * value) for bit, value in bus]
            [variable] = variables([name])
            given = ~variable if is_negated else variable
        if not isinstance(given, Word):
            return [(terms_of([given], "an objective")[0], weight)]
        weights = [weight << place for place in range(given.width)]
        weights[-1] *= -1 if given._is_signed else 1
        return list(zip(given._bits, weights, strict=True))

    def _bus(self, name: str) -> list[tuple[Term, int]]:
        """Return the bits of a word, or else of what a file names like one, with their weights."""
        if name in self._words:
            return self._terms(Word._named(self._words[name]), 1)
        bits = (
            re.fullmatch(rf"{re.escape(name)}\[([0-9]{{1,4}})\]", str(n)) for n in self._numbers
        )
        return [(variables([bit[0]])[0]._term, 1 << int(bit[1])) for bit in bits if bit]

    def _built(self, terms: list[Term]) -> tuple[Aig, list[int]]:
        netlist, roots, shapes = netlist_of(terms)
        unambiguous([*self._document.words, *shapes], ())
        if netlist.bound:
            raise InputError("an objective can hold no quantifier")
        formula = self._document.formula
        aig, values = Aig(formula.variable_count), filled(len(netlist.operators))
        for node, name in netlist.names.items():
            if name not in self._numbers:
                raise InputError(f"the objective has {name}, which is no variable of the formula")
            if formula.levels[self._numbers[name]]:
                place = "is not in the outermost existential block"
                raise InputError(f"the objective has the variable {name}, which {place}")
            values[node] = 2 * self._numbers[name]
        gates = [n for n, kind in enumerate(netlist.operators) if kind is not Operator.VARIABLE]
        netlist.build(aig, gates, values)
        return aig, [values[abs(root)] ^ (root < 0) for root in roots]


def _entries(objective: Objective) -> list[tuple[object, int]]:
    entries: Iterable[Any]
    if isinstance(objective, Word | Formula | str | numbers.Integral):
        entries = [objective]
    elif isinstance(objective, Iterable):
        entries = objective.items() if isinstance(objective, Mapping) else objective
    else:
        kind = type(objective).__name__
        raise TypeError(f"an objective is a word, or a list or dict of literals, not {kind}")
    pairs = [entry if isinstance(entry, tuple | list) else (entry, 1) for entry in entries]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError("a weighted literal is a pair: the literal, then its weight")
    return [(literal, whole(weight, "a weight")) for literal, weight in pairs]
