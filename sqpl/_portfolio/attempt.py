"""An attempt at a formula: a chain of stages, of which the last decides."""

from dataclasses import dataclass, replace
from typing import Any

from sqpl._portfolio.steps import STEPS, Choices, settings_for


@dataclass(frozen=True)
class Stage:
    """A step with its settings. It gets the formula `negated`, or with a `seed` shuffled.

    If `closed`, it gets a specification as the ∀∃ formula, which only helps if that is true.
    `profile` names the settings where people read them.
    """

    step: str
    settings: tuple[tuple[str, Any], ...] = ()
    negated: bool = False
    seed: int = 0
    profile: str = ""
    closed: bool = False

    def with_profile(self, profile: str) -> "Stage":
        added = STEPS[self.step].profiles[profile] if profile else {}
        return replace(self, settings=(*self.settings, *added.items()), profile=profile)

    def settings_with(self, choices: Choices) -> Any:
        return settings_for(self.step, dict(self.settings) | choices.get(self.step, {}))

    def __str__(self) -> str:
        before = "closed+" * self.closed + "negation+" * self.negated
        after = f":{self.profile}" * bool(self.profile) + f"#{self.seed}" * bool(self.seed)
        return before + self.step + after


Stages = tuple[Stage, ...]


def stages_of(chain: str) -> Stages:
    """Read a chain such as `negation+preprocess+abstraction:clausal`."""
    stages, negated = [], False
    for word in chain.split("+"):
        step, _, profile = word.partition(":")
        if step != "negation":
            stages.append(Stage(step, negated=negated).with_profile(profile))
        negated = step == "negation" and not negated
    return tuple(stages)


def name_of(stages: Stages) -> str:
    return "+".join(map(str, stages))


def can_certify(stages: Stages, value: bool) -> bool:
    """Every step gives Skolem functions, but some can lose Herbrand functions."""
    for stage in stages:
        value ^= stage.negated
        needed = STEPS[stage.step].herbrand_needs
        if not value and needed and not getattr(stage.settings_with({}), needed):
            return False
    return True


@dataclass(frozen=True)
class Attempt:
    """`slices` are the seconds that it gets in the first rounds. The last is above 0."""

    stages: Stages
    slices: tuple[float, ...] = (0.1,)

    def slice_in(self, number: int) -> float:
        """Rounds count from 1. Each beyond the listed ones is twice as long as the one before."""
        listed = min(number, len(self.slices))
        return self.slices[listed - 1] * 2.0 ** (number - listed)

    def with_first(self, **changes: Any) -> "Attempt":
        first, *others = self.stages
        return replace(self, stages=(replace(first, **changes), *others))


@dataclass(eq=False)
class Turn:
    """Where an attempt stands: it has `left` seconds of its slice in this `round`."""

    attempt: Attempt
    round: int = 0
    left: float = 0.0

    def __post_init__(self) -> None:
        self.charge(0)

    def charge(self, seconds: float) -> None:
        self.left -= seconds
        while self.left <= 0:
            self.round += 1
            self.left += self.attempt.slice_in(self.round)
