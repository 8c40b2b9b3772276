"""What a command prints does not depend on the locale."""

import os
import subprocess
from pathlib import Path

import pytest

from tests.cli.test_solve import SQPL

FILES = {
    "größe.qcir": "#QCIR-G14\nforall(ü)\nexists(é)\noutput(g)\ng = xor(ü, é)\n",
    "frei.qcir": "#QCIR-G14\nexists(é)\noutput(é)\n",
    "table.csv": "solver,file,outcome,seconds,source\nJürgen,größe.qcir,true,1.5,Müller 2024\n",
    "both.pddl": "(define (domain d) (:predicates (g)) (:action spül :effect (g)))\n"
    "(define (problem p) (:domain d) (:goal (g)))",
    "one.fo": "relations Ä/1\nformula exists x: Ä(x)\n",
}
ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.mark.parametrize("locale", [ASCII, {"PYTHONIOENCODING": "latin-1"}])
@pytest.mark.parametrize(
    ("words", "code", "text"),
    [
        ("bench größe.qcir --solver p=true --published table.csv --out ä", 0, "Jürgen: Müller"),
        ("plan both.pddl both.pddl", 10, "(spül)"),
        ("reduction one.fo one.fo", 10, "Ä(x) := Ä(x)"),
        ("explain größe.qcir", 0, "[¬é]"),
        ("enumerate frei.qcir", 10, "é"),
    ],
)
def test_output_is_utf8(words, code, text, locale, tmp_path):
    for name, content in FILES.items():
        (tmp_path / name).write_text(content, encoding="utf-8")
    environment = {**os.environ, **locale, "PYTHONPATH": str(Path(__file__).parents[2])}
    command = [*SQPL, *words.split()]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
    assert (done.returncode, text in done.stdout.decode()) == (code, True), done.stderr
