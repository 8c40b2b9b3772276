import pytest
from hypothesis import given
from hypothesis import strategies as st

import sqpl
from sqpl._engines.symbolic.engine import solve
from sqpl._engines.symbolic.settings import Settings
from tests.engines.symbolic.paths import CLASSES, QUANTIFICATION, RULES, SPLITS
from tests.nested import nested_circuits
from tests.oracle import assert_right, run_engine
from tests.strategies import circuits, formulas

VARIANTS = {"default": Settings(), "rules": RULES, "splits": SPLITS, "classes": CLASSES}


@pytest.mark.parametrize("variant", VARIANTS)
@given(circuits(8) | nested_circuits(), st.booleans())
def test_agrees_with_brute_force(variant, circuit, certify):
    verdict = run_engine(solve, VARIANTS[variant], circuit, certify)
    assert_right(circuit, verdict)
    assert verdict.certified == certify or not verdict.value


def test_quantification_gives_herbrand_functions():
    certified = []

    @given(circuits() | formulas())
    def run(formula):
        verdict = run_engine(solve, QUANTIFICATION, formula)
        assert_right(formula, verdict)
        certified.append(not verdict.value and verdict.certified and max(verdict.functions) > 1)

    run()
    assert sum(certified) > 10


def test_an_existential_sees_only_the_universals_above_it():
    (root,) = sqpl.variables("root")
    pairs = [sqpl.variables([f"u{i}", f"e{i}"]) for i in range(12)]
    parts = [sqpl.forall(u, sqpl.exists(e, (u | e | root) & (~u | ~e))) for u, e in pairs]
    result = sqpl.solve(sqpl.exists(root, sqpl.all_of(parts)), engine="symbolic")
    assert result.stats["symbolic/size at first"]["log2 of ground literals"] < 10
