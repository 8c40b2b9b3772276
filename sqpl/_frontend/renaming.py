"""Rename bound variables apart, which turns a netlist into a circuit with a quantifier tree.

Rule: walk down from the output, left to right, pushing negations inwards. Each visit of a
quantifier makes new variables. A gate without quantifiers is built once, and again only after a
name that it reads has changed its meaning.

Certificates speak of these variables under these names, so the order of the walk and the naming
rule are a stored format: see "The default prenex form" in docs/formats.md.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from sqpl._containers.arrays import filled
from sqpl._errors import InputError
from sqpl._formula.aig import Aig
from sqpl._formula.circuit import Branch, Circuit
from sqpl._formula.document import Document, Name
from sqpl._formula.operators import Operator
from sqpl._frontend.netlist import Netlist
from sqpl._frontend.prenexing import DEFAULT_STRATEGY, levels_of

MOST_COPIED = 2_000_000  # Operands and bound variables, beyond those that the user wrote.

_CONNECTIVES = {  # Of a literal that is positive, and of one that is negative.
    Operator.AND: (Operator.AND, Operator.OR),
    Operator.OR: (Operator.OR, Operator.AND),
    Operator.EXISTS: (Operator.EXISTS, Operator.FORALL),
    Operator.FORALL: (Operator.FORALL, Operator.EXISTS),
}
_UNBUILT = -1


def renamed_apart(
    netlist: Netlist, output: int, free: Sequence[int] = (), source: str | None = None
) -> Document:
    """The variables of `free`, and any that is read outside its quantifiers, are free."""
    return _Walk(netlist, output, source).document(free)


@dataclass(slots=True, eq=False)
class _Open:
    """A branch whose operands are being visited. `plain` holds those without a quantifier."""

    connective: Operator
    variables: Sequence[int] = ()
    children: list[int] = field(default_factory=list)
    plain: list[int] = field(default_factory=list)


class _Walk:
    def __init__(self, netlist: Netlist, output: int, source: str | None) -> None:
        self._netlist = netlist
        self._output = output
        self._source = source
        written = netlist.literals.size + sum(map(len, netlist.bound.values()))
        self._allowance = MOST_COPIED + written
        self._is_prenex = all(abs(literal) in netlist.bound for literal in netlist.nested)
        self._aig = Aig(len(netlist.names) + self._bound_count())
        self._origins = [0]  # For each input of the graph that is in use, its variable's node.
        self._free: dict[int, int] = {}
        self._bindings = filled(len(netlist.operators))  # Each bound variable's input, or 0.
        self._shadowed = [0]  # For each input, the binding that it hides.
        self._values = filled(len(netlist.operators), _UNBUILT)
        self._readers: dict[int, list[int]] = defaultdict(list)
        # Until the walk ends, each branch's `literal` is its matrix.
        self._tree: list[Branch] = []

    def document(self, declared: Sequence[int]) -> Document:
        for node in declared:
            self._input_for(node)
        self._walk()
        free = [self._free[node] for node in sorted(self._free)]
        order = free + sorted(set(range(1, len(self._origins))).difference(free))
        numbers = [0] * len(self._origins)
        for number, variable in enumerate(order, 1):
            numbers[variable] = number
        aig = Aig(len(order))
        matrices = [branch.literal for branch in self._tree]
        matrices = aig.copy_from(self._aig, matrices, [2 * number for number in numbers])
        tree = [
            Branch(b.connective, b.children, tuple([numbers[v] for v in b.variables]))
            if b.children
            else Branch(Operator.LEAF, literal=matrix)
            for b, matrix in zip(self._tree, matrices, strict=True)
        ]
        outermost = tuple(range(1, len(free) + 1))
        if outermost:
            tree.append(Branch(Operator.EXISTS, (len(tree) - 1,), outermost))
        levels = levels_of(tree, len(order), DEFAULT_STRATEGY)
        forks = any(len(branch.children) > 1 for branch in tree)
        circuit = Circuit(levels, aig, matrices[-1], tuple(tree) if forks else ())
        names = [self._netlist.names[self._origins[variable]] for variable in order]
        document = Document.of_circuit(
            circuit, _distinct(names), self._netlist.gate_count, outermost
        )
        copies = Counter(names[variable - 1] for variable in circuit.block(0))
        twice = frozenset(name for name, count in copies.items() if count > 1)
        return replace(document, bound_twice=twice.difference(names[: len(free)]))

    def _bound_count(self) -> int:
        """Count the variables that the walk will bind, and refuse early if it would be too long."""
        netlist, nested = self._netlist, self._netlist.nested
        visits = defaultdict(int, {abs(self._output): 1})
        count = 0
        for node in sorted((literal for literal in nested if literal > 0), reverse=True):
            operands, bound = netlist.operands(node), netlist.bound.get(node, ())
            self._spend(visits[node] * (len(operands) + len(bound)))
            count += visits[node] * len(bound)
            for operand in operands:
                visits[abs(operand)] += visits[node]
        return count

    def _walk(self) -> None:
        netlist, nested = self._netlist, self._netlist.nested
        top = _Open(Operator.AND)
        stack: list[tuple[int | _Open, _Open | None]] = [(top, None), (self._output, top)]
        while stack:
            item, parent = stack.pop()
            if isinstance(item, _Open):
                self._close(item)
                if parent is not None:
                    parent.children.append(len(self._tree) - 1)
                continue
            assert parent is not None
            if item not in nested:
                parent.plain.append(self._built(item))
                continue
            operands, bound = netlist.operands(abs(item)), netlist.bound.get(abs(item), ())
            connective = _CONNECTIVES[netlist.operators[abs(item)]][item < 0]
            if bound or connective is not parent.connective:
                branch = _Open(connective, [self._bind(node) for node in bound])
                stack.append((branch, parent))
                parent = branch
            stack += [(operand if item > 0 else -operand, parent) for operand in reversed(operands)]

    def _close(self, branch: _Open) -> None:
        """Add the branch to the tree, as its last entry."""
        tree, children = self._tree, branch.children
        combined = self._aig.any_of if branch.connective is Operator.OR else self._aig.all_of
        if branch.plain:
            children.append(len(tree))
            tree.append(Branch(Operator.LEAF, literal=combined(branch.plain)))
        if branch.variables or len(children) > 1:
            matrix = combined([tree[child].literal for child in children])
            tree.append(Branch(branch.connective, tuple(children), tuple(branch.variables), matrix))
        for variable in branch.variables:
            self._bindings[self._origins[variable]] = self._shadowed[variable]
            self._forget(self._origins[variable])

    def _bind(self, node: int) -> int:
        self._forget(node)
        self._bindings[node] = self._new_input(node)
        return self._bindings[node]

    def _input_for(self, node: int) -> int:
        if self._bindings[node]:
            return self._bindings[node]
        if node not in self._free:
            self._free[node] = self._new_input(node)
        return self._free[node]

    def _new_input(self, node: int) -> int:
        self._origins.append(node)
        self._shadowed.append(self._bindings[node])
        return len(self._origins) - 1

    def _forget(self, variable: int) -> None:
        if self._is_prenex:
            return
        stack = [variable]
        while stack:
            node = stack.pop()
            self._values[node] = _UNBUILT
            stack += self._readers.pop(node, ())

    def _built(self, literal: int) -> int:
        """Return the graph's literal for one that has no quantifier below it."""
        netlist, root = self._netlist, abs(literal)
        nodes: Sequence[int]
        if self._is_prenex:  # There is one leaf, and no name changes its meaning afterwards.
            nodes, variables = range(1, root + 1), [node for node in netlist.names if node <= root]
        else:
            nodes = self._unbuilt_below(root)
            variables = [node for node in nodes if node in netlist.names]
        for node in variables:
            self._values[node] = 2 * self._input_for(node)
        netlist.build(self._aig, nodes, self._values)
        return self._values[root] ^ (literal < 0)

    def _unbuilt_below(self, root: int) -> list[int]:
        found, stack = set(), [root]
        while stack:
            node = stack.pop()
            if self._values[node] == _UNBUILT and node not in found:
                found.add(node)
                operands = self._netlist.operands(node)
                self._spend(len(operands))
                for operand in operands:
                    self._readers[abs(operand)].append(node)
                    stack.append(abs(operand))
        return sorted(found)

    def _spend(self, amount: int) -> None:
        self._allowance -= amount
        if self._allowance < 0:
            raise InputError(
                f"renaming the bound variables apart would copy more than {MOST_COPIED:,} "
                "operands, which is the limit. A quantifier is copied for each path to it, and "
                "twice below an xor or the condition of an ite",
                self._source,
            )


def _distinct(names: list[Name]) -> list[Name]:
    """The k-th x becomes x_k, with as many more underscores as it takes to be a new name."""
    taken = set(names)
    if len(taken) == len(names):
        return names
    seen: dict[Name, int] = defaultdict(int)
    distinct = []
    for name in names:
        seen[name] += 1
        if seen[name] > 1:
            stem = f"{name}_"
            while f"{stem}{seen[name]}" in taken:
                stem += "_"
            name = f"{stem}{seen[name]}"
            taken.add(name)
        distinct.append(name)
    return distinct
