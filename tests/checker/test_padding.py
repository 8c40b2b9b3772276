"""Evidence passes between a formula and the copy that `sqpl convert` pads."""

import io

import pytest

import sqpl
from sqpl._cli.dispatch import main
from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._steps.functions import Functions

NEEDS_PADDING = [
    "p cnf 2 1\ne 1 0\na 2 0\n1 2 0\n",
    "p cnf 9 1\ne 1 0\na 2 0\n1 2 0\n",
    "p cnf 2 2\ne 1 0\na 2 0\n1 2 0\n-1 -2 0\n",
    "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n0\n",
    "p cnf 2 0\na 1 0\ne 2 0\n",
    "p cnf 2147483647 1\ne 2 0\na 2147483647 0\n2 2147483647 0\n",
]


def both_ways(text, folder):
    original, copy = folder / "original.qdimacs", folder / "copy.qdimacs"
    original.write_text(text)
    assert main(["convert", str(original), str(copy)]) == 0
    formulas = sqpl.read(original), sqpl.read(copy)
    assert formulas[0].clauses != formulas[1].clauses
    return formulas, formulas[::-1]


@pytest.mark.parametrize("convention", ["caqe", "qbfcert", "qaiger"])
@pytest.mark.parametrize("text", NEEDS_PADDING[:-1])
def test_certificates_pass_both_ways(text, convention, tmp_path):
    path = tmp_path / "c.aag"
    for solved, other in both_ways(text, tmp_path):
        sqpl.solve(solved, certificate=True).certificate.write(path, convention=convention)
        certificate = sqpl.read_certificate(path, formula=other)
        assert sqpl.check(other, certificate)
        sqpl.Game(other, certificate)


@pytest.mark.parametrize("text", NEEDS_PADDING)
def test_proofs_pass_both_ways(text, tmp_path):
    for solved, other in both_ways(text, tmp_path):
        proof = sqpl.solve(solved, proof=True, engine="search").proof
        assert sqpl.check(other, proof)
        assert sqpl.check(other, proof.strategy(other))


@pytest.mark.parametrize(
    ("text", "outputs", "reason"),
    [
        ("e 1 0\na 2 0\n1 2 0", {1: FALSE, 3: TRUE}, "the functions lose"),
        ("e 1 0\na 2 0\n1 2 0", {1: TRUE, 3: FALSE}, "3 is not a variable"),
        ("e 1 0\na 2 0\n1 2 0", {1: TRUE, 4: TRUE}, "4 is not a variable"),
        ("e 1 0\na 2 0\ne 3 0\n1 2 0\n3 0", {1: FALSE}, "the functions lose"),
        ("e 1 0\na 2 0\ne 3 0\n1 2 0\n3 0", {1: TRUE, 3: FALSE}, "the functions lose"),
        ("e 1 0\na 2 0\ne 3 0\n-3 0\n3 0", {1: TRUE}, "the functions lose"),
        ("e 1 0\na 2 0\ne 3 0\n1 2 -3 0\n3 0", {1: TRUE}, "3 has no function"),
        ("e 1 3 0\na 2 0\n1 2 0\n3 0", {1: TRUE}, "3 has no function"),
        ("a 2 0\ne 1 3 0\n1 2 0\n3 0", {1: TRUE}, "3 has no function"),
    ],
)
def test_nothing_else_is_forgiven(text, outputs, reason):
    formula = sqpl.read(io.BytesIO(f"p cnf 2 1\n{text}\n".encode()))
    finding = sqpl.check(formula, sqpl.Certificate(Functions(True, Aig(0), (), outputs)))
    assert reason in finding.reason


def test_no_function_may_read_the_padding():
    formula = sqpl.Formula([("a", [1])], [[1]])
    assert not sqpl.check(formula, sqpl.Certificate(Functions(False, Aig(1), (2,), {1: 2})))
