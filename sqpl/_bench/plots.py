"""Cactus and scatter plots, as SVG that stands alone or inside a page."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

from sqpl._bench.records import SOLVED
from sqpl._bench.scores import Scores
from sqpl._bench.solvers import VIRTUAL_BEST
from sqpl._bench.tables import SHORTEST_TIME

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
VERDICT_COLOURS = {"true": COLOURS[0], "false": COLOURS[1], SOLVED: COLOURS[2]}
_DASHES = ("none", "8 3", "8 3 2 3")
_PUBLISHED_DASHES = ("4 4", "12 6")
_LEFT, _TOP, _BELOW = 62, 26, 48
_LONGEST_LABEL = 32


@dataclass(frozen=True)
class _Axis:
    """Maps values from `low` to `high` onto pixels from `start` to `end`."""

    title: str
    low: float
    high: float
    start: float
    end: float
    logarithmic: bool = True

    def at(self, value: float) -> float:
        scale = math.log if self.logarithmic else float
        share = (scale(max(value, self.low)) - scale(self.low)) / (
            scale(self.high) - scale(self.low)
        )
        return round(self.start + share * (self.end - self.start), 1)

    def ticks(self) -> Sequence[float]:
        if self.logarithmic:
            powers = range(round(math.log10(self.low)), math.ceil(math.log10(self.high)))
            roomy = [10.0**p for p in powers if abs(self.at(10.0**p) - self.end) > 24]
            return [*roomy, self.high]
        steps = (digit * 10**power for power in range(10) for digit in (1, 2, 5))
        return range(0, int(self.high) + 1, next(s for s in steps if self.high <= 12 * s))


def cactus(scores: Scores) -> str:
    """For each solver, the time limit that it needs to solve a given number of formulas."""
    right, bottom = _LEFT + 560, _TOP + 340
    most = max([1, *map(len, scores.solved.values())])
    x = _Axis("formulas solved", 0, most + 1 + most // 40, _LEFT, right, logarithmic=False)
    y = _Axis("wall time of each (s)", *time_range(scores), bottom, _TOP)
    parts = _frame(x, y)
    entries = {solver: legend_entry(scores, solver, _short(solver)) for solver in scores.solved}
    for index, (solver, solved) in enumerate(scores.solved.items()):
        lap, place = divmod(index, len(COLOURS))
        colour, dash = COLOURS[place], _DASHES[lap % len(_DASHES)]
        if solver == VIRTUAL_BEST:
            colour, dash = "#777777", "2 3"
        elif solver in scores.published:
            dash = _PUBLISHED_DASHES[lap % len(_PUBLISHED_DASHES)]
        pen = f'fill="none" stroke="{colour}" stroke-width="1.8" stroke-dasharray="{dash}"'
        runs = sorted(solved.values(), key=lambda run: run.wall_seconds)
        points = [(x.at(count), y.at(run.wall_seconds)) for count, run in enumerate(runs, 1)]
        parts.append(f'<polyline {pen} points="{" ".join(f"{a},{b}" for a, b in points)}"/>')
        if solver != VIRTUAL_BEST:
            for (a, b), run in zip(points, runs, strict=True):
                parts.append(_dot(a, b, 2.2, colour, f"{run.instance}: {run.wall_seconds:g} s"))
        row = _TOP + 8 + 20 * index
        parts.append(f'<path {pen} d="M{right + 16} {row}h24"/>')
        parts.append(_text(right + 46, row + 4, entries[solver], "start"))
    legend = 82 + 7 * max(map(len, entries.values()), default=0)
    height = max(bottom + _BELOW, _TOP + 20 * len(scores.solved))
    return _picture("Cactus plot", right + legend, height, parts)


def scatter(scores: Scores, across: str, up: str) -> str:
    """A dot for each formula that both have tried and one solves. The unsolved lie outside."""
    right, bottom, beyond = _LEFT + 260, _TOP + 270, 10
    x = _Axis(f"{_short(across)} (s)", *time_range(scores), _LEFT, right)
    y = _Axis(f"{_short(up)} (s)", *time_range(scores), bottom, _TOP + 10)
    parts = [*_frame(x, y), f'<path stroke="#999" d="M{x.start} {y.start}L{x.end} {y.end}"/>']
    parts.append(_text(x.start, y.end - 2 * beyond, "unsolved", "start"))
    edge = f"M{x.start} {y.end - beyond}H{x.end + beyond}V{y.start}"
    parts.append(f'<path fill="none" stroke="#bbb" stroke-dasharray="3 3" d="{edge}"/>')
    for instance in scores.shared_by(across, up):
        first, second = scores.solved[across].get(instance), scores.solved[up].get(instance)
        if verdict := verdict_on(scores, instance, across, up):
            a = x.at(first.wall_seconds) if first else x.end + beyond
            b = y.at(second.wall_seconds) if second else y.end - beyond
            parts.append(_dot(a, b, 3.5, VERDICT_COLOURS[verdict], instance))
    return _picture(f"{across} against {up}", right + 26, bottom + _BELOW, parts)


def legend_entry(scores: Scores, solver: str, label: str) -> str:
    tried = f" of {len(scores.repeats[solver])}" if scores.lacks(solver) else ""
    return f"{label} ({len(scores.solved[solver])}{tried})"


def verdict_on(scores: Scores, instance: str, *solvers: str) -> str | None:
    """A truth value if one of the solvers gives it, or else whether any solves the formula."""
    verdicts = [run.verdict for name in solvers if (run := scores.solved[name].get(instance))]
    return min(verdicts, key=lambda verdict: verdict == SOLVED, default=None)


def time_range(scores: Scores) -> tuple[float, float]:
    limit = max(scores.view.time_limit, SHORTEST_TIME)
    times = (run.wall_seconds for solved in scores.solved.values() for run in solved.values())
    least = min(max(SHORTEST_TIME, min(times, default=limit)), limit / 10)
    return 10.0 ** math.floor(math.log10(least)), limit


def _frame(x: _Axis, y: _Axis) -> list[str]:
    grid = [f"M{x.at(tick)} {y.start}V{y.end}" for tick in x.ticks()]
    grid += [f"M{x.start} {y.at(tick)}H{x.end}" for tick in y.ticks()]
    return [
        f'<path stroke="#e6e6e6" d="{"".join(grid)}"/>',
        f'<path fill="none" stroke="#555" d="M{x.start} {y.start}H{x.end}V{y.end}H{x.start}Z"/>',
        *(_text(x.at(tick), y.start + 17, f"{tick:g}") for tick in x.ticks()),
        *(_text(x.start - 6, y.at(tick) + 4, f"{tick:g}", "end") for tick in y.ticks()),
        _text((x.start + x.end) / 2, y.start + 38, x.title),
        f'<g transform="rotate(-90)">{_text(-(y.start + y.end) / 2, 16, y.title)}</g>',
    ]


def _short(name: str) -> str:
    half = _LONGEST_LABEL // 2
    return name if len(name) <= _LONGEST_LABEL else f"{name[: half - 1]}…{name[-half:]}"


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}">{escape(text)}</text>'


def _dot(x: float, y: float, radius: float, colour: str, tip: str) -> str:
    shape = f'cx="{x}" cy="{y}" r="{radius}" fill="{colour}" opacity=".75"'
    return f"<circle {shape}><title>{escape(tip)}</title></circle>"


def _picture(title: str, width: int, height: int, parts: Iterable[str]) -> str:
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="img" aria-label="{escape(title)}" '
        'font-family="sans-serif" font-size="12" fill="#222">'
    )
    return "\n".join([head, '<rect width="100%" height="100%" fill="#fff"/>', *parts, "</svg>\n"])
