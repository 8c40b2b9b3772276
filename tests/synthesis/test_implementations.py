"""The caller says what is checked, and any tool may have written the files."""

import io
import shutil
import subprocess
from pathlib import Path

import pytest

import sqpl
from tests.cli.test_reported import REPORTED
from tests.cli.test_solve import run
from tests.synthesis.test_interface import MEAN

STORED = Path(__file__).parent / "format-1"
YOSYS = "yosys", "-q", "-p"
TO_AIGER = "synth -flatten; aigmap; write_aiger -symbols"
TOOLS = {
    "yosys-verilog": (*YOSYS, f"read_verilog f.v; {TO_AIGER} back.aig"),
    "yosys-blif": (*YOSYS, f"read_blif f.blif; {TO_AIGER} back.aig"),
    "yosys-aiger": (*YOSYS, f"read_aiger f.aig; {TO_AIGER} back.aig"),
    "abc-verilog": ("berkeley-abc", "-c", "read f.v; strash; dc2; write_aiger -s back.aig"),
    "abc-blif": ("berkeley-abc", "-c", "read f.blif; strash; dc2; write_aiger -s back.aig"),
    "abc-aiger": ("berkeley-abc", "-c", "read f.aig; dc2; write_aiger -s back.aig"),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def circuit(text):
    return sqpl.read_certificate(io.StringIO(text))


def through(tool):
    if not shutil.which(tool[0]):
        pytest.skip(f"needs {tool[0]}")
    subprocess.run(tool, check=True, capture_output=True)


def readable_by(tool, names):
    """Neither tool reads AIGER in which two outputs are called `result`."""
    return names.replace("result", "r") if tool.endswith("aiger") else names


def relation(names):
    a, b, c, x, y, z = sqpl.variables(names)
    return sqpl.forall([a, b, c], sqpl.exists([x, y, z], (x ^ (a & ~b)) & (y ^ b ^ c) & ~z))


@pytest.mark.parametrize("name", ["mean.aag", "mean.aig"])
def test_stored_functions_open(name):
    functions = sqpl.read_certificate(STORED / name)
    assert (functions.value, functions.evaluate({"a": 3, "b": 9})) == (None, {"m": 6})
    assert sqpl.check(MEAN, functions, outputs="m")


def test_a_comment_does_not_choose_the_check():
    formula = sqpl.read(REPORTED / "unrealizable.qdimacs")
    functions = sqpl.read_certificate(REPORTED / "claims_synthesis.aag")
    assert sqpl.check(formula, functions, synthesis=True)
    assert not sqpl.check(formula, functions, cnf="audit.cnf")
    assert sqpl.solve(sqpl.read("audit.cnf")).value is True


def test_a_circuit_does_not_choose_its_outputs():
    everything = circuit("aag 0 0 0 4 0\n0\n0\n1\n0\no0 a[0]\no1 a[1]\no2 x[0]\no3 x[1]\n")
    with pytest.raises(sqpl.InputError, match="no variable is an output"):
        sqpl.check(REPORTED / "sum.aag", everything, synthesis=True)
    assert "a[0] is an input" in sqpl.check(REPORTED / "sum.aag", everything, outputs="x").reason


def test_other_signals_are_ignored_unless_they_are_read():
    a, x = sqpl.variables("a x")
    text = "aag 2 2 0 2 0\n2\n4\n2\n5\ni0 clock\ni1 a\no0 debug\no1 x\n"
    assert sqpl.check(a ^ x, circuit(text), outputs=x)
    assert not sqpl.check(a ^ x, circuit(text.replace("\n5\n", "\n3\n")), outputs=x)
    assert (
        "x has no function" in sqpl.check(a | ~x, circuit(text[:-5] + "o1 y\n"), outputs=x).reason
    )


@pytest.mark.parametrize(("literal", "valid"), [(0, True), (1, False), (2, False)])
def test_a_signal_may_be_called_result(literal, valid):
    a, result = sqpl.variables("a result")
    functions = circuit(f"aag 1 1 0 1 0\n2\n{literal}\ni0 a\no0 result\n")
    assert sqpl.check(~result & (a | ~a), functions, outputs=result).valid is valid


def test_herbrand_functions_without_result():
    Path("c.aag").write_text("aag 1 1 0 1 0\n2\n2\ni0 2\no0 1\n")
    assert run("check", REPORTED / "no.qdimacs", "c.aag")[:2] == (
        0,
        "valid: the formula is false\n",
    )


@pytest.mark.parametrize(
    "names", ["1 2 3 4 5 6", "a[0] a[1] reg x[0] result é", "3a $b c.d y[1] y[2] z"]
)
@pytest.mark.parametrize("tool", TOOLS)
def test_functions_that_have_been_through_a_tool(tool, names):
    names = readable_by(tool, names)
    functions = sqpl.synthesize(relation(names), optimize=0).functions
    for name in "f.v", "f.blif", "f.aig":
        functions.write(name)
    through(TOOLS[tool])
    finding = sqpl.check(relation(names), sqpl.read_certificate("back.aig"), synthesis=True)
    assert finding.valid, finding.reason


@pytest.mark.parametrize("names", ["1 2 3 4 5 6", "a[0] a[1] reg x[0] result é"])
@pytest.mark.parametrize("value", [True, False])
@pytest.mark.parametrize("tool", ["yosys-verilog", "abc-verilog", "abc-aiger"])
def test_a_certificate_that_has_been_through_a_tool(tool, value, names):
    names = readable_by(tool, names)
    formula = relation(names) if value else ~relation(names)
    for name in "f.v", "f.aig":
        sqpl.solve(formula, certificate=True).certificate.write(name)
    through(TOOLS[tool])
    back = sqpl.read_certificate("back.aig", formula=formula)
    assert (back.value, sqpl.check(formula, back).reason) == (value, None)


def test_assertions_and_assumptions_from_yosys():
    body = "always @* begin assume(a != 0); assert(x < a); assert(x + 1 >= a); end"
    Path("s.v").write_text(f"module s(input [2:0] a, x); {body} endmodule\n")
    through((*YOSYS, f"read_verilog -formal s.v; {TO_AIGER} s.aig"))
    found = sqpl.synthesize("s.aig", "x", optimize=0)
    assert found.realizable
    assert [found({"a": a})["x"] for a in range(1, 8)] == list(range(7))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "aag 2 2 0 0 0 1 1\n2\n4\n2\n4\nb0 no\nc0 given\ni1 x\n",
            "a constraint reads the output x",
        ),
        ("aag 2 2 0 1 0 1\n2\n4\n2\n4\ni1 x\n", "but this has 1 and 1"),
        ("aag 2 2 0 0 0 0 0 0 1\n2\n4\n2\ni1 x\n", "fairness"),
    ],
)
def test_unclear_properties_are_refused(text, cause):
    with pytest.raises(sqpl.InputError, match=cause):
        sqpl.synthesize(io.StringIO(text), "x")


def test_an_audit_does_not_overwrite_the_specification():
    shutil.copy(MEAN, "mean")
    with pytest.raises(ValueError, match="would overwrite"):
        sqpl.check("mean", sqpl.read_certificate(STORED / "mean.aag"), outputs="m", cnf="./mean")
    assert Path("mean").read_bytes() == MEAN.read_bytes()
