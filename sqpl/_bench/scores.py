"""Judge the runs: which count as solved, which are wrong, and the tables that follow."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, median

from sqpl._bench.records import VERDICTS, Results, Run, family_of
from sqpl._bench.solvers import VIRTUAL_BEST


@dataclass(frozen=True)
class Table:
    """The first column holds names, the others figures."""

    title: str
    header: list[str]
    rows: list[list[str]]


class Scores:
    """`solved[solver][instance]` holds the runs that count. `alarms` must fail the benchmark."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self.runs: dict[str, dict[str, Run]] = defaultdict(dict)
        for run in sorted(results.runs, key=lambda run: run.instance):
            self.runs[run.instance][run.solver] = run
        present = {run.solver for run in results.runs}
        self.solvers = [solver for solver in results.solvers if solver in present]
        self.solved: dict[str, dict[str, Run]] = {solver: {} for solver in self.solvers}
        self.alarms: list[str] = []
        best = {}
        for instance, runs in self.runs.items():
            answers = [runs[solver] for solver in self.solvers if solver in runs]
            accepted = self._judge(instance, [run for run in answers if run.verdict in VERDICTS])
            for run in accepted:
                self.solved[run.solver][instance] = run
            if accepted:
                best[instance] = min(accepted, key=lambda run: run.wall_seconds)
        if len(self.solvers) > 1:
            self.solved[VIRTUAL_BEST] = best

    def _judge(self, instance: str, answers: Sequence[Run]) -> list[Run]:
        expected = self.results.expected.get(instance, "unknown")
        given = {run.verdict for run in answers}
        if len(given) > 1:
            sides = ", ".join(f"{run.solver} says {run.verdict}" for run in answers)
            self.alarms.append(f"DISAGREEMENT on {instance}: {sides}")
            given = {run.verdict for run in answers if run.certificate == "valid"}
        for run in answers:
            who = f"on {instance}: {run.solver}"
            if expected not in ("unknown", run.verdict):
                self.alarms.append(f"WRONG {who} says {run.verdict}, expected {expected}")
            if run.certificate == "invalid":
                self.alarms.append(f"INVALID CERTIFICATE {who}: {run.detail}")
        right = given if expected == "unknown" else {expected}
        return [run for run in answers if run.verdict in right and run.certificate != "invalid"]

    def caption(self) -> str:
        limits = self.results.conditions
        text = f"Formulas: {len(self.runs)}. Limits for each run: {limits.time_limit:g} s"
        check = f"; {limits.check_time_limit:g} s for each check" if limits.certify else ""
        return f"{text}, {limits.memory_limit:g} MB{check}."

    def notes(self) -> list[str]:
        """What a reader of the tables should know, short of an alarm."""
        notes = []
        for solver in self.solvers:
            runs = self._runs_of(solver)
            if missing := len(self.runs) - len(runs):
                notes.append(f"{solver} has not run on {missing} of the formulas")
            if failed := [run for run in runs if run.verdict == "error"]:
                cause = failed[0].detail or f"exit code {failed[0].exit_code}"
                first = f"first {failed[0].instance}: {cause}"
                notes.append(f"{solver} failed on {len(failed)} of the formulas, {first}")
            unproved = Counter(r.certificate for r in runs if r.certificate not in ("", "valid"))
            if unproved:
                counts = ", ".join(f"{count} {status}" for status, count in unproved.items())
                notes.append(f"certificates of {solver}: {counts}")
        return notes

    def tables(self) -> list[Table]:
        certificates = [self._certificates()] if self.results.conditions.certify else []
        return [self._totals(), self._families(), *certificates]

    def _runs_of(self, solver: str) -> list[Run]:
        return [runs[solver] for runs in self.runs.values() if solver in runs]

    def _totals(self) -> Table:
        penalty = 2 * self.results.conditions.time_limit
        solvers_of = Counter(instance for s in self.solvers for instance in self.solved[s])
        rows = []
        for solver, solved in self.solved.items():
            true = sum(run.verdict == "true" for run in solved.values())
            unique = sum(solvers_of[instance] == 1 for instance in solved)
            par2 = fmean(solved[i].wall_seconds if i in solved else penalty for i in self.runs)
            rows.append(
                [
                    solver,
                    *map(str, [len(solved), true, len(solved) - true]),
                    "-" if solver == VIRTUAL_BEST else str(unique),
                    f"{par2:.2f}",
                    _median((run.peak_mb for run in self._runs_of(solver)), 1),
                ]
            )
        header = ["solver", "solved", "true", "false", "unique", "PAR-2", "median MB"]
        return Table("Totals", header, rows)

    def _families(self) -> Table:
        columns = [Counter(map(family_of, self.runs))]
        columns += [Counter(map(family_of, solved)) for solved in self.solved.values()]
        rows = [[family, *(str(c[family]) for c in columns)] for family in sorted(columns[0])]
        total = ["all", *(str(column.total()) for column in columns)]
        return Table("Solved by family", ["family", "formulas", *self.solved], [*rows, total])

    def _certificates(self) -> Table:
        rows = []
        for solver in self.solvers:
            runs = [run for run in self._runs_of(solver) if run.certificate]
            valid = [run for run in runs if run.certificate == "valid"]
            count = Counter(run.certificate for run in runs)
            counts = [count["valid"], count["invalid"], count["missing"]]
            seconds = _median((run.check_seconds or 0 for run in valid), 2)
            size = _median((run.certificate_bytes or 0 for run in valid), 0)
            rows.append([solver, *map(str, [*counts, len(runs) - sum(counts)]), seconds, size])
        header = ["solver", "valid", "invalid", "missing", "unchecked"]
        return Table("Certificates", [*header, "median check s", "median bytes"], rows)


def _median(values: Iterable[float], digits: int) -> str:
    listed = list(values)
    return f"{median(listed):.{digits}f}" if listed else "-"
