"""What users may ask of the portfolio: engines, chains, switches and splits."""

import os
from collections.abc import Mapping
from dataclasses import fields
from numbers import Integral
from typing import Any

from sqpl._api.arguments import flag, is_bool, refuse_bools, require_mapping
from sqpl._errors import InputError
from sqpl._formula.dqbf import Dqbf
from sqpl._portfolio.request import Request, Splitting
from sqpl._portfolio.steps import STEPS, Choices, settings_for
from sqpl._runtime.machine import available_cores
from sqpl._steps.outcome import Problem

ENGINES = ("auto", *(name for name, step in STEPS.items() if step.is_engine))
SIMPLIFIERS = tuple(name for name, step in STEPS.items() if step.before_engine is not None)

_MOST_JOBS_BY_DEFAULT = 4
_TRUTH = {"on": True, "true": True, "1": True, "off": False, "false": False, "0": False}


def request_for(
    engine: str = "auto",
    options: Mapping[str, object] | None = None,
    seed: int = 0,
    jobs: int | None = None,
    *,
    certificate: bool = False,
    proof: bool = False,
    verify: bool = False,
) -> Request:
    """Take the arguments of `solve`, or raise ValueError or TypeError."""
    *before, last = str(engine).split("+")
    if engine != "auto" and (last not in ENGINES[1:] or set(before) - {"negation", *SIMPLIFIERS}):
        raise ValueError(
            f"unknown engine {engine!r}; the engines are {', '.join(ENGINES)}. These may come "
            f"before one, each followed by a +: negation, {', '.join(SIMPLIFIERS)}"
        )
    require_mapping(options or {}, "options", '{"search.restarts": False}')
    refuse_bools(jobs=jobs, seed=seed)
    if jobs is None:
        jobs = min(available_cores(), _MOST_JOBS_BY_DEFAULT)
    if not isinstance(jobs, int) or jobs < 1:
        raise ValueError(f"the number of jobs must be a whole number from 1, not {jobs!r}")
    if not isinstance(seed, int) or not 0 <= seed < 2**31:
        raise ValueError(f"the seed must be a whole number from 0 to {2**31 - 1}, not {seed!r}")
    wanted = flag(certificate, "certificate"), flag(proof, "proof"), flag(verify, "verify")
    return Request(engine, validated(options or {}), seed, jobs, *wanted)


def splitting_for(
    split: int | None, scheduler: object, checkpoint: str | os.PathLike[str] | None
) -> Splitting:
    if split is not None and (is_bool(split) or not isinstance(split, Integral) or split < 0):
        raise ValueError(f"the levels to split must be a whole number from 0, not {split!r}")
    is_client = hasattr(scheduler, "nthreads") and not getattr(scheduler, "asynchronous", True)
    if not (scheduler is None or isinstance(scheduler, str) or is_client):
        kind = type(scheduler).__name__
        raise TypeError(f"scheduler must be an address or a synchronous Dask Client, not {kind}")
    if not isinstance(checkpoint, str | os.PathLike | None):
        raise TypeError(f"checkpoint must be the path of a folder, not {checkpoint!r}")
    folder = None if checkpoint is None else os.fspath(checkpoint)
    if "" in (scheduler, folder):
        raise ValueError(f"the {'checkpoint' if folder == '' else 'scheduler'} has an empty name")
    return Splitting(None if split is None else int(split), scheduler, folder)


def require_fit(engine: str, formula: Problem, prove: bool) -> None:
    provers = ["auto", *(name for name, step in STEPS.items() if step.proves)]
    if prove and not isinstance(formula, Dqbf) and engine not in provers:
        raise InputError(f"the {engine} engine writes no proof; these do: {', '.join(provers)}")
    if isinstance(formula, Dqbf) and engine != "auto":
        *before, last = engine.split("+")
        if not STEPS[last].takes_sets or set(before) - {"preprocess"}:
            raise InputError(
                f"the {engine} engine needs a linear prefix, and this formula has dependency sets; "
                "use the engine auto, symbolic or lazy"
            )


def switches_of(step: str) -> dict[str, Mapping[str, Any]]:
    """Return what `switch` was told of each of its public settings, under the option's name."""
    return {
        f"{step}.{field.name.replace('_', '-')}": field.metadata
        for field in fields(settings_for(step, {}))
        if field.metadata
    }


def switches() -> dict[str, Mapping[str, Any]]:
    return {name: switch for step in STEPS for name, switch in switches_of(step).items()}


def validated(options: Mapping[str, object]) -> Choices:
    """Return the user's switches as settings for each step, or raise ValueError."""
    choices: Choices = {}
    for name, value in options.items():
        step, _, setting = name.partition(".")
        known = switches_of(step) if step in STEPS else {}
        if name not in known:
            raise ValueError(f"unknown option {name!r}; `sqpl --help` lists the options")
        allowed = {choice: choice for choice in known[name]["choices"]} or _TRUTH
        word = str(value).lower()
        if word not in allowed:
            listed = ", ".join(known[name]["choices"] or ("on", "off"))
            raise ValueError(f"option {name} takes one of {listed}, not {value!r}")
        choices.setdefault(step, {})[setting.replace("-", "_")] = allowed[word]
    for step, values in choices.items():
        settings_for(step, values)
    return choices
