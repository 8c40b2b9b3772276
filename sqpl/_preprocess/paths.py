# cython: infer_types=True
"""The reflexive resolution-path dependency scheme.

Rule: a path leaves a clause by an existential literal deeper than the universal u, and enters a
clause with the complement, which it leaves by another variable. An existential depends on u only
if paths from u and from ¬u reach opposite literals of it. Drop u from clauses with no such
existential.

Soundness: a true formula has Skolem functions that read only what they depend on. The new clauses
are stronger, so their Skolem functions need no undoing. A refuting value of u would be lost, so
an outermost universal block is left alone.

Source: Slivovsky and Szeider, "Soundness of Q-Resolution with Dependency Schemes" (2016).
"""

from sqpl._containers.arrays import filled
from sqpl._containers.stack import Stack
from sqpl._preprocess.store import Store
from sqpl._preprocess.technique import Technique

EXHAUSTED = 1


class Paths(Technique):
    """`trace` leaves the `dependents` of a universal, and the clauses reached from each literal.

    `reached[literal]` has a bit for each of the universal's literals. During a walk,
    `entry[clause]` is the literal that it was entered by, until it is entered by a second.
    """

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.reached, self.entry = filled(1), filled(1)
        self.literals, self.dependents, self.clauses = Stack(), Stack(), Stack()
        self.from_positive, self.from_negative = Stack(), Stack()
        self.costs: dict[int, int] = {}

    def run(self) -> None:
        """Trace each universal that is new to `costs`, the literals that expanding it adds."""
        store = self.store
        universals = store.universals().tolist()
        universals.sort(key=self._priority)
        for variable in universals:
            if variable not in self.costs and self.may_go_on():
                self.trace(variable)
                if store.levels[variable] != store.outer_universals:
                    self._reduce(2 * variable)
                    self._reduce(2 * variable + 1)

    def _priority(self, variable: int) -> tuple[int, int]:
        store = self.store
        return -store.levels[variable], store.count[2 * variable] + store.count[2 * variable + 1]

    def trace(self, variable: int) -> int:
        store = self.store
        if len(self.reached) < len(store.count):
            self.reached = filled(len(store.count))
        if len(self.entry) < len(store.size):
            self.entry = filled(len(store.size))
        while self.literals.size:
            self.reached[self.literals.pop()] = 0
        self._walk(2 * variable, self.from_positive)
        from_positive = self.literals.size
        self._walk(2 * variable + 1, self.from_negative)
        self.dependents.size = 0
        for i in range(from_positive):
            literal = self.literals.items[i]
            # If both literals qualify, the positive one stands for the variable.
            if self._opposed(literal) and not (literal & 1 and self._opposed(literal ^ 1)):
                self.dependents.push(literal >> 1)
        cost = self._cost(variable)
        self.costs[variable] = cost
        return cost

    def dependents_of(self, variable: int) -> list[int]:
        self.trace(variable)
        dependents: list[int] = self.dependents.vector().tolist()
        return dependents

    def depends(self, literal: int) -> bool:
        return self._opposed(literal) or self._opposed(literal ^ 1)

    def _opposed(self, literal: int) -> bool:
        return self.reached[literal] & 1 != 0 and self.reached[literal ^ 1] & 2 != 0

    def _walk(self, source: int, visited: Stack) -> None:
        store = self.store
        bit = 1 << (source & 1)
        visited.size = 0
        done = self.literals.size
        entering = source
        while True:
            self.budget -= store.count[entering]
            for i in range(store.first[entering], store.scan(entering)):
                clause = store.pool[i]
                entry = self.entry[clause]
                if entry == EXHAUSTED or not store.size[clause]:
                    continue
                if entry:
                    self.entry[clause] = EXHAUSTED
                    self._reach(entry, source, bit)
                    continue
                self.entry[clause] = entering
                visited.push(clause)
                self.budget -= store.size[clause]
                for j in range(store.start[clause], store.start[clause] + store.size[clause]):
                    if store.arena[j] != entering:
                        self._reach(store.arena[j], source, bit)
            if done == self.literals.size:
                break
            entering = self.literals.items[done] ^ 1
            done += 1
        for i in range(visited.size):
            self.entry[visited.items[i]] = 0

    def _reach(self, literal: int, source: int, bit: int) -> int:
        if self.reached[literal] & bit or self.store.level(literal) & 1:
            return 0
        if self.store.may_read(literal, source):
            self.reached[literal] |= bit
            self.literals.push(literal)
        return 0

    def _cost(self, variable: int) -> int:
        """Leave in `clauses` those that expansion changes, and count the literals that it adds."""
        store = self.store
        self.clauses.size = 0
        self._collect(variable)
        moved = self.clauses.size
        for i in range(self.dependents.size):
            self._collect(self.dependents.items[i])
        cost = -moved
        for i in range(self.clauses.size):
            self.entry[self.clauses.items[i]] = 0
            if i >= moved:
                cost += store.size[self.clauses.items[i]]
        return max(cost, 0)

    def _collect(self, variable: int) -> None:
        store = self.store
        for literal in range(2 * variable, 2 * variable + 2):
            self.budget -= store.count[literal]
            for i in range(store.first[literal], store.scan(literal)):
                clause = store.pool[i]
                if store.size[clause] and not self.entry[clause]:
                    self.entry[clause] = EXHAUSTED
                    self.clauses.push(clause)

    def _reduce(self, universal: int) -> None:
        store = self.store
        store.gather(universal, self.clauses)
        while self.clauses.size:
            clause = self.clauses.pop()
            for i in range(store.start[clause], store.start[clause] + store.size[clause]):
                if self.depends(store.arena[i]):
                    break
            else:
                self.found += 1
                store.trail.refutes = False
                store.shorten(clause, universal)
