"""What sqpl writes for other tools, read as strictly as they read it."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sqpl
from sqpl._cli.dispatch import main
from sqpl._formats.conversion import Conversion
from sqpl._formula.document import Document
from tests.formats.test_circuits import read, value_of
from tests.nested import document_of, nested_texts
from tests.oracle import truth
from tests.strategies import formulas

NUMBER = "[1-9][0-9]*"
QDIMACS = re.compile(
    rf"(?:c .*\n)*p cnf ({NUMBER}) ({NUMBER})\n"
    rf"((?:[ae](?: {NUMBER})+ 0\n)*)((?:(?:-?{NUMBER} )+0\n)+)"
)
LIST = f"{NUMBER}(?:, {NUMBER})*"
NUMBERED_QCIR = re.compile(
    rf"#QCIR-G14\n(?:# .*\n)*(?:(?:free|exists|forall)\({LIST}\)\n)*output\({NUMBER}\)\n"
    rf"(?:{NUMBER} = (?:(?:and|or)\((?:-?{NUMBER}(?:, -?{NUMBER})*)?\)"
    rf"|(?:exists|forall)\({LIST}; -?{NUMBER}\))\n)+"
)


def assert_standard(text, value):
    variables, clauses, prefix, matrix = QDIMACS.fullmatch(text).groups()
    assert max(map(int, re.findall(NUMBER, prefix + matrix))) <= int(variables)
    assert matrix.count("\n") == int(clauses)
    assert re.fullmatch("e?(?:ae)*", "".join(line[0] for line in prefix.splitlines()))
    assert value_of(read(text)) == value


@given(formulas(8))
def test_converted_clauses_are_standard(pcnf):
    document = Document(pcnf, 3 * np.arange(len(pcnf.levels)), 24)
    assert_standard(b"".join(Conversion(format="qdimacs").rendered(document)).decode(), truth(pcnf))


@given(nested_texts(8), st.booleans())
def test_converted_circuits_are_standard(sample, verbatim):
    chunks = Conversion(format="qdimacs", verbatim=verbatim).rendered(document_of(sample[0]))
    assert_standard(b"".join(chunks).decode(), sample[1])


@pytest.mark.parametrize("command", ["simplify", "convert"])
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("p cnf 0 0\n", True),
        ("p cnf 0 2\n0\n0\n", False),
        ("p cnf 2 0\na 1 2 0\n", True),
        ("p cnf 2 1\na 2 0\n1 2 0\n", True),
        ("p cnf 2147483647 1\na 2147483647 0\n2147483647 0\n", False),
        ("forall(x)\noutput(g)\ng = or(x, -x)\n", True),
        ("output(g)\ng = or()\n", False),
    ],
)
def test_the_commands_write_trivial_formulas_within_the_standard(
    command, text, value, tmp_path, capsys
):
    (tmp_path / "in").write_text(text)
    assert main([command, str(tmp_path / "in"), *["-"] * (command == "convert")]) == 0
    assert_standard(capsys.readouterr().out, value)


@pytest.mark.parametrize("family", ["kbkf 1", "ladder 1", "equality 1", "random 9 --blocks 2"])
def test_generated_formulas_are_standard(family, capsys):
    assert main(["generate", *family.split()]) == 0
    text = capsys.readouterr().out
    assert_standard(text, value_of(read(text)))


@given(nested_texts())
def test_numbered_qcir_has_only_what_quabs_reads(sample):
    text = b"".join(Conversion(format="qcir", numbered=True).rendered(document_of(sample[0])))
    assert NUMBERED_QCIR.fullmatch(text.decode())
    assert value_of(read(text)) == sample[1]


@pytest.mark.parametrize("name", ["f.qcir", "f.aag"])
def test_names_stay_unless_numbers_are_asked_for(name, tmp_path):
    source, target = tmp_path / "in", tmp_path / name
    source.write_text("forall(u)\nexists(1)\noutput(g)\ng = xor(u, 1)\n")
    for flags, universal in ([], "u"), (["--numbered"], 2):
        assert main(["convert", str(source), str(target), *flags]) == 0
        assert sqpl.read(target).prefix == [("a", [universal]), ("e", [1])]
    assert "2 u\n" in target.read_text()


@pytest.mark.parametrize("name", ["c.aag", "c.aig"])
@pytest.mark.parametrize(
    ("text", "outputs"),
    [
        ("p cnf 5 4\na 1 0\ne 2 4 0\n1 2 0\n-1 -2 0\n3 0\n-5 0\n", [b"2", b"4"]),
        ("p cnf 1 1\n1 0", []),
    ],
)
def test_the_pedant_convention_has_no_output_for_a_free_variable(name, text, outputs, tmp_path):
    formula, path = read(text), tmp_path / name
    sqpl.solve(formula, certificate=True).certificate.write(path, convention="pedant")
    assert re.findall(rb"o\d+ (\d+)\n", path.read_bytes()) == outputs
    assert sqpl.check(formula, sqpl.read_certificate(path))
    path.write_bytes(path.read_bytes().replace(b"variables: ", b"variables: -"))
    assert not sqpl.check(formula, sqpl.read_certificate(path, formula=formula))


def test_pedants_own_certificate_needs_no_value_for_a_free_variable(tmp_path):
    formula = read("p cnf 3 2\na 1 0\ne 2 0\n1 2 3 0\n-1 -2 0\n")
    (tmp_path / "c.aag").write_text("aag 1 1 0 1 0\n2\n3\ni0 1\no0 2\n")
    assert sqpl.check(formula, sqpl.read_certificate(tmp_path / "c.aag", formula=formula))
