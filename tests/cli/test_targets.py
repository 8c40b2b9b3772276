"""What a command writes destroys no input, and leaves no older file to be taken for a result."""

import os
import shutil
import stat
import subprocess
import sys
from pathlib import Path

import pytest

import sqpl
from sqpl._cli.dispatch import COMMANDS, FILES, main, parser_for
from sqpl._formats import target
from tests.cli.test_pipes import shell
from tests.cli.test_solve import FALSE, TRUE

FALSE_DQBF = b"p cnf 4 3\na 1 2 0\nd 3 1 0\nd 4 2 0\n2 3 0\n-2 -3 4 0\n-2 -4 0\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in ("true", TRUE), ("false", FALSE), ("sets", FALSE_DQBF), ("old", b"older"):
        Path(name).write_bytes(text)
    Path("lost").write_text("p cnf 1 2\ne 1 0\n1 0\n-1 0\n")


def test_every_argument_that_names_a_file_is_guarded():
    for command in COMMANDS.keys() - {"bench"}:
        kinds = "FILE", "FORMULA", "CERTIFICATE", "IN", "OUT", "OUT.cnf"
        named = {action.dest for action in parser_for(command)._actions if action.metavar in kinds}
        reads, writes = FILES.get(command, ([], []))
        assert named <= {*reads, *writes}, command


@pytest.mark.parametrize("spelling", ["in.aag", "./sub/../in.aag", "soft.aag", "hard.aag"])
@pytest.mark.parametrize(
    "words",
    [
        "solve in.aag --certificate",
        "solve in.aag --proof",
        "solve in.aag --aag",
        "convert in.aag",
        "simplify in.aag -o",
        "eliminate in.aag -o",
        "eliminate in.aag --functions",
        "synthesize in.aag -o",
        "synthesize in.aag --counterexample",
        "explain in.aag --html",
        "check true in.aag --certificate",
        "check in.aag old --lrat",
        "minimize true --objective in.aag --certificate",
        "maximize in.aag 1 --certificate",
    ],
)
def test_no_command_replaces_its_input(words, spelling, capsys):
    shutil.copy("true", "in.aag")
    os.mkdir("sub")
    os.symlink("in.aag", "soft.aag")
    os.link("in.aag", "hard.aag")
    assert main([*words.split(), spelling]) == 2
    assert "would overwrite the input in.aag" in capsys.readouterr().err
    assert Path("in.aag").read_bytes() == Path(spelling).read_bytes() == TRUE


@pytest.mark.parametrize(
    "script",
    [
        "sqpl simplify - -o true < true",
        "sqpl convert /dev/stdin true --format qcir < true",
        "sqpl simplify true >> true",
        "sqpl enumerate true >> true",
        "sqpl plan old true >> true",
        "sqpl true --certificate /dev/fd/3 3>> true",
        "sqpl true --certificate out --proof ./out",
        "sqpl true --certificate out > out",
    ],
)
def test_redirections_and_other_outputs_count_too(script):
    code, errors = shell(f"exec 2>&1; {script}")
    assert (code, "would overwrite" in errors) == (2, True)
    assert Path("true").read_bytes() == TRUE


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ("sets --certificate old", 20),
        ("sets --style cadet -c old", 20),
        ("false --cnf old", 20),
        ("false --aig link", 20),
        ("true --engine lazy --proof old", 10),
        ("minimize lost 1 --certificate old", 20),
    ],
)
def test_a_verdict_never_stands_beside_an_older_file(words, code):
    os.symlink("old", "link")
    assert shell(f"sqpl {words}")[0] == code
    assert not Path("old").exists()


def test_a_run_without_a_verdict_keeps_the_older_file():
    assert main(["missing", "--certificate", "old"]) == 2
    assert Path("old").read_text() == "older"


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
@pytest.mark.parametrize("has_unnamed_files", [True, False])
def test_a_replaced_file_keeps_its_mode(mode, has_unnamed_files, monkeypatch):
    if not has_unnamed_files:
        monkeypatch.delattr(target.os, "O_TMPFILE", raising=False)
    os.chmod("old", mode)
    sqpl.read("true").write("old")
    assert (Path("old").read_bytes(), stat.S_IMODE(os.stat("old").st_mode)) == (TRUE, mode)


def test_a_read_only_file_is_not_replaced(capsys):
    os.chmod("old", 0o444)
    assert main(["true", "--certificate", "old"]) == 2
    assert capsys.readouterr() == ("", "sqpl: error: old: Permission denied\n")
    with pytest.raises(PermissionError):
        sqpl.read("true").write("old")
    assert Path("old").read_text() == "older"


@pytest.mark.parametrize(
    ("program", "first"), [("sqpl-quabs-eslim", "c sqpl"), ("sqpl", "V 1 0")], ids=["own", "link's"]
)
def test_a_link_keeps_the_style_of_its_program(program, first):
    Path(program).write_text(f"#!{sys.executable}\nfrom sqpl._cli.main import run\nrun()\n")
    os.chmod(program, 0o755)
    os.symlink(program, "quabs")
    done = subprocess.run(["./quabs", "--partial-assignment", "true"], capture_output=True)
    assert done.stdout.decode().splitlines()[0] == first
