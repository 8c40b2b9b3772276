# cython: infer_types=True
"""Split on the goal's top connective, with an explicit stack.

Rule: while a variable that the goal binds still occurs, try its values. After that the goal's
children share no variable, and each is a goal of its own. A value's relevance set says whether the
other value can change the result; if not, it is skipped.
"""

from sqpl._containers.arrays import Ints
from sqpl._engines.nested.codes import OPEN, SPLIT
from sqpl._engines.nested.graph import Graph
from sqpl._engines.nested.plan import ALWAYS, Plan
from sqpl._engines.nested.relevance import Relevance
from sqpl._engines.nested.residual import Residual
from sqpl._engines.nested.settings import Settings


class _Frame:
    """A split on `variable`, or on the children of `goal` if that is -1.

    `choice` is the value, or the edge, being tried. `relevant` and `plan` gather its results.
    """

    def __init__(self, goal: int, trail_size: int, variable: int, choice: int) -> None:
        self.goal = goal
        self.trail_size = trail_size
        self.variable = variable
        self.choice = choice
        self.is_second = False
        self.relevant: set[int] = set()
        self.plan: Plan = []


class TreeSearch:
    """`plan` sets the winner's variables that are `recorded`."""

    def __init__(self, graph: Graph, settings: Settings, recorded: Ints) -> None:
        self.graph = graph
        self.recorded = recorded
        self.backjumping = settings.backjumping
        self.residual = Residual(graph, settings)
        self.relevance = Relevance(graph, self.residual)
        self.frames: list[_Frame] = []
        self.plan: Plan = []
        self.splits = self.backjumps = 0
        self.residual.enter(0)

    def run(self, ticks: int) -> bool:
        """Search for about this much work, and say whether the formula is decided."""
        end = self.residual.ticks + ticks
        while self.residual.ticks < end:
            if self.residual.simplify() == OPEN:
                self._split()
                continue
            self.relevance.begin(self.residual.goal)
            self.plan = []
            while self.frames and not self._resume(self.frames[len(self.frames) - 1]):
                self.frames.pop()
            if not self.frames:
                self._undo(0)
                return True
        return False

    def value(self) -> bool:
        return self.relevance.value == 1

    def figures(self) -> dict[str, float]:
        return {
            "splits": self.splits,
            "backjumps": self.backjumps,
            "local units": self.residual.local_units,
            "global units": self.residual.global_units,
            "pure literals": self.residual.pure_literals,
        }

    def _split(self) -> int:
        residual = self.residual
        variable = self._busiest(residual.goal)
        if variable < 0:
            frame = _Frame(residual.goal, residual.size, -1, self.graph.begin[residual.goal] - 1)
            self._enter_next_child(frame)
        else:
            self.splits += 1
            negative = residual.uses[2 * variable + 1] > residual.uses[2 * variable]
            value = self.graph.wanted[variable] ^ negative
            frame = _Frame(residual.goal, residual.size, variable, value)
            residual.assign(variable, value, SPLIT)
        self.frames.append(frame)
        return 0

    def _busiest(self, node: int) -> int:
        """Return the most used of the outermost variables that the node binds, or -1."""
        best = -1
        most = 0
        for variable in range(self.graph.outer[node], self.graph.inner[node]):
            if best >= 0 and self.graph.levels[variable] != self.graph.levels[best]:
                break
            uses = self.residual.uses[2 * variable] + self.residual.uses[2 * variable + 1]
            if uses > most:
                best = variable
                most = uses
        return best

    def _enter_next_child(self, frame: _Frame) -> bool:
        for edge in range(frame.choice + 1, self.graph.end[frame.goal]):
            if self.residual.value[self.graph.children[edge]] == OPEN:
                frame.choice = edge
                self.residual.enter(self.graph.children[edge])
                return True
        return False

    def _resume(self, frame: _Frame) -> bool:
        """Hand the result to a frame. Say whether it has something else to try."""
        self._undo(frame.trail_size)
        self.residual.goal = frame.goal
        if frame.variable >= 0:
            return self._resume_variable(frame)
        if self.relevance.value == self.graph.decisive[frame.goal]:
            return False
        self._gather(frame, ALWAYS)
        if self._enter_next_child(frame):
            return True
        self._conclude(frame)
        self.relevance.add_children(frame.goal)
        return False

    def _resume_variable(self, frame: _Frame) -> bool:
        variable = frame.variable
        if self.relevance.value == self.graph.wanted[variable]:
            return False
        if self.backjumping and variable not in self.relevance.variables:
            self.backjumps += not frame.is_second
            return False
        self.relevance.variables.discard(variable)
        self._gather(frame, 2 * variable + 1 - frame.choice)
        if frame.is_second:
            self._conclude(frame)
            return False
        frame.is_second = True
        frame.choice ^= 1
        self.residual.assign(variable, frame.choice, SPLIT)
        return True

    def _gather(self, frame: _Frame, guard: int) -> int:
        frame.relevant.update(self.relevance.variables)
        if self.plan:
            frame.plan.append((guard, self.plan))
        return 0

    def _conclude(self, frame: _Frame) -> int:
        self.relevance.variables = frame.relevant
        self.plan = frame.plan
        return 0

    def _undo(self, trail_size: int) -> int:
        while self.residual.size > trail_size:
            assignment = self.residual.undo()
            if assignment < 0:
                continue
            variable = assignment >> 1
            if self.graph.wanted[variable] != self.relevance.value:
                self.relevance.replace_unit(variable, self.residual.goal)
            elif assignment & 1 and self.recorded[variable]:
                self.plan.append(variable)
        return 0
