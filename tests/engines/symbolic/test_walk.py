from hypothesis import given

from sqpl._engines.symbolic.walk import variable_order
from sqpl._formula.pcnf import Pcnf
from sqpl._structure.gates import recover
from tests.strategies import formulas


@given(formulas())
def test_lists_every_variable_once_and_each_gate_after_its_inputs(formula):
    formula = formula.cleaned()
    recovery = recover(formula)
    order = variable_order(recovery, formula.variable_count)
    assert sorted(order) == list(range(1, formula.variable_count + 1))
    for gate in recovery.gates.listed():
        before = order[: order.index(abs(gate.output))]
        assert {abs(literal) for literal in gate.inputs if literal} <= set(before)


def test_follows_a_chain_of_clauses():
    clauses = [[5, 2], [1, 4], [2, 4], [3, 5], [-5, -2], [-2, -4]]
    formula = Pcnf.of([0, 1, 1, 1, 1, 1], clauses).cleaned()
    assert variable_order(recover(formula), 5) == [1, 4, 2, 5, 3]
