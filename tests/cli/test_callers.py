"""Each test reads the output as one of the programs that call other solvers does."""

import subprocess
import sys

import pytest

from tests.cli.test_solve import FALSE, TRUE, run

ONLY_TRUE = b"p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n"
ONLY_FALSE = b"p cnf 2 2\ne 2 0\na 1 0\n1 2 0\n-1 -2 0\n"
CASES = [(TRUE, True, [1]), (FALSE, False, [-1, 2]), (ONLY_TRUE, True, []), (ONLY_FALSE, False, [])]
each_case = pytest.mark.parametrize(("text", "value", "move"), CASES, ids="1234")


@pytest.fixture
def call(tmp_path):
    def called(name, flags, text, value):
        program, formula = tmp_path / name, tmp_path / "Version 1.qdimacs"
        program.write_text(f"#!{sys.executable}\nfrom sqpl._cli.main import run\nrun()\n")
        program.chmod(0o755)
        formula.write_bytes(text)
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        done = subprocess.run([program, *flags.split(), formula], **pipes, text=True)
        assert done.returncode == (10 if value else 20)
        return done.stdout

    return called


@each_case
def test_q_sage_calls_caqe(call, text, value, move):
    output = call("sqpl", "--preprocessor=bloqqer --qdo", text, value)
    assert ("c Satisfiable" in output, "c Unsatisfiable" in output) == (value, not value)
    assert [int(line.split(" ")[1]) for line in output.splitlines() if "V" in line] == move


@each_case
@pytest.mark.parametrize("name", ["sqpl", "depqbf"])
def test_q_sage_and_sqval_call_depqbf_for_values(call, name, text, value, move):
    output = call(name, "--qdo --no-dynamic-nenofex", text, value)
    first, *rest = output.splitlines()
    assert (first.split(" ")[2], "s cnf 0" not in output) == (str(int(value)), value)
    assert [line.split(" ") for line in rest if "V" in line] == [["V", str(x), "0"] for x in move]


@each_case
def test_q_sage_calls_plain_depqbf(call, text, value, move):
    assert call("sqpl-depqbf", "", text, value) == ("SAT\n" if value else "UNSAT\n")


@each_case
def test_qasp2qbf_and_touist_call_older_caqe(call, text, value, move):
    lines = call("caqe", "--partial-assignments", text, value).splitlines()
    found = [list(map(int, line.split()[1:])) for line in lines if line.startswith("V")]
    assert found == ([[*move, 0]] if move else [])


@each_case
def test_q_sage_and_sqval_call_quabs(call, text, value, move):
    lines = call("sqpl", "--partial-assignment", text, value).splitlines()
    assert lines[-1] == ("r SAT" if value else "r UNSAT")
    if value or move:
        assert lines[0].split(" ") == ["V", *map(str, move), "0"]
    else:
        assert lines[0] == "r UNSAT"


def test_no_answer_in_each_style():
    assert run("--style", "depqbf", "--time-limit", 1e-9, stdin=TRUE)[:2] == (0, "UNKNOWN\n")
    assert run("--style", "quabs", "--time-limit", 1e-9, stdin=TRUE)[:2] == (0, "r UNKNOWN\n")


def test_completion(tmp_path):
    script = run("completion")[1]
    for typed, wanted in [
        ("eli", "eliminate"),
        ("--engine sy", "symbolic"),
        ("file --time", "--time-limit"),
        ("generate dun", "dungeon"),
        ("plan --max", "--max-steps"),
    ]:
        words = f"COMP_WORDS=(sqpl {typed}); COMP_CWORD={len(typed.split())}"
        command = f'{script}\n{words}; _sqpl; echo "${{COMPREPLY[@]}}"'
        assert subprocess.check_output(["bash", "-c", command], cwd=tmp_path).split() == [
            wanted.encode()
        ]
