"""`sqpl simplify`, as a user runs it."""

import io
import sys
from dataclasses import replace

import pytest

import sqpl
from sqpl._api import simplification
from sqpl._cli.dispatch import main
from tests.oracle import truth
from tests.preprocess.test_techniques import NOTHING

TRUE = "p cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n"
FALSE = "p cnf 2 2\ne 2 0\na 1 0\n1 -2 0\n-1 2 0\n"


@pytest.fixture
def source(tmp_path):
    return tmp_path / "in.qdimacs"


@pytest.mark.parametrize(
    ("text", "written"),
    [
        (TRUE, "p cnf 3 1\ne 3 0\n3 0\n"),
        (FALSE, "p cnf 3 2\ne 3 0\n-3 0\n3 0\n"),
        ("p cnf 0 0\n", "p cnf 1 1\ne 1 0\n1 0\n"),
        ("p cnf 0 1\n0\n", "p cnf 1 2\ne 1 0\n-1 0\n1 0\n"),
        ("p cnf 9 1\na 1 9 0\n1 -1 1 0\n", "p cnf 10 1\ne 10 0\n10 0\n"),
    ],
)
def test_a_decided_formula_is_written_as_a_trivial_one(source, capsys, text, written):
    source.write_text(text)
    assert main(["simplify", str(source)]) == 0
    assert capsys.readouterr().out == written


def test_standard_input_is_read(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(FALSE.encode())))
    assert main(["simplify", "-"]) == 0
    assert capsys.readouterr().out == "p cnf 3 2\ne 3 0\n-3 0\n3 0\n"


@pytest.mark.parametrize(("declared", "fresh"), [(50, {51, 52}), (2**31 - 1, {1, 2})])
def test_numbers_are_kept_and_fresh_ones_do_not_clash(source, monkeypatch, declared, fresh):
    monkeypatch.setattr(simplification, "Settings", lambda: replace(NOTHING, expansion_effort=1))
    clauses = "10 20 30 0\n-10 -20 30 0\n-30 40 10 0\n-30 -40 -10 0\n30 40 20 0\n30 -40 -20 0\n"
    clauses += "-30 -40 10 20 0\n-30 40 -10 -20 0\n-30 40 -10 20 0\n-30 -40 10 -20 0\n"
    source.write_text(f"p cnf {declared} 10\ne 10 0\na 20 0\ne 30 40 0\n{clauses}")
    target = source.with_name("out.qdimacs")
    assert main(["simplify", str(source), "-o", str(target)]) == 0
    result = sqpl.read(target)
    assert not result.warnings
    assert {abs(literal) for clause in result.clauses for literal in clause} == {10, 30, 40, *fresh}
    assert truth(result._document.pcnf) == truth(sqpl.read(source)._document.pcnf)


def test_bad_input_leaves_the_output_as_it_was(source, capsys):
    source.write_text("p cnf 1 1\n1 x 0\n")
    target = source.with_name("out.qdimacs")
    target.write_text("older")
    assert main(["simplify", str(source), "-o", str(target)]) == 2
    assert "line 2" in capsys.readouterr().err
    assert target.read_text() == "older"


def test_a_missing_folder_is_reported(source, capsys):
    source.write_text(TRUE)
    assert main(["simplify", str(source), "-o", str(source.parent / "no" / "out")]) == 2
    assert "No such file" in capsys.readouterr().err
