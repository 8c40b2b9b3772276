"""The graph that Python's operators build, one object for each use of an operator."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from sqpl._formula.document import Document, Name
from sqpl._formula.operators import Operator
from sqpl._formula.words import WordShape, unambiguous

if TYPE_CHECKING:
    from sqpl._frontend.netlist import Netlist


@dataclass(slots=True, eq=False, repr=False)
class Term:
    """`names` holds a variable's own name, or those that a quantifier binds."""

    kind: Operator
    operands: "tuple[Term, ...]" = ()
    names: tuple[Name, ...] = ()
    document: Document | None = None


@dataclass(slots=True, eq=False, repr=False)
class WordTerm(Term):
    """A bit of a word, or a quantifier that binds such bits."""

    words: tuple[WordShape, ...] = ()


def document_of(root: Term) -> Document:
    if root.document is not None:
        return root.document
    from sqpl._frontend.renaming import renamed_apart

    netlist, [output], shapes = netlist_of([root])
    words = unambiguous(shapes, set(netlist.names.values()))
    bound = {netlist.names[node] for nodes in netlist.bound.values() for node in nodes}

    def with_free(free: list[WordShape]) -> Document:
        bits = [netlist.variable(bit) for shape in free for bit in shape.bits()]
        return renamed_apart(netlist, output, bits)

    # A free word gets all its bits. Otherwise answers would lack some, or a bound copy of the word
    # would take their names.
    free = [shape for shape in words if bound.isdisjoint(shape.bits())]
    document = with_free(free)
    read = set(document.names[document.free].tolist())
    if both := [s for s in words if bound.issuperset(s.bits()) and read.intersection(s.bits())]:
        document = with_free(free + both)
    return replace(document, words=words)


def netlist_of(roots: Sequence[Term]) -> tuple["Netlist", list[int], list[WordShape]]:
    """Return the terms' literals in a netlist, and the words that they mention."""
    # Every formula is a term, and one that was read from a file needs none of this.
    from sqpl._frontend.netlist import Netlist

    netlist = Netlist()
    literals: dict[Term, int] = {}
    shapes: dict[WordShape, None] = {}
    stack = list(reversed(roots))
    while stack:
        term = stack.pop()
        if term in literals:
            continue
        if missing := [operand for operand in term.operands if operand not in literals]:
            stack += term, *reversed(missing)
            continue
        operands = [literals[operand] for operand in term.operands]
        variables = [netlist.variable(name) for name in term.names]
        if isinstance(term, WordTerm):
            shapes.update(dict.fromkeys(term.words))
        if term.document is not None:
            literal = _included(netlist, term.document)
            shapes.update(dict.fromkeys(term.document.words))
        elif term.kind is Operator.VARIABLE:
            literal = variables[0]
        elif term.kind is Operator.NOT:
            literal = -operands[0]
        elif term.kind in (Operator.EXISTS, Operator.FORALL):
            literal = netlist.quantifier(term.kind is Operator.FORALL, variables, operands[0])
        else:
            literal = netlist.gate(term.kind, operands)
        literals[term] = literal
    return netlist, [literals[root] for root in roots], list(shapes)


def _included(netlist: "Netlist", document: Document) -> int:
    document.require_linear("combining formulas")
    literal = netlist.included(document)
    free = [netlist.variable(name) for name in document.names[document.free].tolist()]
    if not free:
        return literal
    # A conjunct that is true and reads them all, so that answers list the unused ones too.
    false = netlist.gate(Operator.AND, [netlist.gate(Operator.OR, []), *free])
    return netlist.gate(Operator.AND, [literal, -false])
