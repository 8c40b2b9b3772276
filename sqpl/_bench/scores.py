"""Judge the runs: which count as solved, which are wrong, and what time a formula takes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from math import inf
from statistics import fmean, median

from sqpl._bench.records import ANSWERS, SOLVED, VERDICTS, Publication, Run
from sqpl._bench.solvers import VIRTUAL_BEST
from sqpl._bench.view import View

_MOST_PAIRS = 21  # Every pair of seven solvers.


class Scores:
    """`alarms` must fail the benchmark. They cover the runs that the view hides too.

    `repeats[solver][instance]` holds all runs that are shown, and `times` their seconds in rising
    order, infinite for a run that does not count. `runs[instance][solver]` is the median run, which
    is also in `solved[solver][instance]` if it counts.
    """

    def __init__(self, view: View) -> None:
        self.view = view
        self.alarms: list[str] = []
        self.published = {
            name: each.origin
            for name, each in view.solvers.items()
            if isinstance(each.origin, Publication)
        }
        self.repeats: dict[str, dict[str, list[Run]]] = {name: {} for name in view.solvers}
        self.times: dict[str, dict[str, list[float]]] = {name: {} for name in view.solvers}
        self.solved: dict[str, dict[str, Run]] = {name: {} for name in view.solvers}
        self.runs: dict[str, dict[str, Run]] = {}
        self._score_all()
        self.solvers = [name for name in view.solvers if self.repeats[name]]
        self.measured = [name for name in self.solvers if name not in self.published]
        self.solved = {name: self.solved[name] for name in self.solvers}
        if len(self.measured) > 1:
            self.solved[VIRTUAL_BEST] = self._fastest()

    def par2(self, seconds: Iterable[float]) -> float:
        return fmean(2 * self.view.time_limit if time == inf else time for time in seconds)

    def seconds(self, solver: str, instance: str) -> float:
        run = self.solved[solver].get(instance)
        return run.wall_seconds if run else inf

    def shared_by(self, one: str, other: str) -> list[str]:
        return [instance for instance in self.repeats[one] if instance in self.repeats[other]]

    def lacks(self, solver: str) -> int:
        """On how many of the formulas the solver has no run."""
        return len(self.runs) - len(self.repeats.get(solver, self.runs))

    def may_have_stopped_early(self, solver: str) -> bool:
        """Tell a published solver whose timeouts say nothing about the limit of this report."""
        publication = self.published.get(solver)
        if not publication or all(outcome != "timeout" for outcome, _ in publication.runs.values()):
            return False
        longest = max(seconds for _, seconds in publication.runs.values())
        return (publication.time_limit or longest) < self.view.time_limit

    def twins(self) -> list[tuple[str, str]]:
        return [p for p in self.view.twins if {*p} <= {*self.solvers} and self.shared_by(*p)]

    def pairs(self) -> list[tuple[str, str]]:
        """The solvers to plot against each other."""
        pairs = list(combinations(self.solvers, 2))
        if len(pairs) > _MOST_PAIRS:
            pairs = pairs[: len(self.solvers) - 1]  # The first solver against each other one.
        pairs += [pair for pair in self.twins() if pair not in pairs and pair[::-1] not in pairs]
        return [pair for pair in pairs if self.shared_by(*pair)]

    def _score_all(self) -> None:
        by_instance: dict[str, dict[str, list[Run]]] = defaultdict(lambda: defaultdict(list))
        for run in self.view.runs:
            by_instance[run.instance][run.solver].append(run)
        shown = set(self.view.instances)
        places = {name: place for place, name in enumerate(self.view.solvers)}
        for instance, by_solver in sorted(by_instance.items()):
            solvers = sorted(by_solver, key=lambda name: places.get(name, len(places)))
            at_fault = self._judge(instance, [run for name in solvers for run in by_solver[name]])
            for name in solvers:
                if name in places and instance in shown:
                    self._score(name, instance, by_solver[name], name in at_fault)

    def _judge(self, instance: str, runs: Sequence[Run]) -> set[str]:
        """Return the solvers that gave an answer that does not count, in any of their runs."""
        expected = self.view.expected.get(instance, "unknown")
        answers = [run for run in runs if run.verdict in VERDICTS]
        given = {run.verdict for run in answers}
        alarms = []
        if len(given) > 1:
            sides = dict.fromkeys(f"{run.solver} says {run.verdict}" for run in answers)
            alarms.append(f"DISAGREEMENT on {instance}: {', '.join(sides)}")
            given = {run.verdict for run in answers if run.certificate == "valid"}
        if expected == "error":
            answers += [run for run in runs if run.verdict == SOLVED]
        for run in answers:
            who = f"on {instance}: {run.solver}"
            if expected not in ("unknown", run.verdict):
                alarms.append(f"WRONG {who} says {run.verdict}, expected {expected}")
            if run.certificate == "invalid":
                alarms.append(f"INVALID CERTIFICATE {who}: {run.detail}")
        self.alarms += dict.fromkeys(alarms)
        right = given if expected == "unknown" else {expected}
        return {r.solver for r in answers if r.verdict not in right or r.certificate == "invalid"}

    def _score(self, solver: str, instance: str, runs: list[Run], is_at_fault: bool) -> None:
        runs = sorted(map(self._within_limits, runs), key=_time_of)
        times = [inf if is_at_fault else _time_of(run) for run in runs]
        # The median is finite only if more than half of the runs solve the formula.
        seconds, middle = median(times), runs[0 if is_at_fault else len(runs) // 2]
        if seconds < inf:
            middle = self.solved[solver][instance] = replace(middle, wall_seconds=seconds)
        self.repeats[solver][instance], self.times[solver][instance] = runs, times
        self.runs.setdefault(instance, {})[solver] = middle

    def _within_limits(self, run: Run) -> Run:
        view = self.view
        cutoff = view.time_limit if run.solver in self.published else view.time_cutoff
        if run.wall_seconds > cutoff:
            return replace(run, verdict="timeout", wall_seconds=cutoff, certificate="", detail="")
        if run.peak_mb > view.memory_cutoff:
            return replace(run, verdict="memout", certificate="", detail="")
        return run

    def _fastest(self) -> dict[str, Run]:
        """Published times are from other machines, so they take no part."""
        best = {}
        for instance in self.runs:
            solver = min(self.measured, key=lambda name: self.seconds(name, instance))
            if instance in self.solved[solver]:
                best[instance] = self.solved[solver][instance]
        return best


def _time_of(run: Run) -> float:
    return run.wall_seconds if run.verdict in ANSWERS else inf
