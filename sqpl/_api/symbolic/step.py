"""What one step did to a symbolic formula, and what it found, in words."""

from dataclasses import dataclass

from sqpl._api.symbolic.clause import Scenario, SymbolicClause
from sqpl._api.symbolic.notation import Notation
from sqpl._engines.symbolic.stepwise import Found
from sqpl._formula.document import Name

# A sentence for each kind of finding. `Finding.__repr__` fills in the fields.
_SENTENCES = {
    "unit": "{where}: {literal} is a unit, so it is made true",
    "equal": "{where}: {literal} equals {other}, which replaces it",
    "subsumed": "{where}: {clause} is subsumed by {other_clause}",
    "strengthened": "{where}: {clause} loses a literal by resolution with {other_clause}",
    "pure": "{where}: {literal} is pure, so it is made true",
    "independent": "{variables} need not see {universals}",
    "eliminated": "the clauses of {variable} are replaced by their resolvents",
    "blocked": "{where}: {clause} is blocked on {other}, so it is dropped",
    "failed": "{where}: {negation} leads to a conflict, so {literal} holds",
    "implied": "{where}: both values of {other_variable} imply {literal}",
    "shortened": "{where}: {clause} is shortened by what {other} implies",
    "covered": "{where}: {clause} is implied or blocked once it is lengthened, so it is dropped",
    "repeated": "{literal} is the same gate as {other}, so two new clauses make them equal",
    "kept": "{where}: this case of the innermost block keeps {variables}",
    "copied": "{where}: this case of the innermost block has {variables} for {other_variables}",
    "changed": "the clauses of {variable} are simplified",
    "added": "{where}: {clause} is added",
    "assigned": "{where}: {literal} is made true",
    "fixed": "the universal {variable} is {value} in this branch",
}


class Finding:
    """One fact that a step found or assumed, and used. It prints as a sentence."""

    def __init__(self, _notation: Notation, _found: Found, /) -> None:
        self._notation = _notation
        self._found = _found

    @property
    def kind(self) -> str:
        """A word such as "unit", "equal" or "subsumed". The manual lists them."""
        return self._found.kind

    @property
    def literals(self) -> dict[Name, bool]:
        """The literal or clause that it is about."""
        return self._notation.by_name(self._found.literals)

    @property
    def others(self) -> dict[Name, bool]:
        """The second literal or clause in its sentence, such as the equal literal."""
        universals = self._notation.universals_in(self._found.universals)
        return self._notation.by_name([*self._found.others, *(2 * each for each in universals)])

    @property
    def scenario(self) -> Scenario:
        """Where it holds."""
        return Scenario(self._notation, self._found.scenario)

    def __repr__(self) -> str:
        notation, found = self._notation, self._found
        literal, other = (*found.literals, 0)[0], (*found.others, 0)[0]
        return _SENTENCES[found.kind].format(
            literal=notation.literal(literal),
            negation=notation.literal(literal ^ 1),
            variable=notation.name(literal >> 1),
            value="false" if literal & 1 else "true",
            variables=notation.listing([each >> 1 for each in found.literals]),
            clause=notation.brief(found.literals),
            other=notation.literal(other),
            other_variable=notation.name(other >> 1),
            other_variables=notation.listing([each >> 1 for each in found.others]),
            other_clause=notation.brief(found.others),
            universals=notation.listing(notation.universals_in(found.universals)),
            where=f"where {self.scenario}" if ~self.scenario else "everywhere",
        )


@dataclass(frozen=True, kw_only=True)
class Step:
    """What a rule found, and at which variables. A changed clause is both removed and added."""

    rule: str
    variables: tuple[Name, ...]
    removed: tuple[SymbolicClause, ...]
    added: tuple[SymbolicClause, ...]
    findings: tuple[Finding, ...] = ()
