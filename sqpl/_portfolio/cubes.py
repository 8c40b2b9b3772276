"""Cube and conquer: keep some workers of a pool busy with the cubes of the tree.

The formula is first split until each worker has a cube. A cube that outlasts its budget is split
again, and its halves get a larger one. Cubes with small budgets go first, from left to right. If a
worker would be idle, the oldest running cube is split too, and races its halves.

The attempts take turns at the cubes as they do at a part, but pay only for those that they fail at.
Cubes are much alike, so one that has solved a cube goes first, and may also try a stalled one.
"""

import heapq
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from math import inf
from typing import NamedTuple

from sqpl._portfolio import schedule
from sqpl._portfolio.attempt import Turn, can_certify, name_of
from sqpl._portfolio.run import Run
from sqpl._portfolio.stages import cube_job, memory_estimate
from sqpl._portfolio.tree import Node
from sqpl._runtime.job import Failure, Job
from sqpl._runtime.pool import Entry, Lost, Pool
from sqpl._steps.cubes import Facts, Split
from sqpl._steps.outcome import Problem, Qbf, size_of
from sqpl._structure.lookahead import splits_of

_FIRST_SECONDS = 2.0
_SECONDS_PER_LITERAL = 5e-6  # Each attempt has to prepare its cube.
# If splitting does not make cubes easier, a slower growth would leave very many of them.
_GROWTH = 3
# The share of its budget after which a running cube may be split. It is small, since in a game
# one branch is often an illegal move, and so it takes many splits to fill the pool.
_PATIENCE = 0.1
_MOST_LEVELS_AT_ONCE = 3
_MOST_CRASHES = 30  # In a row.
_MOST_PASSES = 20


@dataclass(order=True)
class _Cube:
    """A node of the tree, and what has been tried on it."""

    budget: float
    path: str
    tried: set[Turn] = field(compare=False, default_factory=set)
    has_stalled: bool = field(compare=False, default=False)


class _Work(NamedTuple):
    """Without a turn it is a lookahead."""

    cube: _Cube
    turn: Turn | None
    started: float


