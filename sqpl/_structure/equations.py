# cython: infer_types=True
"""Solve a conjunction for some of its inputs.

An equation y = t is read off the conjuncts: a unit, an exclusive or with y among its operands, or
the clauses of an and-gate. The conjunction implies it, so putting t for y can only turn the
conjunction from false to true.
"""

from collections.abc import Iterable

from sqpl._formula.workspace import Workspace

Equation = tuple[int, int]  # An input node, and a literal.

_ROUNDS = 4
_SMALLEST_SHARE = 20  # A round that solves less than this part of the unknowns is the last.
_WIDEST_GATE = 64
_DEEPEST_PARITY = 3


def solution(space: Workspace, conjuncts: list[int], unknowns: set[int]) -> dict[int, int]:
    """Return a literal for some unknowns. It reads none of those, and no deeper level."""
    solved: list[Equation] = []
    equations = None
    for _ in range(_ROUNDS):
        known = len(solved)
        # Copies go first: they can be read either way, and would hide where a gate's inputs are.
        for only_copies in True, False:
            if equations is None:
                equations = _Reader(space, unknowns).equations(conjuncts)
            usable = [each for each in equations if not (only_copies and space.left[each[1] >> 1])]
            new = _without_cycles(space, usable)
            if new:
                solved += new
                conjuncts = substituted(space, conjuncts, _flattened(space, new))
                equations = None
        if _SMALLEST_SHARE * (len(solved) - known) <= len(unknowns) - known:
            break
    return _flattened(space, solved)


def substituted(space: Workspace, roots: Iterable[int], values: dict[int, int]) -> list[int]:
    space.begin()
    for node, literal in values.items():
        space.bind(node, literal)
    return [space.rewrite(root, space, 0) for root in roots]


def parity_operands(space: Workspace, literal: int) -> tuple[int, int] | None:
    """Return two literals whose exclusive or this is, if there are such."""
    node = literal >> 1
    condition = space.multiplexer_condition(node)
    if condition:
        then = space.other_fanin(space.left[node], condition)
        if then == space.other_fanin(space.right[node], condition ^ 1) ^ 1:
            return condition, then ^ (literal & 1)
    return None


def _flattened(space: Workspace, equations: list[Equation]) -> dict[int, int]:
    """Each equation reads only inputs that are solved later, or never."""
    space.begin()
    values = {}
    for node, literal in reversed(equations):
        values[node] = space.rewrite(literal, space, 0)
        space.bind(node, values[node])
    return values


class _Reader:
    def __init__(self, space: Workspace, unknowns: set[int]) -> None:
        self.space = space
        self.unknowns = unknowns
        self.found: list[Equation] = []

    def equations(self, conjuncts: list[int]) -> list[Equation]:
        space = self.space
        clauses: list[list[int]] = []
        binaries: set[tuple[int, int]] = set()
        stack, seen = list(conjuncts), {0, 1}
        while stack:
            literal = stack.pop()
            if literal in seen:
                continue
            seen.add(literal)
            first, second = space.left[literal >> 1], space.right[literal >> 1]
            if not first or parity_operands(space, literal):
                self._equate(literal, 1, _DEEPEST_PARITY)
            elif not literal & 1:
                stack += first, second
            else:
                clauses += [first ^ 1, second ^ 1], [part ^ 1 for part in self._parts(literal ^ 1)]
                for one, other in (first ^ 1, second ^ 1), (second ^ 1, first ^ 1):
                    if one >> 1 in self.unknowns:
                        binaries.update([(one, part) for part in [other, *self._parts(other)]])
        for clause in clauses:
            for output in clause:
                if output >> 1 in self.unknowns:
                    self._match_gate(output, clause, binaries)
        return self.found

    def _match_gate(self, output: int, clause: list[int], binaries: set[tuple[int, int]]) -> None:
        operands = []
        for literal in clause:
            if literal != output:
                if (output ^ 1, literal ^ 1) not in binaries:
                    return
                operands.append(literal ^ 1)
        self._equate(output, self.space.all_of(operands), 0)

    def _equate(self, literal: int, value: int, depth: int) -> None:
        space, node = self.space, literal >> 1
        if node in self.unknowns:
            if space.level[value >> 1] <= space.level[node]:
                self.found.append((node, value ^ (literal & 1)))
            return
        operands = parity_operands(space, literal) if depth else None
        if operands:
            for one, other in operands, operands[::-1]:
                if one >> 1 in self.unknowns or (depth > 1 and parity_operands(space, one)):
                    self._equate(one, space.xor(other, value), depth - 1)

    def _parts(self, root: int) -> list[int]:
        """Return literals whose conjunction is `root`."""
        parts, stack = [], [root]
        for _ in range(2 * _WIDEST_GATE):
            if not stack:
                break
            literal = stack.pop()
            if literal & 1 or not self.space.left[literal >> 1]:
                parts.append(literal)
            else:
                stack += self.space.left[literal >> 1], self.space.right[literal >> 1]
        return parts + stack


def _without_cycles(space: Workspace, equations: list[Equation]) -> list[Equation]:
    """Choose equations, and return each before those of the inputs that it reads.

    One is taken once all that it reads is settled. If none is, an input is left unsolved: an outer
    one, since that may stand for a deeper one, and then one that is much used.
    """
    readers: dict[int, list[int]] = {}
    waiting: dict[int, int] = {}
    gives: dict[int, list[Equation]] = {}
    for equation in equations:
        gives.setdefault(equation[1] >> 1, []).append(equation)
    unsettled = {node for node, _ in equations}
    ready, stack = [], list(gives)
    while stack:
        node = stack.pop()
        if node not in waiting:
            waiting[node] = 2
            if space.left[node]:
                for fanin in space.left[node] >> 1, space.right[node] >> 1:
                    readers.setdefault(fanin, []).append(node)
                    stack.append(fanin)
            elif node not in unsettled:
                ready.append(node)
    chosen = []
    last_resorts = sorted([(-space.level[node], space.uses[node], node) for node in unsettled])
    while unsettled:
        while not ready:
            node = last_resorts.pop()[2]
            if node in unsettled:
                unsettled.remove(node)
                ready.append(node)
        node = ready.pop()
        for equation in gives.get(node, ()):
            if equation[0] in unsettled:
                unsettled.remove(equation[0])
                ready.append(equation[0])
                chosen.append(equation)
        for reader in readers.get(node, ()):
            waiting[reader] -= 1
            if not waiting[reader]:
                ready.append(reader)
    return chosen[::-1]
