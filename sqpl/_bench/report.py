"""The tables as text, and the files that are derived from the results."""

from pathlib import Path

from sqpl._bench.page import page
from sqpl._bench.plots import cactus
from sqpl._bench.scores import Scores, Table
from sqpl._bench.text import to_markdown
from sqpl._formats.target import write_whole


def terminal_text(scores: Scores) -> str:
    return "\n\n".join([scores.caption(), *map(_aligned, scores.tables())])


def write_reports(scores: Scores, folder: Path) -> None:
    remarks = "\n".join(f"- {to_markdown(line)}" for line in scores.alarms + scores.notes())
    summary = "\n\n".join(
        filter(None, [scores.caption(), remarks, *map(_markdown, scores.tables())])
    )
    files = {
        "report.html": page(scores),
        "cactus.svg": cactus(scores),
        "summary.md": summary + "\n",
    }
    for name, text in files.items():
        write_whole(folder / name, [text.encode(errors="replace")])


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
