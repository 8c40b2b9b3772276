"""The page of `sqpl explain --html`: one file that teaches the method on the user's formula.

A real formula takes too many steps to read, and one step may act at thousands of variables. So the
page shows the steps that shrank the formula most, one at least for each rule, each at one variable.
"""

import math
from collections import Counter
from html import escape
from typing import NamedTuple

from sqpl._api.symbolic.clause import SymbolicClause
from sqpl._api.symbolic.formula import SymbolicFormula
from sqpl._api.symbolic.notation import Notation, amount, counted
from sqpl._api.symbolic.pictures import ACCENT, sizes_svg
from sqpl._api.symbolic.step import Finding, Step
from sqpl._api.symbolic.tables import change_html, code, telling

_MOST_NAMES = 6
_FEW_STEPS = 8  # Up to so many are all shown.
_BEST_STEPS = 3
_MOST_FINDINGS = 3
_MOST_TRIES = 12
_MOST_CLAUSES_TRIED = 40_000  # Each try at an example lists all clauses.
_CLEAREST_CHANGE = 7  # In removed and added clauses.
_RULES = {
    "units": "A clause with one literal forces that literal, on its scenario. There, clauses with "
    "the literal are satisfied, and clauses with its negation lose that.",
    "equivalences": "Where two clauses say that two literals are equal, one replaces the other.",
    "subsumption": "Where a clause holds, a longer one with all its literals is not needed. If the "
    "longer one has one of them negated, it loses that literal.",
    "pure literals": "Where no clause has the negation of a literal, making the literal true "
    "harms nothing.",
    "dependencies": "A function needs a universal only if chains of clauses link it to both values "
    "of that universal. Each universal that a clause stops seeing can halve its ground clauses.",
    "elimination": "Each clause with a variable is resolved with each clause that has its "
    "negation, where their scenarios meet. The variable is then gone.",
    "blocked clauses": "A clause is not needed where one of its literals can be made true without "
    "harm to any other clause.",
    "probing": "Each value of a variable is assumed in turn. What follows from it gives units, "
    "equal literals and shorter clauses.",
    "equal gates": "Two gates that compute the same function of equal inputs are equal.",
    "covered clauses": "A clause is lengthened by literals that cannot change the formula's value. "
    "It is not needed if it is then implied or blocked.",
    "copying": "The innermost block of universals is expanded. Values of the block that leave the "
    "same clauses are one case, and each case gets a copy of the variables that saw the block.",
}
_STYLE = (
    ":root{color-scheme:light dark}body{font:16px/1.5 system-ui,sans-serif;max-width:58em;"
    "margin:1.5em auto;padding:0 1em;overflow-wrap:break-word}h1{font-size:1.5em;line-height:1.25;"
    "overflow-wrap:anywhere}h2{margin-top:1.8em;font-size:1.3em}h3{margin:.8em 0 0}"
    f"a{{color:{ACCENT}}}code{{font:14px monospace}}p,ul{{margin:.6em 0}}ul{{padding-left:1.2em}}"
    "section{border-top:1px solid #8886;margin:1.4em 0}summary{cursor:pointer}ol li{margin:.5em 0}"
    ".plots{display:flex;flex-wrap:wrap;gap:0 32px}figure{margin:.6em 0;flex:1 1 300px}"
    "figure svg{width:100%}figcaption{font-weight:600}.sizes{opacity:.75}"
)


class Sizes(NamedTuple):
    clauses: int
    literals: int
    ground: int


class Kept(NamedTuple):
    """A step that the page may show, with the formula as it was before."""

    number: int
    gain: float
    step: Step
    before: SymbolicFormula


