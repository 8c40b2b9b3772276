"""Expansion by classes, for universal blocks too wide to expand.

Rule: cut the domain of each Skolem function into a few classes, with one value on each, and expand
the formula only at sampled points. If that has no model, the core names a class to cut, or else the
formula is false. If it has one, look for a point at which these functions fail, and sample it.

A function that sees every universal has no cubes for classes. It has a list of *answers*, one from
each sample, and an answer's class is where it is the first to satisfy all clauses.

Constants can take exponentially many samples. So if each choice sees all universals or none,
functions are also guessed from the samples. A guessed answer is a function of the point. If there
are no answers, a guessed point is a function of the choices, and the formula is expanded there too.

Soundness: without ties between points, the sampled clauses are a part of the ground formula, and a
guessed point is some point under any choices. The formula is taken to be true only once a SAT
solver has shown that the functions fail nowhere.
"""

from collections.abc import Iterator

import numpy as np

from sqpl._bdd.circuits import Circuits
from sqpl._bdd.forest import bits_of
from sqpl._containers.arrays import Ints
from sqpl._engines.symbolic.definitions import Definitions
from sqpl._engines.symbolic.grounding import seen_by_any
from sqpl._engines.symbolic.partition import Partition
from sqpl._engines.symbolic.store import Refuted, SymbolicClauses
from sqpl._evidence.decision_list import first_match, selected
from sqpl._formula.aig import FALSE, Aig
from sqpl._formula.workspace import Workspace
from sqpl._refinement.backoff import Backoff
from sqpl._refinement.copies import Copies
from sqpl._refinement.flattening import flattened
from sqpl._refinement.guessing import Guesser
from sqpl._refinement.matrix import Matrix
from sqpl._refinement.solver import CircuitSolver
from sqpl._steps.task import Stats
from sqpl._structure.equations import substituted

_CONFLICTS_AT_ONCE = 3_000
_STEPS_PER_PROPAGATION = 8
_STEPS_PER_NODE = 60
_STEPS_PER_VARIABLE = 4  # For reading a model.
_SAMPLES_BEFORE_GUESSING = 16


