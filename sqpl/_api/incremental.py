"""`Solver`, for a series of related formulas."""

from collections.abc import Iterable, Iterator
from typing import Self

from sqpl._api.arguments import refuse_bools, require_order
from sqpl._api.formula import Formula
from sqpl._api.limits import Callback, Cancel, Limits, error_for, limits_for
from sqpl._api.lists import block_from, clauses_from, literals_from, variables_from
from sqpl._api.solving import request_for
from sqpl._errors import InputError, LimitReached
from sqpl._incremental.frames import Frames, Snapshot
from sqpl._incremental.outer import all_moves
from sqpl._incremental.series import Finding
from sqpl._incremental.session import Session


class Solver:
    """An incremental solver for clauses under a prefix, in the manner of PySAT's.

    Any call may follow any other. One solver serves one thread at a time.
    """

    def __init__(
        self,
        prefix: Iterable[tuple[str, Iterable[int]]] = (),
        clauses: Iterable[Iterable[int]] = (),
        *,
        jobs: int | None = None,
        seed: int = 0,
    ) -> None:
        self._stack = Frames()
        self._session = Session(self._stack, request_for("auto", {}, seed, jobs))
        self._finding: Finding | None = None
        self._levels: list[int] = []
        require_order(prefix, "the blocks")
        for quantifier, variables in prefix:
            self.add_block(quantifier, variables)
        self.append_formula(clauses)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def delete(self) -> None:
        """Free what was learned. The formula stays."""
        self._session.forget()

    def add_block(self, quantifier: str, variables: Iterable[int] = ()) -> int:
        """Add an innermost block, "a" or "e", and return its number for `add_variables`."""
        block = block_from((quantifier, variables), len(self._levels) + 1)
        last = self._levels[-1] if self._levels else 0
        level = last + (last % 2 != block.universal)
        self._bind(block.variables.tolist(), level)
        self._levels.append(level)
        return len(self._levels) - 1

    def add_variables(self, block: int, variables: Iterable[int]) -> None:
        """Add variables to a block. Blocks are numbered from 0, in the order they were added."""
        refuse_bools(block=block)
        if block not in range(len(self._levels)):
            raise InputError(f"there is no block {block!r}; {len(self._levels)} were added")
        self._bind(variables_from(variables, "the block").tolist(), self._levels[block])

    def add_clause(self, clause: Iterable[int]) -> None:
        """A variable that is in no block is existential and outermost, until one takes it."""
        self.append_formula([clause])

    def append_formula(self, clauses: Iterable[Iterable[int]]) -> None:
        """Add several clauses. A PySAT `CNF` will do."""
        self._session.change(Frames.add, list(map(tuple, clauses_from(clauses))))

    def push(self) -> None:
        """Open a frame for the clauses that follow."""
        self._session.change(Frames.push)

    def pop(self) -> None:
        """Remove the clauses since the last `push`. Blocks and variables stay."""
        if len(self._stack.frames) == 1:
            raise IndexError("pop without a push")
        self._session.change(Frames.pop)

    def solve(
        self,
        assumptions: Iterable[int] = (),
        *,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        cancel: Cancel | None = None,
        progress: Callback | None = None,
    ) -> bool | None:
        """Decide the formula with these literals of the outer block made true.

        Return None at a limit, or once `cancel` is set. These are as for `sqpl.solve`.
        """
        self._finding = None
        limits = limits_for(time_limit, memory_limit, cancel, progress)
        try:
            self._finding = self._decided(self._checked(assumptions), limits)
        except LimitReached:
            return None
        return self._finding.value

    def get_model(self) -> list[int] | None:
        """Return the outer block's winning literals in the last `solve`, if it had any."""
        move = self._finding.move if self._finding else None
        return None if move is None else list(move)

    def get_core(self) -> list[int] | None:
        """Return assumptions that suffice for the outer block to lose, if it last did."""
        core = self._finding.core if self._finding else None
        return None if core is None else list(core)

    def enum_models(
        self,
        assumptions: Iterable[int] = (),
        *,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        cancel: Cancel | None = None,
        progress: Callback | None = None,
    ) -> Iterator[list[int]]:
        """Yield each winning move of the outer block once, until `cancel` is set.

        A limit raises `TimeoutError` or `MemoryError`, since the list would otherwise seem whole.
        The formula is left as it was. Changing it meanwhile raises `RuntimeError` if moves could
        be missed.
        """
        limits = limits_for(time_limit, memory_limit, cancel, progress)
        fixed = self._checked(assumptions)
        return self._models(fixed, limits, self._stack.snapshot())

    def formula(self) -> Formula:
        """Return the formula as it stands, to save it or to get a certificate from `solve`."""
        return Formula._of(self._stack.document())

    def _models(self, fixed: list[int], limits: Limits, before: Snapshot) -> Iterator[list[int]]:
        moves = all_moves(lambda prefix: self._decided(prefix, limits).move, fixed)
        try:
            while (now := self._stack.snapshot()).has_no_new_moves_since(before):
                if (move := next(moves, None)) is None:
                    return
                before = now
                yield move
        except LimitReached as limit:
            if str(limit) == "cancelled":
                return
            raise error_for(limit) from None
        raise RuntimeError("the formula changed during enum_models; put its moves in a list first")

    def _bind(self, variables: list[int], level: int) -> None:
        stack = self._stack
        for variable in variables:
            if variable not in stack.free and stack.levels.get(variable, level) != level:
                raise InputError(f"variable {variable} is quantified twice")
        if level and not stack.free.isdisjoint(variables):
            self._session.forget()  # Its instances took those variables for outermost.
        self._session.change(Frames.bind, variables, level)

    def _checked(self, assumptions: Iterable[int]) -> list[int]:
        literals = literals_from(assumptions, "the assumptions")
        if not literals:
            return literals
        universal, block = self._stack.blocks()[0]
        for variable in sorted(set(map(abs, literals)).difference(block)):
            if universal or variable in self._stack.levels:
                raise InputError(f"variable {variable} is assumed, but is not in the outer block")
        self._session.change(Frames.mention, literals)
        return literals

    def _decided(self, assumptions: list[int], limits: Limits) -> Finding:
        assumed = set(assumptions)
        for literal in assumptions:
            if -literal in assumed:
                return Finding(self._stack.blocks()[0][0], core=[literal, -literal])
        return self._session.decide(assumptions, limits)
