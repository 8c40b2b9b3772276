"""The worked examples run to their end, and their answers hold by other means."""

import runpy
from functools import cache
from itertools import product
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"


def printed_by(name, capsys):
    runpy.run_path(str(EXAMPLES / name))
    return capsys.readouterr().out.splitlines()


def test_the_controller(tmp_path, monkeypatch, capsys):
    @cache
    def escapes(gap, rounds):
        return not rounds or all(
            chased and any(g % 16 and escapes(g, rounds - 1) for g in range(chased - 1, chased + 2))
            for chased in ((gap - chase) % 16 for chase in range(-2, 3))
        )

    monkeypatch.chdir(tmp_path)
    least = min(gap for gap in range(16) if escapes(gap, 3))
    assert printed_by("pursuit.py", capsys)[0] == f"the least head start is {least} cells"
    assert "module" in Path("controller.v").read_text()


def test_the_smallest_circuit(capsys):
    *gates, last = printed_by("smallest_circuit.py", capsys)
    assert last == "4 gates, and no fewer will do"
    for a, b, choose in product((False, True), repeat=3):
        signals = {"a": a, "b": b, "choose": choose, "nand": lambda x, y: not (x and y)}
        exec("\n".join(gates), signals)
        assert signals["g3"] == (a if choose else b)