class Classes:
    """The store must not change any more. `run` can be called again, and goes on where it was."""

    def __init__(self, store: SymbolicClauses, ranks: Ints, stats: Stats) -> None:
        self._store = store
        self._stats = stats
        self._steps = 0
        self._universals = store.scenarios.forest.variables
        widths = [store.sets.width(number) for number in store.dependencies]
        self._variables = sorted(store.variables(), key=lambda v: (widths[v], ranks[v]))
        definitions = Definitions(store, self._variables)
        groups: dict[int, list[int]] = {}
        for variable in definitions.choices():
            groups.setdefault(store.seen_by(variable), []).append(variable)
        self._seen = seen_by_any(store)
        self._innermost = groups.pop(self._seen, []) if self._seen else []
        self._flattened: list[tuple[int, int]] = []  # Innermost choices, with their functions.
        is_outer = list(groups) == [0]
        self._build(definitions, is_outer)
        # Herbrand functions need the plays as constants.
        self._guesses_points = is_outer and not (self._innermost or store.reduces)
        self._guesses_answers = bool(self._innermost) and not any(groups)
        goal = self._plain if self._guesses_points else self._guided ^ 1
        self._matrix = Matrix(self._space, goal)
        self._guesser = Guesser(self._matrix, _SAMPLES_BEFORE_GUESSING, Backoff(), is_whole=True)
        self._copies = Copies(self._space)
        for mask, choices in (self._seen, self._innermost), *groups.items():
            self._copies.new_scope({self._universals[bit] for bit in bits_of(mask)}, choices)
        self._ground = self._copies.solver
        if not groups:  # One copy of the matrix serves all points.
            self._ground = CircuitSolver(self._space)
            self._ground.require(self._plain)
        self._verifier = CircuitSolver(self._space)
        self._partitions = [
            Partition(mask, choices, self._universals, self._ground, self._verifier)
            for mask, choices in groups.items()
        ]
        self._samples: dict[int, list[int]] = {}
        self._answers: dict[tuple[int, ...], int] = {}  # Each with where it satisfies all clauses.
        self._has_model = False
        self._point = 0
        self._sample()

    def run(self, steps: int) -> bool:
        """Return whether the functions are on the trail, or raise `Refuted`."""
        limit = self._steps + steps
        while self._steps < limit:
            if not self._has_model:
                self._solve_samples()
                continue
            self._add_answer()
            played = [x for each in self._partitions for x in each.assumptions()]
            fails = self._solve(self._verifier, played)
            if fails is False:
                self._define()
                return True
            if fails:
                values = self._verifier.values(self._universals)
                self._point = sum(value << bit for bit, value in enumerate(values)) & self._seen
                if self._point not in self._samples:
                    for _, holds in self._guesses({}) if self._guesses_points else ():
                        self._copies.add(holds, frozenset())
                    self._sample()
        return False

    def _build(self, definitions: Definitions, is_outer: bool) -> None:
        """The ground solver gets the choices as they are. An answer reaches further if guided.

        If all other choices are outer ones, a few innermost choices become gates. In the space,
        level 1 has what is guessed: the innermost choices if any are left, or else the universals.
        """
        levels = np.zeros(len(self._store.dependencies), dtype=np.int32)
        circuits = Circuits(self._store.scenarios.forest, Aig(len(levels) - 1))
        self._aig, inputs = circuits.aig, range(0, 2 * len(levels), 2)
        plain, self._values = definitions.circuit(circuits, set())
        if is_outer:
            levels[self._universals], levels[self._innermost] = 1, 2
            self._space = Workspace(levels)
            [whole] = self._space.copy_from(self._aig, [plain], inputs)
            flat, functions = flattened(self._space, whole)
            if self._space.level[flat >> 1] < 2:
                unread = sorted(set(self._innermost).difference(dict(functions)))
                self._flattened = [(choice, FALSE) for choice in unread] + functions
                self._plain, self._guided, self._innermost = flat, flat, []
                return
        guided, self._values = definitions.circuit(circuits, set(self._innermost))
        levels[:], levels[self._innermost] = 0, 1
        self._space = Workspace(levels)
        self._plain, self._guided = self._space.copy_from(self._aig, [plain, guided], inputs)

    def _sample(self) -> None:
        self._has_model = False
        self._stats.add("classes", samples=1)
        if not self._partitions:  # Then the samples have nothing in common.
            self._samples = {self._point: self._innermost}
            return
        ground = self._copies.space
        nodes = ground.size
        play = frozenset([self._universals[bit] for bit in bits_of(self._point)])
        self._samples[self._point], *rows = self._copies.rows_at(play)
        for partition, row in zip(self._partitions, rows, strict=True):
            partition.enter(self._point, row)
        self._copies.add(self._plain, play)
        self._steps += _STEPS_PER_NODE * (ground.size - nodes) + self._aig.size

    def _solve_samples(self) -> None:
        ties = {tie: (each, at) for each in self._partitions for at, tie in each.ties.items()}
        answer = self._solve(self._ground, list(ties) if self._partitions else self._at_point())
        if answer:
            self._has_model = True
        elif answer is False:
            core = [tie for tie in self._ground.core() if tie in ties] if ties else []
            if not core:
                store = self._store
                raise Refuted(self._point, store.reason_for(store.listed()), list(self._samples))
            partition, point = ties[max(core)]
            partition.cut(point)
            self._stats.add("classes", cuts=1)

    def _at_point(self) -> list[int]:
        return [2 * v + (~self._point >> bit & 1) for bit, v in enumerate(self._universals)]

    def _add_answer(self) -> None:
        answer = tuple(self._ground.values(self._samples[self._point]))
        if answer not in self._answers:
            space, nodes = self._space, self._space.size
            values = dict(zip(self._innermost, answer, strict=True))
            [self._answers[answer]] = substituted(space, [self._guided], values)
            self._verifier.require(self._answers[answer] ^ 1)
            self._steps += _STEPS_PER_NODE * (space.size - nodes) + self._aig.size
            for guess, fails in self._guesses(values) if self._guesses_answers else ():
                self._answers[tuple((values | guess).values())] = fails ^ 1
                self._verifier.require(fails)

    def _guesses(self, answer: dict[int, int]) -> Iterator[tuple[dict[int, int], int]]:
        """Learn from the last point and its answer. Yield guesses, each with the matrix at it."""
        values = answer | {v: self._point >> bit & 1 for bit, v in enumerate(self._universals)}
        for each in self._partitions:
            values.update(zip(each.choices, each.values(0), strict=True))
        matrix = self._matrix
        move, reply = [values[v] for v in matrix.own], [values[v] for v in matrix.opposed]
        for _, guess, copy in self._guesser.refinements(move, reply) if reply else ():
            if guess != reply:
                self._stats.add("classes", guesses=1)
                self._steps += _STEPS_PER_NODE * self._aig.gate_count()
                yield dict(zip(matrix.opposed, guess, strict=True)), copy

    def _solve(self, solver: CircuitSolver, assumptions: list[int]) -> bool | None:
        before = solver.sat.propagations()
        answer = solver.solve(assumptions, _CONFLICTS_AT_ONCE)
        self._steps += _STEPS_PER_PROPAGATION * max(solver.sat.propagations() - before, 1)
        self._steps += _STEPS_PER_VARIABLE * solver.sat.variables
        self._stats.set("progress", samples=len(self._samples), answers=len(self._answers))
        return answer

    def _define(self) -> None:
        aig = self._store.trail.aig
        inputs = list(range(0, 2 * len(self._values), 2))
        for partition in self._partitions:
            cubes = [self._cube(each.mask, each.values) for each in partition.classes]
            rows = [partition.values(each.points[0]) for each in partition.classes]
            for choice, column in zip(partition.choices, zip(*rows, strict=True), strict=True):
                inputs[choice] = selected(aig, cubes, column)
        if self._store.certify:
            aig.compose(self._space, self._flattened, inputs)
            classes = aig.copy_from(self._space, list(self._answers.values()), inputs)
            answers = [aig.copy_from(self._space, answer, inputs) for answer in self._answers]
            moves = first_match(aig, list(zip(classes, answers, strict=True)))
            for choice, function in zip(self._innermost, moves, strict=True):
                inputs[choice] = function
        wanted = [v for v in self._variables if self._store.wants_steps(2 * v)]
        functions = aig.copy_from(self._aig, [self._values[v] for v in wanted], inputs)
        for variable, function in zip(wanted, functions, strict=True):
            self._store.trail.define(variable, function)

    def _cube(self, mask: int, values: int) -> int:
        literals = [2 * self._universals[bit] + (~values >> bit & 1) for bit in bits_of(mask)]
        return self._store.trail.aig.all_of(literals)
