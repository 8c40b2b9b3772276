import pickle
from dataclasses import replace
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sqpl._formula.aig import Aig
from sqpl._formula.dqbf import Dqbf
from sqpl._formula.operators import Operator
from sqpl._formula.pcnf import Pcnf
from sqpl._structure.gates import recover
from sqpl._structure.recovered import RecoveredCircuit
from tests.oracle import columns, matrix_table, node_tables
from tests.strategies import formulas

GATES = {
    Operator.AND: [[-4, 1], [-4, -2], [4, -1, 2]],
    Operator.XOR: [[-4, 1, 2], [-4, -1, -2], [4, -1, 2], [4, 1, -2]],
    Operator.ITE: [[-4, -1, 2], [-4, 1, 3], [4, -1, -2], [4, 1, -3]],
    Operator.MAJORITY: [[-4, 1, 2], [-4, 1, 3], [-4, 2, 3], [4, -1, -2], [4, -1, -3], [4, -2, -3]],
    Operator.ONE_SIDED: [[-4, 1, 2], [-4, 3]],
}


def assert_same_matrix(formula, one_sided):
    """Wherever some values of the gates satisfy the clauses, the recovered ones do."""
    recovery = recover(formula, one_sided)
    circuit = RecoveredCircuit.of(formula, recovery, Aig(formula.variable_count))
    output = circuit.aig.all_of(circuit.conjuncts())
    true, *inputs = columns(formula.variable_count)
    nodes = node_tables(circuit.aig, true, inputs)
    expected = matrix_table(formula)
    deepest = circuit.aig.highest(formula.levels)
    for gate in recovery.gates.listed():
        variable = abs(gate.output)
        assert formula.levels[variable] % 2 == 0
        assert deepest[circuit.values[variable] >> 1] <= formula.levels[variable]
        column, shift = inputs[variable - 1], 1 << (variable - 1)
        expected |= (expected & column) >> shift | (expected & ~column) << shift
    assert nodes[output >> 1] ^ true * (output & 1) == expected
    assert (
        matrix_table(formula, [nodes[v >> 1] ^ true * (v & 1) for v in circuit.values]) == expected
    )
    return recovery


@given(formulas(), st.booleans())
def test_the_circuit_says_what_the_clauses_say(formula, one_sided):
    assert_same_matrix(formula.cleaned(), one_sided)


@pytest.mark.parametrize("kind", GATES)
def test_each_kind_is_found(kind):
    formula = Pcnf.of([0, 1, 1, 1, 2], [*GATES[kind], [4]]).cleaned()
    assert [gate.kind for gate in assert_same_matrix(formula, True).gates.listed()] == [kind]


def test_one_sided_gates_are_found_below_a_short_top_clause():
    # The long clauses of 5 and 6 are gates, and the top of the circuit is the clause (7 8).
    gates = [[-5, 1, 2, 3, 4], [-6, -1, -2, -3, -4], [-7, 5], [-7, 6], [-8, 5], [-8, 1]]
    formula = Pcnf.of([0, *[1] * 4, *[2] * 4], [[7, 8], *gates]).cleaned()
    assert assert_same_matrix(formula, True).constraints.clauses() == [[7, 8]]


@given(st.integers(0, 2**32).map(Random))
def test_a_parity_chain_is_found_however_it_is_numbered(random):
    names = [0, *random.sample(range(1, 22), 21)]
    clauses = []
    for output in range(12, 22):
        parts = {1: names[output - 1], 2: names[output - 11], 4: names[output]}
        clauses += [[parts[abs(x)] * (1 if x > 0 else -1) for x in c] for c in GATES[Operator.XOR]]
    random.shuffle(clauses)
    assert recover(Pcnf.of([0] * 22, clauses).cleaned()).constraints.clause_count == 0


@given(formulas())
def test_the_result_is_kept_on_the_formula_and_in_its_pickle(formula):
    formula = formula.cleaned()
    recovery = recover(formula)
    assert recover(formula) is recovery
    assert recover(replace(formula)) is not recovery
    copy = pickle.loads(pickle.dumps(formula))
    with patch("sqpl._structure.gates._recovered", side_effect=AssertionError):
        assert recover(copy).gates.outputs.tolist() == recovery.gates.outputs.tolist()
        assert all(g.kind is not Operator.ONE_SIDED for g in recover(copy, False).gates.listed())


@pytest.mark.parametrize("kind", GATES)
def test_a_gate_reads_only_what_its_output_sees(kind):
    formula = Pcnf.of([0, 1, 1, 1, 2], [*GATES[kind], [4]]).cleaned()
    for seen, count in ({1, 2, 3}, 1), ({2, 3}, 0):
        sets = (frozenset(),) * 4 + (frozenset(seen),)
        assert len(recover(Dqbf(formula, sets)).gates.listed()) == count
