import pytest
from hypothesis import given
from hypothesis import strategies as st

from sqpl._engines.determinize.engine import solve
from sqpl._engines.determinize.settings import Settings, accepts
from sqpl._formula.pcnf import Pcnf
from tests.oracle import assert_right, run_engine
from tests.strategies import formulas

SETTINGS = st.builds(
    Settings,
    samples=st.sampled_from([1, 2, 63]),
    local_branches=st.sampled_from([0, 32]),
    first_restart=st.sampled_from([1, 6]),
    learned_limit=st.sampled_from([1, 1000]),
    split_window=st.sampled_from([1, 100]),
    cube_effort=st.sampled_from([0, 1, 100]),
    short_cube=st.just(-1),
    solver_growth=st.sampled_from([0, 3]),
)


@given(formulas(14, (1, 2)), SETTINGS, st.booleans())
def test_agrees_with_brute_force(formula, settings, certify):
    verdict = run_engine(solve, settings, formula, certify)
    assert verdict.certified == certify
    assert_right(formula, verdict)


@given(formulas(10, (0,)), st.booleans())
def test_decides_propositional_formulas(formula, certify):
    assert_right(formula, run_engine(solve, Settings(), formula, certify))


@pytest.mark.parametrize("levels", [[0, 0, 1, 2], [0, 1, 2, 3]])
def test_refuses_other_prefixes(levels):
    formula = Pcnf.of(levels, [[1, 2, 3]])
    assert not accepts(formula)
    with pytest.raises(ValueError, match="prefix"):
        run_engine(solve, Settings(), formula)
