"""An attempt at a formula: a chain of stages, of which the last decides."""

from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

from sqpl._portfolio.options import Choices, settings_for


@dataclass(frozen=True)
class Stage:
    """A step with its settings. It gets the formula `negated`, or with a `seed` shuffled.

    If `closed`, it gets a specification as the ∀∃ formula, which only helps if that is true.
    A `label` stands for the settings where people read them.
    """

    step: str
    weight: float = field(default=1.0, compare=False)
    settings: tuple[tuple[str, Any], ...] = ()
    negated: bool = False
    seed: int = 0
    label: str = ""
    closed: bool = False

    @property
    def name(self) -> str:
        before = "closed+" * self.closed + "negation+" * self.negated
        return before + self.step + f":{self.label}" * bool(self.label)

    def settings_with(self, choices: Choices) -> Any:
        return settings_for(self.step, dict(self.settings) | choices.get(self.step, {}))


Stages = tuple[Stage, ...]


def name_of(stages: Stages) -> str:
    return "+".join(stage.name for stage in stages)


@dataclass(frozen=True)
class Attempt:
    """`budget` is the seconds that the last stage gets at most."""

    stages: Stages
    round: int = 1
    budget: float = inf

    def on_negation(self) -> "Attempt":
        first, *others = self.stages
        return replace(self, stages=(replace(first, negated=not first.negated), *others))

    @property
    def is_closed(self) -> bool:
        return any(stage.closed for stage in self.stages)

    def on_closed(self) -> "Attempt":
        first, *others = self.stages
        return replace(self, stages=(replace(first, closed=True), *others))

    def can_certify(self, value: bool) -> bool:
        """Every step gives Skolem functions. Its settings say if it loses Herbrand functions."""
        for stage in self.stages:
            value ^= stage.negated
            if not value and getattr(stage.settings_with({}), "loses_herbrand", False):
                return False
        return True

    def __str__(self) -> str:
        """Like `preprocess:reversible+lazy(from_proof=True)`."""
        return "+".join(
            f"{stage.name}({', '.join(f'{name}={value}' for name, value in stage.settings)})"
            if stage.settings and not stage.label
            else stage.name
            for stage in self.stages
        )
