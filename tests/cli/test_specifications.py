"""`sqpl eliminate` on files whose inputs are the first universal block."""

import io
import itertools

import pytest

import sqpl
from tests.cli.test_solve import TRUE, run

# Output 3 must be true unless input 1 is, and false unless input 2 is.
CLAUSES = b"p cnf 3 2\na 1 2 0\ne 3 0\n1 3 0\n2 -3 0\n"
CIRCUIT = b"forall(1, 2)\nexists(3)\noutput(6)\n4 = or(1, 3)\n5 = or(2, -3)\n6 = and(4, 5)\n"
ONE_FREE = CLAUSES.replace(b"a 1 2", b"a 1")


@pytest.mark.parametrize("text", [CLAUSES, CIRCUIT], ids=["clauses", "circuit"])
def test_a_closed_file_must_say_what_its_first_block_means(text):
    code, output, errors = run("eliminate", "-", stdin=text.replace(b"cnf 3", b"cnf 4"))
    assert (code, output, "add --universal-inputs" in errors) == (2, "", True)
    assert run("eliminate", "-", "--count", "--no-universal-inputs", stdin=text) == (0, "0\n", "")
    formula = sqpl.read(io.BytesIO(text))
    with pytest.raises(sqpl.InputError, match="universal_inputs"):
        sqpl.eliminate(formula)
    assert sqpl.eliminate(formula, count=True, universal_inputs=True).count == 3


@pytest.mark.parametrize("text", [CLAUSES, CIRCUIT, ONE_FREE], ids=["clauses", "circuit", "free"])
def test_the_functions_meet_the_specification_wherever_it_can_be_met(text, tmp_path):
    words = ["--universal-inputs", "--count", "--functions", tmp_path / "f.aag"]
    assert run("eliminate", "-", *words, stdin=text) == (0, "3\n", "")
    functions = sqpl.read_certificate(tmp_path / "f.aag")
    for first, second in itertools.product([False, True], repeat=2):
        output = functions.evaluate({1: first, 2: second})[3]
        assert ((first or output) and (second or not output)) == (first or second)


def test_an_existential_first_block_holds_no_inputs():
    assert run("eliminate", "-", stdin=TRUE)[::2] == (0, "")
    code, _, errors = run("eliminate", "-", "--universal-inputs", stdin=TRUE)
    assert (code, "first block is universal" in errors) == (2, True)
