"""Recover the circuit behind the clauses.

Rule: an existential whose clauses spell out a gate over variables of its own or earlier blocks is
replaced by that gate. If literal l is innermost in all clauses with ¬l, and no full gate reads it,
it is replaced by the conjunction of the rest of those clauses (a one-sided gate).

Soundness: definitions are acyclic. A full gate is implied by its clauses. A one-sided gate makes l
true wherever it can be, which harms no other clause, since those hold l only positively.

Sources: Goultiaeva and Bacchus, "Recovering and Utilizing Partial Duality in QBF" (SAT 2013);
Iser, Manthey and Sinz, "Recognition of Nested Gates in CNF Formulas" (SAT 2015).
"""

from dataclasses import dataclass

import numpy as np

from sqpl._containers.arrays import Vector
from sqpl._formula.dqbf import Dqbf
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.views import Views
from sqpl._structure.clause_index import ClauseIndex
from sqpl._structure.guarded import GuardedMatcher
from sqpl._structure.matching import Matcher
from sqpl._structure.one_sided import OneSided
from sqpl._structure.orientation import Orientation
from sqpl._structure.patterns import ONE_SIDED, Gates, Matches, MayRead

_CONSTRAINT, _IN_ONE_SIDED_GATE, _REDUNDANT = range(3)


@dataclass(frozen=True, eq=False)
class Recovery:
    """Each of `gates` comes after those that it reads. `roles` has an entry for each clause."""

    gates: Gates
    clauses: Pcnf
    roles: Vector

    @property
    def constraints(self) -> Pcnf:
        """The clauses that are in no gate, each once."""
        return self.clauses.with_clauses(self.roles == _CONSTRAINT)

    def without_one_sided(self) -> "Recovery":
        full = self.gates.at(np.flatnonzero(self.gates.kinds != ONE_SIDED))
        roles = np.where(self.roles == _IN_ONE_SIDED_GATE, _CONSTRAINT, self.roles)
        return Recovery(full, self.clauses, roles)


def no_gates(formula: Pcnf) -> Recovery:
    return Recovery(Gates.none(), formula, np.full(formula.clause_count, _CONSTRAINT, np.int8))


def recover(formula: Pcnf | Dqbf, one_sided: bool = True) -> Recovery:
    """Find the gates of a cleaned formula. No input of a gate sees more than its output.

    The result is kept on the formula, and so goes along when that is pickled.
    """
    if "recovery" not in vars(formula):
        vars(formula)["recovery"] = (
            _recovered(formula.relaxed, Views(formula).may_read_all)
            if isinstance(formula, Dqbf)
            else _recovered(formula, None)
        )
    recovery: Recovery = vars(formula)["recovery"]
    return recovery if one_sided else recovery.without_one_sided()


def recover_guarded(formula: Pcnf) -> Recovery:
    """Also find guarded gates. They read their own variable, so they only serve for a circuit."""
    guarded = GuardedMatcher(formula).matches()
    return _recovered(formula, None, guarded) if len(guarded.groups) else recover(formula)


def recover_across_blocks(formula: Pcnf) -> Recovery:
    """Let any existential be a gate over any variables. Outer ones are still the likelier inputs.

    Such gates ignore the prefix, so they cannot take the place of their variables in the formula.
    """
    levels = np.where(formula.universal, 1, 2).astype(formula.levels.dtype)
    levels[0] = 0
    return _recovered(Pcnf(levels, formula.literals, formula.starts), None, ranks=formula.levels)


def _recovered(
    formula: Pcnf,
    may_read: MayRead | None,
    more: Matches | None = None,
    ranks: Vector | None = None,
) -> Recovery:
    index = ClauseIndex(formula)
    roles = np.where(index.distinct(), _CONSTRAINT, _REDUNDANT).astype(np.int8)
    matches = Matcher(formula, index, may_read).matches()
    del index
    if more is not None:
        matches = matches.followed_by(more)
    chosen = Orientation(matches, formula.levels if ranks is None else ranks).chosen()
    roles[matches.clauses_of(chosen)] = _REDUNDANT
    full = matches.gates.at(chosen)
    del matches
    rest = np.flatnonzero(roles == _CONSTRAINT)
    one_sided, used = _one_sided(formula.with_clauses(roles == _CONSTRAINT), full, may_read)
    roles[rest[used]] = _IN_ONE_SIDED_GATE
    # A second object over the same arrays, since a reference cycle would delay freeing them.
    clauses = Pcnf(formula.levels, formula.literals, formula.starts)
    return Recovery(full.followed_by(one_sided), clauses, roles)


def _one_sided(rest: Pcnf, full: Gates, may_read: MayRead | None) -> tuple[Gates, Vector]:
    """A long clause is likely a constraint. But encoders also tend to number the output last, which
    tells the top of a circuit once its unit is gone. That guess has to halve the constraints.
    """
    first = OneSided(rest, full, may_read).gates(np.diff(rest.starts))
    if not len(first[1]):
        return first
    newest = np.zeros(rest.clause_count, dtype=np.int32)
    np.maximum.at(newest, rest.clause_of_literal(), np.abs(rest.literals))
    second = OneSided(rest, full, may_read).gates(newest)
    left, left_by_second = (rest.clause_count - len(used) for _, used in (first, second))
    return second if 2 * left_by_second < left else first
