"""A formula whose matrix is a circuit, and the quantifier tree that it may have come from."""

from dataclasses import dataclass
from enum import Enum

from sqpl._formula.aig import Aig
from sqpl._formula.prefix import Prefixed


class Connective(Enum):
    LEAF = "leaf"
    AND = "and"
    OR = "or"
    EXISTS = "exists"
    FORALL = "forall"


@dataclass(frozen=True, slots=True)
class Branch:
    """A node of a quantifier tree. `children` are positions in the tree.

    A leaf stands for `literal` of the formula's graph. A quantifier binds `variables` in its one
    child.
    """

    connective: Connective
    children: tuple[int, ...] = ()
    variables: tuple[int, ...] = ()
    literal: int = 0


@dataclass(frozen=True, eq=False, repr=False)
class Prenex(Prefixed):
    """The matrix is literal `output` of `aig`, whose input v is variable v. Nobody changes `aig`.

    `tree`, if it is not empty, is the same formula with its quantifiers nested. Each branch comes
    after its children and has one parent, and the last is the root. Each variable is bound once,
    above every leaf that reads it. Without its quantifiers the tree equals the matrix, and `levels`
    never decrease on the way down.
    """

    aig: Aig
    output: int
    tree: tuple[Branch, ...] = ()
