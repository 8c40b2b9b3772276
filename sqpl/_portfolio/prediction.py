"""How likely each attempt is to be the fastest on a formula, by a logistic model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import exp, log, log1p

from sqpl._portfolio import fitted
from sqpl._structure.features import Features


def measures(features: Features) -> dict[str, float]:
    existentials = max(features.existentials, 1)
    return {
        "size": log1p(features.size),
        "universals": log1p(features.universals),
        "moves": log(max(features.moves, 1)),
        "outermost": log1p(features.outermost),
        "free": log1p(features.existentials - features.gates),
        "gates": 1 if features.is_circuit else features.gates / existentials,
        "circuit": features.is_circuit,
        "∀∃": features.is_forall_exists(),
        "defined": features.is_defined(),
        "board": features.is_board(),
        "rules": features.has_rules(),
    }


@dataclass(frozen=True)
class Model:
    """Each measure is kept between `low` and `high`, since nothing is known beyond them."""

    low: Sequence[float]
    high: Sequence[float]
    coefficients: Mapping[str, Sequence[float]]

    def chances(self, features: Features) -> dict[str, float]:
        bounded = zip(measures(features).values(), self.low, self.high, strict=True)
        inputs = [1, *(min(max(value, low), high) for value, low, high in bounded)]
        return {
            chain: 1 / (1 + exp(-sum(c * x for c, x in zip(row, inputs, strict=True))))
            for chain, row in self.coefficients.items()
        }


FITTED = Model(fitted.LOW, fitted.HIGH, fitted.COEFFICIENTS)
