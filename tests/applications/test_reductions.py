"""Printed reductions are read back as Python, and tried on every structure of their size."""

import re
from itertools import product
from pathlib import Path

import pytest

import sqpl
from sqpl._applications.reductions.finder import Finder
from sqpl._applications.reductions.logic import parse
from sqpl._applications.reductions.shapes import Bounds
from sqpl._applications.reductions.structures import Evaluation, Structure
from tests.cli.test_solve import run

FOLDER = Path(__file__).parents[2] / "data" / "properties"


def reached(edges, start):
    seen = {start}
    while more := {y for x, y in edges if x in seen} - seen:
        seen |= more
    return seen


MEANINGS = {
    "reachable": lambda n, e, s, t: t in reached(e, s),
    "unreachable": lambda n, e, s, t: t not in reached(e, s),
    "linked": lambda n, e, s, t: t in reached(e | {(y, x) for x, y in e}, s),
    "deterministic-path": lambda n, e, s, t: (
        t in reached({(x, y) for x, y in e if [a for a, _ in e].count(x) == 1}, s)
    ),
    "strongly-connected": lambda n, e, s, t: all(reached(e, x) == set(n) for x in n),
    "cyclic": lambda n, e, s, t: any(x in reached(e, y) for x, y in e),
    "has-sink": lambda n, e, s, t: bool(set(n) - {x for x, _ in e}),
    "has-source": lambda n, e, s, t: bool(set(n) - {y for _, y in e}),
}


def read(name):
    return parse((FOLDER / f"{name}.fo").read_text(), name)


def graphs(size):
    pairs = list(product(range(size), repeat=2))
    for bits, (s, t) in product(product([0, 1], repeat=len(pairs)), pairs):
        yield {pair for pair, bit in zip(pairs, bits, strict=True) if bit}, s, t


@pytest.mark.parametrize("path", sorted(FOLDER.iterdir()), ids=lambda path: path.stem)
def test_the_examples_mean_what_they_say(path):
    formula = read(path.stem).formula
    for edges, s, t in list(graphs(3))[::7]:
        table = {pair: pair in edges for pair in product(range(3), repeat=2)}
        constants = {name: [v == i for i in range(3)] for name, v in (("s", s), ("t", t))}
        value = Evaluation(Structure(3, {"E": table}, constants)).value(formula, {})
        assert value == MEANINGS[path.stem](range(3), edges, s, t)


def as_python(text):
    for old, new in {" = ": " == ", "&": "and", "|": "or", "~": "not ", "<": "(", ">": ")"}.items():
        text = text.replace(old, new)
    return compile(text.replace("true", "True").replace("false", "False"), "reduction", "eval")


@pytest.mark.parametrize(
    ("source", "target", "bounds"),
    [
        ("has-sink", "has-source", Bounds(1, 1, 3)),
        ("linked", "reachable", Bounds(1, 2, 3)),
        ("reachable", "strongly-connected", Bounds(1, 3, 3)),
        ("unreachable", "reachable", Bounds(2, 2, 2)),
        ("strongly-connected", "reachable", Bounds(1, 1, 2, order=True)),
    ],
)
def test_a_reduction_holds_on_every_structure(source, target, bounds):
    lines = dict(
        line.split(" := ") for line in Finder(read(source), read(target), bounds, 1).reduction()
    )
    head = next(iter(lines))
    variables, edge = re.findall(r"\w+", head)[1:], as_python(lines.pop(head))
    constants = {
        name: as_python(text.replace(">", ",>") if "<" in text else f"<{text},>")
        for name, text in lines.items()
    }
    nodes = list(product(range(bounds.size), repeat=bounds.dimension))
    for edges, s, t in graphs(bounds.size):
        names = {"s": s, "t": t, "min": 0, "max": bounds.size - 1, "succ": lambda a, b: a + 1 == b}
        names["E"] = lambda *pair, edges=edges: pair in edges
        image = {
            (x, y)
            for x, y in product(nodes, repeat=2)
            if eval(edge, names, dict(zip(variables, x + y, strict=True)))
        }
        ends = [eval(constants[name], names) if name in constants else None for name in "st"]
        assert MEANINGS[target](nodes, image, *ends) == MEANINGS[source](
            range(bounds.size), edges, s, t
        )


def test_the_command_says_when_none_exists():
    words = "reduction", FOLDER / "linked.fo", FOLDER / "reachable.fo"
    assert run(*words) == (20, "# no reduction exists with dimension 1, terms 1, size 3\n", "")
    code, _, errors = run(*words, "--size", 9, "--dimension", 2, "--time-limit", 1)
    assert (code, errors) == (0, "sqpl: no answer: time limit\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: expected 'formula', not the end of the file"),
        ("relations E/2\nformula exists x: E(x)", "line 2: expected ','"),
        ("relations E/2\nformula\nexists x: E(x, y)", "line 3: y is no declared"),
        ("relations E/2 E/1 formula true", "E is declared twice"),
        ("formula tc[x: true](min, max)", "tc binds two"),
        ("formula " + "(" * 5000, "nested too deeply"),
    ],
)
def test_bad_properties(text, message):
    with pytest.raises(sqpl.InputError, match=message):
        parse(text, "p.fo")
