"""Each technique alone, and in random company, against brute force."""

import pickle
import random
from dataclasses import fields

from hypothesis import given
from hypothesis import strategies as st

from sqpl._formula.outcome import Reduced
from sqpl._formula.task import Stats, Task
from sqpl._preprocess.engine import solve
from sqpl._preprocess.settings import Settings
from tests.oracle import assert_right, brute_force
from tests.strategies import random_formula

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
        assert outcome.certified == (certify and outcome.value)
        assert_right(formula, outcome)


def random_settings(rng):
    share = rng.choice([0.2, 0.5, 0.9])
    efforts = {name: rng.choice([1, 1, 1e-5]) * (rng.random() < share) for name in EFFORTS}
    return Settings(
        **efforts,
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
        expansion_trail=rng.choice([60, 10_000]),
        sat_literals=rng.choice([0, 0, 1000]),
    )


def shaped_formula(rng):
    return random_formula(rng, 11, rng.choice([None, None, (1, 2), (1, 2, 3, 4)]))


@given(st.integers(0, 2**32))
def test_any_mixture_of_techniques_and_limits(seed):
    rng = random.Random(seed)
    check(shaped_formula(rng), random_settings(rng))
