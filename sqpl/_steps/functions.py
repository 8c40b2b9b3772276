"""A certificate's content: one player's functions over the user's variables."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from sqpl._formula.aig import Aig
from sqpl._formula.document import Document, Name
from sqpl._formula.words import WordShape


@dataclass(frozen=True, eq=False)
class Functions:
    """Skolem functions if `value` is true, Herbrand functions otherwise.

    Input k of `aig`, counted from 1, is the variable `inputs[k - 1]`. `outputs` gives the literal
    of each of the winner's variables.

    `levels`, `declared_variables`, `free` and `words` are the formula's, where that is known. They
    serve what is written or shown, and the checker never trusts them.

    With `wherever_possible` they are synthesized: they claim no truth value, but to meet a
    specification at every input where anything does.
    """

    value: bool
    aig: Aig
    inputs: tuple[Name, ...]
    outputs: dict[Name, int]
    levels: Mapping[Name, int] = field(default_factory=dict)
    declared_variables: int = 0
    free: frozenset[Name] = frozenset()
    wherever_possible: bool = False
    words: tuple[WordShape, ...] = ()

    def about(self, document: Document) -> "Functions":
        """Return the same functions, knowing their formula's prefix."""
        names, levels = document.names[1:].tolist(), document.formula.levels[1:].tolist()
        return replace(
            self,
            levels=dict(zip(names, levels, strict=True)),
            declared_variables=document.declared_variables,
            free=frozenset(document.names[document.free].tolist()),
            words=document.words,
        )
