from hypothesis import given
from hypothesis import strategies as st

from tests.oracle import assert_right, brute_force, truth
from tests.strategies import formulas


def by_recursion(formula, order, chosen):
    if not order:
        return all(chosen.intersection(clause) for clause in formula.clauses())
    quantifier = all if formula.levels[order[0]] % 2 else any
    return quantifier(by_recursion(formula, order[1:], chosen | {s * order[0]}) for s in (1, -1))


@given(formulas(7))
def test_truth_tables_agree_with_the_definition(formula):
    order = sorted(range(1, len(formula.levels)), key=lambda v: formula.levels[v])
    assert truth(formula) == by_recursion(formula, order, frozenset())


@given(formulas(), st.booleans())
def test_brute_force_strategies_win(formula, certify):
    assert_right(formula, brute_force(formula, certify))
