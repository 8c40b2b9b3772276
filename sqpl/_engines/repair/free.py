"""The loop of repairs.

Rule: the outputs have an order, and each function reads the inputs and earlier outputs. Find an
input that has a solution, but at which the functions fail. Let y be the first output whose value
there cannot be completed to a solution. A core gives a conjunction of earlier gates under which
that is so, and y gets the other value wherever it holds.

Soundness: the loop ends only when no such input exists. It does end, since a repair is forced:
where the earlier outputs can be completed, no later repair of y contradicts it.
"""

import numpy as np

from sqpl._containers.arrays import to_vector
from sqpl._engines.repair.guessing import guesses
from sqpl._engines.repair.settings import Settings
from sqpl._formula.aig import FALSE
from sqpl._formula.workspace import Workspace
from sqpl._sat.encoder import Encoder
from sqpl._sat.solver import EscalatingSat, Sat
from sqpl._steps.outcome import OpenQbf, Verdict
from sqpl._steps.task import Task
from sqpl._structure.equations import substituted
from sqpl._structure.relation import Relation


def solve(problem: OpenQbf, task: Task, settings: Settings) -> Verdict:
    relation = Relation(problem)
    inputs, outputs = relation.inputs(), relation.outputs()
    # Outputs that the matrix reads late, near its top, are likelier to follow from the others.
    first_reader = _first_readers(relation.space)
    outputs.sort(key=first_reader.__getitem__)
    levels = np.zeros(len(relation.levels), dtype=np.int32)
    levels[outputs] = 1 + np.arange(len(outputs))
    space, same = Workspace(levels), range(0, 2 * len(levels), 2)
    [matrix] = space.copy_from(relation.space, [relation.matrix], same)
    repair = _Repair(space, matrix, inputs, outputs, task, settings)
    functions = relation.space.copy_from(space, repair.functions(), same)
    return relation.verdict(list(zip(outputs, functions, strict=True)))


def _first_readers(space: Workspace) -> list[int]:
    first = np.full(space.size, space.size)
    for fanins in space.fanins():
        np.minimum.at(first, fanins >> 1, np.arange(space.size))
    readers: list[int] = first.tolist()
    return readers


class _Repair:
    """Output k has level k + 1, and the inputs level 0."""

    def __init__(
        self,
        space: Workspace,
        matrix: int,
        inputs: list[int],
        outputs: list[int],
        task: Task,
        settings: Settings,
    ) -> None:
        self._space = space
        self._matrix = matrix
        self._inputs = inputs
        self._outputs = outputs
        self._task = task
        self._settings = settings
        self._functions: list[int] = []
        self._solutions = Encoder(space, Sat("bounded"))
        self._solutions.sat.add([self._solutions.literal(matrix)])
        # The nodes that the solver knows, each with the deepest level at which it is still read.
        self._numbers = to_vector(self._solutions.numbers)[: space.size].copy()
        self._levels = to_vector(space.level)[: space.size].copy()
        self._read_until = _last_reads(space, self._numbers != 0)

    def functions(self) -> list[int]:
        space, outputs = self._space, self._outputs
        if not outputs or not self._solutions.sat.solve():
            return [FALSE] * len(outputs)
        with self._task.stats.timed("guessing"):
            self._functions = guesses(
                space, self._solutions, self._inputs, outputs, self._task, self._settings
            )
        errors = _Errors(space, self._matrix, self._inputs, outputs, self._functions)
        while (point := errors.failing_input()) is not None:
            while (repair := self._next_repair(point)) is not None:
                index, value, where = repair
                function = self._functions[index]
                self._functions[index] = space.ite(where, value, function)
                errors.patch(index, value, where)
                self._task.stats.add("progress", repairs=1)
            self._task.stats.add("progress", counterexamples=1)
        return self._functions

    def _next_repair(self, point: dict[int, int]) -> tuple[int, int, int] | None:
        """Return an output's index, its right value and where, or None if all is right here."""
        space, sat = self._space, self._solutions.sat
        substituted(space, [], point)
        for output, function in zip(self._outputs, self._functions, strict=True):
            space.bind(output, space.rewrite(function, space, 0))
        if space.rewrite(self._matrix, space, 0):
            return None
        level, core = len(self._outputs), list[int]()
        while not sat.solve(list(facts := self._facts(level))):
            core = [facts[number] for number in sat.core()]
            # One output fewer than the core needs may still be too many.
            level = max(space.level[literal >> 1] for literal in core) - 1
        output = self._outputs[level]
        value = space.rewrite(2 * output, space, 0)
        wrong = self._solutions.literal(2 * output + 1 - value)
        core = [facts[number] for number in self._minimal(wrong, list(facts))]
        return level, value ^ 1, space.all_of(core)

    def _facts(self, level: int) -> dict[int, int]:
        """Return the true literals of the last gates up to a level, by their SAT literal."""
        space = self._space
        nodes = np.flatnonzero((self._levels <= level) & (self._read_until > level))
        facts = {}
        for node, number in zip(nodes.tolist(), self._numbers[nodes].tolist(), strict=True):
            is_true = space.rewrite(2 * node, space, 0)
            facts[number if is_true else -number] = 2 * node + 1 - is_true
        return facts

    def _minimal(self, wrong: int, facts: list[int]) -> list[int]:
        sat = self._solutions.sat

        def core_of(tried: list[int]) -> list[int] | None:
            if sat.solve([wrong, *tried]):
                return None
            core = set(sat.core())
            return [fact for fact in tried if fact in core]

        needed = core_of(facts)
        assert needed is not None
        for fact in needed[: self._settings.most_minimized]:
            if fact in needed and (fewer := core_of([x for x in needed if x != fact])) is not None:
                needed = fewer
        return needed


