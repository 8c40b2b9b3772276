"""What the user's choice of an engine means: `auto`, one engine, or a chain of steps."""

from dataclasses import replace

from sqpl._errors import InputError
from sqpl._formula.circuit import Circuit
from sqpl._formula.dqbf import Dqbf
from sqpl._formula.pcnf import Pcnf
from sqpl._portfolio.attempt import Attempt, Stage
from sqpl._portfolio.options import ENGINES
from sqpl._steps.outcome import Problem

# What may come before an engine, with the settings that make it leave a formula.
SIMPLIFIERS = {
    "preprocess": {},
    "substitution": {},
    "definitions": {},
    "symbolic": {"hand_over": True},
}

# The symbolic rules do best on the smallest formula, but expansion by classes needs gates whole.
MOSTLY_RULES = {"class_steps": 15_000_000, "quantification_nodes": 300_000}
MOSTLY_CLASSES = {"class_steps": 120_000_000}
KEEP_GATES = (("keep_gates", True),)

# From a refutation with many plays, the general refuter gets its functions sooner.
_REVERSIBLE = {
    "preprocess": (("reversible", True),),
    "symbolic": (("reversible", True), ("most_plays", 32)),
}
_PROVERS = "auto", "search", "lazy"
_DQBF_STEPS = "preprocess", "symbolic", "lazy"


def parsed(engine: str) -> Attempt | None:
    """Return None for `auto`. Raises ValueError."""
    if engine == "auto":
        return None
    *before, last = str(engine).split("+")
    if last not in ENGINES[1:] or not set(before) <= {"negation", *SIMPLIFIERS}:
        raise ValueError(
            f"unknown engine {engine!r}; the engines are {', '.join(ENGINES)}. These may come "
            f"before one, each followed by a +: negation, {', '.join(SIMPLIFIERS)}"
        )
    stages, negated = [], False
    for step in before:
        if step != "negation":
            stages.append(Stage(step, 1, tuple(SIMPLIFIERS[step].items()), negated))
        negated = step == "negation" and not negated
    return Attempt((*stages, Stage(last, negated=negated)))


def require_fit(engine: str, formula: Problem, prove: bool) -> None:
    if prove and not isinstance(formula, Dqbf) and engine not in _PROVERS:
        raise InputError(f"the {engine} engine writes no proof; these do: {', '.join(_PROVERS)}")
    if isinstance(formula, Dqbf) and engine != "auto":
        *before, last = engine.split("+")
        if last not in _DQBF_STEPS or set(before) - {"preprocess"}:
            raise InputError(
                f"the {engine} engine needs a linear prefix, and this formula has dependency sets; "
                "use the engine auto, symbolic or lazy"
            )


def attempts_of(chain: Attempt, formula: Problem) -> list[Attempt]:
    """Before the symbolic engine, two profiles of preprocessing race."""
    steps = [stage.step for stage in chain.stages]
    if steps[-2:] != ["preprocess", "symbolic"] or not isinstance(formula, Pcnf | Circuit):
        return [chain]
    *before, preprocess, engine = chain.stages
    light = replace(preprocess, settings=KEEP_GATES, label="light")
    return [
        Attempt((*before, profile, replace(engine, settings=tuple(settings.items()))))
        for profile, settings in ((preprocess, MOSTLY_RULES), (light, MOSTLY_CLASSES))
    ]


def certifying_attempts(chain: Attempt, value: bool) -> list[Attempt]:
    """Return what follows a chain's verdict if that lacks its functions, one after the other.

    It is the same chain with reversible steps, then the general refuter unless that is sure to do.
    """
    stages = [
        replace(stage, settings=(*stage.settings, *_REVERSIBLE.get(stage.step, ())))
        for stage in chain.stages
    ]
    again, refuter = Attempt(tuple(stages)), Attempt((Stage("refutation", negated=value),))
    if again == chain or not again.can_certify(value):
        return [refuter]
    # The symbolic engine may still end without Herbrand functions.
    return [again, refuter] if any(stage.step == "symbolic" for stage in stages) else [again]
