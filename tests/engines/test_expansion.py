from hypothesis import given
from hypothesis import strategies as st

from sqpl._engines.expansion.engine import solve
from sqpl._engines.expansion.settings import Settings
from tests.oracle import assert_right, run_engine
from tests.strategies import circuits, formulas


@given(st.lists(formulas(14) | circuits(12), min_size=4, max_size=4), st.sampled_from([1, 4]))
def test_agrees_with_brute_force(several, plays_per_round):
    for formula in several:
        for certify in False, True:
            verdict = run_engine(solve, Settings(plays_per_round), formula, certify)
            assert_right(formula, verdict)
            assert verdict.certified == certify