def _last_reads(space: Workspace, is_encoded: np.ndarray) -> np.ndarray:
    """Return the deepest level of a gate that reads each encoded node. The matrix has no end."""
    levels = to_vector(space.level)[: space.size]
    last = np.full(space.size, -1)
    for fanins in space.fanins():
        np.maximum.at(last, fanins >> 1, levels)
    last[last < 0] = levels.max() + 1
    # The two halves of a multiplexer have no variable, so what they read stands in for them.
    for node in np.flatnonzero(~is_encoded)[::-1].tolist():
        for fanin in space.left[node] >> 1, space.right[node] >> 1:
            last[fanin] = max(last[fanin], last[node])
    last[~is_encoded] = last[0] = -1
    return last


class _Errors:
    """A solver for inputs that have a solution, and at which the functions break the matrix.

    A repair overrides all earlier ones. So that it can be added later, each output passes through
    an open end, which is assumed to change nothing.
    """

    def __init__(
        self,
        space: Workspace,
        matrix: int,
        inputs: list[int],
        outputs: list[int],
        functions: list[int],
    ) -> None:
        self._inputs = inputs
        self._sat = sat = EscalatingSat()
        self._played = Encoder(space, sat)
        witness = Encoder(space, sat)
        # Gates over the inputs alone are the same in both copies.
        sat.add([-self._played.literal(matrix)])
        shared = to_vector(space.level)[: space.size] == 0
        to_vector(witness.numbers)[shared] = to_vector(self._played.numbers)[: space.size][shared]
        sat.add([witness.literal(matrix)])
        self._outputs = [self._played.literal(2 * output) for output in outputs]
        self._latest = [self._played.literal(function) for function in functions]
        self._ends = [self._open_end(index) for index in range(len(outputs))]

    def failing_input(self) -> dict[int, int] | None:
        numbers = [self._played.literal(2 * node) for node in self._inputs]
        if not self._sat.solve(self._ends):
            return None
        model = self._sat.model()
        return {node: int(model[n - 1] > 0) for node, n in zip(self._inputs, numbers, strict=True)}

    def patch(self, index: int, value: int, where: int) -> None:
        sat, sign = self._sat, 1 if value else -1
        sat.add([-self._ends[index]])
        condition, old, new = self._played.literal(where), self._latest[index], sat.new_variable()
        sat.add_all([[sign * new, -condition], [sign * new, -sign * old]])
        sat.add([-sign * new, condition, sign * old])
        self._latest[index] = new
        self._ends[index] = self._open_end(index)

    def _open_end(self, index: int) -> int:
        switch, output, latest = self._sat.new_variable(), self._outputs[index], self._latest[index]
        self._sat.add_all([[-switch, -output, latest], [-switch, output, -latest]])
        return switch
