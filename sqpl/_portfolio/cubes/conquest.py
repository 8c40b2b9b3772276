"""Keep a pool of workers busy with the cubes of a tree.

The formula is first split until each worker has a cube. A cube that outlasts its budget is split
again, and its halves get a larger one. Cubes with small budgets go first, from left to right. If a
worker would be idle, the oldest running cube is split too, and races its halves.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, cast

from sqpl._portfolio.attempt import Attempt, name_of
from sqpl._portfolio.cubes import orders
from sqpl._portfolio.cubes.choice import Choice
from sqpl._portfolio.cubes.tree import Node, Tree
from sqpl._portfolio.run import Run
from sqpl._runtime.executor import Failure
from sqpl._runtime.pool import Lost, Order, Pool
from sqpl._steps.cubes import Facts, Solution
from sqpl._steps.outcome import Qbf, size_of

_FIRST_SECONDS = 2.0
_SECONDS_PER_LITERAL = 5e-6  # Each attempt has to prepare its cube.
# If splitting does not make cubes easier, a slower growth would leave very many of them.
_GROWTH = 3
# The share of its budget after which a running cube may be split. It is small, since in a game
# one branch is often an illegal move, and so it takes many splits to fill the pool.
_PATIENCE = 0.1
_MOST_LEVELS_AT_ONCE = 3
_MOST_CRASHES = 30  # In a row.


@dataclass(order=True)
class _Cube:
    """A leaf of the tree, and what has been tried on it."""

    budget: float
    path: str
    node: Node = field(compare=False)
    tried: set[Attempt] = field(compare=False, default_factory=set)
    has_stalled: bool = field(compare=False, default=False)


class _Work(NamedTuple):
    """Without an attempt it is a lookahead. Without a cube it is an attempt at the root."""

    node: Node
    cube: _Cube | None
    attempt: Attempt | None
    started: float


class Conquest:
    """`levels` is the depth of the first split: None to suit the pool, and 0 for no split."""

    def __init__(
        self,
        formula: Qbf,
        run: Run,
        pool: Pool,
        levels: int | None,
        save: Callable[[Facts], None] | None = None,
    ) -> None:
        self.tree = Tree(formula, run.task)
        self.root_winner = ""
        self._has_given_up = False
        self._formula = formula
        self._run = run
        self._pool = pool
        self._levels = levels
        self._with_root = False
        self._save = save
        self._first_budget = _FIRST_SECONDS + _SECONDS_PER_LITERAL * size_of(formula)
        self._kinds: set[str] = set()
        self._choice: Choice
        self._sought: bool | None = None  # The value whose functions the orders are after.
        self._waiting: list[_Cube] = []
        self._retries: list[Attempt] = []
        self._running: dict[Order, _Work] = {}
        self._crashes = 0

    def restore(self, facts: Facts) -> None:
        for path, fact in facts:
            self.tree.add(path, fact)
            self._count("restored", isinstance(fact, Solution))

    def learn(self, node: Node, facts: Facts) -> None:
        """Take in facts whose paths begin at the node."""
        facts = [(node.path + path, fact) for path, fact in facts]
        for path, fact in facts:
            self.tree.add(path, fact)
            if not isinstance(fact, Solution):
                self._count("split")
            elif path:
                self._count("solved")
        if self._save is not None:
            try:
                self._save(facts)
            except OSError as error:  # Later facts could rest on these, so none is saved.
                cause = f"{error.filename}: {error.strerror}"
                self._run.limits.log(f"the checkpoint ends here, and solving goes on: {cause}")
                self._save = None

    def begin(self, kinds: set[str], with_root: bool) -> None:
        """Start afresh from the tree, with the attempts for these kinds of formula.

        `with_root`, up to half of the pool makes attempts at the whole formula.
        """
        self.stop()
        self._kinds, self._with_root, self._sought = kinds, with_root, self.tree.root.value
        self._choice = Choice(self._formula, self._run.request.engine, kinds, self._sought)
        self._waiting, self._retries = [], []
        if self._levels != 0:
            self._queue_leaves(self.tree.root)

    def stop(self) -> None:
        for order in self._running:
            self._pool.cancel(order)
        self._running = {}

    def goes_on(self) -> bool:
        is_over = self.tree.root.is_done or self._has_given_up
        return not is_over and bool(self._running or self._waiting or self._retries)

    def advance(self) -> None:
        """Take in what has ended, and start what comes next, without waiting."""
        if self._has_given_up:
            return
        ended = self._pool.ended()
        for order, outcome in ended:
            self._take(self._running.pop(order), outcome)
        if self.tree.root.is_done or self._has_given_up:
            self.stop()
            return
        if self.tree.root.value != self._sought:
            self.begin(self._kinds, self._with_root)
        elif ended:
            self._cancel_unneeded()
        while len(self._running) < self._pool.width() and self._start_next():
            pass
        if self.tree.root.children:
            self._run.limits.closed = self.tree.root.closed

    def _take(self, work: _Work, outcome: object) -> None:
        node, cube, attempt, _ = work
        facts = cast(Facts, outcome) if isinstance(outcome, list) else []
        self._note_crash(outcome, attempt)
        if facts:
            self.learn(node, facts)
            if node.parent is None and isinstance(facts[0][1], Solution):
                self.root_winner = name_of(attempt.stages) if attempt else "lookahead"
        if isinstance(outcome, Lost):
            self._count("lost")
        if cube is None:
            self._retries += [attempt] if attempt and isinstance(outcome, Lost) else []
        elif attempt is not None:
            self._after_attempt(cube, attempt, outcome)
        elif facts or not any(other.cube is cube for other in self._running.values()):
            self._queue_leaves(node)

    def _after_attempt(self, cube: _Cube, attempt: Attempt, outcome: object) -> None:
        if isinstance(outcome, Lost):
            self._choice.note(attempt, cube.budget, None)
        else:
            has_won = isinstance(outcome, list) and not self.tree.is_needed(cube.node)
            self._choice.note(attempt, cube.budget, has_won)
            cube.tried.add(attempt)
            cube.has_stalled |= outcome is None or isinstance(outcome, Failure)
            self._count("stalled", outcome is None)
        if not cube.node.children and cube.node not in self._being_split():
            heapq.heappush(self._waiting, cube)

    def _note_crash(self, outcome: object, attempt: Attempt | None) -> None:
        """A cube that needs too much memory may fit once it is split, so that is no crash."""
        if isinstance(outcome, Failure) and not (attempt and outcome.out_of_memory):
            self._count("crashed")
            self._crashes += 1
            if self._crashes == _MOST_CRASHES:
                self._run.limits.log(f"splitting is given up, since it fails: {outcome.cause}")
                self._has_given_up = True
        elif attempt is not None:
            self._crashes = 0

    def _cancel_unneeded(self) -> None:
        for order, (node, cube, attempt, _) in list(self._running.items()):
            if not self.tree.is_needed(node):
                self._pool.cancel(order)
                del self._running[order]
                self._count("cancelled")
                if cube and attempt:
                    self._choice.note(attempt, cube.budget, None)

    def _queue_leaves(self, top: Node) -> None:
        for node in self.tree.needed_leaves(top):
            split = node.parent and node.parent.split
            budget = split.seconds if split else self._first_budget
            heapq.heappush(self._waiting, _Cube(budget, node.path, node))

    def _start_next(self) -> bool:
        if self._at_root() < self._root_share() and self._start_at_root():
            return True
        while self._waiting:
            cube = heapq.heappop(self._waiting)
            if self.tree.is_needed(cube.node):
                self._start_at(cube)
                return True
        now, being_split = self._run.limits.elapsed(), self._being_split()
        for node, running, _, started in self._running.values():  # The oldest comes first.
            is_whole = not node.children and node not in being_split
            if running and is_whole and now - started >= _PATIENCE * running.budget:
                self._split(running, 1, running.budget)
                return True
        return False

    def _being_split(self) -> set[Node]:
        return {work.node for work in self._running.values() if work.attempt is None}

    def _at_root(self) -> int:
        return sum(work.cube is None for work in self._running.values())

    def _root_share(self) -> int:
        if not self._with_root:
            return 0
        width = self._pool.width()
        return width if self._levels == 0 else width // 2

    def _start_at_root(self) -> bool:
        attempt = self._retries.pop() if self._retries else next(self._choice.for_root, None)
        if attempt is not None:
            # The schedule's budgets are for a shared core, and leave out the earlier stages.
            self._solve(self.tree.root, None, attempt, self._first_budget + 2 * attempt.budget)
        return attempt is not None

    def _start_at(self, cube: _Cube) -> None:
        workers = self._pool.width() - self._at_root()
        depth = self._levels or max(1, (workers - 1).bit_length())
        if len(cube.path) < depth:
            self._split(cube, min(depth - len(cube.path), _MOST_LEVELS_AT_ONCE), cube.budget)
        elif attempt := self._choice.take(cube.budget, cube.tried, cube.has_stalled):
            self._solve(cube.node, cube, attempt, cube.budget)
        else:
            self._split(cube, 1, cube.budget * (_GROWTH if cube.has_stalled else 1))

    def _solve(self, node: Node, cube: _Cube | None, attempt: Attempt, budget: float) -> None:
        run = self._run
        order = orders.solving(self._formula, node.cube(), attempt, run.request, run.task, budget)
        self._start(order, _Work(node, cube, attempt, run.limits.elapsed()))

    def _split(self, cube: _Cube, depth: int, budget: float) -> None:
        order = orders.splitting(cube.node.cube(), depth, budget)
        self._start(order, _Work(cube.node, cube, None, self._run.limits.elapsed()))

    def _start(self, order: Order, work: _Work) -> None:
        self._pool.start(order)
        self._running[order] = work

    def _count(self, event: str, amount: int = 1) -> None:
        if amount:
            figures = self._run.rows.setdefault("cubes/tree", {})
            figures[event] = figures.get(event, 0) + amount
