"""Compare solvers on a set of formulas. Run the same command again to resume.

With no PATH and no --solver, report on what DIR already holds. Exits with 1 if a verdict is wrong,
solvers disagree or a certificate is invalid, and with 2 on bad input or usage.
"""

import argparse
import math
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path

from sqpl import InputError
from sqpl._api.files import read_bytes
from sqpl._bench.expected import read_expected
from sqpl._bench.instances import Instance, find_instances
from sqpl._bench.names import match_one_to_one
from sqpl._bench.pools import pool_for
from sqpl._bench.published import joined, read_published
from sqpl._bench.records import Conditions
from sqpl._bench.scores import Scores
from sqpl._bench.session import complete
from sqpl._bench.solvers import Solver, parse_solver
from sqpl._bench.store import MANIFEST, ResultsFolder, open_store
from sqpl._bench.view import whole_view
from sqpl._cli.bench_report import Reporter, add_report_flags, raise_alarms
from sqpl._cli.handover import ADDRESS
from sqpl._cli.inputs import is_standard_input, source_for
from sqpl._cli.limits import megabytes, whole_number
from sqpl._cli.output import ProgressLine, complain
from sqpl._cli.targets import is_stream, require_folder

_BAR_WIDTH = 30
_EXAMPLES = """solvers:
  --solver search                    an engine, on one core
  --solver 'two=auto --jobs 2'       an engine with any options of `sqpl solve`
  --solver 'depqbf=depqbf {file}'    a program that exits with 10 or 20; no shell reads it"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    add = parser.add_argument
    add("paths", nargs="*", metavar="PATH", help="a formula, or a folder to search for formulas")
    add("--solver", action="append", default=[], metavar="S", help="see below; repeat for each")
    add("--out", required=True, type=Path, metavar="DIR", help="for the results and the report")
    add("--time-limit", type=float, metavar="SECONDS", help="wall time of a run (default: 10)")
    add("--memory-limit", type=megabytes, metavar="MB", help="of a run (default: 4G)")
    add("--expected", metavar="FILE", help="a table of file names and their verdicts")
    add("--certify", action="store_true", default=None, help="ask for certificates and check them")
    add("--check-time-limit", type=float, metavar="SECONDS", help="of a check (default: 60)")
    add("--repeat", type=whole_number, metavar="N", help="runs on each formula (default: 1)")
    add(
        "--published",
        action="append",
        default=[],
        metavar="FILE",
        help="import other people's results: a table of solver, file, outcome and seconds",
    )
    place = parser.add_mutually_exclusive_group()
    place.add_argument("--jobs", type=int, metavar="N", help="runs at a time (default: 1)")
    place.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add_report_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    os.environ.pop(ADDRESS, None)  # The time and memory of a warm call would go uncounted.
    solvers = _solvers(arguments)
    require_folder(arguments, str(arguments.out))
    wishes = {field.name: getattr(arguments, field.name) for field in fields(Conditions)}
    wishes = {name: wish for name, wish in wishes.items() if wish is not None}
    for name, number in {**wishes, "jobs": arguments.jobs, "cutoff": arguments.cutoff}.items():
        if number is not None and not 0 < number < math.inf:
            arguments.refuse(f"--{name.replace('_', '-')} must be a number above 0")
    if not solvers and not (arguments.out / MANIFEST).exists():
        arguments.refuse(f"{arguments.out} holds no results; give a PATH and a --solver")
    if arguments.repeat and not solvers:
        arguments.refuse("--repeat runs solvers, so give a PATH and a --solver")
    reporter = Reporter(arguments)
    with _as_files(arguments.paths) as paths, open_store(arguments.out, wishes) as store:
        stored = {run.instance: run.sha256 for run in store.results.runs}
        instances = find_instances(paths, stored)
        names = {*stored, *(instance.name for instance in instances)}
        reporter.require_cutoff_within(store.results.conditions)
        if arguments.expected is not None:
            _expect(store, arguments.expected, names)
        for path in arguments.published:
            _import(store, path, names)
        has_news = bool(solvers or arguments.expected is not None or arguments.published)
        if solvers:
            store.results.repeat = arguments.repeat or store.results.repeat
            _benchmark(arguments, store, instances, solvers)
        elif not stored:
            raise InputError("holds no finished run", str(arguments.out))
        elif has_news:
            store.save()
        return reporter.report(store, has_news)


@contextmanager
def _as_files(paths: list[str]) -> Iterator[list[str]]:
    """Copy each pipe to a file, because every solver reads its formula anew."""
    if not any(map(is_stream, paths)):
        yield paths
        return
    with tempfile.TemporaryDirectory(prefix="sqpl-") as temporary:
        folder = Path(temporary, "pipes")  # A formula is named after its folder, in every run.
        folder.mkdir()
        yield [_copied(path, folder) if is_stream(path) else path for path in paths]


def _copied(path: str, folder: Path) -> str:
    copy = folder / ("stdin" if is_standard_input(path) else Path(path).name)
    if copy.exists():
        raise InputError("has the same name as another pipe", path)
    copy.write_bytes(read_bytes(source_for(path)))
    return str(copy)


def _solvers(arguments: argparse.Namespace) -> list[Solver]:
    if bool(arguments.paths) != bool(arguments.solver):
        arguments.refuse("give at least one PATH and one --solver")
    solvers: dict[str, Solver] = {}
    try:
        for solver in map(parse_solver, arguments.solver):
            if solvers.setdefault(solver.name, solver) is not solver:
                raise ValueError(f"two solvers are named {solver.name}")
    except ValueError as error:
        arguments.refuse(f"--solver: {error}")
    return list(solvers.values())


def _expect(store: ResultsFolder, path: str, names: set[str]) -> None:
    expected = read_expected("/dev/stdin" if path == "-" else path, sorted(names))
    if absent := names - expected.keys():
        complain(f"warning: {path} lacks {len(absent)} of the formulas, such as {min(absent)}")
    store.results.expected.update(expected)


def _import(store: ResultsFolder, path: str, names: set[str]) -> None:
    published = read_published("/dev/stdin" if path == "-" else path)
    files = {file for publication in published.values() for file in publication.runs}
    if not any(match_one_to_one(names, files)):
        raise InputError("names none of the formulas", path)
    for solver, publication in published.items():
        stored = store.results.published.get(solver, publication)
        store.results.published[solver] = joined(solver, stored, publication, path)


def _benchmark(
    arguments: argparse.Namespace,
    store: ResultsFolder,
    instances: list[Instance],
    solvers: list[Solver],
) -> None:
    place = pool_for(arguments.jobs or 1, arguments.scheduler, complain)
    try:
        with ProgressLine() as line, place as pool:

            def show(done: int, total: int) -> None:
                bar = ("#" * (_BAR_WIDTH * done // total)).ljust(_BAR_WIDTH, ".")
                line.show(time.monotonic() - arguments.started, f"[{bar}] {done}/{total} runs")

            complete(store, instances, solvers, pool, show)
    except KeyboardInterrupt:
        raise_alarms(Scores(whole_view(store.results)))
        complain(f"runs kept: {len(store.results.runs)}; the same command resumes")
        raise
