"""Put the runs of two results folders into one view, on equal terms."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product
from math import inf
from pathlib import Path

from sqpl import InputError
from sqpl._bench.names import backwards, shared_parts
from sqpl._bench.records import Results, Run
from sqpl._bench.text import printable
from sqpl._bench.view import View, unused, whole_view


def compared(ours: Results, folder: Path, theirs: Results, other: Path) -> View:
    """Only formulas of the same content in both count, and the lower of each two limits."""
    here, there = _labels(folder, other)
    our_name_of = _same_formulas(ours.runs, theirs.runs)
    if not our_name_of:
        raise InputError(f"has no formula with the same content as one in {folder}", str(other))
    our_solvers = {name: f"{name} ({here})" for name in ours.solvers}
    taken = list(our_solvers.values())
    their_solvers = {name: unused(f"{name} ({there})", taken) for name in theirs.solvers}
    expected = dict(ours.expected)
    for their_name, name in our_name_of.items():
        known = {ours.expected.get(name, "unknown"), theirs.expected.get(their_name, "unknown")}
        if len(known := known - {"unknown"}) > 1:
            raise InputError(f"expects another verdict on {name} than {folder} does", str(other))
        expected[name] = min(known, default="unknown")
    our_runs = [replace(run, solver=our_solvers[run.solver]) for run in ours.runs]
    their_runs = [
        replace(run, solver=their_solvers[run.solver], instance=our_name_of[run.instance])
        for run in theirs.runs
        if run.instance in our_name_of
    ]
    entrants = {our_solvers[name]: entrant for name, entrant in ours.solvers.items()}
    entrants |= {their_solvers[name]: entrant for name, entrant in theirs.solvers.items()}
    a, b = ours.conditions, theirs.conditions
    conditions = replace(
        a if a.certify else replace(a, certify=b.certify, check_time_limit=b.check_time_limit),
        time_limit=max(a.time_limit, b.time_limit),
        memory_limit=max(a.memory_limit, b.memory_limit),
    )
    runs = our_runs + their_runs
    view = whole_view(Results(conditions, entrants, expected, runs, published=ours.published))
    own_names = {new: old for names in (our_solvers, their_solvers) for old, new in names.items()}
    twins = [(name, name) for name in our_solvers if name in their_solvers]
    if len(our_solvers) == len(their_solvers) == 1:
        twins = list(zip(our_solvers, their_solvers, strict=True))
    caveats = [*_left_out(ours, theirs, our_name_of, here, there)]
    caveats += _differences(ours, theirs, here, there)
    return replace(
        view,
        solvers={
            name: replace(each, own_name=own_names.get(name, each.own_name))
            for name, each in view.solvers.items()
        },
        instances=sorted(our_name_of.values()),
        time_cutoff=_cutoff(a.time_limit, b.time_limit),
        memory_cutoff=_cutoff(a.memory_limit, b.memory_limit),
        twins=tuple((our_solvers[our], their_solvers[their]) for our, their in twins),
        steps=(f"The folders {here} and {there} are compared on the formulas that both have.",),
        caveats=(*view.caveats, *caveats),
    )


def _labels(*folders: Path) -> list[str]:
    """The first parts in which the paths differ from the end, as in old/results and new/results."""
    parts = [Path(os.path.abspath(folder)).parts for folder in folders]
    depth = 1 + shared_parts(*(each[::-1] for each in parts))
    return [printable("/".join(each[-depth:])) for each in parts]


def _cutoff(one: float, other: float) -> float:
    return inf if one == other else min(one, other)


def _same_formulas(ours: Iterable[Run], theirs: Iterable[Run]) -> dict[str, str]:
    """Map their names to ours by content. Among copies of one file, the likest names pair up."""
    our_name_of: dict[str, str] = {}
    their_copies = _by_digest(theirs)
    for digest, copies in _by_digest(ours).items():
        pairs = sorted(product(copies, their_copies[digest]))
        pairs.sort(key=lambda pair: -shared_parts(*map(backwards, pair)))
        for our, their in pairs:
            if our in copies and their not in our_name_of:
                our_name_of[their] = our
                copies.remove(our)
    return our_name_of


def _by_digest(runs: Iterable[Run]) -> dict[str, set[str]]:
    names = defaultdict(set)
    for run in runs:
        names[run.sha256 or run.instance].add(run.instance)
    return names


def _left_out(
    ours: Results, theirs: Results, our_name_of: dict[str, str], here: str, there: str
) -> Iterator[str]:
    only_ours = {run.instance for run in ours.runs}.difference(our_name_of.values())
    only_theirs = {run.instance for run in theirs.runs}.difference(our_name_of)
    changed = only_ours & only_theirs
    for names, why in [
        (only_ours - changed, f"only {here} has"),
        (only_theirs - changed, f"only {there} has"),
        (changed, "differ in content"),
    ]:
        if names:
            yield f"formulas left out that {why}: {len(names)}, such as {min(names)}"


def _differences(ours: Results, theirs: Results, here: str, there: str) -> Iterator[str]:
    a, b = ours.conditions, theirs.conditions
    for kind, unit, one, other in [
        ("time", "s", a.time_limit, b.time_limit),
        ("memory", "MB", a.memory_limit, b.memory_limit),
    ]:
        if one != other:
            both = f"{one:g} {unit} in {here} and {other:g} {unit} in {there}"
            yield f"the {kind} limit was {both}, and the lower one counts"
    if a.certify != b.certify:
        yield f"only the times of {here if a.certify else there} include making certificates"
    hosts = [", ".join(sorted({run.host for run in each.runs})) for each in (ours, theirs)]
    if hosts[0] != hosts[1]:
        yield f"the machines differ: {hosts[0]} in {here} and {hosts[1]} in {there}"
