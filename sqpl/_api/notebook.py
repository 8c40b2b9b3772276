"""How formulas, results and certificates show in a notebook: as small tables of HTML."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from itertools import islice, product

from sqpl._formula.aig import Aig
from sqpl._formula.circuit import blocks_of
from sqpl._formula.document import Document, Name
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.words import WordShape, grouped
from sqpl._steps.functions import Functions

_MOST_ITEMS = 16
_MOST_BLOCKS = 8
_MOST_TABLE_INPUTS = 4
_LONGEST_TEXT = 300

Row = Sequence[object]


def formula_html(document: Document) -> str:
    formula, rows = document.formula, list[Row]()
    names, free = document.names.tolist(), set(document.free.tolist())
    if free:
        rows.append(("free", _names([names[v] for v in sorted(free)], document.words)))
    blocks = [(level, [v for v in b if v not in free]) for level, b in blocks_of(formula)]
    blocks = [(level, block) for level, block in blocks if block]
    for level, block in blocks[:_MOST_BLOCKS]:
        rows.append(("∃∀"[level % 2], _names([names[v] for v in block], document.words)))
    if len(blocks) > _MOST_BLOCKS:
        rows.append(("…", f"{len(blocks) - _MOST_BLOCKS:,} more blocks"))
    if isinstance(formula, Pcnf):
        rows.append(("clauses", _listed(_clauses(document, formula), formula.clause_count, " ∧ ")))
    elif text := _expression(formula.aig, formula.output, names):
        rows.append(("matrix", text))
    kind = "clauses" if isinstance(formula, Pcnf) else "gates"
    title = f"Formula: {formula.variable_count:,} variables, {document.counts[1]:,} {kind}"
    return _table(title + ", with dependency sets" * (document.sets is not None), rows)


def result_html(title: str, values: Mapping[Name, int], details: Mapping[str, object]) -> str:
    shown = (f"{name} = {value}" for name, value in values.items())
    rows: list[Row] = [("assignment", _listed(shown, len(values)))] if values else []
    return _table(title, rows + [row for row in details.items() if row[1] is not None])


def functions_html(
    title: str, functions: Functions, evaluate: Callable[[dict[Name, bool]], Mapping[Name, int]]
) -> str:
    """Few inputs get the whole table of values. Otherwise short functions are spelled out."""
    inputs, outputs, words = functions.inputs, functions.outputs, functions.words
    if len(inputs) <= _MOST_TABLE_INPUTS and 0 < len(outputs) <= _MOST_ITEMS:
        plays = [
            dict(zip(inputs, x, strict=True)) for x in product((False, True), repeat=len(inputs))
        ]
        table = [{**grouped(play, words), "→": "", **evaluate(play)} for play in plays]
        cells = [[int(x) if isinstance(x, bool) else x for x in row.values()] for row in table]
        return _table(title, cells, list(table[0]))
    rows: list[Row] = [("inputs", _names(inputs, words)), ("outputs", _names(outputs, words))]
    for name, literal in islice(outputs.items(), _MOST_BLOCKS):
        if text := _expression(functions.aig, literal, [0, *inputs]):
            rows.append((name, text))
    return _table(title, rows)


def _table(title: str, rows: Iterable[Row], heading: Row = ()) -> str:
    def line(tag: str, cells: Row) -> str:
        # The entity keeps a notebook from reading two dollar signs as mathematics.
        texts = [escape(str(cell)).replace("$", "<span>&#36;</span>") for cell in cells]
        return "".join(f'<{tag} style="text-align:left">{text}</{tag}>' for text in texts)

    lines = [line("th", heading)] * bool(heading) + [line("td", row) for row in rows]
    body = "".join(f"<tr>{each}</tr>" for each in lines)
    return f"<div><b>{escape(title)}</b><table>{body}</table></div>"


def _names(names: Iterable[Name], words: Sequence[WordShape]) -> str:
    widths = {shape.name: f"[0:{shape.width}]" for shape in words}
    whole = grouped(dict.fromkeys(names, False), words)
    return _listed((f"{name}{widths.get(str(name), '')}" for name in whole), len(whole))


def _listed(items: Iterable[str], count: int, separator: str = ", ") -> str:
    more = f" and {count - _MOST_ITEMS:,} more" * (count > _MOST_ITEMS)
    return separator.join(islice(items, _MOST_ITEMS)) + more


def _clauses(document: Document, formula: Pcnf) -> Iterable[str]:
    for clause in range(formula.clause_count):
        literals = formula.literals[formula.starts[clause] : formula.starts[clause + 1]]
        shown = (
            str(x).replace("-", "¬") for x in document.spelled(literals[:_MOST_ITEMS].tolist())
        )
        yield f"({_listed(shown, len(literals), ' ∨ ')})"


def _expression(aig: Aig, root: int, names: Sequence[Name]) -> str | None:
    """Return None if it is too long to read."""
    visits = iter(range(_LONGEST_TEXT // 4))

    def text(literal: int, outer: str) -> str:
        next(visits)
        node, sign = literal >> 1, literal & 1
        if node <= aig.inputs:
            return f"{'¬' * sign}{names[node]}" if node else ("false", "true")[sign]
        connective = " ∨ " if sign else " ∧ "
        parts = [text(fanin ^ sign, connective) for fanin in (aig.right[node], aig.left[node])]
        joined = connective.join(parts)
        return joined if outer in ("", connective) else f"({joined})"

    try:
        return text(root, "")
    except StopIteration:
        return None
