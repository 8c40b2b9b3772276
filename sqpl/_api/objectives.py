"""What `minimize` is given, as a weighted sum of terms over a formula's outermost block."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sqpl._api.arguments import is_bool
from sqpl._api.counting import made_positive, whole
from sqpl._api.expressions import variables
from sqpl._api.formula import Formula, terms_of
from sqpl._api.values import buses_in
from sqpl._api.words import Word
from sqpl._containers.arrays import filled
from sqpl._errors import InputError
from sqpl._formula.aig import Aig
from sqpl._formula.document import Document, Name
from sqpl._formula.operators import Operator
from sqpl._formula.words import unambiguous
from sqpl._frontend import arithmetic
from sqpl._frontend.terms import Term, netlist_of

Objective = Word | str | Mapping[Any, int] | Iterable[Any]
Entries = list[tuple[object, int]]


class Cost:
    """The objective times `sign`, so that less is always better. It is a `Descent`'s objective."""

    def __init__(self, document: Document, entries: Entries, sign: int) -> None:
        self._document = document
        self._numbers = document.numbers()
        # A file declares no words, but it may name variables like their bits.
        self._words = {each.name: each for each in [*buses_in(self._numbers), *document.words]}
        given = [pair for entry in entries for pair in self._terms(*entry)]
        self.aig, literals = self._built([term for term, _ in given])
        self._positive, self.least = made_positive((term, sign * weight) for term, weight in given)
        pairs = zip(literals, given, strict=True)
        self.terms = [(literal ^ (sign * w < 0), abs(w)) for literal, (_, w) in pairs if w]

    def of(self, move: list[int]) -> int:
        nodes = filled(self.aig.size)
        for literal in move:
            nodes[abs(literal)] = literal > 0
        self.aig.evaluate(nodes)
        return self.least + sum(w for term, w in self.terms if nodes[term >> 1] != term & 1)

    def at_most(self, bound: int) -> tuple[Aig, int]:
        aig, [literal] = self._built([arithmetic.at_most(self._positive, bound - self.least)])
        return aig, literal

    def _terms(self, given: object, weight: int) -> list[tuple[Term, int]]:
        if isinstance(given, str | numbers.Integral) and not is_bool(given):
            name = str(given).removeprefix("-")
            is_negated = name != str(given)
            if name not in self._words:
                [variable] = variables([name])
                given = ~variable if is_negated else variable
            elif is_negated:
                raise InputError(f"{name} is a number, not a literal; give it a negative weight")
            else:
                given = Word._named(self._words[name])
        if not isinstance(given, Word):
            return [(terms_of([given], "an objective")[0], weight)]
        weights = [weight << place for place in range(given.width)]
        weights[-1] *= -1 if given._is_signed else 1
        return list(zip(terms_of(given, "an objective"), weights, strict=True))

    def _built(self, terms: list[Term]) -> tuple[Aig, list[int]]:
        netlist, roots, shapes, _ = netlist_of(terms)
        unambiguous([*self._document.words, *shapes], ())
        if netlist.bound:
            raise InputError("an objective can hold no quantifier")
        formula = self._document.formula
        aig, values = Aig(formula.variable_count), filled(len(netlist.operators))
        for node, name in netlist.names.items():
            values[node] = 2 * self._variable(name)
        gates = [n for n, kind in enumerate(netlist.operators) if kind is not Operator.VARIABLE]
        netlist.build(aig, gates, values)
        return aig, [values[abs(root)] ^ (root < 0) for root in roots]

    def _variable(self, name: Name) -> int:
        if name not in self._numbers:
            cause = "is no variable of the formula"
            if any(str(each).startswith(f"{name}[") for each in self._numbers):
                cause = f"is no number, since its bits do not run from {name}[0] without a gap"
        elif self._document.formula.levels[self._numbers[name]]:
            cause = "is not in the outermost existential block"
        elif name in self._document.bound_twice:
            cause = "stands for several variables, since it is bound more than once"
        else:
            return self._numbers[name]
        raise InputError(f"the objective has {name}, which {cause}")


def entries_of(objective: Objective) -> Entries:
    """Return each literal or word with its weight."""
    if isinstance(objective, Word | Formula | str | numbers.Integral):
        return [(objective, 1)]
    if isinstance(objective, Mapping):
        return [(literal, whole(weight, "a weight")) for literal, weight in objective.items()]
    # What has `items` and is no dict, as a pandas series, may list its literals or its weights.
    is_unclear = isinstance(objective, bytes | bytearray) or hasattr(objective, "items")
    if is_unclear or not isinstance(objective, Iterable):
        kind = type(objective).__name__
        raise TypeError(f"an objective is a word, or a list or dict of literals, not {kind}")
    return [_pair(entry) if isinstance(entry, tuple | list) else (entry, 1) for entry in objective]


def _pair(entry: Sequence[object]) -> tuple[object, int]:
    """Two integers may be a clause as well as a literal and its weight, so refuse those."""
    match entry:
        case [Formula() | Word() | str() as literal, numbers.Integral() as weight]:
            return literal, whole(weight, "a weight")
    raise TypeError(
        f"the objective has {entry!r}, which may be a clause. Give weights in a dict, as in "
        "{3: 10}, and a soft clause as a formula, with `sqpl.any_of`"
    )
