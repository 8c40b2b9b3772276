"""What the user's choice of an engine means: one engine, or a chain of steps."""

from sqpl._portfolio.attempt import Attempt, Stage, Stages, can_certify, stages_of
from sqpl._portfolio.steps import STEPS
from sqpl._steps.outcome import Problem, Qbf


def attempts_of(engine: str, formula: Problem) -> list[Attempt]:
    """Before the symbolic engine, two profiles of preprocessing race."""
    stages = _stages(engine)
    if not engine.endswith("preprocess+symbolic") or not isinstance(formula, Qbf):
        return [Attempt(stages)]
    *before, preprocess, symbolic = stages
    full = Attempt((*before, preprocess, symbolic.with_profile("rules")))
    return [full, Attempt((*before, preprocess.with_profile("light"), symbolic))]


def certifying_attempts(engine: str, value: bool) -> list[Attempt]:
    """Return what follows a chain's verdict if that lacks its functions, one after the other.

    It is the same chain with reversible steps, then the general refuter unless that is sure to do.
    """
    stages, refuter = _stages(engine), Attempt((Stage("refutation", negated=value),))
    again = tuple(
        stage.with_profile("reversible") if "reversible" in STEPS[stage.step].profiles else stage
        for stage in stages
    )
    if again == stages or not can_certify(again, value):
        return [refuter]
    # The symbolic engine may still end without Herbrand functions.
    return [Attempt(again), refuter] if "symbolic" in engine else [Attempt(again)]


def _stages(engine: str) -> Stages:
    *before, last = stages_of(engine)
    return *(stage.with_profile(STEPS[stage.step].before_engine or "") for stage in before), last
