"""The one-point rule against brute force."""

from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sqpl._formula.aig import Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.prefix import closed_up
from sqpl._preprocess.substitution.engine import solve
from sqpl._preprocess.substitution.settings import Settings
from sqpl._steps.task import Task
from tests.oracle import assert_right, run_engine
from tests.strategies import circuits, formulas


def with_equations(seed):
    """Return nested scopes of either sign, whose equations may be circular, leak or look ahead."""
    rng = Random(seed)
    count = rng.randint(5, 11)
    levels = closed_up(np.array([0, *sorted(rng.randrange(5) for _ in range(count))]))
    aig = Aig(count)

    def term(variables, depth=2):
        if not depth or rng.random() < 0.3:
            return 2 * rng.choice(variables) + rng.getrandbits(1)
        gate = rng.choice([aig.conjoin, aig.disjoin, aig.xor])
        return gate(term(variables, depth - 1), term(variables, depth - 1))

    def equation(variable, variables):
        output = 2 * variable + rng.getrandbits(1)
        operands = [term(variables, 1) for _ in range(rng.randint(1, 3))]
        if rng.random() < 0.5:
            return [aig.xor(output, term(variables))]
        clauses = [aig.disjoin(output ^ 1, operand) for operand in operands]
        clauses.append(aig.disjoin(output, aig.all_of(operands) ^ 1))
        return rng.sample(clauses, len(clauses) - (rng.random() < 0.2))

    everything = range(1, count + 1)
    output = term(everything, 3)
    for variable in range(count, 1, -1):
        if rng.random() < 0.75:
            parts = equation(variable, everything if rng.random() < 0.2 else range(1, variable))
            sign = int(levels[variable] & 1) ^ (rng.random() < 0.15)
            output = aig.all_of([*parts, output ^ sign]) ^ sign
        if rng.random() < 0.2:
            output = rng.choice([aig.disjoin, aig.xor])(output, term(range(1, variable)))
    return Circuit(levels, aig, output)


@pytest.mark.parametrize(
    "source",
    [formulas(12), circuits(10), st.integers(0, 2**32).map(with_equations)],
    ids=["clauses", "circuits", "equations"],
)
@given(data=st.data(), rounds=st.sampled_from([1, 8]), sweeping=st.booleans())
def test_agrees_with_brute_force(source, data, rounds, sweeping):
    for _ in range(3):
        formula = data.draw(source)
        for certify in False, True:
            verdict = run_engine(solve, Settings(rounds, sweeping=sweeping), formula, certify)
            assert verdict.certified == certify
            assert_right(formula, verdict)


def test_a_universal_premise_is_put_into_its_conclusion():
    """∀x ∃y ∀z: (z = x ⊕ y) → z, where no clause defines z."""
    aig = Aig(3)
    premise = aig.xor(6, aig.xor(2, 4)) ^ 1
    formula = Circuit(np.array([0, 1, 2, 3]), aig, aig.disjoin(premise ^ 1, 6))
    assert solve(formula, Task(), Settings()).formula.output == 1


def test_it_gives_up_where_too_little_goes():
    aig = Aig(2)
    formula = Circuit(np.array([0, 0, 1]), aig, aig.xor(2, 4))
    assert solve(formula, Task(), Settings(rounds=0, needed_gain=0.01)) is None
    assert solve(formula, Task(), Settings(needed_gain=0.01)) is not None
