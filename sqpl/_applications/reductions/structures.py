"""Structures whose facts are formulas, and the value of a property in them."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

import sqpl
from sqpl._applications.reductions.logic import Node, Vocabulary

Bit = sqpl.Formula | bool


def negated(bit: Bit) -> Bit:
    return not bit if isinstance(bit, bool) else ~bit


def every(bits: Iterable[Bit]) -> Bit:
    kept = []
    for bit in bits:
        if bit is False:
            return False
        if bit is not True:
            kept.append(bit)
    return sqpl.all_of(kept) if len(kept) > 1 else kept[0] if kept else True


def some(bits: Iterable[Bit]) -> Bit:
    return negated(every(map(negated, bits)))


def equal(first: Bit, second: Bit) -> Bit:
    return negated(first ^ second)


def one_of(bits: Iterable[Bit]) -> list[Bit]:
    """Return one more bit than given, exactly one of them true: the first that is, or the last."""
    picked: list[Bit] = []
    none_yet: Bit = True
    for bit in bits:
        picked.append(every([none_yet, bit]))
        none_yet = every([none_yet, negated(bit)])
    return [*picked, none_yet]


@dataclass(frozen=True)
class Structure:
    """The elements are 0 to `size` - 1. A constant has a bit for each, exactly one of them true."""

    size: int
    relations: dict[str, dict[tuple[int, ...], Bit]]
    constants: dict[str, list[Bit]]

    def element(self, name: str) -> list[Bit]:
        if name in self.constants:
            return self.constants[name]
        return [index == (self.size - 1) * (name == "max") for index in range(self.size)]


def any_structure(vocabulary: Vocabulary, size: int) -> tuple[Structure, list[sqpl.Formula]]:
    """Return a structure and its variables, whose values make it each structure of that size."""
    variables: list[sqpl.Formula] = []

    def fresh() -> sqpl.Formula:
        variables.extend(sqpl.variables([f"fact{len(variables)}"]))
        return variables[-1]

    relations: dict[str, dict[tuple[int, ...], Bit]] = {
        name: {row: fresh() for row in product(range(size), repeat=arity)}
        for name, arity in vocabulary.relations.items()
    }
    constants = {name: one_of(fresh() for _ in range(size - 1)) for name in vocabulary.constants}
    return Structure(size, relations, constants), variables


class Evaluation:
    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._values: dict[tuple[Node, tuple[int | None, ...]], Bit] = {}
        self._closures: dict[tuple[Node, tuple[int | None, ...]], list[list[Bit]]] = {}

    def value(self, node: Node, binding: dict[str, int]) -> Bit:
        key = node, tuple(map(binding.get, node.names))
        if key not in self._values:
            self._values[key] = self._computed(node, binding)
        return self._values[key]

    def _computed(self, node: Node, binding: dict[str, int]) -> Bit:
        structure, symbol = self._structure, node.symbol
        for constant in node.terms:
            if constant not in binding:
                return some(
                    every([here, self.value(node, binding | {constant: element})])
                    for element, here in enumerate(structure.element(constant))
                    if here is not False
                )
        row = tuple(binding[term] for term in node.terms)
        if symbol in ("forall", "exists"):
            rows = product(range(structure.size), repeat=len(node.binds))
            bindings = (binding | dict(zip(node.binds, row, strict=True)) for row in rows)
            join = every if symbol == "forall" else some
            return join(self.value(node.parts[0], inner) for inner in bindings)
        if symbol == "tc":
            return self._closure(node, binding)[row[0]][row[1]]
        if symbol in ("=", "<", "succ"):
            distance = row[1] - row[0]
            return distance > 0 if symbol == "<" else distance == (symbol == "succ")
        if node.terms:
            return structure.relations[symbol][row]
        parts = [self.value(part, binding) for part in node.parts]
        if symbol in "&|":
            return every(parts) if symbol == "&" else some(parts)
        return negated(*parts) if symbol == "~" else equal(*parts)

    def _closure(self, node: Node, binding: dict[str, int]) -> list[list[Bit]]:
        """Return the reflexive and transitive closure, by Warshall's algorithm."""
        key = node, tuple(map(binding.get, node.outer_names))
        if key not in self._closures:
            elements, (x, y) = range(self._structure.size), node.binds
            paths = [
                [a == b or self.value(node.parts[0], binding | {x: a, y: b}) for b in elements]
                for a in elements
            ]
            for via, a, b in product(elements, repeat=3):
                if via not in (a, b):
                    paths[a][b] = some([paths[a][b], every([paths[a][via], paths[via][b]])])
            self._closures[key] = paths
        return self._closures[key]
