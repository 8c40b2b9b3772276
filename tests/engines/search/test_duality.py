import pytest
from hypothesis import given
from hypothesis import strategies as st

from sqpl._engines.search.engine import solve
from sqpl._engines.search.settings import Settings
from sqpl._formula.pcnf import Pcnf
from tests.engines.search.support import EAGER
from tests.nested import nested_circuits
from tests.oracle import assert_right, run_engine
from tests.strategies import circuits, formulas

FLAGS = ("dual", "pure_literals", "long_distance", "dependency_learning")
SWITCHES = st.fixed_dictionaries(dict.fromkeys(FLAGS, st.booleans()))


@given(circuits(12) | nested_circuits() | formulas(), SWITCHES, st.booleans())
def test_agrees_with_brute_force(formula, switches, certify):
    for settings in Settings(**EAGER, **switches), Settings(dual=True):
        verdict = run_engine(solve, settings, formula, certify)
        assert_right(formula, verdict)
        assert verdict.certified == certify


def test_a_scheme_is_refused():
    with pytest.raises(ValueError, match="unsound"):
        Settings(dual=True, dependencies="standard")


def test_a_constraint_that_the_other_players_unit_satisfies_implies_nothing():
    formula = Pcnf.of([0, 0, 0, 1, 2], [[1, 3], [-1, 2, -3], [-2, 3, 4], [-2, -4]])
    settings = Settings(dual=True, dependency_learning=True, long_distance=False)
    assert run_engine(solve, settings, formula).value is False
