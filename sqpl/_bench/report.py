"""The tables as text, and the files that are derived from the results."""

from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec
from math import inf
from pathlib import Path

from sqpl import InputError
from sqpl._bench.latex import is_ours, latex
from sqpl._bench.notes import caption, notes, small_print, sources
from sqpl._bench.page import page
from sqpl._bench.plots import cactus
from sqpl._bench.records import family_of
from sqpl._bench.scores import Scores
from sqpl._bench.store import csv_line
from sqpl._bench.tables import Table, par2_by_family, tables
from sqpl._bench.text import to_markdown
from sqpl._formats.target import write_whole

# Patterns for every file that a report may write.
REPORT_FILES = (
    "report.html",
    "cactus.svg",
    "cactus.pdf",
    "summary.md",
    "summary.csv",
    "*.tex",
    "scatter-*.pdf",
)


def terminal_text(scores: Scores) -> str:
    head = "\n".join([caption(scores), *sources(scores, scores.solvers)])
    return "\n\n".join([head, *map(_aligned, tables(scores))])


def require_plotting() -> None:
    try:
        import_module("sqpl._bench.figures")
    except ImportError as error:
        cause = f"--pdf needs Matplotlib: pip install '.[plot]' in sqpl ({error})"
        raise InputError(cause) from None


def write_reports(
    scores: Scores, folder: Path, with_latex: bool = False, with_pdf: bool = False
) -> list[str]:
    """Renew the tables and figures of an earlier report too. Return those that this one lacks."""
    earlier = {path.name for path in [*folder.glob("cactus.pdf"), *folder.glob("scatter-*.pdf")]}
    with_figures = with_pdf or (earlier and find_spec("matplotlib"))
    earlier |= {p.name for p in folder.glob("*.tex") if p.is_file() and is_ours(p.read_bytes())}
    texts = {
        "report.html": page(scores),
        "cactus.svg": cactus(scores),
        "summary.md": _summary(scores),
    }
    for table in *tables(scores), par2_by_family(scores):
        if with_latex or f"{table.key}.tex" in earlier:
            texts[f"{table.key}.tex"] = latex(table, small_print(scores, scores.solvers))
    files = {name: text.encode(errors="replace") for name, text in texts.items()}
    files["summary.csv"] = b"".join(map(csv_line, _sheet(scores)))
    if with_figures:
        from sqpl._bench.figures import figures

        files.update((name, pdf) for name, pdf in figures(scores) if with_pdf or name in earlier)
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        write_whole(folder / name, [content])
    return sorted(earlier - files.keys())


def _summary(scores: Scores) -> str:
    lines = scores.alarms + sources(scores, scores.solvers) + notes(scores)
    remarks = "\n".join(f"- {to_markdown(line)}" for line in lines)
    parts = [to_markdown(caption(scores)), remarks, *map(_markdown, tables(scores))]
    return "\n\n".join(filter(None, parts)) + "\n"


def _sheet(scores: Scores) -> Iterator[list[object]]:
    """A row for each formula and solver, as this report counts it."""
    names = ["instance", "family", "solver", "verdict", "seconds", "fastest", "slowest", "runs"]
    yield [*names, "time_limit", "published_in"]
    for instance, runs in scores.runs.items():
        for solver, run in runs.items():
            times, publication = scores.times[solver][instance], scores.published.get(solver)
            seconds = [scores.seconds(solver, instance), times[0], times[-1]]
            yield [
                *[instance, family_of(instance), solver, run.verdict],
                *(round(time, 6) if time < inf else None for time in seconds),
                len(times),
                scores.view.time_limit,
                publication.source if publication else "",
            ]


def _aligned(table: Table) -> str:
    rows = [table.header, *table.rows]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    head, *body = (
        "  ".join([name.ljust(first), *map(str.rjust, rest, widths)]) for name, *rest in rows
    )
    return "\n".join([table.title, head, "-" * len(head), *body])


def _markdown(table: Table) -> str:
    head, *body = (
        f"| {' | '.join(map(to_markdown, row))} |" for row in [table.header, *table.rows]
    )
    rule = "|---|" + "--:|" * (len(table.header) - 1)
    return "\n".join([f"### {table.title}", "", head, rule, *body])
