"""The format of the solver qpro: negation normal form as a tree, with numbered variables."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from sqpl._errors import InputError
from sqpl._formats.numbering import renamed
from sqpl._formula.document import LARGEST_VARIABLE, Document
from sqpl._formula.operators import Operator
from sqpl._frontend.netlist import Netlist
from sqpl._frontend.renaming import renamed_apart

_CONNECTIVES = {"c": Operator.AND, "d": Operator.OR}
_NODES_AT_ONCE = 1 << 16


@dataclass(slots=True)
class _Open:
    """A node whose closing line is still to come."""

    kind: str
    line: int
    operands: list[int] = field(default_factory=list)
    blocks: list[tuple[bool, list[int]]] = field(default_factory=list)


def parse(text: bytes, source: str) -> Document:
    return _Parser(text, source).document()


class _Parser:
    def __init__(self, text: bytes, source: str) -> None:
        self._lines = text.rstrip(b"\x1a \t\n").decode(errors="replace").lower().split("\n")
        self._source = source
        self._line = 0  # The number of the last line that was read.
        self._netlist = Netlist()
        self._known: dict[str, int] = {}
        self._binders: dict[int, int] = {}  # For each bound variable, the line of a quantifier.

    def document(self) -> Document:
        header = self._next()[1:] or self._next()
        if len(header) != 1 or not _is_number(header[0]):
            raise self._error("expected the largest variable's number after 'QBF'")
        output = self._tree()
        words = self._next()
        if words == ["qbf"]:
            words = self._next()
        if words:
            raise self._error("more follows the formula; a file holds one")
        document = renamed_apart(self._netlist, output, source=self._source)
        for name in document.names[document.free].tolist():
            if line := self._binders.get(self._netlist.variable(name)):
                cause = f"variable {name} is bound here, but also read outside this quantifier"
                raise InputError(f"{cause}; give the free one another number", self._source, line)
        declared, largest = int(header[0]), max(map(int, self._netlist.names.values()), default=0)
        warning = f"{self._source}: the header gives {declared} variables, but {largest} occurs"
        return replace(
            document,
            declared_variables=max(declared, document.declared_variables),
            warnings=(warning,) if largest > declared else (),
        )

    def _tree(self) -> int:
        path: list[_Open] = []
        while True:
            word, *rest = self._next() or [""]
            if word in ("a", "e") and path and path[-1].kind == "q" and not path[-1].operands:
                variables = self._variables(rest, self._line)
                path[-1].blocks.append((word == "a", variables))
                self._binders.update(dict.fromkeys(variables, self._line))
            elif word in ("c", "d", "q") and not rest:
                path.append(_Open(word, self._line))
                if word != "q":
                    path[-1].operands = self._literals()
            elif path and word == f"/{path[-1].kind}" and not rest:
                literal = self._closed(path.pop())
                if not path:
                    return literal
                path[-1].operands.append(literal)
            else:
                wanted = "'c', 'd' or 'q'"
                if path:
                    wanted += f", or '/{path[-1].kind}' to close line {path[-1].line}"
                found = repr(" ".join([word, *rest])[:40]) if word else "the end of the file"
                raise self._error(f"expected {wanted}, not {found}")

    def _closed(self, node: _Open) -> int:
        if node.kind != "q":
            return self._netlist.gate(_CONNECTIVES[node.kind], node.operands)
        if len(node.operands) != 1:
            count = len(node.operands)
            raise self._error(f"the 'q' of line {node.line} needs one subformula, not {count}")
        literal = node.operands[0]
        for universal, variables in reversed(node.blocks):
            literal = self._netlist.quantifier(universal, variables, literal)
        return literal

    def _literals(self) -> list[int]:
        """Read a gate's two lists. Blank lines may be added or lost only if no sign is in doubt."""
        start, lists = self._line, []
        while self._line < len(self._lines):
            words = self._lines[self._line].split()
            if words and words[0][0] in "cdq/":
                break
            self._line += 1
            lists.append(self._variables(words, self._line))
        filled = [variables for variables in lists if variables]
        if len(filled) in (0, 2):
            positive, negative = filled or ([], [])
        elif len(filled) == 1 and (len(lists) == 2 or (len(lists) > 2 and lists[0])):
            positive, negative = lists[:2]
        else:
            cause = "a gate needs two lines, of its positive and its negative variables"
            raise InputError(f"{cause}; one without any stays blank", self._source, start)
        return positive + [-variable for variable in negative]

    def _variables(self, words: list[str], line: int) -> list[int]:
        variables = []
        for word in words:
            if (variable := self._known.get(word)) is None:
                if not _is_number(word) or not 0 < int(word) <= LARGEST_VARIABLE:
                    cause = f"expected a variable from 1 to {LARGEST_VARIABLE}, not {word[:40]!r}"
                    raise InputError(cause, self._source, line)
                variable = self._known[word] = self._netlist.variable(int(word))
            variables.append(variable)
        return variables

    def _next(self) -> list[str]:
        """Return the words of the next line that has any."""
        while self._line < len(self._lines):
            self._line += 1
            if words := self._lines[self._line - 1].split():
                return words
        return []

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self._source, self._line)


