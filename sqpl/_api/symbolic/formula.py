"""`skolemize`, and the symbolic formula that it returns: a workbench for Benedetti's method.

This file checks the user's arguments and translates names. `Stepwise` does the work.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar

from sqpl._api.arguments import flag, require_mapping, truth_value
from sqpl._api.certificate import Certificate
from sqpl._api.formula import Formula
from sqpl._api.results import answer_in
from sqpl._api.symbolic.clause import Scenario, SymbolicClause, Where, diagram_of
from sqpl._api.symbolic.ground import Ground
from sqpl._api.symbolic.notation import Notation
from sqpl._api.symbolic.step import Finding, Step
from sqpl._api.symbolic.tables import formula_html
from sqpl._bdd.forest import HugeUnion
from sqpl._engines.symbolic.expansion import spread
from sqpl._engines.symbolic.ground import WIDEST_EXPANSION
from sqpl._engines.symbolic.rulebook import RULES, WHOLE_RULES
from sqpl._engines.symbolic.scopes import Scopes, scopes_of
from sqpl._engines.symbolic.separation import separated
from sqpl._engines.symbolic.stepwise import Found, Row, Stepwise
from sqpl._evidence.certificate import named_functions
from sqpl._formula.circuit import Circuit
from sqpl._formula.document import Name
from sqpl._steps.outcome import Chain, Undo, Verdict
from sqpl._structure.encoding import encoded

_MOST_CLAUSES_FOR_SINGLE_STEPS = 50
_MOST_WORK = 200_000_000  # In the engine's steps.
_MOST_CLAUSES_SHOWN = 40
_MOST_BLOCKS_SHOWN = 8


def skolemize(formula: Formula, *, narrow: bool = False) -> "SymbolicFormula":
    """Return the formula as clauses over Skolem functions. A circuit's gates become variables.

    Each function sees all universals before it, as in the paper. With `narrow` it starts as in the
    engine: a gate sees only what its inputs see, and a variable only the quantifiers around it.
    """
    if not isinstance(formula, Formula):
        raise TypeError(f"skolemize needs a Formula, not {type(formula).__name__}; see sqpl.read")
    return SymbolicFormula(formula, flag(narrow, "narrow"))


@answer_in("value")
class SymbolicFormula:
    """Clauses over Skolem functions, which `apply`, `step`, `add_clause` and `assign` change.

    Get one from `skolemize`. It works in the calling process. Its copies and branches share one
    forest of BDDs, so use them all from one thread.
    """

    RULES: ClassVar[tuple[str, ...]] = RULES

    def __init__(self, _formula: Formula, _narrow: bool = False, /) -> None:
        self._original, document = _formula, _formula._document
        clauses, undos = document.formula, list[Undo]()
        scopes: Scopes | None = {} if _narrow else None
        if isinstance(clauses, Circuit):
            if _narrow:
                scopes = scopes_of(clauses.tree, list(range(1, len(clauses.levels))))
            encoding = encoded(clauses)
            clauses, undos = encoding.formula, [encoding.undo]
        try:
            stepwise = Stepwise(clauses, document.sets, scopes)
        except HugeUnion:
            start = separated(clauses.cleaned())
            stepwise, undos = Stepwise(start.formula, document.sets, scopes), [*undos, start.undo]
        self._stepwise, self._undo = stepwise, Chain(tuple(undos))
        self._notation = Notation(stepwise.forest, document, stepwise.universals)
        self._notation.extend(len(stepwise.formula.levels))
        self._assumptions: tuple[Finding, ...] = ()
        self._states: set[int] = set()
        self._last_ground = Ground(stepwise, {})

    @property
    def clauses(self) -> list[SymbolicClause]:
        """Once the rules have decided the formula, there is none, or just the empty one."""
        return [SymbolicClause(self._notation, row) for row in self._rows]

    @property
    def dependencies(self) -> dict[Name, tuple[Name, ...]]:
        """For each variable of the clauses, the universals that its function may read."""
        names, found = self._notation.names, dict[Name, tuple[Name, ...]]()
        for sees, variables in self._blocks():
            seen = tuple(names[universal] for universal in self._notation.universals_in(sees))
            found |= {names[variable]: seen for variable in variables}
        return found

    @property
    def value(self) -> bool | None:
        """The truth value, once the rules, `expand` or the branches of a split have decided it.

        It is the value under the `assumptions`. True then holds for the original formula too,
        unless a universal is fixed. False may be due to the assumptions alone.
        """
        return self._stepwise.status.value

    @property
    def assumptions(self) -> tuple[Finding, ...]:
        """The splits that led to this branch, and what `add_clause` and `assign` have added."""
        return self._assumptions

    @property
    def size(self) -> int:
        """The number of literals in the symbolic clauses."""
        return sum(len(row.literals) for row in self._rows)

    @property
    def forest_size(self) -> int:
        """The number of BDD nodes in the scenarios. A node that they share counts once."""
        # Counting assignments visits every node, and also both constants.
        return len(self._stepwise.forest.counts({row.scenario for row in self._rows})) - 2

    @property
    def ground_size(self) -> int:
        """The exact number of literals in the ground formula, found without expanding it."""
        return self._ground().size

    def copy(self) -> "SymbolicFormula":
        """Return a formula that changes independently. Its clauses are copied only on first use."""
        return self._with(self._stepwise.copy())

    def apply(self, rule: str, variable: Name | Formula | None = None) -> Step | None:
        """Use one of `RULES` at a variable, or at each in turn. Return None if nothing changes."""
        if rule not in RULES:
            raise ValueError(f"unknown rule {rule!r}; the rules are {', '.join(RULES)}")
        if variable is None:
            return self._apply(rule, None, just_once=False)
        if rule in WHOLE_RULES:
            raise ValueError(f"the rule {rule!r} works on all variables at once")
        number = self._variable(variable, "an existential")
        return self._apply(rule, [number], just_once=True)

    def step(self) -> Step | None:
        """Use the first rule that changes something: at one variable, or at all in a long formula.

        Return None once none does, or the rules go in circles or have had a few seconds of work.
        """
        state = hash((frozenset(self._rows), bytes(self._stepwise.store.dependencies)))
        if state in self._states:
            return None
        self._states.add(state)
        just_once = len(self._rows) <= _MOST_CLAUSES_FOR_SINGLE_STEPS
        for rule in RULES:
            if self._stepwise.work < _MOST_WORK and (step := self._apply(rule, None, just_once)):
                return step
        return None

    def scenario(self, values: Mapping[Any, int] | None = None) -> Scenario:
        """Return the scenario in which some universals have these values; by default everywhere."""
        return Scenario(self._notation, diagram_of(values, self._notation))

    def add_clause(self, literals: Mapping[Any, bool], scenario: "Where | None" = None) -> Step:
        """Require that one of the variables has its value here, on a scenario or everywhere.

        A universal among them leaves the scenario with only its other value, as in skolemization.
        """
        require_mapping(literals, "the literals", '{"b": True, 4: False}')
        notation, existentials = self._notation, dict[int, int]()
        where = diagram_of(scenario, notation)
        for key, given in literals.items():
            variable = self._variable(key)
            value = truth_value(given, notation.names[variable])
            literal = 2 * variable + (not value)
            if variable in notation.bits:
                where &= notation.forest.atom(notation.bits[variable], not value)
            elif existentials.setdefault(self._unsettled(variable), literal) != literal:
                raise ValueError(f"{notation.names[variable]} is given two values")
        before, clause = self._rows, sorted(existentials.values())
        self._stepwise.add(clause, where)
        return self._assumed("add_clause", before, Found(0, "added", where, tuple(clause)))

    def assign(
        self, variable: Name | Formula, value: bool, scenario: "Where | None" = None
    ) -> Step:
        """Give an existential a value, on a scenario that its function can see, or everywhere."""
        notation, stepwise = self._notation, self._stepwise
        number = self._unsettled(self._variable(variable, "an existential"))
        literal = 2 * number + (not truth_value(value, notation.names[number]))
        before, where = self._rows, diagram_of(scenario, notation)
        read = stepwise.forest.support(stepwise.within_branch(where))
        if unseen := notation.universals_in(read & ~stepwise.store.seen_by(number)):
            raise ValueError(
                f"{notation.name(number)} does not see {notation.listing(unseen)}, so it cannot "
                "have a value on just that scenario"
            )
        stepwise.assign(literal, where)
        return self._assumed("assign", before, Found(number, "assigned", where, (literal,)))

    def split(
        self, variable: Name | Formula | None = None
    ) -> tuple[Callable[[Iterable[object]], bool], list["SymbolicFormula"]]:
        """Return `all` or `any`, and the branches whose values that function joins.

        A universal, which every variable of the clauses must see, is false in one branch and true
        in the other, and `all` joins them. An existential gets its two values at one point of its
        domain, and `any` joins them. Without a variable it chooses as the engine does, and gives
        no branch if there is no literal left.

        This formula keeps its clauses. It learns its `value` and its `certificate` as the branches,
        or copies of them, are decided.
        """
        stepwise, notation = self._stepwise, self._notation
        if variable is None and not self._blocks():
            return any if stepwise.is_refuted else all, []
        number = stepwise.best_split() if variable is None else notation.variable(variable)
        if number in notation.bits:
            for sees, variables in self._blocks():
                if not sees >> notation.bits[number] & 1:
                    raise ValueError(
                        f"cannot split on {notation.name(number)}, since "
                        f"{notation.name(variables[0])} does not see it"
                    )
        elif not any(number in variables for _, variables in self._blocks()):
            raise ValueError(f"cannot split on {notation.name(number)}, which is in no clause")
        branches = []
        for changed, found in stepwise.branches(number):
            branches.append(branch := self._with(changed))
            branch._assume(found)
        return all if number in notation.bits else any, branches

    def expand(self, model: Iterable[int] | None = None) -> bool:
        """Decide the formula by the engine's own expansion and SAT solver, and return its `value`.

        With a `model` of `ground_cnf()` from another solver, it takes that and calls none. Raises
        `InputError` at once if the ground formula would have over ten million literals.
        """
        if model is not None:
            self._stepwise.status.prove(self._ground().winning_steps(model))
        elif self.value is None:
            self._ground().require_expandable()
            self._stepwise.expand()
        return bool(self.value)

    def ground_cnf(self) -> list[list[int]]:
        """Return clauses for a SAT solver, which are satisfiable exactly if the formula is true.

        Raises `InputError` at once if they would have over ten million literals.
        """
        return self._ground().clauses()

    def ground_variable(self, number: int) -> tuple[Name, dict[Name, bool]]:
        """Return what a variable of `ground_cnf()` stands for: a function, and its arguments."""
        notation, is_refuted = self._notation, self._stepwise.is_refuted
        if is_refuted or not 0 < number < len(keys := self._ground().expansion.ground_keys()):
            raise ValueError(f"{number!r} stands for no value of a Skolem function")
        variable, point = divmod(int(keys[number]), 1 << WIDEST_EXPANSION)
        sees = self._stepwise.store.seen_by(variable)
        true = spread(point, sees)
        return notation.names[variable], {
            notation.names[universal]: bool(true >> notation.bits[universal] & 1)
            for universal in notation.universals_in(sees)
        }

    def certificate(self, model: Iterable[int] | None = None) -> Certificate:
        """Return a certificate for the original formula, or raise `ValueError` if there is none.

        Skolem functions come from undoing the steps and joining the branches. They can also come
        from a `model` of `ground_cnf()`: signed variables, of which an unlisted one is false.

        The rules do not keep Herbrand functions, so for a false formula this calls `solve` on the
        original. That also exposes a clause or an assignment that has made a true formula false.
        """
        stepwise, notation = self._stepwise, self._notation
        winning = stepwise.status.winning if model is None else self._ground().winning_steps(model)
        if winning is None:
            return self._herbrand_functions()
        if stepwise.fixed:
            fixed = notation.listing([stepwise.forest.variables[bit] for bit in stepwise.fixed])
            raise ValueError(
                f"this branch fixes {fixed}, so its functions do not win the whole formula; decide "
                "all branches, then take the certificate of the formula that was split"
            )
        verdict = winning.replay()(Verdict.blank(stepwise.formula, True, certified=True))
        return Certificate(named_functions(self._original._document, self._undo(verdict)))

    def __bool__(self) -> bool:
        raise TypeError("a SymbolicFormula is true, false or undecided: test its `value`")

    def __repr__(self) -> str:
        shown = [SymbolicClause(self._notation, row) for row in self._rows[:_MOST_CLAUSES_SHOWN]]
        more = len(self._rows) - len(shown)
        matrix = "; ".join(map(repr, shown)) + f"; … {more:,} more" * bool(more)
        return f"{prefix}. {matrix}" if (prefix := self._prefix()) else matrix or "⊤"

    def _repr_html_(self) -> str:
        return formula_html(self._notation, self._prefix(), self._rows, self.ground_size)

    def __copy__(self) -> "SymbolicFormula":
        return self.copy()

    def __deepcopy__(self, _: object) -> "SymbolicFormula":
        return self.copy()

    def __reduce__(self) -> Any:
        raise TypeError("a SymbolicFormula cannot be pickled; skolemize the Formula again")

    @property
    def _rows(self) -> list[Row]:
        return self._stepwise.rows

    def _with(self, stepwise: Stepwise) -> "SymbolicFormula":
        other = SymbolicFormula.__new__(SymbolicFormula)
        vars(other).update(vars(self), _stepwise=stepwise, _states=set(self._states))
        return other

    def _apply(self, rule: str, variables: list[int] | None, just_once: bool) -> Step | None:
        before = self._rows
        try:
            found = self._stepwise.apply(rule, variables, just_once)
        finally:
            self._notation.extend(len(self._stepwise.store.dependencies))
        return self._step(rule, before, found) if found else None

    def _variable(self, given: object, kind: str = "a") -> int:
        """The names of copies are shared with other formulas, which may have more of them."""
        number = self._notation.variable(given, kind)
        if number >= len(self._stepwise.store.dependencies):
            raise ValueError(f"{self._notation.name(number)} is not a variable of the formula")
        return number

    def _assume(self, found: Found) -> None:
        self._assumptions += (Finding(self._notation, found),)
        self._states = set()

    def _assumed(self, rule: str, before: list[Row], found: Found) -> Step:
        self._assume(found)
        return self._step(rule, before, [found])

    def _step(self, rule: str, before: list[Row], found: list[Found]) -> Step:
        notation, old, new = self._notation, set(before), set(self._rows)
        places = dict.fromkeys(each.place for each in found if each.place)
        return Step(
            rule=rule,
            variables=tuple(notation.names[variable] for variable in places),
            removed=tuple(SymbolicClause(notation, row) for row in before if row not in new),
            added=tuple(SymbolicClause(notation, row) for row in self._rows if row not in old),
            findings=tuple(Finding(notation, each) for each in found),
        )

    def _unsettled(self, variable: int) -> int:
        """Refuse a variable that a step has removed, since that step would overrule the user."""
        stepwise = self._stepwise
        occurs = stepwise.store.count[2 * variable] or stepwise.store.count[2 * variable + 1]
        if not occurs and not stepwise.is_refuted and stepwise.trail.has_step_for(variable):
            raise ValueError(
                f"{self._notation.name(variable)} is in no clause, since an earlier step has "
                "settled its function"
            )
        return variable

    def _herbrand_functions(self) -> Certificate:
        from sqpl._api.solving import solve

        if not self._stepwise.status.refutation:
            raise ValueError("the formula is undecided: take more steps, `split` it or `expand` it")
        result = solve(self._original, certificate=True)
        if result.value:
            raise ValueError(
                "the original formula is true, and only a split, an added clause or an assignment "
                "has made this one false"
            )
        if result.certificate is None:
            raise ValueError(f"there are no Herbrand functions: {result.reason}")
        return result.certificate

    def _blocks(self) -> list[tuple[int, list[int]]]:
        store, blocks = self._stepwise.store, dict[int, list[int]]()
        for variable in () if self._stepwise.is_refuted else store.variables():
            blocks.setdefault(store.seen_by(variable), []).append(variable)
        return sorted(blocks.items(), key=lambda block: block[0].bit_count())

    def _prefix(self) -> str:
        blocks = self._blocks()
        shown = [self._notation.block(each, sees) for sees, each in blocks[:_MOST_BLOCKS_SHOWN]]
        return " ".join(shown) + " …" * (len(blocks) > len(shown))

    def _ground(self) -> Ground:
        last = self._last_ground
        if last.stepwise is not self._stepwise or last.rows is not self._rows:
            self._last_ground = Ground(self._stepwise, last.counts)
        return self._last_ground
