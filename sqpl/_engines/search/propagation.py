# cython: infer_types=True
"""Unit propagation with two watched literals, the same for clauses and terms.

Rule: an unsatisfied constraint with no open own literal is a conflict. With just one, which no
open foreign literal of the constraint precedes, that literal is implied.

The watches are a *pair*: two own literals, or one and a foreign literal that precedes it. A watch
is false only if the constraint was satisfied by the end of the level that falsified it, so
backtracking changes no watch.

Source: Lonsing and Biere, "Integrating Dependency Schemes in Search-Based QBF Solvers" (2010).
"""

from sqpl._containers.arrays import filled
from sqpl._containers.stack import Stack
from sqpl._engines.search.codes import HEADER, KIND, LEARNED, NO_CONFLICT, PLAYER, RESUME, SIZE
from sqpl._engines.search.relation import Relation
from sqpl._engines.search.store import Constraints
from sqpl._engines.search.trail import Trail


class Propagator:
    """The watches of player p on literal l are list `2 * l + p` in `pool`.

    Each is a blocker, a literal whose truth spares the visit, and the constraint.
    """

    def __init__(self, trail: Trail, store: Constraints, order: Relation) -> None:
        self.trail = trail
        self.store = store
        self.order = order
        self.cells = store.cells
        self.value = trail.value
        self.block = trail.block
        self.pool = Stack()
        self.start = filled(2 * len(trail.value))
        self.count = filled(2 * len(trail.value))
        self.room = filled(2 * len(trail.value))
        self.head = 0
        self.conflict = NO_CONFLICT
        self.ticks = 0

    def propagate(self) -> int:
        """Return a constraint in conflict, if there is one."""
        while self.conflict == NO_CONFLICT and self.head < self.trail.size:
            literal = self.trail.literals[self.head] ^ 1
            self.head += 1
            self.ticks += 1
            for player in range(2):
                if self.count[2 * literal + player] and not self.value[literal] >> player & 1:
                    self._visit(literal, player)
        conflict = self.conflict
        self.conflict = NO_CONFLICT
        return conflict

    def attach_all(self) -> int:
        """With nothing assigned, choose every constraint's watches or imply its one literal."""
        self._clear()
        constraint = 0
        while constraint < self.cells.size:
            if self.cells.items[constraint + KIND] <= LEARNED:
                player = self.cells.items[constraint + PLAYER]
                end = self.store.after(constraint)
                own = constraint + HEADER
                while self.block[self.cells.items[own] >> 1] & 1 != player:
                    own += 1
                literal = self.cells.items[own]
                for index in range(constraint + HEADER, end):
                    if index != own and self._is_pair(literal, self.cells.items[index], player):
                        self._move_to_front(constraint, own, index)
                        self.attach(constraint)
                        break
                else:
                    self._imply(literal, constraint, player)
            constraint = self.store.after(constraint)
        return 0

    def _imply(self, literal: int, constraint: int, player: int) -> int:
        # A unit of the other player may have satisfied it, and a true literal is no reason's.
        for index in range(constraint + HEADER, self.store.after(constraint)):
            if self.value[self.cells.items[index]] >> player & 1:
                return 0
        if self.value[literal] == 0:
            return self.trail.assign(literal, constraint)
        self.conflict = constraint
        return 0

    def renew_watches(self) -> int:
        """Watch the same literals as before the constraints moved."""
        self._clear()
        constraint = 0
        while constraint < self.cells.size:
            if self.cells.items[constraint + KIND] <= LEARNED:
                self.attach(constraint)
            constraint = self.store.after(constraint)
        return 0

    def attach(self, constraint: int) -> int:
        """Watch the first two literals. Without a pair, the constraint is spent at level 0."""
        if self._has_pair(constraint):
            player = self.cells.items[constraint + PLAYER]
            first = self.cells.items[constraint + HEADER]
            second = self.cells.items[constraint + HEADER + 1]
            self._watch(first, player, second, constraint)
            self._watch(second, player, first, constraint)
        return 0

    def _clear(self) -> int:
        self.pool.size = 0
        for key in range(len(self.count)):
            self.count[key] = 0
            self.room[key] = 0
        return 0

    def _is_pair(self, first: int, second: int, player: int) -> bool:
        if self.block[first >> 1] & 1 == player:
            if self.block[second >> 1] & 1 == player:
                return True
            return self.order.precedes(second >> 1, first >> 1)
        if self.block[second >> 1] & 1 == player:
            return self.order.precedes(first >> 1, second >> 1)
        return False

    def _has_pair(self, constraint: int) -> bool:
        return self.cells.items[constraint + SIZE] > 1 and self._is_pair(
            self.cells.items[constraint + HEADER],
            self.cells.items[constraint + HEADER + 1],
            self.cells.items[constraint + PLAYER],
        )

    def _visit(self, literal: int, player: int) -> int:
        key = 2 * literal + player
        read = self.start[key]
        write = read
        end = read + self.count[key]
        self.ticks += self.count[key] >> 1
        while read < end:
            blocker = self.pool.items[read]
            constraint = self.pool.items[read + 1]
            read += 2
            if not self.value[blocker] >> player & 1 and self.conflict == NO_CONFLICT:
                blocker = self._update(constraint, literal, player)
                if blocker == 0:
                    continue
            self.pool.items[write] = blocker
            self.pool.items[write + 1] = constraint
            write += 2
        self.count[key] = write - self.start[key]
        return 0

    def _update(self, constraint: int, literal: int, player: int) -> int:
        """React to a false watch. Return its new blocker, or 0 if it is no longer watched."""
        front = constraint + HEADER
        other = self.cells.items[front]
        if other == literal:
            other = self.cells.items[front + 1]
            self.cells.items[front] = other
            self.cells.items[front + 1] = literal
        elif self.cells.items[front + 1] != literal:
            return 0  # Left behind by `_replace_both`.
        if self.value[other] >> player & 1:
            return other
        if self.value[other] == 0:
            size = self.cells.items[constraint + SIZE]
            index = self.cells.items[constraint + RESUME]
            for _ in range(size - 2):
                candidate = self.cells.items[front + index]
                value = self.value[candidate]
                if value >> player & 1:
                    self.cells.items[constraint + RESUME] = index
                    return candidate
                if value == 0 and self._is_pair(other, candidate, player):
                    self.cells.items[constraint + RESUME] = index
                    self.cells.items[front + 1] = candidate
                    self.cells.items[front + index] = literal
                    return self._watch(candidate, player, other, constraint)
                index = index + 1 if index + 1 < size else 2
            if self.block[other >> 1] & 1 == player:
                self.trail.assign(other, constraint)
                return other
        return self._replace_both(constraint, player)

    def _replace_both(self, constraint: int, player: int) -> int:
        """Like `_update`, when the other watch is of no use either."""
        front = constraint + HEADER
        end = front + self.cells.items[constraint + SIZE]
        own = 0
        partner = 0
        for index in range(front + 2, end):
            literal = self.cells.items[index]
            if self.value[literal] >> player & 1:
                return literal
            if self.value[literal] == 0 and self.block[literal >> 1] & 1 == player:
                if own:
                    partner = index
                    break
                own = index
        if own == 0:
            self.conflict = constraint
            return self.cells.items[front]
        literal = self.cells.items[own]
        if partner == 0:
            for index in range(front + 2, end):
                other = self.cells.items[index]
                if (
                    index != own
                    and self.value[other] == 0
                    and self._is_pair(literal, other, player)
                ):
                    partner = index
                    break
        if partner == 0:
            self.trail.assign(literal, constraint)
            return literal
        self._move_to_front(constraint, own, partner)
        return self.attach(constraint)

    def _move_to_front(self, constraint: int, first: int, second: int) -> int:
        """Swap the cells at two different offsets into the places of the watches."""
        cells = self.cells
        front = constraint + HEADER
        if second < first:
            first, second = second, first
        cells.items[front], cells.items[first] = cells.items[first], cells.items[front]
        cells.items[front + 1], cells.items[second] = cells.items[second], cells.items[front + 1]
        return 0

    def _watch(self, literal: int, player: int, blocker: int, constraint: int) -> int:
        key = 2 * literal + player
        count = self.count[key]
        if count == self.room[key]:
            self.room[key] = 2 * count + 4
            self.pool.reserve(self.room[key])
            for index in range(count):
                self.pool.items[self.pool.size + index] = self.pool.items[self.start[key] + index]
            self.start[key] = self.pool.size
            self.pool.size += self.room[key]
        self.pool.items[self.start[key] + count] = blocker
        self.pool.items[self.start[key] + count + 1] = constraint
        self.count[key] = count + 2
        return 0
