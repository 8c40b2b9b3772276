import pickle
from itertools import product

import pytest
from hypothesis import given

from sqpl._containers.arrays import filled
from sqpl._formula.aig import table_slots
from tests.strategies import circuits


@given(circuits(most_variables=60))
def test_an_unpickled_graph_finds_its_gates_and_grows(circuit):
    aig = circuit.aig
    copy = pickle.loads(pickle.dumps(aig))
    gates = range(aig.inputs + 1, aig.size)
    assert [copy.conjoin(aig.left[g], aig.right[g]) for g in gates] == [2 * g for g in gates]
    parities = [[graph.xor(2, 2 * node) for node in range(gates.stop)] for graph in (aig, copy)]
    assert parities[0] == parities[1]


@given(circuits(most_variables=4))
def test_a_multiplexer_selects_what_its_condition_says(circuit):
    aig = circuit.aig
    wanted = aig.ite(aig.xor(2, 4), 2, 5) >> 1
    conditions = {node: aig.multiplexer_condition(node) for node in range(aig.size)}
    assert conditions[wanted]
    for bits in product((0, 1), repeat=aig.inputs):
        values = filled(aig.size)
        for node, bit in enumerate(bits, 1):
            values[node] = bit
        aig.evaluate(values)
        for node, condition in conditions.items():
            if condition:
                holds = values[condition >> 1] != condition & 1
                side = aig.left[node] if holds else aig.right[node]
                selected = aig.other_fanin(side, condition if holds else condition ^ 1)
                assert values[node] != values[selected >> 1] ^ (selected & 1)


def test_the_hash_table_of_a_huge_graph_keeps_within_32_bits():
    assert [table_slots(10, gates) for gates in (64, 65, 2**28, 2**28 + 1)] == [
        128,
        512,
        2**29,
        2**30,
    ]
    for inputs, gates in (10, 2**29 + 1), (2**29, 2**28 + 1):
        with pytest.raises(MemoryError):
            table_slots(inputs, gates)
