"""Cactus and scatter plots as PDF. Only this module imports Matplotlib, which is an extra."""

import io
import re
import textwrap
from collections.abc import Iterator
from math import inf

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullFormatter

from sqpl._bench.notes import small_print
from sqpl._bench.plots import COLOURS, VERDICT_COLOURS, legend_entry, time_range, verdict_on
from sqpl._bench.records import SOLVED
from sqpl._bench.scores import Scores
from sqpl._bench.solvers import VIRTUAL_BEST
from sqpl._bench.view import unused

_MARKERS = "os^vDPX*<>p"  # They tell the lines apart in print without colour.
_MOST_MARKERS = 25
_LONGEST_FILE_PART = 60


def figures(scores: Scores) -> Iterator[tuple[str, bytes]]:
    """Yield the name and the content of each file."""
    # Publishers refuse the default, Type 3 fonts. Names are neither TeX nor mathematics.
    with rc_context(
        {"pdf.fonttype": 42, "font.size": 9, "text.usetex": False, "text.parse_math": False}
    ):
        yield "cactus.pdf", _pdf(cactus(scores))
        parts = _file_parts(scores.solvers)
        for across, up in scores.pairs():
            yield f"scatter-{parts[across]}-{parts[up]}.pdf", _pdf(scatter(scores, across, up))


def cactus(scores: Scores) -> Figure:
    figure = Figure(figsize=(4.6, 3.2))
    axes = figure.add_subplot(xlabel="formulas solved", ylabel="wall time of each (s)")
    low, limit = time_range(scores)
    axes.set_yscale("log")
    lines: list[Line2D] = []
    for index, (solver, solved) in enumerate(scores.solved.items()):
        times = sorted(max(run.wall_seconds, low) for run in solved.values())
        colour = COLOURS[index % len(COLOURS)]
        (line,) = axes.plot(range(1, len(times) + 1), times, color=colour, linewidth=1.1)
        if solver == VIRTUAL_BEST:
            line.set(color="#777777", linestyle=":")
        else:
            marker, step = _MARKERS[index % len(_MARKERS)], 1 + len(times) // _MOST_MARKERS
            line.set(marker=marker, markersize=3.5, markevery=((len(times) - 1) % step, step))
            _shade_spread(axes, list(scores.times[solver].values()), colour, limit)
        if solver in scores.published:
            line.set(linestyle="--", markerfacecolor="white")
        lines.append(line)
    ever_solved = (sum(t[0] < inf for t in times.values()) for times in scores.times.values())
    most = max(1, *ever_solved, *map(len, scores.solved.values()))
    axes.set(xlim=(0, most * 1.03 + 0.5), ylim=(low, limit))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    _tick_seconds(axes.yaxis, low, limit)
    axes.grid(color="#e6e6e6", linewidth=0.5)
    blanks = ["x"] * len(lines)  # A label that starts with an underscore would be dropped.
    legend = axes.legend(lines, blanks, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    for text, solver in zip(legend.get_texts(), scores.solved, strict=True):
        text.set_text(_drawable(legend_entry(scores, solver, solver)))
    shading = " Shading spans the fastest and the slowest runs." if axes.collections else ""
    _sign(axes, small_print(scores, scores.solvers) + shading, 110)
    return figure


def scatter(scores: Scores, across: str, up: str) -> Figure:
    """A dot for each formula that both have tried and one solves."""
    figure = Figure(figsize=(3.4, 3.4))
    axes = figure.add_subplot(xscale="log", yscale="log", aspect="equal")
    low, limit = time_range(scores)
    margin = (limit / low) ** 0.08
    unsolved = limit * margin
    shared = scores.shared_by(across, up)
    for (verdict, colour), marker in zip(VERDICT_COLOURS.items(), "o^s", strict=True):
        if instances := [i for i in shared if verdict_on(scores, i, across, up) == verdict]:
            x, y = (
                [min(max(scores.seconds(solver, i), low), unsolved) for i in instances]
                for solver in (across, up)
            )
            label = "value not given" if verdict == SOLVED else verdict
            axes.scatter(x, y, s=14, c=colour, marker=marker, alpha=0.75, label=label, zorder=3)
    if axes.collections:
        axes.legend(
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=3,
            frameon=False,
            handletextpad=0,
            columnspacing=1,
        )
    axes.plot([low, limit], [low, limit], color="#999999", linewidth=0.7)
    axes.plot([low, limit, limit], [limit, limit, low], color="#999999", linewidth=0.7)
    ends = (low, unsolved * margin**0.5)
    axes.set(xlim=ends, ylim=ends, xlabel=_drawable(f"{across} (s)"), ylabel=_drawable(f"{up} (s)"))
    for axis in axes.xaxis, axes.yaxis:
        _tick_seconds(axis, low, limit)
    axes.grid(color="#e6e6e6", linewidth=0.5)
    _sign(axes, f"{small_print(scores, [across, up])} Dots beyond the limit are unsolved.", 62)
    return figure


def _shade_spread(axes: Axes, times: list[list[float]], colour: str, limit: float) -> None:
    if any(len(each) > 1 and each[0] < inf for each in times):
        fastest = sorted(each[0] for each in times if each[0] < inf)
        slowest = sorted(min(each[-1], limit) for each in times)[: len(fastest)]
        counts = range(1, len(fastest) + 1)
        axes.fill_between(counts, fastest, slowest, color=colour, alpha=0.18, linewidth=0)


def _tick_seconds(axis: Axis, low: float, limit: float) -> None:
    """Label the powers of ten and the limit, in plain digits."""
    powers = (low * 10**power for power in range(20))
    ticks = [*(tick for tick in powers if tick * (limit / low) ** 0.1 < limit), limit]
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axis.set_minor_formatter(NullFormatter())


def _sign(axes: Axes, text: str, width: int) -> None:
    axes.annotate(
        textwrap.fill(_drawable(text), width),
        (0, 0),
        (-30, -36),
        xycoords="axes fraction",
        textcoords="offset points",
        verticalalignment="top",
        fontsize=6.5,
    )


def _drawable(text: str) -> str:
    """Spell out what the font lacks, since names of empty boxes all look alike."""
    font = get_font(findfont(FontProperties()))
    return "".join(c if font.get_char_index(ord(c)) else f"[U+{ord(c):04X}]" for c in text)


def _file_parts(solvers: list[str]) -> dict[str, str]:
    """Distinct names that any file system and LaTeX's includegraphics take."""
    parts: dict[str, str] = {}
    for solver in solvers:
        plain = "_".join(re.findall("[a-z0-9]+", solver.lower()))[-_LONGEST_FILE_PART:] or "solver"
        parts[solver] = unused(plain, parts.values(), "_")
    return parts


def _pdf(figure: Figure) -> bytes:
    content = io.BytesIO()
    # Without a date, the same results give the same file.
    figure.savefig(content, format="pdf", bbox_inches="tight", metadata={"CreationDate": None})
    return content.getvalue()
