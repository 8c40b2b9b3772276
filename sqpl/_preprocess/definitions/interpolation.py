"""Definitions that only SAT can find.

Rule (Padoa): the matrix defines x in terms of a set of variables if two copies of it that agree on
the set cannot differ on x. An interpolant between the copy with x and the copy with ¬x is then a
circuit for x over that set.

Soundness: the matrix implies each definition, so every winning strategy obeys it. The set only
grows, in the order of the prefix, so definitions are acyclic and read no later block.

Source: Slivovsky, "Interpolation-Based Semantic Gate Extraction and Its Applications to QBF
Preprocessing" (CAV 2020).
"""

from collections.abc import Sequence
from dataclasses import dataclass

from sqpl._containers.arrays import filled
from sqpl._formula.aig import Aig
from sqpl._formula.pcnf import Pcnf
from sqpl._sat.proving import ProvingSat
from sqpl._sat.replay import Replay
from sqpl._structure.patterns import Gate

# A satisfiable call may have no conflict, but assigning this many variables costs as much as one.
_VARIABLES_PER_CONFLICT = 200


@dataclass(frozen=True)
class Budget:
    """Conflicts in all and for one variable, and the most gates that one definition may add."""

    conflicts: int
    conflicts_each: int
    gates_each: int


def find_definitions(
    formula: Pcnf, candidates: Sequence[int], budget: Budget, gates: Sequence[Gate] = ()
) -> tuple[Aig, dict[int, int]]:
    """Return a circuit over the variables of a cleaned formula, and a literal for each one defined.

    A definition reads earlier blocks, the candidates of its own block that are listed before it,
    and the outputs of `gates` that follow from those. It is thus acyclic together with `gates`,
    none of which may define a candidate.
    """
    copies = _Copies(formula, gates)
    levels = formula.levels.tolist()
    outer_first = sorted(range(1, len(levels)), key=levels.__getitem__)
    reached = 0
    aig = Aig(formula.variable_count)
    definitions: dict[int, int] = {}
    left = budget.conflicts
    for variable in sorted(candidates, key=levels.__getitem__):
        if left <= 0:
            break
        while levels[outer_first[reached]] < levels[variable]:
            copies.share(outer_first[reached])
            reached += 1
        before = copies.sat.conflicts()
        if copies.determine(variable, min(left, budget.conflicts_each)):
            scratch = Aig(aig.inputs)
            root = copies.interpolant(variable, scratch)
            if sum(scratch.cone([root])[aig.inputs + 1 :]) <= budget.gates_each:
                inputs = range(0, 2 * len(levels), 2)
                definitions[variable] = aig.copy_from(scratch, [root], inputs)[0]
        left -= copies.sat.conflicts() - before + 1 + 2 * len(levels) // _VARIABLES_PER_CONFLICT
        copies.share(variable)
    return aig, definitions


class _Copies:
    """The matrix as part A. Part B is its copy over variables v + n, and the equalities."""

    def __init__(self, formula: Pcnf, gates: Sequence[Gate]) -> None:
        self._offset = count = formula.variable_count
        self._levels = formula.levels.tolist()
        self.sat = ProvingSat("interpolation", 2 * count)
        self._replay = Replay(2 * count)
        # The replay gets its clauses only once there is something to interpolate.
        self._unsent: list[tuple[list[int], bool]] = []
        self._shared = filled(2 * count + 1)
        self._local = filled(1) + filled(count, 1) + filled(count)
        for clause in formula.clauses():
            self._add(clause, in_a=True)
            self._add([lit + count if lit > 0 else lit - count for lit in clause], in_a=False)
        self._missing = {gate: len({abs(lit) for lit in gate.inputs}) for gate in gates}
        self._readers: list[list[Gate]] = [[] for _ in self._levels]
        for gate in gates:
            for variable in {abs(literal) for literal in gate.inputs}:
                self._readers[variable].append(gate)
        self._early: list[int] = []  # Gate outputs that follow already, but are of a later block.

    def share(self, variable: int) -> None:
        """Make the copies agree on a variable, and on the gates that follow, up to its block."""
        self._share_up_to(self._levels[variable], [variable])

    def determine(self, variable: int, conflicts: int) -> bool:
        """Whether the shared variables are found to determine this one."""
        waiting, self._early = self._early, []
        self._share_up_to(self._levels[variable], waiting)
        return self.sat.solve_within(conflicts, [variable, -variable - self._offset]) is False

    def interpolant(self, variable: int, aig: Aig) -> int:
        """After `determine` has said yes, build the definition."""
        for clause, in_a in self._unsent:
            self._replay.add(clause, in_a)
        self._unsent.clear()
        for lemma in self.sat.new_lemmas():
            self._replay.derive(lemma)
        root = self._replay.derive([-variable, variable + self._offset])
        return self._replay.interpolant(root, aig, self._shared, self._local)

    def _share_up_to(self, level: int, stack: list[int]) -> None:
        while stack:
            variable = stack.pop()
            if self._levels[variable] > level:
                self._early.append(variable)
            elif not self._shared[variable]:
                self._shared[variable] = 1
                self._local[variable] = 0
                self._add([-variable, variable + self._offset], in_a=False)
                self._add([variable, -variable - self._offset], in_a=False)
                for gate in self._readers[variable]:
                    self._missing[gate] -= 1
                    if not self._missing[gate]:
                        stack.append(abs(gate.output))

    def _add(self, clause: list[int], in_a: bool) -> None:
        self.sat.add(clause)
        self._unsent.append((clause, in_a))
