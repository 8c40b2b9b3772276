"""The clause lists in docs/symbolic.md are what the rules really produce."""

import re
from pathlib import Path

from sqpl._engines.symbolic.elimination import eliminate
from sqpl._engines.symbolic.ground import ground_size
from sqpl._engines.symbolic.implications import follow_paths, merge_pairs
from sqpl._engines.symbolic.normalization import drop_unread
from sqpl._engines.symbolic.pure import assign_pure
from sqpl._engines.symbolic.subsumption import subsume
from sqpl._engines.symbolic.units import propagate
from sqpl._formula.pcnf import Pcnf
from tests.engines.symbolic.ground import store_of

PAGE = Path(__file__).parents[3] / "docs" / "symbolic.md"
NAMES = " uvabcdefg"
LEVELS = [0, 1, 3, 2, 2, 4, 4, 4, 4, 4]
RANKS = list(range(len(NAMES)))
# Truth tables over (u, v) = 00, 10, 01, 11.
SCENARIOS = {
    "1111": "always",
    "0101": "if u",
    "1010": "if ¬u",
    "0011": "if v",
    "1100": "if ¬v",
    "0001": "if u ∧ v",
    "0100": "if u ∧ ¬v",
    "0010": "if ¬u ∧ v",
    "1000": "if ¬u ∧ ¬v",
    "1110": "if ¬u ∨ ¬v",
    "1101": "if u ∨ ¬v",
    "1011": "if ¬u ∨ v",
    "0111": "if u ∨ v",
}


def number(word):
    return -NAMES.index(word[1]) if word[0] == "¬" else NAMES.index(word)


def listed(store):
    lines = set()
    for clause in store.clauses.values():
        words = ["¬" * (lit < 0) + NAMES[abs(lit)] for lit in sorted(clause.literals, key=abs)]
        table = "".join(str(int(store.forest.holds_at(clause.scenario, at))) for at in range(4))
        lines.add(f"({' '.join(words)}) {SCENARIOS[table]}")
    return lines


def states(clauses):
    store = store_of(Pcnf.of(LEVELS, clauses).cleaned())
    yield store
    for rule in (
        lambda: drop_unread(store),
        lambda: subsume(store, True),
        lambda: merge_pairs(store, [number("f")], RANKS, True),
        lambda: follow_paths(store, [number("c")], RANKS, False),
        lambda: propagate(store, RANKS, 9, 100),
        lambda: assign_pure(store, [number("g")], 99),
        lambda: eliminate(store, number("d")),
    ):
        rule()
        yield store


def test_each_step_of_the_page():
    text = PAGE.read_text(encoding="utf-8")
    formula = re.search(r"```text\n(.*?)```", text, re.DOTALL)[1]
    clauses = [list(map(number, words.split())) for words in re.findall(r"\((.*?)\)", formula)]
    shown = set()
    changes = re.findall(r"```diff\n(.*?)```", text, re.DOTALL)
    for change, store in zip(changes, states(clauses), strict=True):
        lines = [(line[0], " ".join(line[1:].split())) for line in change.splitlines()]
        shown -= {line for sign, line in lines if sign == "-"}
        shown |= {line for sign, line in lines if sign == "+"}
        assert shown == listed(store)
    assert f"has {ground_size(store, 99):.0f} literals" in text
