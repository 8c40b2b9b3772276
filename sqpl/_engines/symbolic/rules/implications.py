# cython: infer_types=True
"""Where one literal implies others: paths of the implication graph (§5.5), flat or not.

Rule: if l implies the negations of all literals of a clause but m, then it implies m, on the
intersection of those scenarios with the clause's. For a binary clause that extends a path, and for
a longer one it is hyper-binary resolution (Bacchus and Winter, SAT 2003).

Soundness: "l implies m on I" is the clause (¬l m) on I, which is a resolvent, and so is projected
onto what l and m see. That is all that a path needs in order to pass through other dependency sets.
"""

from sqpl._containers.arrays import filled
from sqpl._containers.stack import Stack
from sqpl._engines.symbolic.settings import Settings
from sqpl._engines.symbolic.store import SymbolicClauses


class Implications:
    """After `follow`, the source implies each literal of `reached` on `where[literal]`.

    It is false on `failed`, and all this rests on `reason`.
    """

    def __init__(self, store: SymbolicClauses, settings: Settings) -> None:
        self.store = store
        self.scenarios = store.scenarios
        self.most_steps = settings.probe_steps
        self.largest = settings.largest_union
        self.where = filled(len(store.count))
        self.reached, self.queue, self.clauses = Stack(), Stack(), Stack()
        self.source = self.failed = self.reason = 0

    def follow(self, source: int) -> int:
        while self.reached.size:
            self.where[self.reached.pop()] = 0
        self.source = source
        self.queue.size = self.failed = self.reason = 0
        limit = self.scenarios.steps + self.most_steps
        self._imply(source, 1, 0)
        head = 0
        while head < self.queue.size and self.failed != 1 and self.scenarios.steps < limit:
            self.store.gather(self.queue.items[head] ^ 1, self.clauses)
            head += 1
            for i in range(self.clauses.size):
                if self.scenarios.steps < limit:
                    self._resolve(self.clauses.items[i])
        return 0

    def _resolve(self, clause: int) -> int:
        store = self.store
        unreached = 0
        for i in range(store.start[clause], store.end(clause)):
            if self.where[store.arena[i]] == 1:
                return 0
            if self.where[store.arena[i] ^ 1] == 0:
                if unreached:
                    return 0
                unreached = store.arena[i]
        self._imply(unreached, self._false_but_for(clause, unreached), store.reason[clause])
        if unreached == 0 and store.size[clause] <= 3:
            for i in range(store.start[clause], store.end(clause)):
                literal = store.arena[i]
                self._imply(literal, self._false_but_for(clause, literal), store.reason[clause])
        return 0

    def _false_but_for(self, clause: int, spared: int) -> int:
        store = self.store
        scenario = store.scenario[clause]
        for i in range(store.start[clause], store.end(clause)):
            if store.arena[i] != spared:
                scenario = self.scenarios.both(scenario, self.where[store.arena[i] ^ 1])
        return scenario

    def _imply(self, literal: int, scenario: int, reason: int) -> int:
        """Literal 0 is false."""
        store, scenarios = self.store, self.scenarios
        if scenario == 0 or scenarios.size(scenario) > self.largest:
            return 0
        self.reason = store.reasons.joined(self.reason, reason)
        if not store.reduces:  # Herbrand functions would need each projection on the trail.
            sees = store.sets.joined(store.depends(self.source), store.depends(literal))
            scenario = scenarios.project(scenario, sees)
        if literal == 0:
            self.failed = scenarios.either(self.failed, scenario)
        elif not scenarios.within(scenario, self.where[literal]):
            if self.where[literal] == 0:
                self.reached.push(literal)
            self.where[literal] = scenarios.either(self.where[literal], scenario)
            self.queue.push(literal)
            self._imply(0, scenarios.both(scenario, self.where[literal ^ 1]), 0)
        return 0
