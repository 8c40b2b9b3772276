"""Learn from the recorded times which attempts are likely to win on a formula.

Each part hands out one unit of credit, mostly to its fastest attempts. A logistic regression for
each attempt predicts its credit from the features. Compare Xu, Hutter, Hoos and Leyton-Brown,
"SATzilla" (JAIR 2008), who pick one solver. Here the predictions share out the time.
"""

from collections import Counter

import numpy as np

from scripts.schedule.replay import alone
from scripts.schedule.table import Part
from sqpl._portfolio.prediction import Model, measures

_NEGLIGIBLE_SECONDS = 0.03
_PENALTY, _PENALTY_OF_CONSTANT = 3.0, 0.3
_WIDEST_DEVIATION = 2.5
_NEWTON_STEPS = 10


def fitted(parts: list[Part], chains: list[str], penalty: float = _PENALTY) -> Model:
    """A huge `penalty` gives the same chances to every formula."""
    speeds = np.array([[1 / (alone(p, c) + _NEGLIGIBLE_SECONDS) for c in chains] for p in parts])
    parts = [part for part, row in zip(parts, speeds, strict=True) if row.any()]
    credit = speeds[speeds.any(axis=1)] ** 2
    credit /= credit.sum(axis=1, keepdims=True)
    # A family counts by the root of its size, and a formula's parts count as one.
    files = Counter(part.file for part in parts)
    families = Counter({part.file: part.family for part in parts}.values())
    weights = np.array([families[part.family] ** -0.5 / files[part.file] for part in parts])
    weights /= weights.mean()
    values = np.array([list(measures(part.features).values()) for part in parts])
    means, deviations = values.mean(axis=0), values.std(axis=0) + 1e-9
    low, high = (means + sign * _WIDEST_DEVIATION * deviations for sign in (-1, 1))
    low, high = np.maximum(low, values.min(axis=0)), np.minimum(high, values.max(axis=0))
    inputs = np.c_[np.ones(len(parts)), (values.clip(low, high) - means) / deviations]
    coefficients = {}
    for chain, column in zip(chains, credit.T, strict=True):
        has_run = np.array([_has_run(part, chain) for part in parts])
        constant, *slopes = _regression(inputs, column, weights * has_run, penalty)
        slopes = np.array(slopes) / deviations
        coefficients[chain] = _rounded([constant - slopes @ means, *slopes])
    return Model(_rounded(low), _rounded(high), coefficients)


def _has_run(part: Part, chain: str) -> bool:
    """An attempt that does not take the formula costs no time, so that is not held against it."""
    return any(outcome in ("true", "false", "open") for *_, outcome in part.path(chain))


def _regression(
    inputs: np.ndarray, wanted: np.ndarray, weights: np.ndarray, strength: float
) -> np.ndarray:
    penalty = np.diag([_PENALTY_OF_CONSTANT] + [strength] * (inputs.shape[1] - 1))
    coefficients = np.zeros(inputs.shape[1])
    for _ in range(_NEWTON_STEPS):
        chances = 1 / (1 + np.exp(-inputs @ coefficients))
        gradient = inputs.T @ (weights * (chances - wanted)) + penalty @ coefficients
        curvature = (inputs.T * (weights * chances * (1 - chances))) @ inputs + penalty
        coefficients -= np.linalg.solve(curvature, gradient)
    return coefficients


def _rounded(values: object) -> tuple[float, ...]:
    return tuple(round(float(value), 2) + 0.0 for value in values)
