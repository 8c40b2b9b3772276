"""report.html: one file that loads nothing else."""

import base64
import hashlib
import shlex
from collections.abc import Iterable
from html import escape
from math import inf

from sqpl._bench.notes import caption, notes, sources
from sqpl._bench.plots import cactus, scatter
from sqpl._bench.records import ANSWERS, VERDICTS, Entrant
from sqpl._bench.scores import Scores
from sqpl._bench.tables import Table, tables
from sqpl._bench.text import printable

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 72rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h2 { font-size: 1.15rem; margin: 2rem 0 .5rem }
svg { max-width: 100%; height: auto }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .7rem; text-align: right; border-bottom: 1px solid #e3e3e3 }
th { border-bottom: 2px solid #555; cursor: pointer; vertical-align: bottom }
th:first-child, td:first-child, .words th, .words td { text-align: left }
th button { all: unset }
th button:focus-visible { outline: 2px solid #0072b2 }
th[aria-sort=ascending] button::after { content: " ▲" }
th[aria-sort=descending] button::after { content: " ▼" }
tbody tr:hover { background: #f3f7fa }
.true { color: #0072b2 } .false { color: #b84e00 } .solved { color: #007a59 }
.unsolved { color: #707070 }
.alarm { background: #b00020; color: #fff; font-weight: 600 }
div.alarm { padding: .5rem 1rem; border-radius: 4px }
"""

_SCRIPT = """
const key = cell => cell.dataset.key ?? cell.textContent;
const compare = (a, b) => isNaN(a - b) ? a.localeCompare(b, "en", {numeric: true}) : a - b;
for (const head of document.querySelectorAll("th")) head.addEventListener("click", () => {
  const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of head.parentNode.cells) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const body = head.closest("table").tBodies[0], column = head.cellIndex;
  const order = (a, b) => sign * compare(key(a.cells[column]), key(b.cells[column]));
  for (const row of [...body.rows].sort(order)) body.append(row);
});
"""


def page(scores: Scores) -> str:
    digest = base64.b64encode(hashlib.sha256(_SCRIPT.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    totals, *others = tables(scores)
    parts = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>sqpl bench</title><style>{_STYLE}</style></head><body><h1>sqpl bench</h1>",
        f"<p>{escape(caption(scores))} Click a column's heading to sort.</p>",
        f'<div class="alarm" role="alert">{_list(scores.alarms)}</div>' if scores.alarms else "",
        _list(sources(scores, scores.solvers) + notes(scores)),
        _summary(totals),
        "<p>PAR-2 is the mean wall time in seconds, with twice the limit for an unsolved formula. "
        "The virtual best takes the fastest solver on each formula.</p>",
        f"<h2>Cactus plot</h2>{cactus(scores)}",
        _scatter_plots(scores),
        *map(_summary, others),
        _runs(scores),
        _solvers(scores),
        f"<script>{_SCRIPT}</script></body></html>\n",
    ]
    return "\n".join(filter(None, parts))


def _scatter_plots(scores: Scores) -> str:
    pairs = scores.pairs()
    if not pairs:
        return ""
    unvalued = ', or <span class="solved">● one</span> without a value' if scores.published else ""
    return (
        '<h2>Scatter plots</h2><p>Each dot is a <span class="true">● true</span> or '
        f'<span class="false">● false</span> formula{unvalued}; point at it for its name. '
        "Above the diagonal, the solver named at the bottom is faster.</p>"
    ) + "".join(scatter(scores, *pair) for pair in pairs)


def _summary(table: Table) -> str:
    return _table(table.title, table.header, (map(_cell, row) for row in table.rows))


def _runs(scores: Scores) -> str:
    rows = []
    for instance, runs in scores.runs.items():
        verdicts = sorted({run.verdict for run in runs.values()}.intersection(VERDICTS))
        cells = [_cell(instance), _cell(" / ".join(verdicts) or "-")]
        rows.append(cells + [_run_cell(scores, instance, solver) for solver in scores.solvers])
    return _table("Wall time of each run (s)", ["formula", "verdict", *scores.solvers], rows)


def _run_cell(scores: Scores, instance: str, solver: str) -> str:
    key = 2 * scores.view.time_limit
    run = scores.runs[instance].get(solver)
    if run is None:
        absence = "not listed" if solver in scores.published else "not run"
        return f'<td class="unsolved" data-key="{key}">{absence}</td>'
    if instance in scores.solved[solver]:
        style, key, text = run.verdict, run.wall_seconds, f"{run.wall_seconds:.3f}"
    else:
        style, text = "alarm" if run.verdict in ANSWERS else "unsolved", run.verdict
    facts = [f"{run.wall_seconds:.3f} s", f"{run.cpu_seconds:.2f} s CPU", f"{run.peak_mb:g} MB"]
    if solver in scores.published:
        facts = ["published"]
    if len(times := scores.times[solver][instance]) > 1:
        facts.append(f"runs: {' / '.join(f'{t:.3f} s' if t < inf else 'unsolved' for t in times)}")
    facts += [run.certificate and f"certificate: {run.certificate}", run.detail]
    tip = escape(", ".join(filter(None, facts)))
    return f'<td class="{style}" data-key="{key}" title="{tip}">{text}</td>'


def _solvers(scores: Scores) -> str:
    rows = []
    for name in scores.solvers:
        origin = scores.view.solvers[name].origin
        if isinstance(origin, Entrant):
            facts = [origin.version or "unknown", printable(shlex.join(origin.command))]
        else:
            facts = ["unknown", f"not run here; from {origin.source}"]
        rows.append(map(_cell, [name, *facts]))
    return _table("Solvers", ["solver", "version", "command"], rows, "words")


def _table(title: str, header: list[str], rows: Iterable[Iterable[str]], style: str = "") -> str:
    head = "".join(f"<th><button>{escape(name)}</button></th>" for name in header)
    body = "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in rows)
    table = f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>"
    return f'<h2>{escape(title)}</h2><div class="scroll {style}">{table}</div>'


def _cell(text: str) -> str:
    return f"<td>{escape(text)}</td>"


def _list(items: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>" if items else ""
