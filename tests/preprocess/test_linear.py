"""The linear rules, together and one by one, against brute force."""

import subprocess
import sys
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scripts import large_shapes
from sqpl._formats import qcir, qdimacs
from sqpl._formula.pcnf import Pcnf
from sqpl._preprocess import linear
from sqpl._preprocess.hashing import HashedGates
from sqpl._preprocess.store import Store
from sqpl._preprocess.undo import snapshot
from sqpl._steps.outcome import Chain, Reduced, Verdict
from sqpl._steps.preparation import prepared
from sqpl._steps.task import Task
from sqpl._structure.gates import recover
from tests.oracle import assert_right, run_engine
from tests.strategies import circuits, formulas, gate_clauses


def with_twins(seed):
    """Return gates that come in equal pairs, in any blocks, under a few clauses."""
    rng = Random(seed)
    levels = [0, *(rng.choice([0, 1, 1, 2, 3]) for _ in range(4))]
    clauses = []
    for _ in range(4):
        inputs, shape = rng.sample(range(1, len(levels)), 3), rng.random()
        deepest = max(levels[v] for v in inputs)
        for _ in range(2):
            gate, sign = gate_clauses(Random(shape), len(levels), inputs), rng.choice([1, -1])
            clauses += [[x * sign if abs(x) == len(levels) else x for x in c] for c in gate]
            levels.append(deepest + deepest % 2 + rng.choice([0, 2]))
    for _ in range(rng.randrange(5)):
        variables = rng.sample(range(3, len(levels)), rng.randint(1, 3))
        clauses.append([rng.choice([v, -v]) for v in variables])
    return Pcnf.of(levels, clauses)


def everything(formula, task, _):
    return linear.solve(formula, task)


def reordering(formula, task, _):
    with patch.multiple(linear, _CACHED_LITERALS=0, _LARGE_LITERALS=0):
        return linear.solve(formula, task)


def hashing(formula, task, _):
    return HashedGates(formula, recover(formula)).verdict(task) or Reduced(formula, Chain())


def merging(formula, task, _):
    return HashedGates(formula, recover(formula)).merged()


def blocking(formula, task, _):
    linear.thin(store := Store(formula, task.certify), task)
    return Reduced(*snapshot(store, formula.levels))


@pytest.mark.parametrize("rule", [everything, reordering, hashing, merging, blocking])
@given(formula=formulas() | st.integers(0, 2**32).map(with_twins))
def test_clauses(rule, formula):
    for certify in False, True:
        verdict = run_engine(rule, None, formula, certify)
        assert verdict.certified == certify
        assert_right(formula, verdict)


@given(circuits(5), st.booleans())
def test_circuits(circuit, certify):
    with patch.multiple(linear, _FEWEST_NODES=0, _LARGE_LITERALS=0):
        verdict = run_engine(everything, None, circuit, certify)
    assert verdict.certified == certify
    assert_right(circuit, verdict)


def test_a_one_sided_gate_is_not_merged_with_a_full_one():
    clauses = [[-3, 1], [-3, 2], [-4, 1], [-4, 2], [4, -1, -2], [3, 5, 6], [-4, 5, -6]]
    formula = Pcnf.of([0, 1, 1, 2, 2, 1, 1], clauses).cleaned()
    assert HashedGates(formula, recover(formula)).merged().formula is formula


def test_equal_gates_are_merged_at_any_depth():
    builder = large_shapes.Builder()
    inputs = builder.fresh(3)
    for _ in range(2):
        top = inputs[0]
        for step in range(50):
            top = builder.gate("xor" if step % 2 else "and", top, inputs[1 + step % 2])
    formula = Pcnf.of([0, 1, 1, 1] + [2] * 100, builder.clauses).cleaned()
    assert (
        HashedGates(formula, recover(formula)).merged().formula.clause_count
        == formula.clause_count // 2
    )


def test_a_formula_that_hardly_shrinks_comes_back_as_it_is():
    rng = Random(0)
    clauses = [[rng.choice([v, -v]) for v in rng.sample(range(1, 31), 3)] for _ in range(200)]
    formula = Pcnf.of([0] * 31, clauses).cleaned()
    outcome = linear.solve(formula, Task())
    assert outcome.formula is formula
    assert outcome.undo == Chain()


@pytest.mark.parametrize("kind", large_shapes.KINDS)
def test_easy_shapes_are_decided(kind):
    text = "".join(large_shapes.lines(kind, 0.005)).encode()
    formula = (qcir if kind.endswith("qcir") else qdimacs).parse(text, kind).formula
    with patch.object(linear, "_FEWEST_NODES", 0):
        verdict = linear.solve(prepared(formula, True).formula, Task(certify=True))
    assert isinstance(verdict, Verdict)
    assert verdict.value != kind.endswith("false")


def test_no_solver_library_is_loaded():
    code = "import sys, sqpl._preprocess.linear; sys.exit(bool({'pysat', 'dd'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("value", [False, True])
def test_a_constant_matrix_decides(value):
    builder = large_shapes.Builder()
    a, b = builder.fresh(2)
    differ = builder.gate("xor", builder.gate("and", a, b), builder.gate("and", b, a))
    clauses = [*builder.clauses, [-differ if value else differ]]
    formula = Pcnf.of([0, 0, 1, 2, 2, 2], clauses).cleaned()
    verdict = HashedGates(formula, recover(formula)).verdict(Task(certify=True))
    assert verdict.value == value
    assert_right(formula, verdict)
