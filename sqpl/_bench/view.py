"""What one report covers: which solvers, on which formulas, at which limits.

A view keeps every run, also those that it does not show, since a verdict that is hidden or late
still contradicts another.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from math import inf

from sqpl import InputError
from sqpl._bench.names import match_one_to_one
from sqpl._bench.records import Conditions, Entrant, Publication, Results, Run
from sqpl._bench.text import printable

_MOST_PATTERNS_NAMED = 5


@dataclass(frozen=True)
class Contender:
    """`own_name` lacks the mark that says where the results come from."""

    own_name: str
    origin: Entrant | Publication


@dataclass(frozen=True)
class View:
    """`solvers` and `instances` are those shown. Runs beyond a cutoff count as stopped there."""

    conditions: Conditions
    solvers: dict[str, Contender]
    instances: list[str]
    runs: list[Run]
    expected: dict[str, str]
    time_cutoff: float = inf
    memory_cutoff: float = inf
    # Pairs of one solver here and in the folder that is compared.
    twins: tuple[tuple[str, str], ...] = ()
    # Sentences that say how the view was made, and what a reader must allow for.
    steps: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()

    @property
    def time_limit(self) -> float:
        return min(self.conditions.time_limit, self.time_cutoff)

    @property
    def memory_limit(self) -> float:
        return min(self.conditions.memory_limit, self.memory_cutoff)


def whole_view(results: Results) -> View:
    present = {run.solver for run in results.runs}
    solvers = {name: Contender(name, e) for name, e in results.solvers.items() if name in present}
    instances = sorted({run.instance for run in results.runs})
    runs, caveats = list(results.runs), []
    for own_name, publication in results.published.items():
        name = unused(f"{own_name} (published)", solvers)
        solvers[name] = Contender(own_name, publication)
        files, doubtful = match_one_to_one(instances, publication.runs)
        runs += [Run(instance, name, *publication.runs[file]) for instance, file in files.items()]
        if doubtful:
            which = f"{len(doubtful)} of the formulas, such as {doubtful[0]}"
            caveats.append(f"{name} is left out on {which}: its file names are ambiguous")
    view = View(results.conditions, solvers, instances, runs, results.expected)
    return replace(view, caveats=tuple(caveats))


def unused(name: str, taken: Collection[str], mark: str = "'") -> str:
    while name in taken:
        name += mark
    return name


def at_cutoff(view: View, seconds: float) -> View:
    return replace(view, time_cutoff=seconds) if seconds < view.time_limit else view


def on_formulas(view: View, patterns: Sequence[str]) -> View:
    chosen: set[str] = set()
    paths = {instance: f"/{instance}/" for instance in view.instances}
    for pattern in map(printable, patterns):
        part = f"/{pattern.removeprefix('./').strip('/')}/"
        found = [instance for instance, path in paths.items() if part in path]
        found = found or [i for i, path in paths.items() if fnmatchcase(path, f"*{part}*")]
        if not found:
            example = view.instances[0]
            raise InputError(f"--only {pattern} fits no formula; their names are like {example}")
        chosen.update(found)
    how = printable(", ".join(patterns)) if len(patterns) <= _MOST_PATTERNS_NAMED else "a list"
    step = f"Selected from {len(view.instances)} formulas by {how}."
    return replace(view, instances=sorted(chosen), steps=(*view.steps, step))


def of_solvers(view: View, patterns: Sequence[str]) -> View:
    """The solvers come in the order of the patterns."""
    chosen = {}
    for pattern in map(printable, patterns):
        found = [name for name, each in view.solvers.items() if pattern in (name, each.own_name)]
        found = found or [name for name in view.solvers if fnmatchcase(name, pattern)]
        if not found:
            raise InputError(f"--only-solver {pattern} is none of {', '.join(view.solvers)}")
        chosen.update({name: view.solvers[name] for name in found})
    if not any(_coverage(replace(view, solvers=chosen))):
        raise InputError("--only-solver leaves no run on these formulas")
    return replace(view, solvers=chosen)


def on_common_formulas(view: View) -> View:
    common = set.intersection(*_coverage(view))
    if not common:
        raise InputError("no formula has a result of every solver; choose some with --only-solver")
    step = f"These are the formulas, of {len(view.instances)}, on which every solver has a result."
    return replace(view, instances=sorted(common), steps=(*view.steps, step))


def _coverage(view: View) -> list[set[str]]:
    """The shown formulas of each shown solver that has any."""
    shown, covered = set(view.instances), defaultdict(set)
    for run in view.runs:
        if run.solver in view.solvers and run.instance in shown:
            covered[run.solver].add(run.instance)
    return list(covered.values())
