from hypothesis import given
from hypothesis import strategies as st

from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._structure.trees import TreeLearner
from tests.oracle import node_tables


def learner_of(aig, points):
    learner = TreeLearner(aig, list(range(1, aig.inputs + 1)))
    for point in points:
        learner.add([point >> index & 1 for index in range(aig.inputs)])
    return learner


@given(st.permutations(range(128)), st.integers(1, 128), st.randoms(use_true_random=True))
def test_a_tree_fits_every_sample(points, count, random):
    aig = Aig(7)
    learner, everyone = learner_of(aig, points[:count]), (1 << count) - 1
    columns = [sum((p >> i & 1) << k for k, p in enumerate(points[:count])) for i in range(7)]
    for true in random.getrandbits(count), random.getrandbits(count):
        tree = learner.fit(true)
        assert node_tables(aig, everyone, columns)[tree >> 1] ^ everyone * (tree & 1) == true


def test_splits_on_the_input_that_explains_the_samples():
    true = sum(1 << point for point in range(128) if point & 32)
    assert learner_of(Aig(7), range(128)).fit(true) == 2 * 6


def test_the_majority_decides_where_no_split_is_left():
    assert learner_of(Aig(2), [1, 1, 1]).fit(0b101) == TRUE
    assert learner_of(Aig(2), range(4)).fit(0b1000, depth=0) == FALSE
