"""One record for each step.

A step is a package with `settings.Settings`, a frozen dataclass that raises ValueError for an
unsound combination, and `engine.solve(formula, task, settings)`. It gets a circuit whose output is
no constant, or a cleaned, compact formula that has clauses, each with an existential literal. It
returns a `Verdict`, a `Reduced`, or None to give up. For dependency sets or free variables it has
the same function in `dependent.py` or `free.py`. Only the settings made with `switch` are public.
"""

from collections.abc import Mapping
from importlib import import_module
from typing import Any, Literal, NamedTuple

Choices = dict[str, dict[str, Any]]


class Step(NamedTuple):
    package: str  # It is imported only when run, since some take longer than a small formula does.
    profiles: Mapping[str, Mapping[str, Any]] = {}  # Named settings, as in `game:guarded`.
    form: Literal["any", "clauses", "tree"] = "any"  # What a QBF is converted to first.
    is_engine: bool = False  # Users may name it last in a chain.
    before_engine: str | None = None  # Users may name it earlier, and it then has this profile.
    takes_sets: bool = False  # Users may name it for a formula with dependency sets.
    tabulates_sets: bool = False  # It keeps a bit for each dependency set and each universal.
    sweeps_itself: bool = False  # It sweeps a circuit, and only once a question turns hard.
    only_forall_exists: bool = False
    proves: bool = False  # It can write a proof for a QBF.
    refutes_sets: bool = False  # It can write one for a false formula with dependency sets.
    herbrand_needs: str = ""  # Without this setting, a false verdict may lack its functions.


STEPS = {
    "symbolic": Step(
        "sqpl._engines.symbolic",
        {
            # Preprocessing takes gates apart, which suits the rules but not the other methods.
            "rules": {"class_steps": 15_000_000, "quantification_nodes": 300_000},
            "paths": {"along_paths": True},
            "leaving": {"hand_over": True},
            # From a refutation with many plays, the general refuter gets its functions sooner.
            "reversible": {"reversible": True, "most_plays": 32},
            "refuting": {"reversible": True},
        },
        is_engine=True,
        before_engine="leaving",
        takes_sets=True,
        tabulates_sets=True,
        herbrand_needs="reversible",
    ),
    "search": Step("sqpl._engines.search", is_engine=True, proves=True),
    "lazy": Step(
        "sqpl._engines.lazy",
        {"arbiters": {"arbiters": True}, "repairing": {"repairing": True}},
        is_engine=True,
        takes_sets=True,
        sweeps_itself=True,
        proves=True,
        refutes_sets=True,
    ),
    "abstraction": Step(
        "sqpl._engines.abstraction",
        {
            "expanding": {"refutation": False},
            "clausal": {"gates": False, "refutation": False},
            "refuting": {"expansion_gates": 0},
            "clausal-refuting": {"gates": False, "expansion_gates": 0},
        },
        is_engine=True,
        herbrand_needs="refutation",
    ),
    "determinize": Step(
        "sqpl._engines.determinize", form="clauses", is_engine=True, only_forall_exists=True
    ),
    "nested": Step("sqpl._engines.nested", form="tree", is_engine=True),
    "game": Step("sqpl._engines.game", {"guarded": {"guarded": True}}, is_engine=True),
    "expansion": Step("sqpl._engines.expansion", refutes_sets=True),
    "fixpoint": Step("sqpl._engines.fixpoint"),
    "repair": Step("sqpl._engines.repair"),
    "local": Step("sqpl._engines.local"),
    "bitwise": Step("sqpl._engines.bitwise"),
    "table": Step("sqpl._engines.table"),
    "relaxation": Step("sqpl._composite.relaxation", refutes_sets=True),
    "refutation": Step("sqpl._composite.refutation"),
    "preprocess": Step(
        "sqpl._preprocess",
        {
            "light": {"keep_gates": True},
            "reversible": {"reversible": True},
            # Expand universals even where the formula grows, and all of them if it then still fits.
            "growing": {
                "expansion_effort": 10,
                "expansion_gain": 1.6,
                "expansion_growth": 10,
                "expansion_limit": 2_000_000,
                "full_expansion": 6_000_000,
            },
        },
        form="clauses",
        before_engine="",
        takes_sets=True,
        herbrand_needs="reversible",
    ),
    "substitution": Step(
        "sqpl._preprocess.substitution", {"one-point": {"needed_gain": 0.01}}, before_engine=""
    ),
    "definitions": Step("sqpl._preprocess.definitions", form="clauses", before_engine=""),
    "constants": Step("sqpl._preprocess.constants", form="clauses"),
}


def settings_for(step: str, values: Mapping[str, Any]) -> Any:
    return import_module(f"{STEPS[step].package}.settings").Settings(**values)