class History:
    """Takes the steps of a formula, and keeps what the page needs of them."""

    def __init__(self, symbolic: SymbolicFormula) -> None:
        self._symbolic = symbolic
        self._first = symbolic.copy()
        self.sizes = [_sizes_of(symbolic)]
        self._summaries: list[tuple[str, Finding, int]] = []
        self._kept: list[Kept] = []

    def step(self) -> Step | None:
        before = self._symbolic.copy()
        if (step := self._symbolic.step()) is None:
            return None
        self.sizes.append(_sizes_of(self._symbolic))
        self._summaries.append((title_of(step), step.findings[0], len(step.findings)))
        self._kept.append(Kept(len(self._summaries), self._last_gain(), step, before))
        if len(self._summaries) > _FEW_STEPS:
            ranked = sorted(self._kept, key=lambda each: each.gain)
            best = [*{each.step.rule: each for each in ranked}.values(), *ranked[-_BEST_STEPS:]]
            self._kept = [each for each in self._kept if any(each is other for other in best)]
        return step

    def page(self, title: str, ending: str) -> str:
        first, last = self.sizes[0], self.sizes[-1]
        story = f"After skolemization the formula has {counted(first.clauses, 'symbolic clause')}."
        if self._summaries:
            story += (
                f" In {counted(len(self._summaries), 'step')}, the rules change its ground size: "
                f"{_fall(first.ground, last.ground)}."
            )
        return (
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
            '<meta name="viewport" content="width=device-width,initial-scale=1">'
            f"<title>{escape(title)}</title><style>{_STYLE}</style></head><body>"
            f"<h1>{escape(title)}</h1><p>{story} <b>{escape(ending)}</b></p>"
            f"<h2>The idea</h2>{self._idea()}"
            f"<h2>The skolemized formula</h2>{self._first._repr_html_()}"
            f"{self._steps() if self._summaries else ''}</body></html>\n"
        )

    def _last_gain(self) -> float:
        """Add the step's share of the fall on each of the two plots."""
        first, (old, new) = self.sizes[0], self.sizes[-2:]
        if not new.literals:  # The deciding step.
            return math.inf
        return sum(
            (math.log2(old[i]) - math.log2(new[i])) / math.log2(1 + first[i]) for i in (1, 2)
        )

    def _idea(self) -> str:
        notation, example = self._first._notation, ""
        for row in telling(notation, self._first._rows)[:1]:
            if row.literals:
                clause = SymbolicClause(notation, row)
                where = "wherever the condition after “if” holds" if ~clause.scenario else "always"
                copies = notation.forest.count(row.scenario) >> (
                    len(notation.universals) - row.sees.bit_count()
                )
                example = (
                    f"<p>For example, {code(repr(clause))} says that some literal in "
                    f"the brackets must be true, {where}. Its functions see "
                    f"{counted(row.sees.bit_count(), 'universal')}, so this one line stands for "
                    f"{counted(copies, 'ground clause')}.</p>"
                )
        return (
            "<p>The formula is true if each existential variable has a <i>Skolem function</i>, of "
            "the universals that it sees, such that every clause always holds. "
            "<code>∃[d](a,c)</code> means that d sees a and c. A clause keeps only its "
            "existential literals, and gets a <i>scenario</i>: the values of the universals that "
            "do not satisfy it already.</p><p>Writing each clause out for every assignment in its "
            "scenario gives the <i>ground formula</i>, for a SAT solver. Its number of literals, "
            "the <i>ground size</i>, can be huge. The rules shrink it without writing it out.</p>"
            f"{example}<p>Scenarios are stored as BDDs, in one <i>forest</i> whose nodes they "
            "share. Start at a label such as S1. Follow the solid edge if that universal is true, "
            "and the dashed edge if it is false. You are in the scenario if you reach “true”, and "
            "outside it if the edge is missing. A box with dots stands for more nodes.</p>"
        )

    def _steps(self) -> str:
        marked = [each.number for each in self._kept]
        plots = "".join(
            f"<figure><figcaption>{label}</figcaption>"
            f"{sizes_svg([sizes[i] for sizes in self.sizes], marked, label)}</figure>"
            for i, label in ((2, "Ground size"), (1, "Literals of the symbolic clauses"))
        )
        is_all = len(marked) == len(self._summaries)
        left = f"<h2>What is left</h2>{self._symbolic._repr_html_()}"
        return (
            f'<h2>How the formula shrinks</h2><div class="plots">{plots}</div>'
            "<p>Both scales are logarithmic. A numbered step is explained below.</p>"
            f"<h2>{'The steps' if is_all else 'The steps that matter most'}</h2><p>"
            + "Here are the steps that shrank the formula most, and the best of each rule. "
            * (not is_all)
            + "A line with − is removed, and one with + is added. What differs from the removed "
            "line above it is marked.</p>"
            + "".join(map(self._section, self._kept))
            + left * (self._symbolic.value is None)
            + self._listing() * (not is_all)
        )

    def _section(self, kept: Kept) -> str:
        step, lead = _example(kept), "It finds"
        if step is not kept.step:
            lead = f"At the variable {code(str(step.variables[0]))} alone, it finds"
        findings = [f"<li>{code(repr(each))}" for each in step.findings[:_MOST_FINDINGS]]
        more = len(step.findings) - len(findings)
        return (
            f'<section id="step-{kept.number}"><h3>Step {kept.number}: '
            f"{escape(title_of(kept.step))}</h3>{self._sizes_at(kept.number)}"
            f"<p>{_RULES.get(step.rule, '')} {lead}:</p><ul>{''.join(findings)}"
            + f"<li>and {more:,} more" * bool(more)
            + f"</ul>{_change(kept.before._notation, step)}</section>"
        )

    def _listing(self) -> str:
        items = "".join(
            f"<li><b>{escape(title)}.</b> {self._sizes_at(number)}<br>{code(repr(finding))}"
            + f", and {count - 1:,} more" * (count > 1)
            for number, (title, finding, count) in enumerate(self._summaries, 1)
        )
        return (
            f"<h2>Every step</h2><details><summary>All {len(self._summaries):,} steps</summary>"
            f"<ol>{items}</ol></details>"
        )

    def _sizes_at(self, number: int) -> str:
        old, new = self.sizes[number - 1 : number + 1]
        return (
            f'<span class="sizes">Clauses {old.clauses:,} → {new.clauses:,}. '
            f"Ground size {_fall(old.ground, new.ground)}.</span>"
        )


