import pytest
from hypothesis import given
from hypothesis import strategies as st

from sqpl._engines.abstraction.engine import solve
from sqpl._engines.abstraction.settings import Settings
from tests.oracle import assert_right, run_engine
from tests.strategies import circuits, formulas

VARIANTS = {
    "default": Settings(),
    "clauses only": Settings(gates=False),
    "no expansion": Settings(gates=False, expansion_gates=0),
}


@pytest.mark.parametrize("variant", VARIANTS)
@given(formulas(14) | circuits(12), st.booleans())
def test_agrees_with_brute_force(variant, formula, certify):
    verdict = run_engine(solve, VARIANTS[variant], formula, certify)
    assert_right(formula, verdict)
    assert verdict.certified == certify
