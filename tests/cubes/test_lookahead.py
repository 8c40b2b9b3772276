"""Splits, implied literals and joining, against brute force."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sqpl._formula.pcnf import Pcnf
from sqpl._steps.cubes import Solution, Split, joined
from sqpl._structure.cofactors import cofactor
from sqpl._structure.lookahead import splits_of
from sqpl._structure.propagation import Occurrences, Propagation
from tests.cubes.support import Scripted, qbfs, randoms, vector, wide
from tests.oracle import assert_right, brute_force, truth
from tests.strategies import formulas


@given(qbfs, randoms)
def test_a_cofactor_has_the_value_of_the_formula_under_its_cube(qbf, random):
    variables = random.sample(range(1, len(qbf.levels)), random.randrange(len(qbf.levels)))
    cube = [random.choice([v, -v]) for v in variables]
    assert truth(cofactor(qbf, vector(cube))) == truth(qbf, cube)


@given(formulas(), randoms)
def test_propagation_counts_what_is_left_and_misses_nothing(pcnf, random):
    pcnf = pcnf.cleaned()
    state, cube = Propagation(Occurrences(pcnf), None).after([]), []
    while not state.is_decided():
        cube += state.implied().tolist()
        rest = cofactor(pcnf, vector(cube))
        assert state.size == len(rest.literals)
        counts = np.bincount(abs(rest.literals), minlength=len(rest.levels))
        assert state.occurrences().tolist() == counts.tolist()
        assert min(map(len, rest.clauses())) > 1
        assert set(rest.literals) == set(-rest.literals)
        cube.append(int(random.choice(rest.literals)))
        state = state.after(cube[-1:])


@given(qbfs, st.integers(1, 5), st.booleans(), randoms)
def test_the_joined_verdict_is_right_whichever_cubes_come_first(qbf, depth, certify, random):
    tree = Scripted(qbf, 0, certify=certify)
    for path, fact in splits_of(qbf, depth, 1):
        tree.add(path, fact)
    while not tree.root.is_done:
        node = random.choice(
            [n for n in tree.nodes.values() if not n.below and n.is_needed(tree.root.value)]
        )
        rest = cofactor(qbf, node.cube())
        if random.random() < 0.3:
            for path, fact in splits_of(rest, 1, 1):
                tree.add(node.path + path, fact)
        else:
            tree.add(node.path, Solution.of(brute_force(rest, random.random() < 0.7), qbf))
        if tree.root.value is not None:
            assert_right(qbf, joined(qbf, tree.root.facts(), certify))
    assert joined(qbf, tree.root.facts(), certify).certified == certify


@given(formulas(), st.integers(2, 5))
def test_a_cube_leaves_nothing_further_out_than_its_split(pcnf, depth):
    tree = Scripted(pcnf, 0)
    for path, fact in splits_of(pcnf, depth, 1):
        tree.add(path, fact)
    for node in list(tree.nodes.values())[1:]:
        left = abs(cofactor(pcnf.cleaned(), node.cube()).literals)
        assert (pcnf.levels[left] >= pcnf.levels[node.above.split.variable]).all()


def test_of_two_won_branches_the_one_with_functions_is_taken():
    pcnf = Pcnf.of([0, 0, 1, 2], [[2, 3], [-2, -3]])
    tree = Scripted(pcnf, 0, certify=True)
    tree.add("", Split(vector([]), 1, 1))
    for path in "01":
        tree.add(path, Solution.of(brute_force(pcnf, certify=path == "1"), pcnf))
    assert joined(pcnf, tree.root.facts(), True).certified


def test_a_split_goes_on_into_inner_blocks_until_no_variable_is_left():
    facts = dict(splits_of(wide(True)._document.formula, 99, 1))
    assert sum(isinstance(fact, Split) for fact in facts.values()) == 15
    assert {len(path) for path, fact in facts.items() if isinstance(fact, Solution)} == {4}


def test_lookahead_prefers_what_propagates_to_what_is_frequent():
    def equal(a, b):
        return [[a, -b], [-a, b]]

    chain = [clause for v in range(7, 30) for clause in equal(v, v + 1)] + equal(2, 7)
    frequent = [[s * 1, a, -b] for s in (1, -1) for a in range(3, 7) for b in (3, 4) if a != b]
    pcnf = Pcnf.of([0, 1, 1, *[2] * 28], [*chain, *frequent, [-5, -6, 3], [5, 6, -4]])
    [(_, split)] = splits_of(pcnf, 1, 1)
    assert split.variable == 2
