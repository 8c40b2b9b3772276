"""The tables of a report, as text in cells. A dash stands for a figure that cannot be known."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import inf
from statistics import geometric_mean, median

from sqpl._bench.notes import span
from sqpl._bench.records import ANSWERS, SOLVED, VERDICTS, family_of
from sqpl._bench.scores import Scores

SHORTEST_TIME = 0.001


@dataclass(frozen=True)
class Table:
    """The first column holds names, the others figures. `key` names the table's file."""

    key: str
    title: str
    header: list[str]
    rows: list[list[str]]
    ends_with_total: bool = False


def tables(scores: Scores) -> list[Table]:
    """The totals come first."""
    builders = (_totals, _solved_by_family, _certificates, _spread, _changes, _changed, _published)
    return [table for build in builders if (table := build(scores)).rows]


def par2_by_family(scores: Scores) -> Table:
    return _by_family(scores, "families-par2", "PAR-2 by family", _par2)


def _solved_by_family(scores: Scores) -> Table:
    return _by_family(scores, "families", "Solved by family", _solved)


def _by_family(
    scores: Scores, key: str, title: str, figure: Callable[[Scores, str, Sequence[str]], str]
) -> Table:
    families = defaultdict(list)
    for instance in scores.runs:
        families[family_of(instance)].append(instance)
    rows = [
        [name, str(len(members)), *(figure(scores, solver, members) for solver in scores.solved)]
        for name, members in [*sorted(families.items()), ("all", list(scores.runs))]
    ]
    return Table(key, title, ["family", "formulas", *scores.solved], rows, ends_with_total=True)


def _solved(scores: Scores, solver: str, instances: Sequence[str]) -> str:
    count = sum(instance in scores.solved[solver] for instance in instances)
    listed = _listed(scores, solver, instances)
    return str(count) if listed == len(instances) else f"{count} of {listed}" if listed else "-"


def _par2(scores: Scores, solver: str, instances: Sequence[str]) -> str:
    if _listed(scores, solver, instances) < len(instances) or scores.may_have_stopped_early(solver):
        return "-"
    return f"{scores.par2(scores.seconds(solver, instance) for instance in instances):.2f}"


def _listed(scores: Scores, solver: str, instances: Sequence[str]) -> int:
    """A formula that a publication does not list is no failure of its solver."""
    if solver not in scores.published:
        return len(instances)
    return sum(instance in scores.repeats[solver] for instance in instances)


def _totals(scores: Scores) -> Table:
    everything = list(scores.runs)
    solvers_of = Counter(instance for name in scores.solvers for instance in scores.solved[name])
    # A run that is cut off may have reached its peak later.
    knows_peaks = scores.view.time_cutoff == scores.view.memory_cutoff == inf
    rows = []
    for solver, solved in scores.solved.items():
        verdicts = Counter(run.verdict for run in solved.values())
        unique = sum(solvers_of[instance] == 1 for instance in solved)
        has_peaks = knows_peaks and solver in scores.measured
        repeats = scores.repeats[solver].values() if has_peaks else []
        rows.append(
            [
                solver,
                _solved(scores, solver, everything),
                *("-" if verdicts[SOLVED] else str(verdicts[verdict]) for verdict in VERDICTS),
                str(unique) if solver in scores.solvers else "-",
                _par2(scores, solver, everything),
                _median((run.peak_mb for runs in repeats for run in runs), 1),
            ]
        )
    header = ["solver", "solved", "true", "false", "unique", "PAR-2", "median MB"]
    return Table("totals", "Totals", header, rows)


def _certificates(scores: Scores) -> Table:
    rows = []
    for solver in scores.measured if scores.view.conditions.certify else []:
        runs = [run for each in scores.repeats[solver].values() for run in each if run.certificate]
        valid = [run for run in runs if run.certificate == "valid"]
        count = Counter(run.certificate for run in runs)
        counts = [count["valid"], count["invalid"], count["missing"]]
        seconds = _median((run.check_seconds or 0 for run in valid), 2)
        size = _median((run.certificate_bytes or 0 for run in valid), 0)
        rows.append([solver, *map(str, [*counts, len(runs) - sum(counts)]), seconds, size])
    header = ["solver", "valid", "invalid", "missing", "unchecked"]
    return Table("certificates", "Certificates", [*header, "median check s", "median bytes"], rows)


def _spread(scores: Scores) -> Table:
    rows = []
    for solver in scores.measured:
        counts = set(map(len, scores.times[solver].values()))
        if counts == {1}:
            continue
        times = [scores.times[solver].get(instance, [inf]) for instance in scores.runs]
        fastest, slowest = [each[0] for each in times], [each[-1] for each in times]
        steady = (each for each in times if len(each) > 1 and each[-1] < inf)
        ranges = (100 * (each[-1] - each[0]) / max(median(each), SHORTEST_TIME) for each in steady)
        solved = [str(sum(time < inf for time in side)) for side in (slowest, fastest)]
        par2 = [f"{scores.par2(side):.2f}" for side in (fastest, slowest)]
        rows.append([solver, span(counts), *solved, *par2, _median(ranges, 1)])
    header = ["solver", "runs", "always solved", "ever solved", "best PAR-2", "worst PAR-2"]
    return Table("spread", "Spread of repeated runs", [*header, "median range %"], rows)


def _changes(scores: Scores) -> Table:
    rows = []
    for ours, theirs in scores.twins():
        shared = scores.shared_by(ours, theirs)
        times = [(scores.seconds(ours, i), scores.seconds(theirs, i)) for i in shared]
        gained = sum(our < their == inf for our, their in times)
        lost = sum(their < our == inf for our, their in times)
        ratios = [
            max(their, SHORTEST_TIME) / max(our, SHORTEST_TIME)
            for our, their in times
            if max(our, their) < inf
        ]
        speed = f"{geometric_mean(ratios):.2f}" if ratios else "-"
        rows.append([ours, theirs, *map(str, [len(shared), len(ratios), gained, lost]), speed])
    header = ["solver", "against", "formulas", "both solve", "gained", "lost", "speed-up"]
    return Table("changes", "Changes", header, rows)


def _changed(scores: Scores) -> Table:
    rows = []
    for ours, theirs in scores.twins():
        for instance in scores.shared_by(ours, theirs):
            our, their = scores.seconds(ours, instance), scores.seconds(theirs, instance)
            if (our < inf) != (their < inf):
                change = "gained" if our < inf else "lost"
                rows.append([instance, ours, change, f"{min(our, their):.2f}"])
    header = ["formula", "solver", "change", "seconds"]
    return Table("gained-and-lost", "Gained and lost", header, rows)


def _published(scores: Scores) -> Table:
    rows = []
    for solver in scores.solvers:
        if publication := scores.published.get(solver):
            listed = scores.repeats[solver]
            limit = f"{publication.time_limit:g}" if publication.time_limit else "-"
            runs = (run for run in scores.view.runs if run.solver == solver)
            solved = sum(run.verdict in ANSWERS for run in runs if run.instance in listed)
            rows.append([solver, str(len(listed)), limit, str(solved)])
    header = ["solver", "formulas", "own limit s", "reported solved"]
    return Table("published", "Published results at their own limits", header, rows)


def _median(values: Iterable[float], digits: int) -> str:
    listed = list(values)
    return f"{median(listed):.{digits}f}" if listed else "-"
