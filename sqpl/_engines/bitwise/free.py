"""The loop of learning and checking.

Rule: begin with the words for which `words.py` finds an expression. Take any other output for which
`trials.py` finds a function, and go on with the rest. Then look for inputs that have a solution,
but at which the functions fail. They become samples, and all is learned again.

Soundness: the loop returns functions only once no such input exists.
"""

from collections.abc import Iterator

import numpy as np

from sqpl._containers.arrays import Mask
from sqpl._engines.bitwise.comparisons import comparisons
from sqpl._engines.bitwise.expressions import Word
from sqpl._engines.bitwise.samples import Samples, values_of
from sqpl._engines.bitwise.settings import Settings
from sqpl._engines.bitwise.trials import Trial, learned
from sqpl._engines.bitwise.words import Guesses, guessed
from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._formula.workspace import Workspace
from sqpl._refinement.matrix import literals_of
from sqpl._refinement.solver import CircuitSolver
from sqpl._steps.outcome import Equivalent, OpenQbf, Verdict
from sqpl._steps.task import Task
from sqpl._structure.equations import solution
from sqpl._structure.inversion import equal_pairs
from sqpl._structure.relation import Relation

_DENSITIES = 0.1, 0.3, 0.5, 0.5, 0.7, 0.9
_SIMULATED = 1 << 14
_SAMPLES_PER_ROUND = 48


def solve(problem: OpenQbf, task: Task, settings: Settings) -> Verdict | None:
    """Return None if the specification is too large, or no trial decides some output."""
    relation = Relation(problem)
    if verdict := _solved(relation, problem.words, task, settings):
        return verdict
    # An output that only names an intermediate result, as in p == q * b, spoils the trials.
    space, matrix = relation.space, relation.matrix
    sides = {side >> 1 for pair in equal_pairs(space, matrix, Relation.OUTPUT)[0] for side in pair}
    if not (named := solution(space, [matrix], sides.intersection(relation.outputs()))):
        return None
    relation.substitute(named)
    return _solved(relation, problem.words, task, settings)


def _solved(
    relation: Relation, words: tuple[list[int], ...], task: Task, settings: Settings
) -> Verdict | None:
    inputs, outputs = relation.inputs(), relation.outputs()
    if not outputs:
        return relation.verdict([])
    inputs = sorted({*inputs, *relation.space.inputs_below(relation.guard)})
    nodes = len(outputs) * len(relation.space.nodes_below(relation.matrix, 0))
    if len(outputs) > settings.most_outputs or nodes > settings.most_nodes:
        return None
    space = Workspace(np.repeat([0, 1], [1 + len(inputs), len(outputs)]))
    relation.space.begin()
    relation.space.bind_all(inputs + outputs, list(range(2, 2 * space.inputs + 1, 2)))
    guard, matrix = (relation.space.rewrite(x, space, 0) for x in (relation.guard, relation.matrix))
    search = _Search(space, guard, matrix, len(inputs), task, settings)
    rows = {variable: row for row, variable in enumerate(inputs + outputs)}
    if (found := search.functions([list(map(rows.get, word)) for word in words])) is None:
        return None
    functions = relation.space.copy_from(*found, [FALSE, *(2 * v for v in inputs + outputs)])
    verdict = relation.verdict(list(zip(outputs, functions, strict=True)))
    return Equivalent.of(verdict, TRUE) if search.is_total else verdict


