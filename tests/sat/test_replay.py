import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sqpl._containers.arrays import to_ints
from sqpl._formula.aig import Aig
from sqpl._formula.pcnf import Pcnf
from sqpl._sat.proving import ProvingSat
from sqpl._sat.replay import Replay
from tests.oracle import columns, matrix_table, node_tables

COUNT = 14
OF_A, OF_B = range(1, 12), range(4, COUNT + 1)


@given(st.integers(0, 2**32))
def test_an_interpolant_separates_the_parts(seed):
    rng = random.Random(seed)
    sat, replay = ProvingSat(rng.choice(["proof", "interpolation"]), COUNT), Replay(COUNT)
    parts = {True: [], False: []}
    while sat.solve():
        in_a = rng.random() < 0.5
        variables = rng.sample(OF_A if in_a else OF_B, rng.choice([1, 2, *[3] * 25]))
        clause = [rng.choice([v, -v]) for v in variables]
        parts[in_a].append(clause)
        sat.add(clause)
        replay.add(clause, in_a)
    for lemma in sat.new_lemmas():
        replay.derive(lemma)
    shared = to_ints(v in OF_A and v in OF_B for v in range(COUNT + 1))
    local = to_ints(v in OF_A and v not in OF_B for v in range(COUNT + 1))
    aig = Aig(COUNT)
    root = replay.interpolant(replay.derive([]), aig, shared, local)

    true, *inputs = columns(COUNT)
    table = node_tables(aig, true, inputs)[root >> 1] ^ true * (root & 1)
    assert matrix_table(Pcnf.of([0] * (COUNT + 1), parts[True])) & ~table == 0
    assert matrix_table(Pcnf.of([0] * (COUNT + 1), parts[False])) & table == 0
    assert all(shared[v] for v in range(1, COUNT + 1) if aig.cone([root])[v])


def test_rejects_a_lemma_that_does_not_follow():
    replay = Replay(3)
    replay.add([1, 2], True)
    replay.add([-2, 3], False)
    with pytest.raises(ValueError, match="does not follow"):
        replay.derive([1])
    assert replay.derive([1, 3]) == 2