def title_of(step: Step) -> str:
    if len(step.variables) > _MOST_NAMES:
        return f"{step.rule} at {len(step.variables):,} variables"
    return step.rule + f" at {', '.join(map(str, step.variables))}" * bool(step.variables)


def _fall(old: int, new: int) -> str:
    """Powers of two hide how much has changed, so say that too."""
    change = ""
    if new and old >= 10 * new:
        change = f" ({amount(old // new)} times smaller)"
    elif new and new < 10 * old and (percent := round(100 * (new - old) / old)):
        change = f" ({abs(percent)}% {'more' if percent > 0 else 'less'})"
    return f"{amount(old)} → {amount(new)}{change}"


def _sizes_of(symbolic: SymbolicFormula) -> Sizes:
    return Sizes(len(symbolic._rows), symbolic.size, symbolic.ground_size)


def _change(notation: Notation, step: Step) -> str:
    if step.rule == "dependencies":  # It changes only what the clauses see.
        return ""
    found = [each._found for each in step.findings]
    pairs = [each for each in found if each.kind in ("equal", "implied")]
    focus = {each.place for each in found}
    focus |= {literal >> 1 for each in pairs for literal in each.literals + each.others}
    removed, added = ([each._row for each in side] for side in (step.removed, step.added))
    if _refutes(step):
        # The empty clause takes the place of all, though the step touched only these.
        removed = [
            row
            for row in removed
            if any(literal >> 1 in focus for literal in row.literals)
            and row.scenario & found[-1].scenario != notation.forest.false
        ]
    ending = "<p>No literal can satisfy the empty clause, so the formula is false.</p>"
    paired = step.rule not in ("elimination", "copying")
    return change_html(notation, removed, added, focus, paired) + ending * _refutes(step)


def _refutes(step: Step) -> bool:
    return bool(step.added) and not step.added[0].literals


def _example(kept: Kept) -> Step:
    """Take the step again at single variables, and return the one with the most to see."""
    step, notation = kept.step, kept.before._notation
    if len(step.variables) <= 1:
        return step
    if _refutes(step):
        return _last_part(kept)
    # Prefer a finding with a scenario of its own, at a variable with a few changed clauses.
    changed = Counter(literal >> 1 for each in step.removed for literal in each._row.literals)
    places = sorted(
        step.findings,
        key=lambda each: (
            not ~each.scenario,
            abs(2 * changed[each._found.place] - _CLEAREST_CHANGE),
        ),
    )
    names = dict.fromkeys(notation.names[each._found.place] for each in places)
    formula = kept.before.copy()
    tried = list(names)[: min(_MOST_TRIES, 1 + _MOST_CLAUSES_TRIED // len(formula._rows))]
    steps = [each for name in tried if (each := formula.apply(step.rule, name))]
    return max(steps, key=_worth) if steps else formula.apply(step.rule, step.variables[0]) or step


def _last_part(kept: Kept) -> Step:
    """Return what a refuting step did at its last variable, where it found the empty clause."""
    formula, step = kept.before.copy(), kept.step
    formula._apply(step.rule, [*map(formula._notation.variable, step.variables[:-1])], False)
    return formula.apply(step.rule, step.variables[-1]) or step


def _worth(step: Step) -> tuple[int, int]:
    clauses = step.removed + step.added
    scenarios = {each.scenario for each in clauses if ~each.scenario}
    return min(len(scenarios), 2), -abs(len(clauses) - _CLEAREST_CHANGE)
