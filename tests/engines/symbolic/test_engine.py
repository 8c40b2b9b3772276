from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sqpl._engines.symbolic.engine import solve
from sqpl._engines.symbolic.settings import Settings
from tests.oracle import assert_right, run_engine
from tests.strategies import formulas

LATE = Settings(small_ground=0, small_ratio=0)
SPLIT_ONLY = Settings(elimination=False, expansion=False)
PATHS = {
    "default": Settings(),
    "a SAT call for each case": Settings(batch_clauses=1),
    "no expansion": Settings(expansion=False),
    "no elimination": replace(LATE, elimination=False),
    "neither": SPLIT_ONLY,
    "splits without units": replace(SPLIT_ONLY, largest_scenario=0, pure_scenarios=False),
    "splits, then expansion": replace(LATE, elimination=False, large_ground=25, largest_scenario=1),
    "elimination stalls": replace(LATE, growth=0.8, growth_allowance=0, large_ground=60),
    "few resolvents": replace(LATE, most_resolvents=2, reorder_from=0),
}


@pytest.mark.parametrize("path", PATHS)
@given(formulas(13), st.booleans())
def test_agrees_with_brute_force(path, formula, certify):
    verdict = run_engine(solve, PATHS[path], formula, certify)
    assert_right(formula, verdict)
    assert verdict.certified or not (certify and verdict.value)
