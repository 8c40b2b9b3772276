"""A plan of growing length as ∃ actions ∀ initial state ∃ later states.

Each step takes exactly one action, and each state is a circuit of the one before it. Preconditions
and the goal must hold wherever the initial state meets its constraints.
"""

from collections import Counter, defaultdict

import sqpl
from sqpl._applications.planning.gates import Gates
from sqpl._applications.planning.model import Action, Condition, Task, facts_of

# Ordering takes a clause over all actions for each action.
_MOST_ORDERED_ACTIONS = 400


class Encoding:
    def __init__(self, task: Task, solver: sqpl.Solver) -> None:
        self._task = task
        self._solver = solver
        self._gates = gates = Gates(solver)
        self._steps: list[list[int]] = []
        self._state = dict.fromkeys(task.true, gates.true)
        self._possible = self._initial_state()
        few = len(task.actions) <= _MOST_ORDERED_ACTIONS
        self._followers = _followers(task.actions) if few else []

    def impossible_start(self) -> list[int]:
        """Return the clause that says that no initial state meets the constraints."""
        return [-self._possible]

    def goal(self) -> list[int]:
        """Return the clause that says that the steps so far reach the goal."""
        return [-self._possible, self._literal(self._task.goal)]

    def add_step(self) -> None:
        gates, taken = self._gates, self._choice()
        causes: dict[int, list[int]] = defaultdict(list)
        for action, chosen in zip(self._task.actions, taken, strict=True):
            self._solver.add_clause([-chosen, -self._possible, self._literal(action.precondition)])
            for when, literal in action.effects:
                causes[literal].append(gates.all_of([chosen, self._literal(when)]))
        for fact in sorted(set(map(abs, causes))):
            stays = gates.all_of([self._literal(fact), -gates.any_of(causes[-fact])])
            self._state[fact] = gates.any_of([stays, *causes[fact]])
        if self._steps:
            for before, followers in zip(self._steps[-1], self._followers, strict=False):
                self._solver.add_clause([-before, *(taken[index] for index in followers)])
        self._steps.append(taken)

    def plan(self, model: list[int]) -> list[Action]:
        true = set(model)
        return [
            action
            for taken in self._steps
            for action, chosen in zip(self._task.actions, taken, strict=True)
            if chosen in true
        ]

    def _choice(self) -> list[int]:
        """Return a variable for each action, exactly one of them true (Sinz, 2005)."""
        gates, taken = self._gates, []
        earlier = -gates.true
        for _ in self._task.actions:
            chosen, so_far = gates.variable(gates.choices), gates.variable(gates.choices)
            self._solver.append_formula(
                [
                    [-chosen, so_far],
                    [-earlier, so_far],
                    [-earlier, -chosen],
                    [-so_far, earlier, chosen],
                ]
            )
            taken.append(chosen)
            earlier = so_far
        self._solver.add_clause([earlier])
        return taken

    def _initial_state(self) -> int:
        """Set the unknown facts, and return the literal that says that they are as they may be."""
        task, gates = self._task, self._gates
        uses = Counter(fact for group in task.one_of for part in group for fact in facts_of(part))
        entangled = []
        for group in task.one_of:
            literals = [p for p in group if isinstance(p, int) and abs(p) in task.unknown]
            if (
                literals
                and len(literals) == len(group)
                and all(uses[abs(p)] == 1 for p in literals)
            ):
                self._number(literals)
            else:
                entangled.append(group)
        for fact in sorted(task.unknown - self._state.keys()):
            self._state[fact] = gates.variable(gates.unknowns)
        met = [gates.exactly_one(list(map(self._literal, group))) for group in entangled]
        return gates.all_of([*met, *map(self._literal, task.constraints)])

    def _number(self, literals: list[int]) -> None:
        """Pick one literal by a binary number, so that every value of the universals is a state."""
        gates = self._gates
        bits = [gates.variable(gates.unknowns) for _ in range((len(literals) - 1).bit_length())]
        picked = [
            gates.all_of(bit if index >> place & 1 else -bit for place, bit in enumerate(bits))
            for index in range(len(literals) - 1)
        ]
        for literal, holds in zip(literals, [*picked, -gates.any_of(picked)], strict=True):
            self._state[abs(literal)] = holds if literal > 0 else -holds

    def _literal(self, condition: Condition) -> int:
        if isinstance(condition, int):
            value = self._state.get(abs(condition), -self._gates.true)
            return value if condition > 0 else -value
        join = self._gates.all_of if condition.every else self._gates.any_of
        return join(map(self._literal, condition.parts))


def _followers(actions: tuple[Action, ...]) -> list[list[int]]:
    """Return what may come next after each action: two that commute keep their listed order."""
    writes = [{literal for _, literal in action.effects} for action in actions]
    # The literals whose writing would change what an action reads, or undo what it writes.
    disturbing = []
    for action, own in zip(actions, writes, strict=True):
        conditions = [action.precondition, *(when for when, _ in action.effects)]
        reads = {fact for condition in conditions for fact in facts_of(condition)}
        disturbing.append(reads | {-literal for literal in reads | own})
    return [
        [
            second
            for second in range(len(actions))
            if second >= first
            or writes[first] & disturbing[second]
            or writes[second] & disturbing[first]
        ]
        for first in range(len(actions))
    ]
