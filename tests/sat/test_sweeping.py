import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sqpl._formula.aig import Aig
from sqpl._sat import sweeping
from tests.oracle import columns, node_tables
from tests.strategies import circuits


def tables_of(aig, roots):
    true, *inputs = columns(aig.inputs)
    nodes = node_tables(aig, true, inputs)
    return [nodes[root >> 1] ^ true * (root & 1) for root in roots]


@given(circuits(14), st.sampled_from([10**4, 10**7]))
def test_keeps_every_function_and_reads_no_later_input(circuit, effort):
    roots = list(range(2, 2 * circuit.aig.size, 3))
    aig, copies = sweeping.swept(circuit.aig, roots, circuit.levels, effort)
    assert tables_of(aig, copies) == tables_of(circuit.aig, roots)
    before, after = circuit.aig.highest(circuit.levels), aig.highest(circuit.levels)
    assert all(after[c >> 1] <= before[r >> 1] for r, c in zip(roots, copies, strict=True))


def test_merges_wide_gates_that_random_patterns_cannot_tell_from_constants():
    aig = Aig(30)
    forwards = backwards = 1
    for variable in range(1, 31):
        forwards = aig.conjoin(forwards, 2 * variable)
        backwards = aig.conjoin(backwards, 62 - 2 * variable)
    smaller, roots = sweeping.swept(aig, [forwards, backwards], np.zeros(31, dtype=int), 10**7)
    assert roots[0] == roots[1] > 1
    assert smaller.gate_count() == 29
