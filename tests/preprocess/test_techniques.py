"""Each technique alone, and in random company, against brute force."""

import pickle
import random
from dataclasses import fields, replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sqpl._formula.pcnf import Pcnf
from sqpl._preprocess.engine import solve
from sqpl._preprocess.settings import Settings
from sqpl._steps.outcome import Reduced
from sqpl._steps.task import Stats, Task
from tests.oracle import assert_right, brute_force, truth
from tests.strategies import gate_clauses, random_formula

EFFORTS = [field.name for field in fields(Settings) if field.name.endswith("_effort")]
NOTHING = Settings(sat_literals=0, **dict.fromkeys(EFFORTS, 0))
MOST_VARIABLES = 15


def check(formula, settings, stats=None):
    """Assert the strategy and the first move, unless expansion outgrew brute force."""
    formula = formula.cleaned()
    for certify in (True, False):
        outcome = solve(formula, Task(certify, stats=stats or Stats()), settings)
        if isinstance(outcome, Reduced):
            if outcome.formula.variable_count > MOST_VARIABLES:
                return
            outcome = pickle.loads(pickle.dumps(outcome.undo))(
                brute_force(outcome.formula, certify)
            )
        reversible = settings.reversible or not (settings.path_effort or settings.expansion_effort)
        assert outcome.certified == certify or not (outcome.value or reversible)
        assert_right(formula, outcome)


def random_settings(rng):
    share = rng.choice([0.2, 0.5, 0.9])
    efforts = {name: rng.choice([1, 1, 1e-5]) * (rng.random() < share) for name in EFFORTS}
    return Settings(
        **efforts,
        reversible=rng.random() < 0.3,
        keep_gates=rng.random() < 0.05,
        rounds=rng.choice([1, 30]),
        long_clause=rng.choice([1, 2, 100]),
        propagation_occurrences=rng.choice([3, 1000]),
        hidden_steps=rng.choice([0, 10, 500]),
        elimination_pairs=rng.choice([0, 4, 4000]),
        slacks=rng.choice([(0,), (0, 4, 16)]),
        expansion_gain=rng.choice([1, 4]),
        expansion_growth=rng.choice([1.3, 3]),
        expansion_allowance=rng.choice([0, 1000]),
        full_expansion=rng.choice([0, 1000]),
        last_expansion=rng.choice([0, 1000]),
        expansion_trail=rng.choice([60, 10_000]),
        sat_literals=rng.choice([0, 0, 1000]),
    )


def circuit_formula(rng):
    """Return gates, some of them twice, and a few constraints."""
    levels = [0, *sorted(rng.choice([0, 1, 1, 2, 3]) for _ in range(4))]
    clauses = []
    while len(levels) < 10:
        output = len(levels)
        gate = gate_clauses(rng, output, list(range(1, output)))
        levels.append(rng.choice([2, 4, 4]))
        clauses += gate
        if rng.random() < 0.5:
            twin = rng.choice([output + 1, -output - 1])
            names = {output: twin, -output: -twin}
            levels.append(rng.choice([0, 2, 4, 4]))
            clauses += [[names.get(literal, literal) for literal in clause] for clause in gate]
    for _ in range(rng.randint(1, 4)):
        clauses.append([rng.choice([v, -v]) for v in rng.sample(range(1, len(levels)), 3)])
    return Pcnf.of(levels, clauses)


def narrow_refutation(rng):
    """Return a formula whose outermost universals have few winning moves, and no easy ones."""
    universals = rng.randint(2, 4)
    inner = rng.choice([[2] * 5, [2] * 5, [2, 2, 3, 4, 4, 4]])
    levels = [0, *[1] * universals, *inner]
    existentials = [v for v in range(1, len(levels)) if levels[v] % 2 == 0]
    others = [v for v in range(1, len(levels)) if levels[v] % 2]
    clauses = []
    while truth(Pcnf.of(levels, clauses)):
        variables = rng.sample(existentials, rng.randint(1, 2))
        variables += rng.sample(others, rng.randint(2 - len(variables), 2))
        clauses.append([rng.choice([v, -v]) for v in variables])
    return Pcnf.of(levels, clauses)


def shaped_formula(rng):
    shape = rng.choice([random_formula, random_formula, circuit_formula, narrow_refutation])
    return shape(rng)


@given(st.integers(0, 2**32))
def test_any_mixture_of_techniques_and_limits(seed):
    rng = random.Random(seed)
    for _ in range(4):
        check(shaped_formula(rng), random_settings(rng))


# The effort and the row of `--stats` of each technique that keeps both certificates.
REVERSIBLE = [
    ("subsumption", "subsumption"),
    ("equivalence", "equivalences"),
    ("congruence", "congruence"),
    ("probing", "probing"),
    ("elimination", "elimination"),
    ("blocked_clause", "blocked"),
    ("blocked_literal", "blocked"),
    ("covered", "covered"),
]


@pytest.mark.parametrize(
    ("effort", "row"), [*REVERSIBLE, ("path", "paths"), ("expansion", "expansion")]
)
def test_each_technique_alone(effort, row):
    stats = Stats()

    @given(st.integers(0, 2**32))
    def run(seed):
        rng = random.Random(seed)
        for _ in range(2):
            check(shaped_formula(rng), replace(NOTHING, **{f"{effort}_effort": 1}), stats)

    run()
    assert stats.get(f"preprocess {row}", "changes") > 0


@given(st.integers(0, 2**32), st.sampled_from([1, 2, 100]))
def test_units_and_pure_literals_alone(seed, long_clause):
    check(shaped_formula(random.Random(seed)), replace(NOTHING, long_clause=long_clause))


@given(st.integers(0, 2**32))
def test_constant_strategies_alone(seed):
    check(shaped_formula(random.Random(seed)), replace(NOTHING, sat_literals=1000))


@given(st.integers(0, 2**32))
def test_default_settings(seed):
    check(shaped_formula(random.Random(seed)), Settings())
