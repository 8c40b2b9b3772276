# cython: infer_types=True
"""Check Q-resolution, on clauses or on terms, with long-distance steps.

"Resolved" variables are those that may be pivots: existential in clauses, universal in terms. The
others are reduced. Literals are numbered as in `Aig`.
"""

import numpy as np

from sqpl._containers.arrays import Ints, Vector, filled, starts_of, to_ints
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.proof import Resolution


class ResolutionCheck:
    """`scheme_steps` lists the (step, variable) reductions that the prefix does not justify.

    `in_first[l]`, `in_second[l]` and `in_step[l]` name the last step that had literal l there.
    """

    def __init__(self, formula: Pcnf, proof: Resolution) -> None:
        """`formula` is cleaned."""
        self.player = int(proof.value)
        self.level = to_ints(formula.levels)
        self.literals = to_ints(_unsigned(proof.literals))
        self.starts = to_ints(proof.starts)
        self.parents = to_ints(proof.parents.ravel())
        size = 2 * len(formula.levels)
        self.in_first = filled(size, -1)
        self.in_second = filled(size, -1)
        self.in_step = filled(size, -1)
        self.merges = False
        self.scheme_steps: list[tuple[int, int]] = []
        self.failed = -1
        self.proof = proof
        self.clauses = set() if proof.value else set(map(frozenset, formula.clauses()))
        occurring = _unsigned(formula.literals)
        self.holders = to_ints(formula.clause_of_literal()[np.argsort(occurring)])
        self.holder_starts = to_ints(starts_of(np.bincount(occurring, minlength=size)))
        self.covered_by = filled(formula.clause_count, -1)

    def flaw(self, root: int) -> str | None:
        """Check the steps that `root` rests on. Say what is wrong with step `failed`, if any."""
        needed = filled(root + 1)
        needed[root] = 1
        for step in range(root, -1, -1):
            if not needed[step]:
                continue
            self.failed = step
            first = self.parents[2 * step]
            second = self.parents[2 * step + 1]
            if first < -1 or second < -1 or first >= step or second >= step:
                return "has an antecedent that is not among the steps before it"
            self._mark(self.in_step, step, step)
            if first < 0:
                reason = self._flaw_in_axiom(step)
            else:
                needed[first] = 1
                if second >= 0:
                    needed[second] = 1
                reason = self._flaw_in_inference(step, first, second)
            if reason is not None:
                return reason
        return None

    def _mark(self, marks: Ints, source: int, step: int) -> None:
        for position in range(self.starts[source], self.starts[source + 1]):
            marks[self.literals[position]] = step

    def _flaw_in_axiom(self, step: int) -> str | None:
        if not self.player:
            known = frozenset(self.proof.step(step)) in self.clauses
            return None if known else "is no clause of the formula"
        covered = 0
        for position in range(self.starts[step], self.starts[step + 1]):
            literal = self.literals[position]
            if self.in_step[literal ^ 1] == step:
                return "is a contradictory term"
            for entry in range(self.holder_starts[literal], self.holder_starts[literal + 1]):
                if self.covered_by[self.holders[entry]] != step:
                    self.covered_by[self.holders[entry]] = step
                    covered += 1
        return None if covered == len(self.covered_by) else "is a term that leaves a clause open"

    def _flaw_in_inference(self, step: int, first: int, second: int) -> str | None:
        self._mark(self.in_first, first, step)
        pivot = 0
        if second >= 0:
            self._mark(self.in_second, second, step)
            outermost_merge = len(self.level) + 1
            for position in range(self.starts[second], self.starts[second + 1]):
                literal = self.literals[position]
                if self.in_first[literal ^ 1] != step:
                    continue
                if self.level[literal >> 1] & 1 != self.player:
                    outermost_merge = min(outermost_merge, self.level[literal >> 1])
                    self.merges = True
                elif pivot and pivot != literal >> 1:
                    return "resolves on two variables at once"
                else:
                    pivot = literal >> 1
            if not pivot:
                return "has antecedents with no pivot to resolve on"
            if outermost_merge < self.level[pivot]:
                return "merges a variable that comes before the pivot"
        deepest = -1
        for position in range(self.starts[step], self.starts[step + 1]):
            literal = self.literals[position]
            inherited = self.in_first[literal] == step or self.in_second[literal] == step
            if not inherited or literal >> 1 == pivot:
                return "has a literal that its antecedents do not give"
            if self.level[literal >> 1] & 1 == self.player:
                deepest = max(deepest, self.level[literal >> 1])
        reason = self._flaw_in_reduction(step, first, pivot, deepest)
        if reason is None and second >= 0:
            reason = self._flaw_in_reduction(step, second, pivot, deepest)
        return reason

    def _flaw_in_reduction(self, step: int, parent: int, pivot: int, deepest: int) -> str | None:
        for position in range(self.starts[parent], self.starts[parent + 1]):
            literal = self.literals[position]
            variable = literal >> 1
            if variable == pivot or self.in_step[literal] == step:
                continue
            if self.level[variable] & 1 == self.player:
                return "drops a literal that only resolution can remove"
            if self.in_step[literal ^ 1] == step:
                return "drops one half of a merged literal"
            if self.level[variable] < deepest:
                self.scheme_steps.append((step, variable))
        return None


def _unsigned(literals: Vector) -> Vector:
    unsigned: Vector = 2 * np.abs(literals) + (literals < 0)
    return unsigned
