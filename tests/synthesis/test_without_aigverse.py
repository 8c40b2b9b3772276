"""Where aigverse has no wheel, sqpl does without it."""

import runpy
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import pytest
from packaging.requirements import Requirement

PROGRAM = """
import sys
sys.modules["aigverse"] = None
from sqpl._cli.dispatch import main
import sqpl

a, b, x = sqpl.words("a b x", 6)
formula = sqpl.forall([a, b], sqpl.exists([x], x + a == b))
formula.write("f.qcir")
print(main(["synthesize", "f.qcir", "-o", "f.aag", "--verify"]))
print(main(["f.qcir", "--certificate", "c.aag", "--verify"]))
main(["--version"])
"""


def test_synthesis_and_certificates(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    command = [sys.executable, "-c", PROGRAM]
    lines = subprocess.check_output(command, cwd=tmp_path, text=True).splitlines()
    assert lines[1].endswith("verified") and {"0", "10"} <= {*lines}
    assert "aigverse is missing" in lines[-1]


@pytest.mark.parametrize(
    ("system", "machine", "host", "is_required"),
    [
        ("linux", "x86_64", "x86_64-pc-linux-gnu", True),
        ("linux", "aarch64", "aarch64-unknown-linux-gnu", True),
        ("darwin", "arm64", "aarch64-apple-darwin", True),
        ("darwin", "x86_64", "x86_64-apple-darwin", False),
        ("linux", "x86_64", "x86_64-pc-linux-musl", False),
    ],
)
def test_it_is_required_where_it_has_a_wheel(system, machine, host, is_required, monkeypatch):
    monkeypatch.setenv("SQPL_BUILD", "pure")
    with patch("setuptools.setup"):
        script = runpy.run_path(str(Path(__file__).parents[2] / "setup.py"))
    with patch("sysconfig.get_config_var", return_value=host):
        listed = map(Requirement, script["dependencies"]())
    platform = {"sys_platform": system, "platform_machine": machine}
    names = {each.name for each in listed if not each.marker or each.marker.evaluate(platform)}
    assert ("aigverse" in names) == is_required
