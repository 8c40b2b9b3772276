from pathlib import Path

import pytest

import sqpl
from sqpl._applications import families
from sqpl._cli.dispatch import main
from tests.oracle import truth

DATA = Path(__file__).parents[2] / "data"
CRAFTED = [families.kbkf, families.ladder, families.qparity, families.equality]


def value_of(formula):
    return truth(formula._document.pcnf)


@pytest.mark.parametrize("family", CRAFTED)
@pytest.mark.parametrize("n", [2, 3, 4])
def test_false_but_true_if_the_universals_move_first(family, n):
    formula = family(n)
    assert not value_of(formula)
    if family is not families.kbkf:
        assert value_of(sqpl.Formula(sorted(formula.prefix), formula.clauses))


def test_kbkf_is_as_published():
    formula = families.kbkf(2)
    blocks = [("e", [1, 2, 3]), ("a", [4]), ("e", [5, 6]), ("a", [7]), ("e", [8, 9])]
    first = [[2, -4, -5, -6], [3, 4, -5, -6], [4, 8], [-4, 8]]
    second = [[5, -7, -8, -9], [6, 7, -8, -9], [7, 9], [-7, 9]]
    assert (formula.prefix, formula.clauses) == (blocks, [[-1], [1, -2, -3], *first, *second])


@pytest.mark.parametrize("family", CRAFTED[1:])
def test_every_clause_is_needed(family):
    formula = family(2)
    for index in range(len(formula.clauses)):
        rest = formula.clauses[:index] + formula.clauses[index + 1 :]
        assert value_of(sqpl.Formula(formula.prefix, rest))


def test_random_formulas_have_the_shape_asked_for_and_both_values():
    formula = families.random(10, seed=1, blocks=4, clauses=7)
    assert [kind for kind, _ in formula.prefix] == list("aeae")
    assert [len(set(map(abs, clause))) for clause in formula.clauses] == [4] * 7
    assert {value_of(families.random(9, seed, clauses=30)) for seed in range(30)} == {True, False}


@pytest.mark.parametrize("name", ["kbkf-4", "ladder-4", "qparity-4", "equality-4", "random-12"])
def test_the_examples_are_what_the_command_writes(name, capsysbinary):
    assert main(["generate", *name.split("-")]) == 0
    path = DATA / f"{name}.qdimacs"
    assert capsysbinary.readouterr().out == path.read_bytes()
    line = f"{path.name}\t{str(value_of(sqpl.read(path))).lower()}"
    assert line in (DATA / "expected.tsv").read_text().splitlines()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("kbkf 0", "at least 1"),
        ("qparity 1", "at least 2"),
        ("ladder 3 --seed 1", "only for random"),
        ("random 2", "at least 3"),
        ("random 5 --blocks 0", "blocks"),
        ("equality 99999999999", "at most"),
        ("pigeons 3", "invalid choice"),
    ],
)
def test_bad_usage(words, cause, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["generate", *words.split()])
    assert cause in capsys.readouterr().err
