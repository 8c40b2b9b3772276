# cython: infer_types=True
"""The main loop: propagate, decide, and learn from each conflict and each solution.

It ends because every learned constraint extends the trail on a lower level, the dependencies to
be learned are finite, and the intervals between restarts grow without bound.
"""

from sqpl._containers.arrays import Ints
from sqpl._containers.stack import Stack
from sqpl._engines.search.codes import ASSERTING, EMPTY, GIVEN, HEADER, NO_CONFLICT
from sqpl._engines.search.decisions import Decisions
from sqpl._engines.search.detours import Detours
from sqpl._engines.search.learning import Learner
from sqpl._engines.search.matrix import Matrix
from sqpl._engines.search.proof import ProofLog
from sqpl._engines.search.propagation import Propagator
from sqpl._engines.search.purity import Purity
from sqpl._engines.search.relation import Relation, empty_relation
from sqpl._engines.search.resolvent import Resolvent
from sqpl._engines.search.settings import Settings
from sqpl._engines.search.store import Constraints
from sqpl._engines.search.terms import Terms
from sqpl._engines.search.trail import Trail
from sqpl._steps.task import Task


def luby(index: int) -> int:
    """Return an element of 1, 1, 2, 1, 1, 2, 4, ..., counted from 1."""
    while index & (index + 1):
        index -= (1 << (index.bit_length() - 1)) - 1
    return (index + 1) // 2


class Search:
    def __init__(
        self, matrix: Matrix, scheme: Relation, blocking: Ints, settings: Settings, task: Task
    ) -> None:
        order = empty_relation(matrix) if settings.dependency_learning else scheme
        self.settings = settings
        self.matrix = matrix
        self.trail = Trail(matrix)
        self.store = Constraints()
        self.proof = ProofLog(matrix.clauses, task.certify or task.prove)
        self.propagator = Propagator(self.trail, self.store, order)
        self.purity = Purity(matrix, self.trail)
        self.decisions = Decisions(matrix, self.trail, order, settings, task.seed)
        self.terms = Terms(matrix, self.trail, blocking)
        self.learner = Learner(
            Resolvent(self.trail, self.store, self.proof, scheme),
            Detours(self.trail, self.store, self.proof, scheme),
            order,
            self.decisions,
            settings.merges,
        )
        self.finds_pure = settings.pure_literals
        self.may_restart = settings.restarts
        self.may_delete = settings.deletion
        self.next_restart = settings.restart_unit
        self.limit = settings.learned_limit
        self.proof_limit = settings.proof_cells
        self.conflicts = self.solutions = self.decided = self.restarts = self.deletions = 0
        self.settled = 0  # How much of level 0 has been searched for facts.
        for clause in range(self.matrix.clauses):
            constraint = self.store.open(clause >= self.matrix.first_term, GIVEN, clause)
            for index in range(self.matrix.starts[clause], self.matrix.starts[clause + 1]):
                self.store.append(constraint, self.matrix.literals[index])
        self._begin()

    def run(self, ticks: int) -> bool:
        """Search for about this much work, and say whether the formula is decided."""
        end = self.ticks() + ticks
        while self.ticks() < end:
            conflict = self._propagate()
            if conflict != NO_CONFLICT:
                self.conflicts += 1
                self.learner.resolvent.load(conflict)
            elif self.trail.size == self.matrix.variables:
                assert self.matrix.first_term == self.matrix.clauses
                self.solutions += 1
                self.learner.resolvent.load_axiom(1, self.terms.gather())
            else:
                self._maintain()
                self.decided += 1
                self.trail.decide(self.decisions.choose())
                continue
            if self._learn():
                return True
        return False

    def ticks(self) -> int:
        return self.propagator.ticks + self.purity.ticks + self.terms.ticks

    def value(self) -> bool:
        """Return the truth value of a decided formula."""
        return self.learner.resolvent.player == 1

    def first_move(self) -> list[int]:
        """Return signed literals, among which those of the outermost block win."""
        foreign = self.learner.resolvent.foreign.vector().tolist()
        return [literal >> 1 if literal & 1 else -(literal >> 1) for literal in foreign]

    def refutation(self) -> ProofLog:
        """Return the trimmed proof, whose last entry is the empty constraint."""
        if self.learner.resolvent.chain.size:
            roots = Stack()
            roots.push(self.learner.resolvent.record())
            self.learner.resolvent.chain.size = 0
            self.proof.trim(roots)
        return self.proof

    def figures(self) -> dict[str, float]:
        return {
            "conflicts": self.conflicts,
            "solutions": self.solutions,
            "decisions": self.decided,
            "resolutions": self.learner.resolvent.steps,
            "merges": self.learner.merges,
            "detours": self.learner.detours.count,
            "dependencies": self.learner.dependencies,
            "pure": self.purity.found,
            "restarts": self.restarts,
            "deletions": self.deletions,
        }

    def _begin(self) -> int:
        self.settled = 0
        self.propagator.attach_all()
        if self.finds_pure:
            self.purity.assign_unused()
        return 0

    def _propagate(self) -> int:
        while True:
            conflict = self.propagator.propagate()
            size = self.trail.size
            if conflict != NO_CONFLICT or not self.finds_pure or size == self.matrix.variables:
                return conflict
            self.purity.propagate()
            if self.trail.size == size:
                return NO_CONFLICT

    def _learn(self) -> bool:
        self.store.clock = self.store.clock % 0x7FFFFFFF + 1
        outcome = self.learner.analyze()
        if outcome == EMPTY:
            return True
        self.decisions.heap.age()
        self._backtrack(self.learner.level)
        if outcome == ASSERTING:
            constraint = self.learner.constraint
            self.propagator.attach(constraint)
            self.trail.assign(self.store.cells.items[constraint + HEADER], constraint)
        return False

    def _backtrack(self, level: int) -> int:
        if level >= self.trail.depth:
            return 0
        size = self.trail.level_start[level + 1]
        self.decisions.release(size)
        self.trail.shrink(size, max(level, 0))
        self.propagator.head = size
        self.purity.head = size
        if level < 0:
            self._begin()
        return 0

    def _maintain(self) -> int:
        """Restart, find facts, delete and trim, whichever is due."""
        steps = self.conflicts + self.solutions
        if self.may_restart and steps >= self.next_restart:
            self.restarts += 1
            self.next_restart = steps + self.settings.restart_unit * luby(self.restarts + 1)
            self._backtrack(0)
        while self.trail.depth == 0 and self.settled < self.trail.size:
            self.learner.detours.derive_fact(self.trail.literals[self.settled])
            self.settled += 1
        crowded = self.store.reasons > self.limit + self.matrix.clauses
        for player in range(2):
            if self.may_delete and self.store.learned[player] > self.limit:
                self.store.forget_half(player, self.settings.kept_glue)
                self.limit += self.settings.learned_growth
                self.deletions += 1
                crowded = True
        if crowded:
            self.store.compact(self.trail)
            self.propagator.renew_watches()
        if self.proof.cells.size > self.proof_limit:
            self.proof.trim(self.store.proofs())
            self.proof_limit += self.proof.cells.size
        return 0
