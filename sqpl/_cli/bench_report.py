"""The flags of `sqpl bench` that shape its report. None of them changes what a folder stores."""

import argparse
import sys
from pathlib import Path

from sqpl import InputError
from sqpl._api.files import is_same_file
from sqpl._bench.comparison import compared
from sqpl._bench.notes import notes
from sqpl._bench.records import Conditions, Results
from sqpl._bench.report import REPORT_FILES, require_plotting, terminal_text, write_reports
from sqpl._bench.scores import Scores
from sqpl._bench.store import MANIFEST, PUBLISHED, ResultsFolder
from sqpl._bench.text import printable
from sqpl._bench.view import (
    View,
    at_cutoff,
    of_solvers,
    on_common_formulas,
    on_formulas,
    whole_view,
)
from sqpl._cli.output import complain
from sqpl._cli.targets import is_stream

_VIEW_FOLDER = "view"


def add_report_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the report").add_argument
    add("--latex", action="store_true", help="also write the tables as LaTeX")
    add("--pdf", action="store_true", help="also write the plots as PDF (needs sqpl[plot])")
    add("--cutoff", type=float, metavar="SECONDS", help="count as if this had been the time limit")
    add("--only", nargs="+", action="extend", metavar="NAME", help="families, files or patterns")
    add("--only-solver", nargs="+", action="extend", metavar="NAME", help="solvers, in this order")
    add("--common", action="store_true", help="only formulas on which every solver has a result")
    add("--compare", type=Path, metavar="OTHER", help="set the runs beside those of another folder")
    add(
        "--report",
        type=Path,
        metavar="FOLDER",
        help=f"write it here (default: DIR, or DIR/{_VIEW_FOLDER} if it selects or compares)",
    )


class Reporter:
    """Refuses what it can when it is made, so that no long benchmark ends in a refusal."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self._arguments = arguments
        selects = arguments.only or arguments.only_solver
        if selects and arguments.paths:
            arguments.refuse("--only and --only-solver select stored runs, so give no PATH")
        self._is_whole = not (selects or arguments.cutoff or arguments.common or arguments.compare)
        default = arguments.out if self._is_whole else arguments.out / _VIEW_FOLDER
        self._folder: Path = arguments.report or default
        self._is_apart = self._folder.resolve() != arguments.out.resolve()
        self._require_folder()
        self._spare_inputs()
        self._other = self._read_other() if arguments.compare else None
        if arguments.pdf:
            require_plotting()

    def require_cutoff_within(self, conditions: Conditions) -> None:
        other = self._other.conditions if self._other else conditions
        cutoff, limit = self._arguments.cutoff, min(conditions.time_limit, other.time_limit)
        if cutoff and cutoff > limit:
            raise InputError(f"--cutoff {cutoff:g} is above the runs' time limit of {limit:g} s")

    def report(self, store: ResultsFolder, has_news: bool) -> int:
        """Return the exit code. `has_news` says that the folder's own report is out of date."""
        if has_news and self._is_apart:
            _write(Scores(whole_view(store.results)), store.folder)
        scores = Scores(self._view(store))
        _write(scores, self._folder, self._arguments.latex, self._arguments.pdf)
        print(terminal_text(scores), flush=True)
        print(file=sys.stderr)
        for note in notes(scores):
            complain(f"warning: {note}")
        complain(f"the report is in {self._folder / 'report.html'}")
        raise_alarms(scores)
        return 1 if scores.alarms else 0

    def _require_folder(self) -> None:
        folder, refuse = self._folder, self._arguments.refuse
        if self._is_apart:
            nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
            if is_stream(str(folder)) or not nearest.is_dir():
                refuse(f"the report is several files, so it needs a folder, not {folder}")
        if (folder / MANIFEST).exists() if self._is_apart else not self._is_whole:
            refuse(f"--report would replace the report on all runs in {folder}; name another")

    def _spare_inputs(self) -> None:
        arguments = self._arguments
        written = [arguments.out / MANIFEST, arguments.out / PUBLISHED]
        for folder in {arguments.out, self._folder}:
            written += [file for pattern in REPORT_FILES for file in folder.glob(pattern)]
        for path in filter(None, [*arguments.paths, arguments.expected, *arguments.published]):
            for file in filter(Path.exists, written):
                if is_same_file(file, "/dev/fd/0" if path == "-" else path):
                    cause = f"writing {file} would overwrite the input {path}"
                    raise InputError(f"{cause}; move it, or name another folder")

    def _read_other(self) -> Results:
        other = self._arguments.compare
        if other.resolve() == self._arguments.out.resolve():
            self._arguments.refuse("--compare needs another folder than --out")
        # Reading needs no lock: a line that is being written is not yet read as a run.
        if (
            not (other / MANIFEST).exists()
            or not (results := ResultsFolder(other, {}).results).runs
        ):
            raise InputError("holds no finished run of sqpl bench", str(other))
        return results

    def _view(self, store: ResultsFolder) -> View:
        arguments = self._arguments
        if self._other:
            view = compared(store.results, store.folder, self._other, arguments.compare)
        else:
            view = whole_view(store.results)
        if arguments.cutoff:
            view = at_cutoff(view, arguments.cutoff)
        if arguments.only:
            view = on_formulas(view, arguments.only)
        if arguments.only_solver:
            view = of_solvers(view, arguments.only_solver)
        return on_common_formulas(view) if arguments.common else view


def raise_alarms(scores: Scores) -> None:
    for alarm in scores.alarms:
        complain(f"\x1b[1;31m{alarm}\x1b[0m" if sys.stderr.isatty() else alarm)


def _write(scores: Scores, folder: Path, with_latex: bool = False, with_pdf: bool = False) -> None:
    if earlier := write_reports(scores, folder, with_latex, with_pdf):
        files = printable(", ".join(earlier))
        complain(f"warning: left in {folder} from an earlier report, and not renewed: {files}")
