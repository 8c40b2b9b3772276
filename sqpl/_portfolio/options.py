"""The table of engines and of their switches, which drives the command line and the API.

An engine is a package with `settings.Settings`, a frozen dataclass that raises ValueError for an
unsound combination, and `engine.solve(formula, task, settings)`. It gets a circuit whose output is
no constant, or a cleaned, compact formula that has clauses, each with an existential literal. It
returns a `Verdict`, a `Reduced`, or None to give up. For dependency sets or free variables it has
the same function in `dependent.py` or `free.py`. Only the settings made with `switch` are public.
"""

from collections.abc import Mapping
from dataclasses import fields
from importlib import import_module
from typing import Any, NamedTuple

# Imported by name and only when run, because some take longer to load than a small formula takes.
STEPS = {
    "symbolic": "sqpl._engines.symbolic",
    "search": "sqpl._engines.search",
    "lazy": "sqpl._engines.lazy",
    "abstraction": "sqpl._engines.abstraction",
    "determinize": "sqpl._engines.determinize",
    "nested": "sqpl._engines.nested",
    "game": "sqpl._engines.game",
    "expansion": "sqpl._engines.expansion",
    "repair": "sqpl._engines.repair",
    "definitions": "sqpl._preprocess.definitions",
    "preprocess": "sqpl._preprocess",
    "substitution": "sqpl._preprocess.substitution",
    "constants": "sqpl._preprocess.constants",
    "relaxation": "sqpl._portfolio.relaxation",
    "refutation": "sqpl._portfolio.refutation",
}
ENGINES = ("auto", "symbolic", "search", "lazy", "abstraction", "determinize", "nested", "game")


class Switch(NamedTuple):
    """`name` is "step.setting". Without `choices` it is on or off."""

    name: str
    summary: str
    choices: tuple[str, ...] = ()


_TRUTH = {"on": True, "true": True, "1": True, "off": False, "false": False, "0": False}

Choices = dict[str, dict[str, Any]]


def switches() -> list[Switch]:
    return [switch for step in STEPS for switch in switches_of(step)]


def switches_of(step: str) -> list[Switch]:
    return [
        Switch(f"{step}.{field.name.replace('_', '-')}", **field.metadata)
        for field in fields(settings_for(step, {}))
        if field.metadata
    ]


def settings_for(step: str, values: Mapping[str, Any]) -> Any:
    return import_module(f"{STEPS[step]}.settings").Settings(**values)


def validated(options: Mapping[str, object]) -> Choices:
    """Return the user's switches as settings for each step, or raise ValueError."""
    choices: Choices = {}
    for name, value in options.items():
        step, _, setting = name.partition(".")
        known = {switch.name: switch for switch in switches_of(step)} if step in STEPS else {}
        if name not in known:
            raise ValueError(f"unknown option {name!r}; `sqpl --help` lists the options")
        allowed = {choice: choice for choice in known[name].choices} or _TRUTH
        word = str(value).lower()
        if word not in allowed:
            listed = ", ".join(known[name].choices or ("on", "off"))
            raise ValueError(f"option {name} takes one of {listed}, not {value!r}")
        choices.setdefault(step, {})[setting.replace("-", "_")] = allowed[word]
    for step, values in choices.items():
        settings_for(step, values)
    return choices
