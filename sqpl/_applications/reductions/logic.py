"""Properties in first-order logic with transitive closure, and their reader."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from sqpl import InputError

ENDS = ("min", "max")
_RESERVED = {*ENDS, "succ", "tc", "forall", "exists", "true", "false"}
_RESERVED |= {"relations", "constants", "formula"}
_TOKEN = re.compile(r"#[^\n]*|<->|->|!=|\w+|\S")
_SPELLINGS = {"!": "~", "¬": "~", "∧": "&", "∨": "|", "→": "->", "↔": "<->", "≠": "!="}
_SPELLINGS |= {"∀": "forall", "∃": "exists"}
_HIGHEST_ARITY = 4


@dataclass(frozen=True, eq=False)
class Node:
    """`symbol` is a connective, a quantifier, "tc", or a relation that holds of `terms`."""

    symbol: str
    parts: tuple["Node", ...] = ()
    terms: tuple[str, ...] = ()
    binds: tuple[str, ...] = ()

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The variables and constants on which its value depends."""
        return tuple(dict.fromkeys([*self.terms, *self.outer_names]))

    @cached_property
    def outer_names(self) -> tuple[str, ...]:
        """Those that its parts read and it does not bind."""
        return tuple(name for part in self.parts for name in part.names if name not in self.binds)


@dataclass
class Vocabulary:
    relations: dict[str, int] = field(default_factory=dict)
    constants: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Property:
    vocabulary: Vocabulary
    formula: Node


def parse(text: str, source: str) -> Property:
    parser = _Parser(text, source)
    try:
        return parser.property()
    except RecursionError:
        raise parser.error("the formula is nested too deeply") from None


class _Parser:
    def __init__(self, text: str, source: str) -> None:
        self._source = source
        self._tokens = [
            (_SPELLINGS.get(word, word.lower() if word.lower() in _RESERVED else word), number)
            for number, line in enumerate(text.split("\n"), 1)
            for word in _TOKEN.findall(line)
            if not word.startswith("#")
        ]
        self._tokens.append(("", self._tokens[-1][1] if self._tokens else 1))
        self._position = 0
        self._vocabulary = Vocabulary()
        self._bound: list[str] = []

    def property(self) -> Property:
        relations, constants = self._vocabulary.relations, self._vocabulary.constants
        while heading := self._take("relations", "constants"):
            while self._is_name():
                if self._next() in relations or self._next() in constants:
                    raise self.error(f"{self._next()} is declared twice")
                if heading == "constants":
                    constants.append(self._name())
                else:
                    name = self._name()
                    self._expect("/")
                    relations[name] = int(self._expect(*map(str, range(1, _HIGHEST_ARITY + 1))))
                self._take(",")
        self._expect("formula")
        formula = self._formula()
        self._expect("")
        return Property(self._vocabulary, formula)

    def error(self, cause: str) -> InputError:
        return InputError(cause, self._source, self._tokens[self._position][1])

    def _formula(self) -> Node:
        left = self._implication()
        return Node("<->", (left, self._formula())) if self._take("<->") else left

    def _implication(self) -> Node:
        left = self._joined("|", lambda: self._joined("&", self._unary))
        return Node("|", (Node("~", (left,)), self._implication())) if self._take("->") else left

    def _joined(self, symbol: str, operand: Callable[[], Node]) -> Node:
        parts = [operand()]
        while self._take(symbol):
            parts.append(operand())
        return Node(symbol, tuple(parts)) if len(parts) > 1 else parts[0]

    def _unary(self) -> Node:
        if self._take("~"):
            return Node("~", (self._unary(),))
        if self._take("("):
            inner = self._formula()
            self._expect(")")
            return inner
        if word := self._take("true", "false"):
            return Node("&" if word == "true" else "|")
        if word := self._take("forall", "exists"):
            binds, body = self._scope()
            return Node(word, (body,), binds=binds)
        if self._take("tc"):
            self._expect("[")
            binds, body = self._scope()
            if len(binds) != 2:
                raise self.error("tc binds two variables, as in tc[x, y: E(x, y)](s, t)")
            self._expect("]")
            return Node("tc", (body,), self._arguments(2), binds)
        arities = {**self._vocabulary.relations, "succ": 2}
        if word := self._take(*arities):
            return Node(word, terms=self._arguments(arities[word]))
        first, word, second = self._term(), self._expect("=", "!=", "<"), self._term()
        atom = Node("<" if word == "<" else "=", terms=(first, second))
        return Node("~", (atom,)) if word == "!=" else atom

    def _scope(self) -> tuple[tuple[str, ...], Node]:
        binds: list[str] = []
        while not binds or not self._take(":", "."):
            if self._next() in (*binds, *self._vocabulary.constants, *self._vocabulary.relations):
                raise self.error(f"{self._next()} is declared twice")
            binds.append(self._name())
            self._take(",")
        self._bound += binds
        body = self._formula()
        del self._bound[-len(binds) :]
        return tuple(binds), body

    def _arguments(self, count: int) -> tuple[str, ...]:
        terms = []
        for separator in "(" + "," * (count - 1):
            self._expect(separator)
            terms.append(self._term())
        self._expect(")")
        return tuple(terms)

    def _term(self) -> str:
        if term := self._take(*ENDS, *self._vocabulary.constants, *self._bound):
            return term
        if self._is_name():
            raise self.error(f"{self._next()} is no declared relation, constant or bound variable")
        raise self._unexpected("a formula, a variable or a constant")

    def _is_name(self) -> bool:
        return self._next().isidentifier() and self._next() not in _RESERVED

    def _name(self) -> str:
        if not self._is_name():
            raise self._unexpected("a name")
        return self._expect(self._next())

    def _next(self) -> str:
        return self._tokens[self._position][0]

    def _take(self, *words: str) -> str:
        word = self._next()
        self._position += bool(word) and word in words
        return word if word in words else ""

    def _expect(self, *words: str) -> str:
        if self._next() not in words:
            raise self._unexpected(" or ".join(map(_shown, words)))
        return self._take(*words)

    def _unexpected(self, wanted: str) -> InputError:
        return self.error(f"expected {wanted}, not {_shown(self._next())}")


def _shown(word: str) -> str:
    return repr(word) if word else "the end of the file"
