"""`Solver`, for a series of related formulas."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

from sqpl._api.arguments import flag, refuse_bools, require_order
from sqpl._api.expressions import Bound
from sqpl._api.formula import Formula
from sqpl._api.limits import Callback, Cancel, Limits, error_for, limits_for
from sqpl._api.lists import block_from, clauses_from
from sqpl._api.naming import FIRST_HIDDEN, Assumption, Names
from sqpl._api.requests import request_for
from sqpl._api.solving import Result
from sqpl._errors import InputError, LimitReached
from sqpl._formula.document import Name
from sqpl._formula.pcnf import Pcnf
from sqpl._incremental.frames import Condition, Frames, Snapshot
from sqpl._incremental.levels import Finding
from sqpl._incremental.outer import all_moves, minimal
from sqpl._incremental.session import Session

Assumptions = Iterable[int | str | Formula] | Mapping[Any, Formula] | Formula


class Solver:
    """An incremental solver for clauses and formulas under a prefix, in the manner of PySAT's.

    Any call may follow any other. One solver serves one thread at a time.
    """

    def __init__(
        self,
        prefix: Iterable[tuple[str, Bound]] = (),
        clauses: Iterable[Iterable[int]] = (),
        *,
        jobs: int | None = None,
        seed: int = 0,
    ) -> None:
        self._stack = Frames()
        self._session = Session(self._stack, request_for(seed=seed, jobs=jobs))
        self._names = Names()
        self._move: list[int] | None = None
        self._core: list[object] | None = None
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

    def add_block(self, quantifier: str, variables: Bound = ()) -> int:
        """Add an innermost block, "a" or "e", and return its number for `add_variables`.

        It takes numbers, names, variables and words, as `sqpl.exists` does.
        """
        number = len(self._levels) + 1
        universal = block_from((quantifier, ()), number).universal
        last = self._levels[-1] if self._levels else 0
        level = last + (last % 2 != universal)
        self._bind(variables, level, f"block {number}")
        self._levels.append(level)
        return len(self._levels) - 1

    def add_variables(self, block: int, variables: Bound) -> None:
        """Add variables to a block. Blocks are numbered from 0, in the order they were added."""
        refuse_bools(block=block)
        if block not in range(len(self._levels)):
            raise InputError(f"there is no block {block!r}; {len(self._levels)} were added")
        self._bind(variables, self._levels[block], "the block")

    def add(self, formula: Formula | bool) -> None:
        """Require a formula without quantifiers. Its variables are as those of a clause."""
        self._names.begin()
        matrix, variables = self._names.constraint(formula, "add")
        self._names.keep()
        if isinstance(matrix, Pcnf):
            signed = [0, *variables, *(-variable for variable in reversed(variables))]
            clauses = [tuple(map(signed.__getitem__, clause)) for clause in matrix.clauses()]
            self._session.change(Frames.mention, variables)
            self._session.change(Frames.add, clauses)
        else:
            self._session.change(Frames.require, Condition(matrix.aig, matrix.output, variables))

    def add_clause(self, clause: Iterable[int]) -> None:
        """A variable that is in no block is existential and outermost, until one takes it."""
        self.append_formula([clause])

    def append_formula(self, clauses: Iterable[Iterable[int]]) -> None:
        """Add several clauses. A PySAT `CNF` will do."""
        self._session.change(Frames.add, list(map(tuple, clauses_from(clauses))))

    def push(self) -> None:
        """Open a frame for the clauses and formulas that follow."""
        self._session.change(Frames.push)

    def pop(self) -> None:
        """Remove the clauses and formulas since the last `push`. Blocks and variables stay."""
        if len(self._stack.frames) == 1:
            raise IndexError("pop without a push")
        self._session.change(Frames.pop)

    def solve(
        self,
        assumptions: Assumptions = (),
        *,
        minimal_core: bool = False,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        cancel: Cancel | None = None,
        progress: Callback | None = None,
    ) -> bool | None:
        """Decide the formula under assumptions, which hold for this call alone.

        They are a list of literals or formulas over the outer block, or a dict from names of your
        choice to formulas over any variables. With `minimal_core`, nothing can be left out of the
        core. Return None at a limit, or once `cancel` is set. These are as for `sqpl.solve`.
        """
        self._move = self._core = None
        limits = limits_for(time_limit, memory_limit, cancel, progress)
        is_minimal = flag(minimal_core, "minimal_core")
        assumed, are_named = self._checked(assumptions)

        def core_in(places: list[int]) -> list[int] | None:
            core = self._decided([assumed[place] for place in places], are_named, limits).core
            return None if core is None else [places[place] for place in core]

        try:
            finding = self._decided(assumed, are_named, limits)
            core = minimal(finding.core, core_in) if finding.core and is_minimal else finding.core
        except LimitReached:
            return None
        self._move = finding.move
        self._core = None if core is None else [assumed[place].label for place in core]
        return finding.value

    @property
    def values(self) -> dict[Name, Any]:
        """The model by name, as in a `Result`. It is empty if there is no model."""
        words = tuple(self._names.words.values())
        return Result(value=None, assignment=self.get_model() or [], _words=words).values

    def get_model(self) -> list[Any] | None:
        """Return the outer block's winning literals in the last `solve`, if it had any."""
        return None if self._move is None else self._names.spelled(self._move)

    def get_core(self) -> list[Any] | None:
        """Return assumptions that suffice for the outer block to lose, if it last did.

        After a dict of assumptions, return names whose formulas suffice for a false answer.
        """
        return None if self._core is None else list(self._core)

    def enum_models(
        self,
        assumptions: Assumptions = (),
        *,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        cancel: Cancel | None = None,
        progress: Callback | None = None,
    ) -> Iterator[list[Any]]:
        """Yield each winning move of the outer block once, until `cancel` is set.

        A limit raises `TimeoutError` or `MemoryError`, since the list would otherwise seem whole.
        The formula is left as it was. Changing it meanwhile raises `RuntimeError` if moves could
        be missed.
        """
        limits = limits_for(time_limit, memory_limit, cancel, progress)
        return self._models(*self._checked(assumptions), limits, self._stack.snapshot())

    def formula(self) -> Formula:
        """Return the formula as it stands, to save it or to get a certificate from `solve`."""
        return Formula._of(self._names.document(self._stack))

    def _models(
        self, assumed: list[Assumption], are_named: bool, limits: Limits, before: Snapshot
    ) -> Iterator[list[Any]]:
        def move_with(literals: list[int]) -> list[int] | None:
            return self._decided([*assumed, Assumption(None, literals)], are_named, limits).move

        moves = all_moves(move_with, [literal for each in assumed for literal in each.literals])
        try:
            while (now := self._stack.snapshot()).has_no_new_moves_since(before):
                if (move := next(moves, None)) is None:
                    return
                before = now
                yield self._names.spelled(move)
        except LimitReached as limit:
            if str(limit) == "cancelled":
                return
            raise error_for(limit) from None
        raise RuntimeError("the formula changed during enum_models; put its moves in a list first")

    def _bind(self, given: Bound, level: int, place: str) -> None:
        stack, names = self._stack, self._names
        names.begin()
        variables = names.block(given, place)
        for variable in variables:
            if variable not in stack.free and stack.levels.get(variable, level) != level:
                raise InputError(f"variable {names.name(variable)} is quantified twice")
        names.keep()
        if level and not stack.free.isdisjoint(variables):
            self._session.forget()  # What it has learned takes those variables for outermost.
        self._session.change(Frames.bind, variables, level)

    def _checked(self, given: Assumptions) -> tuple[list[Assumption], bool]:
        """Return the assumptions, and whether they are named formulas."""
        stack, names, are_named = (
            self._stack,
            self._names,
            isinstance(given, Mapping) and bool(given),
        )
        names.begin()
        assumed, mentioned = names.assumptions(given)
        universal = stack.outer().universal
        for each in () if are_named else assumed:
            if each.condition and universal:
                raise InputError("of a universal block, only literals and values can be assumed")
            for variable in each.condition.read() if each.condition else map(abs, each.literals):
                if not stack.is_outer(variable) if variable in stack.levels else universal:
                    name = names.name(variable)
                    raise InputError(f"variable {name} is assumed, but is not in the outer block")
        if universal and not are_named:
            for variable in set(map(abs, mentioned)).difference(stack.levels):
                name = names.name(variable)
                raise InputError(f"variable {name} comes with an assumption, but is in no block")
        names.keep()
        if mentioned:
            self._session.change(Frames.mention, mentioned)
        return assumed, are_named

    def _decided(self, assumed: Sequence[Assumption], are_named: bool, limits: Limits) -> Finding:
        """The core has places among the assumptions. Their formulas get a frame for this call."""
        session = self._session
        places = {literal: p for p, each in enumerate(assumed) for literal in each.literals}
        formulas = {p: each.condition for p, each in enumerate(assumed) if each.condition}
        universal = self._stack.outer().universal
        # An existential outer block gains a selector for each formula, which can be in a core.
        selectors = {} if universal else dict(enumerate(formulas, FIRST_HIDDEN))
        if not formulas:
            finding = session.decide(list(places), limits)
        else:
            session.change(Frames.push, list(selectors))
            try:
                for selector, condition in enumerate(formulas.values(), FIRST_HIDDEN):
                    guarded = condition if universal else condition.where(selector)
                    session.change(Frames.require, guarded)
                finding = session.decide([*places, *selectors], limits)
            finally:
                session.change(Frames.pop)
        if universal and are_named:
            return replace(finding, core=None if finding.value else list(formulas))
        if finding.core is not None:
            places |= selectors
            return replace(finding, core=sorted({places[literal] for literal in finding.core}))
        if finding.move and selectors:
            return replace(finding, move=finding.move[: -len(selectors)])
        return finding