def _is_number(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) <= 18


def unfolds_within(document: Document, factor: int, slack: int) -> bool:
    """Tell whether copying the shared gates, as `render` does, keeps the size within bounds."""
    netlist = Netlist()
    output = netlist.included(document)
    limit = min(slack + factor * netlist.literals.size, LARGEST_VARIABLE - 1)
    return netlist.tree_size(output, limit + 1) <= limit


def render(document: Document) -> Iterator[bytes]:
    """Yield the formula closed, and numbered from 2, with ∧ and ∨ alternating on every path."""
    names = renamed(document, lambda name: isinstance(name, int) and name > 1, above=1)
    netlist = Netlist()
    output = netlist.included(replace(document, names=names, free=np.zeros(0, dtype=np.int32)))
    yield f"QBF\n{max(1, names.max())}\n".encode()
    texts = _texts(netlist, output)
    while chunk := "".join(islice(texts, _NODES_AT_ONCE)):
        yield chunk.encode()


def _texts(netlist: Netlist, output: int) -> Iterator[str]:
    words = {node: str(name) for node, name in netlist.names.items()}
    conjunction, disjunction = Operator.AND, Operator.OR
    # 1 for a conjunction and -1 for a disjunction, so that negation is multiplication.
    kinds = [(kind is conjunction) - (kind is disjunction) for kind in netlist.operators]
    stack: list[int | str] = ["QBF\n", output]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            yield item
        elif item in netlist.bound:  # An included formula negates no quantifier.
            yield "q\n"
            while item in netlist.bound:
                letter = "a" if netlist.operators[item] is Operator.FORALL else "e"
                yield f"{letter} {' '.join([words[node] for node in netlist.bound[item]])}\n"
                (item,) = netlist.operands(item)
            stack += "/q\n", item
        else:
            kind = (kinds[item] if item > 0 else -kinds[-item]) or 1
            positive, negative, gates = [], [], []
            for literal in _flattened(netlist, kinds, item, kind):
                if literal in words:
                    positive.append(words[literal])
                elif -literal in words:
                    negative.append(words[-literal])
                else:
                    gates.append(literal)
            letter = "c" if kind > 0 else "d"
            yield f"{letter}\n{' '.join(positive)}\n{' '.join(negative)}\n"
            stack.append(f"/{letter}\n")
            stack += reversed(gates)


def _flattened(netlist: Netlist, kinds: list[int], root: int, kind: int) -> Iterable[int]:
    operands: dict[int, None] = {}
    stack = [root]
    while stack:
        literal = stack.pop()
        if literal > 0 and kinds[literal] == kind:
            stack += reversed(netlist.operands(literal))
        elif literal < 0 and kinds[-literal] == -kind:
            stack += [-operand for operand in reversed(netlist.operands(-literal))]
        else:
            operands[literal] = None
    return operands
