"""What `--stats` prints: a few plain lines, and then the counters."""

import sys
from collections.abc import Iterator, Mapping

Figures = Mapping[str, float]

_MOST_NAMED = 4


def print_stats(stats: Mapping[str, Figures], winner: str | None, seconds: float) -> None:
    for line in *_summary(stats, winner, seconds), *_counters(stats):
        print(f"c {line}".rstrip(), file=sys.stderr)


def _summary(stats: Mapping[str, Figures], winner: str | None, seconds: float) -> Iterator[str]:
    ending = f"decided by {winner}" if winner else "undecided"
    yield f"The answer: {ending} after {seconds:.3f} s."
    if formula := stats.get("formula"):
        yield f"The formula: after the linear rules, {_described(formula)}."
    totals = _ending_in("/total", stats)
    spent = {name: total["seconds"] for name, total in totals.items() if "seconds" in total}
    if spent:
        longest = sorted(spent, key=spent.__getitem__, reverse=True)[:_MOST_NAMED]
        shares = [f"{spent[name]:.2f} s to {name}" for name in longest]
        if others := spent.keys() - longest:
            shares.append(f"{sum(spent[name] for name in others):.2f} s to {len(others)} more")
        yield f"The time: {', '.join(shares)}."
    if not winner and (left := _ending_in("/left", stats)):
        name = min(left, key=lambda name: (left[name]["universals"], left[name]["size"]))
        rest = f"{left[name]['universals']:,.0f} universals and a size of {left[name]['size']:,.0f}"
        yield f"Closest to an answer: {name}, which left {rest}. No engine decided that."
    elif not winner and spent:
        yield "Closest to an answer: unknown, since no preprocessing has ended with a formula."


def _described(formula: Figures) -> str:
    count = {name: f"{value:,.0f}" for name, value in formula.items()}
    is_circuit, parts = formula["is_circuit"], formula["parts"]
    return (
        f"the largest of {parts} independent parts is " * (parts > 1)
        + (f"a circuit of {count['size']} nodes" if is_circuit else f"{count['size']} literals")
        + f" over {count['universals']} universals in {count['moves']} block"
        + "s" * (formula["moves"] != 1)
        + f" and {count['existentials']} existentials"
        + f", of which {count['gates']} are gates" * (not is_circuit)
    )


def _ending_in(suffix: str, stats: Mapping[str, Figures]) -> dict[str, Figures]:
    return {row.removesuffix(suffix): stats[row] for row in stats if row.endswith(suffix)}


def _counters(stats: Mapping[str, Figures]) -> Iterator[str]:
    rows = {row: figures for row, figures in stats.items() if row != "formula"}
    width = max(map(len, rows), default=0)
    for row, figures in rows.items():
        seconds = f"{figures['seconds']:8.3f} s" if "seconds" in figures else " " * 10
        others = [
            f"{name} {_number(value)}" for name, value in figures.items() if name != "seconds"
        ]
        yield f"{row:{width}} {seconds}  {', '.join(others)}"


def _number(value: float) -> str:
    return f"{value:,.0f}" if value == int(value) else f"{value:,.1f}"
