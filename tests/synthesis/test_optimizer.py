"""The optimizer keeps functions right, with every assignment simulated and with SAT."""

import math
import random
from contextlib import ExitStack
from functools import reduce
from itertools import count
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sqpl._formula.aig import Aig
from sqpl._formula.circuit import Circuit
from sqpl._optimizer import annealing, choices, patterns, script, sharing
from sqpl._optimizer.rewriting import rewritten
from sqpl._optimizer.sharing import shared
from tests.oracle import columns, node_tables
from tests.strategies import circuits
from tests.synthesis.support import assert_meets, by_table, specifications

MODES = "complete", "tabled", "observing", "local"


class Ticks:
    """A clock that moves only when it is read, so that each run does the same work."""

    def __init__(self):
        self.monotonic = count().__next__


def blind(self, inputs, seed, words, begin=patterns.Patterns.__init__):
    """With no input simulated but one, SAT or a table has to refute nearly every wrong change."""
    begin(self, inputs, seed, words)
    self._bits[:] = self._bytes[:] = 0


def optimized(formula, candidates, mode, ticks=400):
    with ExitStack() as stack:
        clock = Ticks()
        for module in annealing, choices, script:
            stack.enter_context(patch.object(module, "time", clock))
        stack.enter_context(patch.object(script, "_SWEEPING_EFFORT", 1000))
        if mode != "complete":
            stack.enter_context(patch.object(patterns, "_MOST_LISTED_INPUTS", -1))
            stack.enter_context(patch.object(patterns.Patterns, "__init__", blind))
        if mode in ("observing", "local"):
            stack.enter_context(patch.object(annealing, "_MOST_TABLE_WORDS", -1))
        if mode == "local":
            stack.enter_context(patch.object(annealing, "_MOST_OBSERVED", 0))
        return script.optimized(formula, candidates, ticks)


def gates(verdict):
    return sum(verdict.aig.cone(verdict.functions)[verdict.aig.inputs + 1 :])


@pytest.mark.parametrize("mode", MODES)
@given(specifications(10), st.randoms(use_true_random=True))
def test_the_result_meets_the_specification_and_is_no_larger(mode, formula, rng):
    candidates = [by_table(formula, rng) for _ in range(2)]
    result = optimized(formula, candidates, mode)
    assert_meets(formula, result)
    assert gates(result) <= min(map(gates, candidates))


@pytest.mark.parametrize("mode", ["complete", "tabled", "observing"])
def test_the_freedom_of_a_relation_is_used(mode):
    """The output must lie between the conjunction and the disjunction of two gates."""
    aig = Aig(5)
    one, other = aig.conjoin(2, 4), aig.xor(6, 8)
    output = aig.ite(10, aig.disjoin(one, other), aig.conjoin(one, other) ^ 1)
    formula = Circuit(np.array([0, 1, 1, 1, 1, 2], dtype=np.int32), aig, output)
    result = optimized(formula, [by_table(formula, random.Random(1))], mode, 3000)
    assert_meets(formula, result)
    assert gates(result) == 1


@given(circuits())
def test_rewriting_keeps_each_function_and_reads_no_new_input(circuit):
    old, (true, *inputs) = circuit.aig, columns(circuit.variable_count)
    roots = [0, 1, 3, circuit.output, *range(2 * old.size - 1, 0, -7)]
    new, copies = rewritten(old, roots, lambda gates: gates < math.inf)
    before, after = node_tables(old, true, inputs), node_tables(new, true, inputs)
    assert new.size <= old.size
    for root, copy in zip(roots, copies, strict=True):
        assert before[root >> 1] ^ true * (root & 1) == after[copy >> 1] ^ true * (copy & 1)
        reads = [
            np.array(aig.cone([f]))[1 : old.inputs + 1] for aig, f in [(old, root), (new, copy)]
        ]
        assert (reads[1] <= reads[0]).all()


def test_rewriting_factors():
    aig = Aig(4)
    root = aig.any_of(aig.conjoin(one, other) for one in (2, 4) for other in (6, 8))
    assert rewritten(aig, [root], bool)[0].gate_count() == 3


@given(st.randoms(use_true_random=True), st.sampled_from([10, 1000]))
def test_sharing_keeps_each_function(rng, most_pairs):
    old, roots, (true, *inputs) = Aig(9), [0, 3], columns(9)
    signals = list(range(2, 19, 2))
    for _ in range(8):
        operands = rng.sample(signals, rng.randint(2, 5))
        roots.append(reduce(old.conjoin, operands) ^ (rng.random() < 0.8))
        signals += roots[-1:] * rng.getrandbits(1)
    with patch.object(sharing, "_MOST_PAIRS", most_pairs):
        new, copies = shared(old, roots)
    before, after = node_tables(old, true, inputs), node_tables(new, true, inputs)
    for root, copy in zip(roots, copies, strict=True):
        assert before[root >> 1] ^ true * (root & 1) == after[copy >> 1] ^ true * (copy & 1)


def test_wide_conjunctions_share_their_common_part():
    aig = Aig(13)
    roots = [aig.all_of([own, *range(8, 27, 2)]) for own in (2, 4, 6)]
    assert (aig.gate_count(), shared(aig, roots)[0].gate_count()) == (30, 12)