class _Search:
    """Node k + 1 of `space` is row k of the samples. The first `inputs` of them are the inputs."""

    def __init__(
        self, space: Workspace, guard: int, matrix: int, inputs: int, task: Task, settings: Settings
    ) -> None:
        self._space, self._matrix, self._task, self._settings = space, matrix, task, settings
        self.is_total = False
        self._whole = space.disjoin(guard, matrix)
        self._conditions = [2 * n for n in space.nodes_below(matrix, 0) if not space.level[n]]
        self._roots = [matrix, *comparisons(space, matrix, 1)]
        self._inputs = list(range(inputs))
        self._order = list(range(inputs, space.inputs))[::-1]  # A word's highest bit is its last.
        self._samples = Samples(space, matrix)
        self._random = np.random.default_rng(task.seed)

    def functions(self, words: list[Word]) -> tuple[Aig, list[int]] | None:
        for values in self._random_inputs(self._settings.first_samples).T:
            rows = self._inputs
            while core := self._samples.add(rows, values[rows]):
                dropped = set(self._random.choice(core, 1 + len(core) // 2))
                rows = [row for row in rows if row not in dropped]
        if not len(self._samples):  # No input has a solution.
            return self._space, [FALSE] * len(self._order)
        guesses = guessed(self._space, self._samples, words, len(self._inputs))
        while len(self._samples) <= self._settings.most_samples:
            self._task.stats.set("progress", samples=len(self._samples))
            space, order = Workspace(np.zeros(self._space.inputs + 1, np.int32)), self._order.copy()
            if (values := self._learned(space, guesses)) is None:
                if not guesses.exact:
                    break
                guesses, self._order = Guesses({}, []), order
            elif not self._is_refuted(space, values):
                return space, values[1 + len(self._inputs) :]
            elif guesses.exact:
                guesses = guessed(self._space, self._samples, words, len(self._inputs))
        return None

    def _learned(self, space: Workspace, guesses: Guesses) -> list[int] | None:
        """Return a literal for each node: itself for an input, and its function for an output."""
        values = list(range(0, 2 * space.inputs + 1, 2))
        decided = list(guesses.exact)
        space.compose(self._space, [(row + 1, guesses.exact[row]) for row in decided], values)
        self._order = [row for row in self._order if row not in guesses.exact]
        hinted = guesses.hints and guesses.hints + self._conditions
        longest = self._settings.longest_list
        while self._order:
            found = (
                (hinted and self._shortest(hinted, None, self._settings.short_list))
                or self._shortest(self._roots, None, longest)
                or self._shortest(self._roots, self._inputs + decided, longest)
            )
            if not found:
                return None
            row, trial, others = found
            bits = self._samples.bits
            differs = values_of(trial.aig, [trial.function], bits)[0] != bits[row]
            bits[:, differs] = others[:, differs]
            [values[row + 1]] = space.copy_from(trial.aig, [trial.function], values)
            place = self._order.index(row)
            del self._order[place]
            if place:  # The order was wrong, and the neighbours are the likeliest to follow.
                self._order.sort(key=lambda other: abs(other - row))
            decided.append(row)
        self._order = decided
        return values

    def _shortest(
        self, roots: list[int], fixed: list[int] | None, most: int
    ) -> tuple[int, Trial, Mask] | None:
        """Return an output's row, its function, and the samples with its other value.

        A sample is one solution among several. With `fixed`, SAT looks for the others.
        """
        best, samples = None, self._samples
        for row in self._order:
            if fixed is not None and samples.questions > self._settings.most_questions:
                break
            is_free, others = samples.changed([row], ~samples.bits[row], fixed)
            self._task.stats.add("progress", trials=1)
            trial = learned(self._space, roots, row, self._order, samples.bits, ~is_free, most)
            if trial is not None:
                best, most = (row, trial, others), trial.length - 1
                if trial.length <= self._settings.short_list:
                    break
        return best

    def _is_refuted(self, space: Workspace, values: list[int]) -> bool:
        """Add samples at which the functions fail, and say if there are any."""
        known = len(self._samples)
        [met] = space.copy_from(self._space, [self._whole], values)
        for point in self._failures_nearby(space, met):
            self._samples.add(self._inputs, point)
            if len(self._samples) >= known + _SAMPLES_PER_ROUND:
                break
        if len(self._samples) > known:
            return True
        failing, cubes = CircuitSolver(space), 0
        failing.require(met ^ 1)
        while failing.solve():
            point = np.array(failing.values([row + 1 for row in self._inputs]), dtype=np.bool_)
            if (core := self._samples.add(self._inputs, point)) is None:
                return True
            failing.require_any(literals_of([row + 1 for row in core], (~point[core]).tolist()))
            if (cubes := cubes + 1) == self._settings.most_cubes:
                same = range(0, 2 * space.inputs + 1, 2)
                failing.require(space.copy_from(self._space, [self._matrix], same)[0])
        self.is_total = not cubes
        return False

    def _failures_nearby(self, space: Workspace, met: int) -> Iterator[Mask]:
        """Simulate random inputs, and those of the samples with a few bits changed."""
        bits, count = self._samples.bits, len(self._inputs)
        points = bits[:, self._random.integers(bits.shape[1], size=_SIMULATED)]
        points[:count] ^= self._random.random((count, _SIMULATED)) * count < 2
        points[:count, ::2] = self._random_inputs(_SIMULATED // 2)
        failures = points[:count, ~values_of(space, [met], points)[0]][:, : 8 * _SAMPLES_PER_ROUND]
        yield from self._random.permutation(np.unique(failures, axis=1).T)

    def _random_inputs(self, count: int) -> Mask:
        densities = self._random.choice(_DENSITIES, count)
        return self._random.random((len(self._inputs), count)) < densities
