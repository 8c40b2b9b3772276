"""Pass the values of a user's branches, and their Skolem functions, to the formula that was split.

Rule (Thm. 5.4): after a split on a universal u both branches must be true, and each function is
ite(u, its function in one branch, its function in the other). After a split on a ground variable
one true branch is enough, and its functions win as they are.

Soundness: a user's own clause or assignment only takes Skolem functions away. So a branch that is
true in spite of one counts as true, but a branch that is false may be so only because of it.
"""

from dataclasses import dataclass, field
from enum import IntEnum

from sqpl._engines.symbolic.trail import SymbolicUndos


class Refutation(IntEnum):
    NONE = 0
    DOUBTFUL = 1  # It rests on what the user added in some branch.
    SURE = 2


@dataclass(eq=False)
class Status:
    """What is known of a formula's value. It stays valid while only rules change the formula.

    If the formula is true, undoing the steps of `winning` gives its Skolem functions. A branch is
    one `side` of a `split`, and `is_restricted` if the user has added to it since.
    """

    split: "Split | None" = None
    side: int = 0
    is_restricted: bool = False
    winning: SymbolicUndos | None = None
    refutation: Refutation = Refutation.NONE

    @property
    def value(self) -> bool | None:
        if self.winning is not None:
            return True
        return False if self.refutation is Refutation.SURE else None

    def prove(self, trail: SymbolicUndos) -> None:
        status, winning = self, trail
        while status.winning is None:
            status.winning, split = winning, status.split
            if split is None or (joined := split.joined(status.side, winning)) is None:
                return
            status, winning = split.whole, joined

    def refute(self) -> None:
        status, refutation = self, Refutation.SURE
        while refutation > status.refutation:
            status.refutation, split = refutation, status.split
            if split is None:
                return
            if status.is_restricted:
                refutation = Refutation.DOUBTFUL
            status, refutation = split.whole, split.refuted(status.side, refutation)


@dataclass(eq=False)
class Split:
    """A split on `universal`, or on a ground variable if that is 0.

    The formula then had this `trail`, and these `variables` in its clauses.
    """

    whole: Status
    universal: int
    trail: SymbolicUndos
    variables: list[int]
    _halves: dict[int, dict[int, int]] = field(default_factory=dict)
    _refutations: list[Refutation] = field(default_factory=lambda: [Refutation.NONE] * 2)

    def joined(self, side: int, winning: SymbolicUndos) -> SymbolicUndos | None:
        """Note that a branch is true. Return the steps that win the whole, once there are such."""
        if not self.universal:
            return winning
        trail, aig = self.trail.copy(), self.trail.aig
        self._halves[side] = winning.functions_since(len(trail), self.variables)
        if len(self._halves) < 2:
            return None
        for variable in self.variables:
            low, high = self._halves[0][variable], self._halves[1][variable]
            trail.define(variable, aig.ite(2 * self.universal, high, low))
        return trail

    def refuted(self, side: int, refutation: Refutation) -> Refutation:
        """Note that a branch is false, and return what follows for the whole."""
        self._refutations[side] = max(self._refutations[side], refutation)
        return max(self._refutations) if self.universal else min(self._refutations)