class Cubes:
    """`levels` is the depth of the first split: None to suit the pool, and 0 for no split.

    It uses at most `cores` of the pool. `save` gets each new fact, for a checkpoint.
    """

    def __init__(self, formula: Qbf, root: Node, run: Run, pool: Pool, levels: int | None) -> None:
        self.cores: float = inf
        self.save: Callable[[Facts], object] = bool
        self.running: dict[Entry, _Work] = {}
        self.failures: dict[str, Failure] = {}
        self._formula, self._root, self._run, self._pool = formula, root, run, pool
        self._levels = levels
        self._nodes = {"": root}
        self._first_budget = _FIRST_SECONDS + _SECONDS_PER_LITERAL * size_of(formula)
        self._waiting: list[_Cube] = []
        self._for_root: list[tuple[_Cube, Turn]] = []
        self._winner: Turn | None = None
        self._crashes = 0

    def learn(self, facts: Facts, winner: str, event: str = "solved") -> None:
        for path, fact in facts:
            node = self._nodes[path]
            if isinstance(fact, Split):
                fork = node.fork(not self._formula.universal[fact.variable], ["0", "1"], fact)
                self._nodes.update((child.path, child) for child in fork.children)
                self._queue(fork.children)
                self._count("split", event == "solved")
            else:
                node.settle(fact, self._run.task.is_met_with(fact.value, fact.certified), winner)
                self._count(event, bool(path) or event != "solved")
        self._run.limits.closed = self._root.closed if self._root.below else None
        self.save(facts)

    def begin(self, model: Problem, with_root: bool) -> None:
        """Start afresh from the tree, with the attempts that suit a formula like `model`.

        `with_root`, up to half of the pool makes attempts at the whole formula, pass by pass.
        """
        self._pool.cancel(self.running)
        self.running, self._waiting, self._winner = {}, [], None
        self._model, self._with_root, self._sought = model, with_root, self._root.value
        request, value = self._run.request, self._sought
        attempts = schedule.attempts_at(model, request, self._run.task)
        if value is not None:
            attempts = schedule.certifying_attempts(model, request, value) + attempts
            attempts = [attempt for attempt in attempts if can_certify(attempt.stages, value)]
        self._turns = list(map(Turn, attempts))
        growths = [_GROWTH ** (n + 2) for n in range(_MOST_PASSES)]
        self._for_root = [
            (_Cube(growth * self._first_budget, ""), Turn(attempt.with_first(seed=seed)))
            for seed, growth in enumerate(growths if request.engine == "auto" else [inf])
            for attempt in attempts * with_root
        ]
        if self._levels != 0:
            self._queue(self._nodes.values())

    def collect(self) -> None:
        for entry in [entry for entry in self.running if entry.has_ended]:
            self._take(entry, self.running.pop(entry))

    def assign(self) -> bool:
        """Cancel what is no longer needed, and start what comes next. Say if work is left."""
        if self._root.value != self._sought:
            self.begin(self._model, self._with_root)
        is_over = self._root.is_done or self._crashes >= _MOST_CRASHES
        for entry, work in list(self.running.items()):
            if is_over or not self._nodes[work.cube.path].is_needed(self._sought):
                self._pool.cancel([entry])
                del self.running[entry]
                self._count("cancelled")
        while not is_over and len(self.running) < self._width() and self._start_next():
            pass
        return not is_over and bool(self.running or (self.cores and self._waiting))

    def _take(self, entry: Entry, work: _Work) -> None:
        (cube, turn, _), outcome = work, entry.outcome
        node, is_lost = self._nodes[cube.path], isinstance(outcome, Lost)
        facts = outcome if isinstance(outcome, list) else []
        winner = name_of(turn.attempt.stages) if turn else "lookahead"
        self.learn([(cube.path + path, fact) for path, fact in facts], winner)
        self._count("lost", is_lost)
        # A cube that needs too much memory may fit once it is split, so that is no crash.
        if isinstance(outcome, Failure) and not (turn and outcome.out_of_memory):
            self._count("crashed")
            self.failures[entry.name] = outcome
            self._crashes += 1
        elif turn and self._crashes < _MOST_CRASHES:
            self._crashes = 0
        if turn is None:
            if facts or not any(other.cube is cube for other in self.running.values()):
                self._queue([node])
        elif not cube.path:
            self._for_root[:0] = [(cube, turn)] * is_lost
        elif facts and not node.is_needed(self._root.value):
            self._winner = turn
            if self._has_lasted(work):  # Any attempt would have solved an easy cube.
                turn.round = turn.left = 0
        else:
            if not is_lost:
                cube.tried.add(turn)
                turn.charge(cube.budget)
                self._winner = None if turn is self._winner else self._winner
            cube.has_stalled |= outcome is None or isinstance(outcome, Failure)
            self._count("stalled", outcome is None)
            if self._is_whole(cube):
                heapq.heappush(self._waiting, cube)

    def _queue(self, nodes: Iterable[Node]) -> None:
        """Those that are split or not needed are passed over when their time comes."""
        for node in nodes:
            split = node.above and node.above.split
            budget = split.seconds if split else self._first_budget
            heapq.heappush(self._waiting, _Cube(budget, node.path))

    def _start_next(self) -> bool:
        at_root = sum(bool(turn) and not cube.path for cube, turn, _ in self.running.values())
        if self._for_root and at_root < self._width() // (1 if self._levels == 0 else 2):
            self._solve(*self._for_root.pop(0))
            return True
        while self._waiting:
            cube = heapq.heappop(self._waiting)
            if (node := self._nodes[cube.path]).below or not node.is_needed(self._sought):
                continue
            depth = self._levels or max(1, (self._width() - at_root - 1).bit_length())
            turns = [self._winner] if cube.has_stalled else self._turns
            untried = [turn for turn in turns if turn and turn not in cube.tried]
            if len(cube.path) < depth:
                self._split(cube, min(depth - len(cube.path), _MOST_LEVELS_AT_ONCE), cube.budget)
            elif untried:
                busy = [work.turn for work in self.running.values() if work.turn != self._winner]
                self._solve(cube, min(untried, key=lambda turn: turn.round + busy.count(turn)))
            else:
                self._split(cube, 1, cube.budget * (_GROWTH if cube.has_stalled else 1))
            return True
        for work in self.running.values():  # The oldest comes first.
            if work.cube.path and self._has_lasted(work) and self._is_whole(work.cube):
                self._split(work.cube, 1, work.cube.budget)
                return True
        return False

    def _has_lasted(self, work: _Work) -> bool:
        return self._run.limits.elapsed() - work.started >= _PATIENCE * work.cube.budget

    def _is_whole(self, cube: _Cube) -> bool:
        """Whether it is neither split nor being split."""
        splitting = (work.cube for work in self.running.values() if work.turn is None)
        return not self._nodes[cube.path].below and all(other is not cube for other in splitting)

    def _width(self) -> int:
        return int(min(self.cores, self._pool.width()))

    def _solve(self, cube: _Cube, turn: Turn) -> None:
        literals, stages, run = self._nodes[cube.path].cube(), turn.attempt.stages, self._run
        job = cube_job(self._formula, literals, stages, run.request, run.task)
        name = f"{'cubes' if cube.path else 'cluster'}/{name_of(stages)}"
        self._enter(Entry(name, job, cube.budget), cube, turn)

    def _split(self, cube: _Cube, depth: int, budget: float) -> None:
        work = partial(splits_of, self._formula, depth, budget, self._nodes[cube.path].cube())
        self._enter(Entry("cubes/lookahead", Job.of(work, __name__)), cube, None)

    def _enter(self, entry: Entry, cube: _Cube, turn: Turn | None) -> None:
        entry.estimate = memory_estimate(self._formula)
        self._pool.enter(entry)
        self.running[entry] = _Work(cube, turn, self._run.limits.elapsed())

    def _count(self, event: str, amount: int = 1) -> None:
        if amount:
            figures = self._run.rows.setdefault("cubes/tree", {})
            figures[event] = figures.get(event, 0) + amount
