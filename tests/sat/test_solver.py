"""What sqpl assumes of the SAT solvers."""

import pytest
from pysat.solvers import Cadical195

from sqpl._sat.solver import EscalatingSat, Sat
from tests.hard import pigeonhole


@pytest.mark.parametrize("role", ["hard", "interpolation", "bounded"])
@pytest.mark.parametrize("budget", [0, 50])
def test_a_budget_is_kept(role, budget):
    sat = Sat(role)
    sat.add_all(pigeonhole(10))
    assert sat.solve_within(budget) is None
    assert sat.conflicts() <= budget + 20


def test_glucose_takes_no_budget():
    with pytest.raises(AssertionError):
        Sat("easy").solve_within(50)


@pytest.mark.parametrize("role", ["hard", "easy", "interpolation", "bounded"])
@pytest.mark.parametrize("assumptions", [(1, 2, 3), range(1, 4)])
def test_a_core_from_any_sequence_of_assumptions(role, assumptions):
    sat = Sat(role, 3)
    sat.add_all([[-1, -3], [2, 3]])
    assert not sat.solve(assumptions)
    assert sorted(sat.core()) == [1, 3]


def test_escalating_keeps_the_clauses_from_before_and_after():
    sat = EscalatingSat(conflicts=1)
    switch = 1000
    sat.add_all([[*clause, -switch] for clause in pigeonhole(7)])
    assert not sat.solve([switch])
    assert isinstance(sat._solver, Cadical195)
    assert sat.core() == [switch]
    assert sat.solve()
    sat.add([switch])
    assert not sat.solve()
