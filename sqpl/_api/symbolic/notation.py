"""Write symbolic clauses with the user's names, and look those names up.

`[b,¬d] if a∧¬c` is the clause b ∨ ¬d on the scenario in which a is true and c is false. `∃[d](a,c)`
says that d is a function of a and c. A number always names a variable. Benedetti's paper writes
scenarios as strings of bits, which cannot be told from the numbers that name variables in QDIMACS.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from sqpl._api.arguments import is_bool, truth_value
from sqpl._api.values import values_from
from sqpl._bdd.forest import Diagram, Forest, bits_of
from sqpl._formats.numbering import fresh_numbers
from sqpl._formula.document import Document, Name

_MOST_CUBES = 6
_MOST_NAMES = 12
LARGEST_SPELLED_OUT = 10**15
_SYMBOL = re.compile("""[¬∧∨⊤⊥…'"]""")


class Notation:
    """`names[v]` is variable v's name, and `universals` are in the prefix's order.

    Literal 2 * v is variable v, and 2 * v + 1 is its negation.
    """

    def __init__(self, forest: Forest, document: Document, universals: list[int]) -> None:
        self.forest = forest
        self.names: list[Name] = document.names.tolist()
        self.universals = universals
        self.bits = {variable: bit for bit, variable in enumerate(forest.variables)}
        self._places = {variable: place for place, variable in enumerate(universals)}
        self._words = document.words

    def extend(self, count: int) -> None:
        """Let there be this many `names`. Gates and copies get numbers that the user has not."""
        if count > len(self.names):
            taken = np.array(self.names, dtype=object)
            self.names += fresh_numbers(taken, count - len(taken)).tolist()
            vars(self).pop("_numbers", None)

    def variable(self, given: object, kind: str = "a") -> int:
        """Return the number of a name or a `Formula`. `kind` may be "an existential", and so on."""
        name, *more = values_from({given: 0})
        if more:
            raise ValueError("expected one variable, not a word; give one of its bits")
        number = None if is_bool(name) else self._numbers.get(name)
        own = "a universal" if number in self.bits else "an existential"
        if number is None or kind not in ("a", own):
            raise ValueError(f"{name!r} is not {kind} variable of the formula")
        return number

    def cube_of(self, values: Any) -> Diagram:
        """Return the scenario in which the universals, or words of them, have these values."""
        cube = self.forest.true
        for name, value in values_from(values, self._words).items():
            bit = self.bits[self.variable(name, "a universal")]
            cube &= self.forest.atom(bit, truth_value(value, name))
        return cube

    def universals_in(self, mask: int) -> list[int]:
        variables = [self.forest.variables[bit] for bit in bits_of(mask)]
        return sorted(variables, key=self._places.__getitem__)

    def by_name(self, literals: Iterable[int]) -> dict[Name, bool]:
        return {self.names[literal >> 1]: not literal & 1 for literal in literals}

    def name(self, variable: int) -> str:
        """A name that holds one of the notation's symbols is quoted."""
        name = str(self.names[variable])
        return repr(name) if _SYMBOL.search(name) else name

    def literal(self, literal: int) -> str:
        return "¬" * (literal & 1) + self.name(literal >> 1)

    def literals(self, literals: Iterable[int]) -> str:
        return f"[{','.join(map(self.literal, literals))}]"

    def brief(self, literals: Sequence[int]) -> str:
        return f"[{_cut([*map(self.literal, literals[:_MOST_NAMES])], len(literals))}]"

    def listing(self, variables: list[int]) -> str:
        return _cut([*map(self.name, variables[:_MOST_NAMES])], len(variables))

    def block(self, variables: list[int], sees: int) -> str:
        return f"∃[{self.listing(variables)}]({self.listing(self.universals_in(sees))})"

    def cubes(self, scenario: Diagram) -> Iterator[list[int]]:
        """Yield the paths of a diagram, as literals of universals."""
        stack: list[tuple[Diagram, list[int]]] = [(scenario, [])]
        while stack:
            node, path = stack.pop()
            if node == self.forest.true:
                yield path
            elif node != self.forest.false:
                bit, low, high = self.forest.branches(node)
                literal = 2 * self.forest.variables[bit]
                stack += (high, [*path, literal]), (low, [*path, literal + 1])

    def scenario(self, scenario: Diagram) -> str:
        """Write it as a formula if that is short, and otherwise give its size."""
        if scenario in (self.forest.true, self.forest.false):
            return "⊤" if scenario == self.forest.true else "⊥"
        inside, outside = self._disjunction(scenario), self._disjunction(~scenario)
        texts = filter(None, [inside, outside and f"¬({outside})"])
        return min(texts, key=len, default=f"(a BDD of size {self.forest.size(scenario):,})")

    @cached_property
    def _numbers(self) -> dict[Name, int]:
        return {name: number for number, name in enumerate(self.names) if number}

    def _disjunction(self, scenario: Diagram) -> str:
        cubes = list(islice(self.cubes(scenario), _MOST_CUBES + 1))
        if len(cubes) > _MOST_CUBES or max(map(len, cubes)) > _MOST_NAMES:
            return ""
        terms = ("∧".join(map(self.literal, self._widened(cube, scenario))) for cube in cubes)
        return " ∨ ".join(dict.fromkeys(terms))

    def _widened(self, cube: list[int], scenario: Diagram) -> list[int]:
        """Drop the literals that a path does not need, so that ¬a ∨ a∧c reads ¬a ∨ c."""
        for literal in cube[:-1]:
            rest, outside = [other for other in cube if other != literal], ~scenario
            for other in rest:
                outside &= self.forest.atom(self.bits[other >> 1], not other & 1)
            if outside == self.forest.false:
                cube = rest
        return sorted(cube, key=lambda literal: self._places[literal >> 1])


def _cut(words: list[str], count: int) -> str:
    return ",".join(words) + f",… {count - len(words):,} more" * (count > len(words))


def amount(size: int) -> str:
    return f"{size:,}" if size < LARGEST_SPELLED_OUT else f"2^{math.log2(size):.1f}"


def counted(count: int, noun: str) -> str:
    return f"{amount(count)} {noun}{'s' * (count != 1)}"
